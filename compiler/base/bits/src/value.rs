//! Values: bit vectors, and tuples and arrays of them.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::{Bits, Type};

/// The members of a tuple or array. Cloning shares them; a write copies them only if they are shared.
#[derive(Clone, Debug, Default, Eq)]
pub struct Elements(Arc<[Value]>);

impl PartialEq for Elements {
    #[inline]
    fn eq(&self, other: &Elements) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Hash for Elements {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl Elements {
    /// Whether a write would have to copy the members.
    #[inline]
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// The members for writing. They are copied first if they are shared.
    #[inline]
    pub fn make_mut(&mut self) -> &mut [Value] {
        Arc::make_mut(&mut self.0)
    }
}

impl Deref for Elements {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0
    }
}

impl From<Vec<Value>> for Elements {
    fn from(values: Vec<Value>) -> Elements {
        Elements(values.into())
    }
}

impl FromIterator<Value> for Elements {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Elements {
        Elements(values.into_iter().collect())
    }
}

impl<'a> IntoIterator for &'a Elements {
    type Item = &'a Value;
    type IntoIter = std::slice::Iter<'a, Value>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The default is the token, which costs nothing to make: `mem::take` moves a value out of a slot.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub enum Value {
    /// A vector, which knows its width.
    Bits(Bits),
    /// Members of any types.
    Tuple(Elements),
    /// Elements of one type.
    Array(Elements),
    /// The one value of its type.
    #[default]
    Token,
}

impl Value {
    /// The empty tuple.
    pub fn unit() -> Value {
        Value::Tuple(Elements::default())
    }

    /// One bit.
    #[inline]
    pub fn from_bool(value: bool) -> Value {
        Value::Bits(Bits::from_bool(value))
    }

    /// `value`, truncated or zero-extended.
    #[inline]
    pub fn from_u64(width: u32, value: u64) -> Value {
        Value::Bits(Bits::from_u64(width, value))
    }

    /// A tuple of these members, in order.
    #[inline]
    pub fn tuple(members: impl IntoIterator<Item = Value>) -> Value {
        Value::Tuple(members.into_iter().collect())
    }

    /// An array of these elements, which must all have one type.
    #[inline]
    pub fn array(elements: impl IntoIterator<Item = Value>) -> Value {
        Value::Array(elements.into_iter().collect())
    }

    /// As `*self = value`, but quicker when the old value is narrow, which has nothing to drop.
    #[inline(always)]
    pub fn assign(&mut self, value: Value) {
        let old = std::mem::replace(self, value);
        if matches!(&old, Value::Bits(bits) if bits.narrow().is_some()) {
            std::mem::forget(old);
        }
    }

    /// `None` for an aggregate or a token.
    #[inline]
    pub fn as_bits(&self) -> Option<&Bits> {
        if let Value::Bits(bits) = self { Some(bits) } else { None }
    }

    /// The members of a tuple or array.
    #[inline]
    pub fn as_elements(&self) -> Option<&Elements> {
        if let Value::Tuple(elements) | Value::Array(elements) = self {
            Some(elements)
        } else {
            None
        }
    }

    /// For a value whose type has been checked: panics unless it is a bit vector.
    #[inline]
    #[track_caller]
    pub fn bits(&self) -> &Bits {
        self.as_bits().expect("the value's type is bits")
    }

    /// For a value whose type has been checked: panics unless it is a tuple or array.
    #[inline]
    #[track_caller]
    pub fn elements(&self) -> &Elements {
        self.as_elements().expect("the value's type is a tuple or array")
    }

    /// As [`Value::elements`], for writing. Copies the members if they are shared.
    #[inline]
    #[track_caller]
    pub fn elements_mut(&mut self) -> &mut [Value] {
        match self {
            Value::Tuple(elements) | Value::Array(elements) => elements.make_mut(),
            _ => panic!("the value's type is a tuple or array"),
        }
    }

    /// Whether any bit is set: the meaning of a condition.
    #[inline]
    pub fn is_true(&self) -> bool {
        !self.is_zero()
    }

    /// Whether no bit is set, at any depth.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.all_leaves(&mut Bits::is_zero)
    }

    /// Whether every bit is set, at any depth.
    pub fn is_all_ones(&self) -> bool {
        self.all_leaves(&mut Bits::is_all_ones)
    }

    #[inline]
    fn all_leaves<'a>(&'a self, test: &mut impl FnMut(&'a Bits) -> bool) -> bool {
        match self {
            Value::Bits(bits) => test(bits),
            Value::Tuple(elements) | Value::Array(elements) => {
                elements.iter().all(|element| element.all_leaves(test))
            }
            Value::Token => true,
        }
    }

    /// The bit vectors inside, in order.
    pub fn leaves(&self) -> Vec<&Bits> {
        let mut leaves = Vec::new();
        self.all_leaves(&mut |bits| {
            leaves.push(bits);
            true
        });
        leaves
    }

    /// An empty array does not know its element type, and reports `bits[0]`.
    pub fn ty(&self) -> Type {
        match self {
            Value::Bits(bits) => Type::Bits(bits.width()),
            Value::Tuple(members) => Type::tuple(members.iter().map(Value::ty)),
            Value::Array(elements) => Type::array(
                elements.first().map_or(Type::Bits(0), Value::ty),
                elements.len() as u32,
            ),
            Value::Token => Type::Token,
        }
    }

    /// Unlike a comparison with [`Value::ty`], this is right for an empty array too.
    pub fn has_type(&self, ty: &Type) -> bool {
        match (self, ty) {
            (Value::Bits(bits), Type::Bits(width)) => bits.width() == *width,
            (Value::Tuple(members), Type::Tuple(types)) => {
                members.len() == types.len()
                    && members.iter().zip(types.iter()).all(|(member, ty)| member.has_type(ty))
            }
            (Value::Array(elements), Type::Array(ty, size)) => {
                elements.len() == *size as usize
                    && elements.iter().all(|element| element.has_type(ty))
            }
            (Value::Token, Type::Token) => true,
            _ => false,
        }
    }

    /// All the bits in one vector, with member 0 of each tuple and array the most significant.
    pub fn flatten(&self) -> Bits {
        match self {
            Value::Bits(bits) => bits.clone(),
            _ => Bits::concat_all(self.leaves().iter().copied()),
        }
    }

    /// The bitwise OR of two values of one type, as `one_hot_sel` combines its cases.
    pub fn or(&self, other: &Value) -> Value {
        let members = |elements: &Elements| {
            elements.iter().zip(other.elements()).map(|(a, b)| a.or(b)).collect()
        };
        match self {
            Value::Bits(bits) => Value::Bits(bits.or(other.bits())),
            Value::Tuple(elements) => Value::Tuple(members(elements)),
            Value::Array(elements) => Value::Array(members(elements)),
            Value::Token => Value::Token,
        }
    }
}

impl From<Bits> for Value {
    #[inline]
    fn from(bits: Bits) -> Value {
        Value::Bits(bits)
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(value: bool) -> Value {
        Value::from_bool(value)
    }
}
