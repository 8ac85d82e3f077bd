//! The types of values, as the IR sees them.

use std::fmt;
use std::sync::Arc;

use crate::{Bits, Value};

/// The shape of a value. Signs, names and enums belong to the source, and are gone here.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Type {
    /// A vector of this width.
    Bits(u32),
    /// The types of the members, in order.
    Tuple(Arc<[Type]>),
    /// The type of an element, and how many there are.
    Array(Arc<Type>, u32),
    /// Orders effects, and has no bits.
    Token,
}

impl Type {
    /// The type of a condition.
    pub const BOOL: Type = Type::Bits(1);

    /// The empty tuple.
    pub fn unit() -> Type {
        Type::Tuple(Arc::default())
    }

    /// A tuple of these members, in order.
    pub fn tuple(members: impl IntoIterator<Item = Type>) -> Type {
        Type::Tuple(members.into_iter().collect())
    }

    /// `size` elements, which may be none.
    pub fn array(element: Type, size: u32) -> Type {
        Type::Array(Arc::new(element), size)
    }

    /// The width of a bits type.
    #[inline]
    pub fn as_bits(&self) -> Option<u32> {
        if let Type::Bits(width) = self { Some(*width) } else { None }
    }

    /// The members of a tuple type.
    pub fn as_tuple(&self) -> Option<&[Type]> {
        if let Type::Tuple(members) = self { Some(members) } else { None }
    }

    /// The element type and size of an array type.
    pub fn as_array(&self) -> Option<(&Type, u32)> {
        if let Type::Array(element, size) = self { Some((element, *size)) } else { None }
    }

    /// Whether it is one vector, rather than an aggregate or a token.
    pub fn is_bits(&self) -> bool {
        matches!(self, Type::Bits(_))
    }

    /// Whether it is a token itself. See also [`Type::contains_token`].
    pub fn is_token(&self) -> bool {
        matches!(self, Type::Token)
    }

    /// Whether it is a token or has one at any depth.
    pub fn contains_token(&self) -> bool {
        match self {
            Type::Bits(_) => false,
            Type::Tuple(members) => members.iter().any(Type::contains_token),
            Type::Array(element, _) => element.contains_token(),
            Type::Token => true,
        }
    }

    /// The number of bits in a flattened value. It saturates, so it can be checked against a limit.
    #[inline]
    pub fn flat_width(&self) -> u32 {
        self.as_bits().unwrap_or_else(|| self.summed_width())
    }

    /// Apart, since a function that recurses is never inlined.
    fn summed_width(&self) -> u32 {
        match self {
            Type::Bits(width) => *width,
            Type::Tuple(members) => {
                members.iter().map(Type::flat_width).fold(0, u32::saturating_add)
            }
            Type::Array(element, size) => element.flat_width().saturating_mul(*size),
            Type::Token => 0,
        }
    }

    /// The number of bit vectors and tokens in a value. It saturates.
    pub fn leaf_count(&self) -> u64 {
        match self {
            Type::Bits(_) | Type::Token => 1,
            Type::Tuple(members) => {
                members.iter().map(Type::leaf_count).fold(0, u64::saturating_add)
            }
            Type::Array(element, size) => element.leaf_count().saturating_mul((*size).into()),
        }
    }

    /// The value with no bit set.
    pub fn zero(&self) -> Value {
        self.filled(Bits::zero)
    }

    /// The value with every bit set.
    pub fn ones(&self) -> Value {
        self.filled(Bits::ones)
    }

    /// Unlike [`Type::value_from_fn`], makes one element of an array and shares it.
    fn filled(&self, leaf: fn(u32) -> Bits) -> Value {
        match self {
            Type::Bits(width) => Value::Bits(leaf(*width)),
            Type::Tuple(members) => Value::tuple(members.iter().map(|member| member.filled(leaf))),
            Type::Array(element, size) => {
                Value::array(std::iter::repeat_n(element.filled(leaf), *size as usize))
            }
            Type::Token => Value::Token,
        }
    }

    /// Makes a value, asking in order for each bit vector by its width.
    pub fn value_from_fn(&self, leaf: &mut impl FnMut(u32) -> Bits) -> Value {
        match self {
            Type::Bits(width) => Value::Bits(leaf(*width)),
            Type::Tuple(members) => {
                Value::tuple(members.iter().map(|member| member.value_from_fn(leaf)))
            }
            Type::Array(element, size) => {
                Value::array((0..*size).map(|_| element.value_from_fn(leaf)))
            }
            Type::Token => Value::Token,
        }
    }

    /// The inverse of [`Value::flatten`]. `flat` must be [`Type::flat_width`] bits wide.
    pub fn unflatten(&self, flat: &Bits) -> Value {
        debug_assert_eq!(flat.width(), self.flat_width());
        let mut position = flat.width();
        self.value_from_fn(&mut |width| {
            position -= width;
            flat.slice(position, width)
        })
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Bits(width) => write!(f, "bits[{width}]"),
            Type::Tuple(members) => {
                f.write_str("(")?;
                for (i, member) in members.iter().enumerate() {
                    write!(f, "{}{member}", if i == 0 { "" } else { ", " })?;
                }
                f.write_str(")")
            }
            Type::Array(element, size) => write!(f, "{element}[{size}]"),
            Type::Token => f.write_str("token"),
        }
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
