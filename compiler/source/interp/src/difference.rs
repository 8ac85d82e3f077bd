//! Shows values in messages, and where two of them differ.

use dslx_bits::{FormatPreference, Value};
use dslx_hir::{TypeId, TypeKind, Types};

use crate::tuning::{LONGEST_VALUE, MOST_DIFFERENCES};

/// A value as DSLX, cut short if it would flood the message.
pub(crate) fn shown(types: &Types, ty: TypeId, value: &Value, format: FormatPreference) -> String {
    let mut text = types.format_value(ty, value, format);
    if text.len() > LONGEST_VALUE {
        let end = text.floor_char_boundary(LONGEST_VALUE);
        text.truncate(text[..end].rfind(", ").map_or(end, |comma| comma + 2));
        text.push_str("...");
    }
    text
}

/// The first difference between two unequal values, as ``at `.x[2]`: u8:1 != u8:3``, and a line for
/// each further one.
pub fn describe_differences(
    types: &Types,
    ty: TypeId,
    [left, right]: [&Value; 2],
    format: FormatPreference,
) -> (String, Vec<String>) {
    let mut search = Search { types, format, path: String::new(), found: Vec::new(), unlisted: 0 };
    search.visit(ty, left, right);
    let mut found = search.found.into_iter();
    let first = found.next().unwrap_or_default();
    let unlisted = (search.unlisted > 0).then(|| format!("and at {} more", search.unlisted));
    (first, found.map(|difference| format!("also {difference}")).chain(unlisted).collect())
}

struct Search<'a> {
    types: &'a Types,
    format: FormatPreference,
    path: String,
    found: Vec<String>,
    unlisted: usize,
}

impl Search<'_> {
    fn visit(&mut self, ty: TypeId, left: &Value, right: &Value) {
        let (Some(lefts), Some(rights)) = (left.as_elements(), right.as_elements()) else {
            return self.record(ty, left, right);
        };
        if self.types.as_sum(ty).is_some() {
            return self.record(ty, left, right);
        }
        for (index, (left, right)) in
            lefts.iter().zip(rights).enumerate().filter(|(_, (left, right))| left != right)
        {
            let outer = self.path.len();
            self.path += &match self.types[ty] {
                TypeKind::Struct(id) => format!(".{}", self.types[id].fields[index].name),
                TypeKind::Array { .. } => format!("[{index}]"),
                _ => format!(".{index}"),
            };
            self.visit(self.types.member(ty, index).unwrap_or(TypeId::UNIT), left, right);
            self.path.truncate(outer);
        }
    }

    fn record(&mut self, ty: TypeId, left: &Value, right: &Value) {
        if self.found.len() == MOST_DIFFERENCES {
            self.unlisted += 1;
            return;
        }
        let [left, right] = [left, right].map(|value| shown(self.types, ty, value, self.format));
        self.found.push(if self.path.is_empty() {
            format!("{left} != {right}")
        } else {
            format!("at `{}`: {left} != {right}", self.path)
        });
    }
}
