//! Says how a type differs from the one that is wanted.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{TypeId, TypeKind};

use super::{Shape, Want};
use crate::checker::{Checked, Checker};
use crate::report::counted;

impl Checker<'_> {
    pub fn describe_shape(&self, shape: &Shape) -> String {
        match shape {
            Shape::Fixed(ty) | Shape::Guess(ty) => self.quote(*ty),
            Shape::Undecided(name) => format!("`{}`", self.sources.snippet(*name)),
            Shape::Number { .. } => "an integer".to_owned(),
            Shape::Tuple(members) => format!("a tuple of {}", counted(members.len(), "element")),
            Shape::Array { size, open, .. } => {
                format!(
                    "an array of {}{}",
                    if *open { "at least " } else { "" },
                    counted(*size as usize, "element")
                )
            }
        }
    }

    pub fn mismatch<T>(&mut self, span: Span, want: Want, found: &Shape) -> Checked<T> {
        let (wanted, described) = (self.quote(want.ty), self.describe_shape(found));
        let diagnostic = Diagnostic::new(
            codes::TYPE_MISMATCH,
            span,
            format!("expected {wanted}, found {described}"),
        );
        let mut diagnostic = want.explain(diagnostic.label(format!("this is {described}")));
        if let Shape::Fixed(found) = *found {
            diagnostic = self.explain_difference(diagnostic, want.ty, found, span);
        }
        self.fail(diagnostic)
    }

    fn explain_difference(
        &self,
        diagnostic: Diagnostic,
        wanted: TypeId,
        found: TypeId,
        span: Span,
    ) -> Diagnostic {
        let types = &self.program.types;
        match (&types[wanted], &types[found]) {
            (TypeKind::Tuple(members), _) if members[..] == [found] => {
                return diagnostic.help("a tuple of one element needs a comma: `(value,)`");
            }
            (_, TypeKind::Tuple(members)) if members.starts_with(&[TypeId::TOKEN, wanted]) => {
                return diagnostic
                    .help("a receive gives a token first: `let (tok, value) = recv(...);`");
            }
            (_, TypeKind::Bits { width: 0, .. }) => return diagnostic,
            _ => {}
        }
        if types.as_scalar(wanted).is_some() && types.as_scalar(found).is_some() {
            let is_castable = types.as_bits(wanted).is_some() || types.as_bits(found).is_some();
            if is_castable && self.sources.snippet(span).len() < 60 {
                return diagnostic.help(format!(
                    "if the conversion is meant, write it with `as {}`",
                    types.display(wanted)
                ));
            }
        }
        let (mut path, mut inner) = (String::new(), (wanted, found));
        while let Some((step, parts)) = self.first_difference(inner.0, inner.1) {
            path += &step;
            inner = parts;
        }
        let place = |ty: TypeId| types.definition(ty).map(|(module, _, span, _)| (module, span));
        let is_same_text = |one: Span, other: Span| {
            one.range() == other.range()
                && self.sources.text(one.file) == self.sources.text(other.file)
        };
        match (place(inner.0), place(inner.1)) {
            (Some((module, one)), Some((other_module, other)))
                if module != other_module && is_same_text(one, other) =>
            {
                let [module, other] = [module, other_module].map(|id| &self.program[id].name);
                diagnostic
                    .note_at(one, format!("this file is imported as both `{module}` and `{other}`, and each import has types of its own"))
                    .help("import it by the same path everywhere")
            }
            (Some((_, one)), Some((_, other)))
                if one != other && types.display(inner.0) == types.display(inner.1) =>
            {
                diagnostic
                    .note_at(one, "the expected type is defined here")
                    .note_at(other, "the other has the same name, but is defined here")
            }
            _ if path.is_empty() => diagnostic,
            _ => diagnostic.note(format!(
                "at `{path}`, expected {}, found {}",
                self.quote(inner.0),
                self.quote(inner.1)
            )),
        }
    }

    /// The first part in which two tuples or arrays of one size differ, and how to reach it.
    fn first_difference(&self, one: TypeId, other: TypeId) -> Option<(String, (TypeId, TypeId))> {
        match (&self.program[one], &self.program[other]) {
            (TypeKind::Tuple(members), TypeKind::Tuple(others))
                if members.len() == others.len() =>
            {
                let index =
                    members.iter().zip(others).position(|(member, other)| member != other)?;
                Some((format!(".{index}"), (members[index], others[index])))
            }
            (
                TypeKind::Array { element, size },
                TypeKind::Array { element: other, size: other_size },
            ) if size == other_size => Some(("[..]".to_owned(), (*element, *other))),
            _ => None,
        }
    }
}
