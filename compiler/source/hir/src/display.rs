//! Types and values, written as DSLX.

use dslx_bits::{Bits, FormatPreference, Value};

use crate::{Argument, Direction, Parametric, TypeId, TypeKind, Types};

/// The widest type that has a keyword of its own, such as `u64`.
const WIDEST_KEYWORD: u32 = 64;

impl Types {
    /// A type as it is written in source: `u8[4]`, `(bool, sN[100])`, `Point<8>`, `chan<u8> in`.
    pub fn display(&self, ty: TypeId) -> String {
        if let Some((_, direction)) = self.as_channel(ty) {
            let direction = if direction == Direction::In { "in" } else { "out" };
            return format!("{} {direction}", self.display_undirected(ty));
        }
        self.display_undirected(ty)
    }

    fn display_undirected(&self, ty: TypeId) -> String {
        match &self[ty] {
            TypeKind::Bits { signed, width } => bits_name(*signed, *width),
            TypeKind::Tuple(members) => {
                tuple(members.iter().map(|member| self.display(*member)).collect())
            }
            TypeKind::Array { element, size } => {
                format!("{}[{size}]", self.display_undirected(*element))
            }
            TypeKind::Struct(id) => {
                format!("{}{}", self[*id].name, self.display_parametrics(&self[*id].parametrics))
            }
            TypeKind::Enum(id) => self[*id].name.clone(),
            TypeKind::Sum(id) => {
                format!("{}{}", self[*id].name, self.display_parametrics(&self[*id].parametrics))
            }
            TypeKind::Token => "token".to_owned(),
            TypeKind::Channel { payload, .. } => format!("chan<{}>", self.display(*payload)),
        }
    }

    /// `<u32:8, s4>`, or nothing if there are no parametrics.
    pub fn display_parametrics(&self, parametrics: &[Parametric]) -> String {
        if parametrics.is_empty() {
            return String::new();
        }
        let arguments: Vec<_> = parametrics
            .iter()
            .map(|parametric| self.display_argument(&parametric.argument))
            .collect();
        format!("<{}>", arguments.join(", "))
    }

    /// The value of one parametric, as DSLX.
    pub fn display_argument(&self, argument: &Argument) -> String {
        match argument {
            Argument::Value { ty, value } => self.display_value(*ty, value),
            Argument::Type(ty) => self.display(*ty),
        }
    }

    /// A value as a DSLX expression: `u8:3`, `s4:-1`, `true`, `Mode::TURBO`, `Point { x: u8:1 }`.
    pub fn display_value(&self, ty: TypeId, value: &Value) -> String {
        self.format_value(ty, value, FormatPreference::Default)
    }

    /// As [`Types::display_value`], with numbers in the given format.
    pub fn format_value(&self, ty: TypeId, value: &Value, preference: FormatPreference) -> String {
        self.write_value(ty, value, &|signed, bits| match (signed, bits.width()) {
            (false, 1) => (!bits.is_zero()).to_string(),
            (_, width) => {
                format!("{}:{}", bits_name(signed, width), number(signed, bits, preference))
            }
        })
    }

    /// A value as `trace_fmt!` prints it: like [`Types::format_value`], but numbers have no type.
    pub fn trace_value(&self, ty: TypeId, value: &Value, preference: FormatPreference) -> String {
        self.write_value(ty, value, &|signed, bits| number(signed, bits, preference))
    }

    fn write_value(
        &self,
        ty: TypeId,
        value: &Value,
        leaf: &dyn Fn(bool, &Bits) -> String,
    ) -> String {
        let members = || -> Vec<String> {
            let elements = value.as_elements().into_iter().flat_map(|elements| elements.iter());
            let write = |(index, element)| {
                self.write_value(self.member(ty, index).unwrap_or(TypeId::UNIT), element, leaf)
            };
            elements.enumerate().map(write).collect()
        };
        match (&self[ty], value) {
            (TypeKind::Bits { signed, .. }, Value::Bits(bits)) => leaf(*signed, bits),
            (TypeKind::Enum(id), Value::Bits(bits)) => {
                let definition = &self[*id];
                match definition.variants.iter().find(|variant| variant.value == *bits) {
                    Some(variant) => format!("{}::{}", definition.name, variant.name),
                    None => format!("{} as {}", leaf(definition.signed, bits), definition.name),
                }
            }
            (TypeKind::Sum(id), _) => {
                let definition = &self[*id];
                let Some((index, fields)) = self.variant_of(*id, value) else {
                    let tag = self.write_value(definition.tag, &value.elements()[0], leaf);
                    return format!("{}::{tag}", definition.name);
                };
                let variant = &definition.variants[index];
                let fields = variant.fields.iter().zip(fields.elements());
                let fields: Vec<_> =
                    fields.map(|(field, value)| self.write_value(field.ty, value, leaf)).collect();
                format!("{}::{}", definition.name, variant.spell(&fields))
            }
            (TypeKind::Tuple(_), _) => tuple(members()),
            (TypeKind::Array { .. }, _) => format!("[{}]", members().join(", ")),
            (TypeKind::Struct(id), _) if self[*id].fields.is_empty() => {
                format!("{} {{}}", self[*id].name)
            }
            (TypeKind::Struct(id), _) => {
                let fields = self[*id].fields.iter().zip(members());
                let fields: Vec<_> =
                    fields.map(|(field, value)| format!("{}: {value}", field.name)).collect();
                format!("{} {{ {} }}", self[*id].name, fields.join(", "))
            }
            _ => self.display(ty),
        }
    }
}

fn bits_name(signed: bool, width: u32) -> String {
    let letter = if signed { 's' } else { 'u' };
    if (1..=WIDEST_KEYWORD).contains(&width) {
        format!("{letter}{width}")
    } else {
        format!("{letter}N[{width}]")
    }
}

fn tuple(members: Vec<String>) -> String {
    format!("({}{})", members.join(", "), if members.len() == 1 { "," } else { "" })
}

fn number(signed: bool, bits: &Bits, preference: FormatPreference) -> String {
    bits.format(match preference {
        FormatPreference::Default if signed => FormatPreference::SignedDecimal,
        FormatPreference::Default => FormatPreference::UnsignedDecimal,
        other => other,
    })
}
