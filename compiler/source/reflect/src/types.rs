//! Concrete types, which stand alone.

use std::fmt;
use std::sync::Arc;

use dslx_hir::Direction;

use crate::{Enum, Struct, Value};

/// A type with every parametric filled in. It is displayed in XLS's notation, such as `uN[8][4]`.
#[derive(Debug)]
pub struct Type {
    /// What it is made of.
    pub kind: TypeKind,
    /// The number of bits in a value. That of a channel is its payload's.
    pub bit_count: u64,
    /// The values of the parametrics of a struct or sum type.
    pub parametrics: Vec<Value>,
}

/// The forms of type.
#[derive(Debug)]
#[allow(missing_docs, reason = "the variants are those of `dslx_hir::TypeKind`")]
pub enum TypeKind {
    Bits {
        signed: bool,
        width: u32,
    },
    Tuple(Vec<Arc<Type>>),
    Array {
        element: Arc<Type>,
        size: u32,
    },
    /// The struct that `#[fuzz_domain]` derives has no definition.
    Struct {
        name: String,
        definition: Option<Arc<Struct>>,
        fields: Vec<(String, Arc<Type>)>,
    },
    Enum {
        definition: Arc<Enum>,
        signed: bool,
    },
    Sum {
        name: String,
    },
    Token,
    Channel {
        payload: Arc<Type>,
        direction: Direction,
    },
}

impl Type {
    pub(crate) fn tuple(members: Vec<Arc<Type>>) -> Type {
        let bit_count = total_bits(&members);
        Type { kind: TypeKind::Tuple(members), bit_count, parametrics: Vec::new() }
    }

    /// Whether bits or an enum are signed. `None` for any other type.
    pub fn is_signed(&self) -> Option<bool> {
        match self.kind {
            TypeKind::Bits { signed, .. } | TypeKind::Enum { signed, .. } => Some(signed),
            _ => None,
        }
    }

    /// The type at `index` of a tuple, struct or array.
    pub(crate) fn part(&self, index: usize) -> Option<&Type> {
        match &self.kind {
            TypeKind::Tuple(members) => members.get(index).map(|member| &**member),
            TypeKind::Struct { fields, .. } => fields.get(index).map(|(_, ty)| &**ty),
            TypeKind::Array { element, .. } => Some(element),
            _ => None,
        }
    }
}

pub(crate) fn total_bits<'a>(parts: impl IntoIterator<Item = &'a Arc<Type>>) -> u64 {
    parts.into_iter().fold(0, |sum, part| part.bit_count.saturating_add(sum))
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            TypeKind::Bits { signed, width } => {
                write!(f, "{}N[{width}]", if *signed { 's' } else { 'u' })
            }
            TypeKind::Tuple(members) => {
                let members: Vec<String> = members.iter().map(ToString::to_string).collect();
                write!(f, "({})", members.join(", "))
            }
            TypeKind::Array { element, size } => write!(f, "{element}[{size}]"),
            TypeKind::Struct { name, fields, .. } if fields.is_empty() => write!(f, "{name} {{}}"),
            TypeKind::Struct { name, fields, .. } => {
                let fields: Vec<String> =
                    fields.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
                write!(f, "{name} {{ {} }}", fields.join(", "))
            }
            TypeKind::Enum { definition, .. } => f.write_str(&definition.name),
            TypeKind::Sum { name } => f.write_str(name),
            TypeKind::Token => f.write_str("token"),
            TypeKind::Channel { payload, direction } => {
                let direction = if *direction == Direction::In { "in" } else { "out" };
                write!(f, "chan({payload}, dir={direction})")
            }
        }
    }
}
