//! The statements that print a value and check its range.

use dslx_bits::Bits;
use dslx_hir::{Enum, TypeId, TypeKind};

use super::{Header, names};

impl Header<'_> {
    /// Statements that append `value` to `text`.
    pub(super) fn print(&self, value: &str, ty: TypeId, depth: usize) -> String {
        let indent = "  ".repeat(depth);
        let append = |what: &str| format!("{indent}text += {what};\n");
        let types = &self.program.types;
        match &types[ty] {
            _ if types.as_scalar(ty).is_some_and(|(_, width)| width > u64::BITS) => {
                append(&format!("\"0b\" + {value}.to_string()"))
            }
            TypeKind::Bits { .. } => append(&format!("std::to_string({value})")),
            TypeKind::Enum(_) => append(&format!("{}ToString({value})", self.names[&ty])),
            TypeKind::Struct(_) | TypeKind::Sum(_) => append(&format!("{value}.ToString()")),
            TypeKind::Array { element, .. } => {
                let each = self.print(&format!("{value}[i{depth}]"), *element, depth + 1);
                let separator = format!("{indent}  if (i{depth} > 0) text += \", \";\n");
                append("\"[\"") + &for_each(value, depth, &(separator + &each)) + &append("\"]\"")
            }
            TypeKind::Tuple(members) => {
                let members = members.iter().enumerate();
                let parts = members.map(|(index, &member)| {
                    self.print(&format!("std::get<{index}>({value})"), member, depth)
                });
                append("\"(\"")
                    + &parts.collect::<Vec<_>>().join(&append("\", \""))
                    + &append("\")\"")
            }
            TypeKind::Token | TypeKind::Channel { .. } => append("\"()\""),
        }
    }

    /// Statements that return false if `value` is not one that the DSLX type has.
    pub(super) fn verify(&self, value: &str, ty: TypeId, depth: usize) -> String {
        let reject_if =
            |condition: String| format!("{}if ({condition}) return false;\n", "  ".repeat(depth));
        match &self.program[ty] {
            TypeKind::Bits { signed: false, width: 1 }
            | TypeKind::Bits { width: 8 | 16 | 32 | 64.., .. } => String::new(),
            TypeKind::Bits { signed: true, width: width @ 1.. } => {
                let (low, high) = (
                    number(true, &Bits::signed_min(*width)),
                    number(true, &Bits::signed_max(*width)),
                );
                reject_if(format!("{value} < {low} || {value} > {high}"))
            }
            TypeKind::Bits { width, .. } => reject_if(format!("({value} >> {width}) != 0")),
            TypeKind::Enum(_) => self
                .names
                .get(&ty)
                .map(|name| reject_if(format!("!Verify{name}({value})")))
                .unwrap_or_default(),
            TypeKind::Struct(_) | TypeKind::Sum(_) => reject_if(format!("!{value}.Verify()")),
            TypeKind::Array { element, .. } => {
                match self.verify(&format!("{value}[i{depth}]"), *element, depth + 1) {
                    each if each.is_empty() => each,
                    each => for_each(value, depth, &each),
                }
            }
            TypeKind::Tuple(members) => {
                let members = members.iter().enumerate();
                members
                    .map(|(index, &member)| {
                        self.verify(&format!("std::get<{index}>({value})"), member, depth)
                    })
                    .collect()
            }
            TypeKind::Token | TypeKind::Channel { .. } => String::new(),
        }
    }
}

fn for_each(array: &str, depth: usize, body: &str) -> String {
    let indent = "  ".repeat(depth);
    format!(
        "{indent}for (std::size_t i{depth} = 0; i{depth} != {array}.size(); ++i{depth}) {{\n{body}{indent}}}\n"
    )
}

/// The bodies of the functions that print and check an enum. Variants may share a value, so no `switch`.
pub(super) fn of_enum(name: &str, source: &Enum) -> (String, String) {
    let (mut print, mut verify) = (String::new(), String::new());
    for (variant, member) in source.variants.iter().zip(names::members(source)) {
        print += &format!(
            "  if (value == {name}::{member}) return \"{}::{}\";\n",
            source.name, variant.name
        );
        verify += &format!("  if (value == {name}::{member}) return true;\n");
    }
    let wide = super::integer(source.signed, u64::BITS);
    print += &format!(
        "  return std::to_string(static_cast<{wide}>(value)) + \" as {}\";\n",
        source.name
    );
    (print, verify + "  return false;\n")
}

/// A C++ constant for at most 64 bits.
pub(super) fn number(signed: bool, bits: &Bits) -> String {
    match bits.to_i64().filter(|_| signed) {
        Some(i64::MIN) => "INT64_MIN".to_owned(),
        Some(value) => value.to_string(),
        None => format!("{}u", bits.to_u64_saturating()),
    }
}
