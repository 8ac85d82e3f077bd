//! The text of an enum or a sum type in a trace, as the DSLX interpreter prints it.
//!
//! Which fields a sum type has is known only when the trace fires. So its operand is all of its bits,
//! and the spelling says which of them to print for each tag.

use dslx_bits::{Bits, FormatPreference};
use dslx_hir::{Sum, TypeId, TypeKind, Types, VariantForm};
use dslx_ir::{BitRun, Spelling};

/// What stands around the members of an array, a tuple or a struct, and how many it has.
pub(super) fn brackets(types: &Types, ty: TypeId) -> Option<(String, usize, &'static str)> {
    match &types[ty] {
        TypeKind::Tuple(members) => {
            Some(("(".to_owned(), members.len(), if members.len() == 1 { ",)" } else { ")" }))
        }
        TypeKind::Array { size, .. } => Some(("[".to_owned(), *size as usize, "]")),
        TypeKind::Struct(id) => Some(braces(&types[*id].name, types[*id].fields.len())),
        TypeKind::Bits { .. }
        | TypeKind::Enum(_)
        | TypeKind::Sum(_)
        | TypeKind::Token
        | TypeKind::Channel { .. } => None,
    }
}

fn braces(name: &str, count: usize) -> (String, usize, &'static str) {
    if count == 0 { (format!("{name} {{"), 0, "}") } else { (format!("{name} {{ "), count, " }") }
}

/// What comes before one member of an array, a tuple or a struct.
pub(super) fn label(types: &Types, ty: TypeId, index: usize) -> String {
    let comma = if index > 0 { ", " } else { "" };
    match types[ty] {
        TypeKind::Struct(id) => format!("{comma}{}: ", types[id].fields[index].name),
        _ => comma.to_owned(),
    }
}

/// The IR format that prints a number of this type as DSLX does.
pub(super) fn number_format(
    types: &Types,
    ty: TypeId,
    wanted: FormatPreference,
) -> FormatPreference {
    match wanted {
        FormatPreference::Default if types.is_signed(ty) => FormatPreference::SignedDecimal,
        // The default turns to hexadecimal for wide values.
        FormatPreference::Default if types.bit_count(ty) > u64::BITS.into() => {
            FormatPreference::UnsignedDecimal
        }
        other => other,
    }
}

/// `Name::`, for an enum or a sum type.
pub(super) fn prefix(types: &Types, ty: TypeId) -> Option<String> {
    match types[ty] {
        TypeKind::Enum(id) => Some(format!("{}::", types[id].name)),
        TypeKind::Sum(id) => Some(format!("{}::", types[id].name)),
        _ => None,
    }
}

pub(super) struct Speller<'a> {
    pub types: &'a Types,
    pub format: FormatPreference,
    /// How many more pieces may be made. Nested sum types multiply them.
    pub room: usize,
}

impl Speller<'_> {
    /// What follows the [`prefix`] of a value whose lowest bit is `start`. `None` if there is no room.
    pub fn after_prefix(&mut self, ty: TypeId, start: u32) -> Option<Vec<Spelling>> {
        let types = self.types;
        let (selector, start, mut cases) = match types[ty] {
            TypeKind::Sum(id) => {
                (types[id].tag, start + types[id].payload_width, self.variants(&types[id], start)?)
            }
            TypeKind::Enum(id) => {
                let mut seen = rustc_hash::FxHashSet::default();
                // Of two names for one value, the first is printed.
                let named = types[id].variants.iter().filter(|variant| seen.insert(&variant.value));
                let cases = named.map(|variant| {
                    (variant.value.clone(), vec![Spelling::Text(variant.name.clone())])
                });
                (ty, start, cases.collect())
            }
            _ => return Some(vec![self.number(ty, start)]),
        };
        self.room = self.room.checked_sub(cases.len())?;
        match types.bit_count(selector) as u32 {
            0 => cases.pop().map(|(_, pieces)| pieces),
            width => {
                let otherwise = vec![self.number(selector, start)];
                Some(vec![Spelling::Choice { of: BitRun { start, width }, cases, otherwise }])
            }
        }
    }

    fn number(&self, ty: TypeId, start: u32) -> Spelling {
        let run = BitRun { start, width: self.types.bit_count(ty) as u32 };
        Spelling::Number(run, number_format(self.types, ty, self.format))
    }

    fn variants(&mut self, sum: &Sum, start: u32) -> Option<Vec<(Bits, Vec<Spelling>)>> {
        let mut cases = Vec::new();
        for variant in &sum.variants {
            let (open, _, close) = match variant.form {
                VariantForm::Unit => (variant.name.clone(), 0, ""),
                VariantForm::Tuple => (format!("{}(", variant.name), 0, ")"),
                VariantForm::Struct => braces(&variant.name, variant.fields.len()),
            };
            let mut pieces = vec![Spelling::Text(open)];
            for (index, (offset, ty)) in self.types.packed_members(variant.payload).enumerate() {
                push_text(&mut pieces, &label(self.types, variant.payload, index));
                if variant.form == VariantForm::Struct {
                    push_text(&mut pieces, &format!("{}: ", variant.fields[index].name));
                }
                self.value(ty, start + offset, &mut pieces)?;
            }
            push_text(&mut pieces, close);
            cases.push((variant.tag.clone(), pieces));
        }
        Some(cases)
    }

    fn value(&mut self, ty: TypeId, start: u32, pieces: &mut Vec<Spelling>) -> Option<()> {
        let types = self.types;
        self.room = self.room.checked_sub(1)?;
        if types.bit_count(ty) == 0 {
            push_text(pieces, &types.trace_value(ty, &types.layout(ty).zero(), self.format));
        } else if let Some((open, _, close)) = brackets(types, ty) {
            push_text(pieces, &open);
            for (index, (offset, member)) in types.packed_members(ty).enumerate() {
                push_text(pieces, &label(types, ty, index));
                self.value(member, start + offset, pieces)?;
            }
            push_text(pieces, close);
        } else {
            push_text(pieces, &prefix(types, ty).unwrap_or_default());
            pieces.extend(self.after_prefix(ty, start)?);
        }
        Some(())
    }
}

fn push_text(pieces: &mut Vec<Spelling>, text: &str) {
    match pieces.last_mut() {
        _ if text.is_empty() => {}
        Some(Spelling::Text(last)) => last.push_str(text),
        _ => pieces.push(Spelling::Text(text.to_owned())),
    }
}
