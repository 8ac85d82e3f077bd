//! Values that know their signs and enums.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dslx_bits::{Bits, FormatPreference};

use crate::{Enum, Result, Type, TypeKind};

/// The value of a constant or a parametric. It is displayed in XLS's notation, such as `s100:-0x1`.
///
/// As in XLS, numbers are equal if their bits are, whatever their signs and enums.
#[derive(Clone, Debug)]
pub enum Value {
    /// A number.
    Bits {
        /// Whether its type is signed.
        signed: bool,
        /// The number itself.
        bits: Bits,
    },
    /// A value of an enum, which need not be that of a variant.
    Enum {
        /// Its type.
        definition: Arc<Enum>,
        /// The number that it stands for.
        bits: Bits,
    },
    /// Also the fields of a struct, and the tag and payload of a sum type.
    Tuple(Vec<Value>),
    /// Elements of one type.
    Array(Vec<Value>),
    /// The one value of its type.
    Token,
    /// What is given for a parametric of the kind `type`.
    Type {
        /// As DSLX.
        text: String,
        /// As it stands in the name of an instance.
        mangled: String,
    },
}

impl Value {
    /// Gives an untyped value the signs and enums of its type.
    pub(crate) fn typed(value: &dslx_bits::Value, ty: Option<&Type>) -> Value {
        let parts = || {
            let part = |(index, part)| Value::typed(part, ty.and_then(|ty| ty.part(index)));
            value.elements().iter().enumerate().map(part).collect()
        };
        match (value, ty.map(|ty| &ty.kind)) {
            (dslx_bits::Value::Bits(bits), Some(TypeKind::Enum { definition, .. })) => {
                Value::Enum { definition: definition.clone(), bits: bits.clone() }
            }
            (dslx_bits::Value::Bits(bits), _) => Value::Bits {
                signed: ty.and_then(Type::is_signed) == Some(true),
                bits: bits.clone(),
            },
            (dslx_bits::Value::Tuple(_), _) => Value::Tuple(parts()),
            (dslx_bits::Value::Array(_), _) => Value::Array(parts()),
            (dslx_bits::Value::Token, _) => Value::Token,
        }
    }

    /// The same value in IR, which has no types as values, and no empty or mixed arrays.
    pub fn to_ir(&self) -> Result<dslx_bits::Value> {
        let parts = |parts: &[Value]| parts.iter().map(Value::to_ir).collect::<Result<Vec<_>>>();
        Ok(match self {
            Value::Bits { bits, .. } | Value::Enum { bits, .. } => bits.clone().into(),
            Value::Tuple(members) => dslx_bits::Value::tuple(parts(members)?),
            Value::Array(elements) => {
                let elements = parts(elements)?;
                let ty = elements.first().ok_or("an empty array has no value in IR")?.ty();
                if !elements.iter().all(|element| element.has_type(&ty)) {
                    return Err(format!("the elements of `{self}` differ in type"));
                }
                dslx_bits::Value::array(elements)
            }
            Value::Token => dslx_bits::Value::Token,
            Value::Type { text, .. } => return Err(format!("`{text}` is a type, not a value")),
        })
    }

    /// How it stands in the name of an instance.
    pub(crate) fn mangled(&self) -> String {
        match self {
            Value::Type { mangled, .. } => mangled.clone(),
            value => dslx_lower::mangle_value(&value.untyped()),
        }
    }

    /// Without signs and enums. Unlike [`Value::to_ir`], it takes any array.
    fn untyped(&self) -> dslx_bits::Value {
        match self {
            Value::Bits { bits, .. } | Value::Enum { bits, .. } => bits.clone().into(),
            Value::Tuple(parts) | Value::Array(parts) => {
                dslx_bits::Value::tuple(parts.iter().map(Value::untyped))
            }
            Value::Token | Value::Type { .. } => dslx_bits::Value::Token,
        }
    }

    /// XLS's order: by kind, and then by numeric value, or by length and then by parts.
    pub(crate) fn compare(&self, other: &Value) -> Ordering {
        let numbers = |a: &Bits, a_signed, b: &Bits, b_signed| {
            let width = a.width().max(b.width()) + 1;
            a.resize(width, a_signed).scmp(&b.resize(width, b_signed))
        };
        match (self, other) {
            (Value::Bits { signed, bits }, Value::Bits { signed: b_signed, bits: b }) => {
                numbers(bits, *signed, b, *b_signed)
            }
            (Value::Enum { bits, .. }, Value::Enum { bits: b, .. }) => {
                numbers(bits, false, b, false)
            }
            (Value::Tuple(a), Value::Tuple(b)) | (Value::Array(a), Value::Array(b)) => {
                let mut parts = a.iter().zip(b).map(|(a, b)| a.compare(b));
                a.len()
                    .cmp(&b.len())
                    .then(parts.find(|part| part.is_ne()).unwrap_or(Ordering::Equal))
            }
            (Value::Type { text, .. }, Value::Type { text: b, .. }) => text.cmp(b),
            _ => self.rank().cmp(&other.rank()),
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Value::Bits { .. } => 0,
            Value::Enum { .. } => 1,
            Value::Tuple(_) => 2,
            Value::Array(_) => 3,
            Value::Token => 4,
            Value::Type { .. } => 5,
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        use Value::*;
        match (self, other) {
            (
                Bits { bits: a, .. } | Enum { bits: a, .. },
                Bits { bits: b, .. } | Enum { bits: b, .. },
            ) => a == b,
            (Tuple(a), Tuple(b)) | (Array(a), Array(b)) => a == b,
            (Token, Token) => true,
            (Type { text: a, .. }, Type { text: b, .. }) => a == b,
            _ => false,
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Value::Bits { bits, .. } | Value::Enum { bits, .. } => bits.hash(state),
            Value::Tuple(parts) | Value::Array(parts) => parts.hash(state),
            Value::Token => {}
            Value::Type { text, .. } => text.hash(state),
        }
    }
}

/// The digits of a number, with a minus sign if it is signed and negative.
pub(crate) fn digits(bits: &Bits, signed: bool, format: FormatPreference) -> String {
    match signed && bits.width() > 0 && bits.msb() {
        true => format!("-{}", bits.neg().format(format)),
        false => bits.format(format),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list =
            |parts: &[Value]| parts.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Value::Bits { signed, bits } => {
                let digits = digits(bits, *signed, FormatPreference::Default);
                write!(f, "{}{}:{digits}", if *signed { 's' } else { 'u' }, bits.width())
            }
            Value::Enum { definition, bits } => {
                write!(f, "{}:{}", definition.name, bits.format(FormatPreference::Default))
            }
            Value::Tuple(members) => write!(f, "({})", list(members)),
            Value::Array(elements) => write!(f, "[{}]", list(elements)),
            Value::Token => f.write_str("token"),
            Value::Type { text, .. } => f.write_str(text),
        }
    }
}
