//! Data types, and declarations that have one.

use std::ops::Index;

use cranelift_entity::entity_impl;

use crate::{ExprId, File, Result};

/// A data type of one [`File`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId);

/// What follows the keyword of a declaration. [`File::data_type`] adds one to a file.
#[derive(Clone, Debug)]
pub enum DataType {
    /// One bit with no range, or with a width `[width - 1:0]`.
    Bits {
        /// Absent for a scalar.
        width: Option<ExprId>,
        /// Whether it says `signed`.
        signed: bool,
    },
    /// The type of an `int` or an `integer`, whose keyword is the declaration's.
    Integer {
        /// Otherwise it says `unsigned`.
        signed: bool,
    },
    /// A name such as `word_t` or `bus::word_t`.
    Named(String),
    /// An element and its dimensions, which stand before the declared name.
    Packed(TypeId, Vec<i64>),
    /// An element and its dimensions, which stand after the declared name.
    Unpacked(TypeId, Vec<i64>),
}

/// The keyword of a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataKind {
    /// `reg`
    Reg,
    /// `wire`
    Wire,
    /// `logic`
    Logic,
    /// `integer`
    Integer,
    /// `int`
    Int,
    /// No keyword, for a type that the user has named.
    User,
    /// `genvar`
    Genvar,
}

/// A declaration, such as `wire [7:0] name`.
#[derive(Clone, Debug)]
pub struct Def {
    /// What is declared.
    pub name: String,
    /// Its keyword.
    pub kind: DataKind,
    /// Its type.
    pub ty: TypeId,
}

impl Index<TypeId> for File {
    type Output = DataType;

    fn index(&self, id: TypeId) -> &DataType {
        &self.types[id]
    }
}

impl File {
    /// Adds a type over earlier ones.
    pub fn data_type(&mut self, ty: DataType) -> Result<TypeId> {
        match &ty {
            DataType::Bits { width: Some(width), .. } => {
                let is_positive =
                    |bits: &dslx_bits::Bits| (1..64).contains(&bits.significant_bits());
                if !self.literal_value(*width).is_none_or(is_positive) {
                    return Err(format!("a vector cannot have {} bits", self.expr_text(*width)));
                }
            }
            DataType::Packed(element, sizes) | DataType::Unpacked(element, sizes) => {
                if self.is_unpacked(*element) {
                    return Err("an unpacked array cannot be the element of an array".to_owned());
                }
                if sizes.is_empty() || sizes.iter().any(|&size| size < 1) {
                    return Err(format!("an array cannot have the dimensions {sizes:?}"));
                }
            }
            _ => {}
        }
        Ok(self.types.push(ty))
    }

    /// A vector of this many bits, or a scalar for one.
    pub fn bit_vector(&mut self, count: i64, signed: bool) -> Result<TypeId> {
        let width = (count != 1).then(|| self.natural(count)).transpose()?;
        self.data_type(DataType::Bits { width, signed })
    }

    pub(crate) fn is_scalar_type(&self, ty: TypeId) -> bool {
        matches!(self[ty], DataType::Bits { width: None, .. })
    }

    pub(crate) fn is_unpacked(&self, ty: TypeId) -> bool {
        matches!(self[ty], DataType::Unpacked(..))
    }

    /// The type itself, then its element, and so on.
    fn layers(&self, ty: TypeId) -> impl Iterator<Item = &DataType> {
        std::iter::successors(Some(&self[ty]), |layer| match layer {
            DataType::Packed(element, _) | DataType::Unpacked(element, _) => Some(&self[*element]),
            _ => None,
        })
    }

    pub(crate) fn innermost(&self, ty: TypeId) -> &DataType {
        self.layers(ty).last().expect("a type is its own first layer")
    }

    /// Whether the innermost element is signed. Nothing is known of a named type, which counts as unsigned.
    pub fn is_signed(&self, ty: TypeId) -> bool {
        matches!(
            self.innermost(ty),
            DataType::Bits { signed: true, .. } | DataType::Integer { signed: true }
        )
    }

    /// The width of the innermost element, if that is a vector.
    pub fn width(&self, ty: TypeId) -> Option<ExprId> {
        match self.innermost(ty) {
            DataType::Bits { width, .. } => *width,
            _ => None,
        }
    }

    /// That width as a number. A scalar has 1.
    pub fn width_as_number(&self, ty: TypeId) -> Result<i64> {
        match self.innermost(ty) {
            DataType::Bits { width: None, .. } => Ok(1),
            DataType::Bits { width: Some(width), .. } => (self.literal_value(*width))
                .and_then(|bits| bits.to_u64()?.try_into().ok())
                .ok_or_else(|| format!("the width `{}` is not a literal", self.expr_text(*width))),
            DataType::Named(name) => Err(format!("the width of `{name}` is not known here")),
            _ => Err("an integer type has no declared width".to_owned()),
        }
    }

    /// The bits of all elements together.
    pub fn flat_bit_count(&self, ty: TypeId) -> Result<i64> {
        let element = match self.innermost(ty) {
            DataType::Integer { .. } => 32,
            _ => self.width_as_number(ty)?,
        };
        let mut sizes = self.layers(ty).flat_map(|layer| match layer {
            DataType::Packed(_, sizes) | DataType::Unpacked(_, sizes) => sizes.as_slice(),
            _ => &[],
        });
        let total = sizes.try_fold(element, |total, &size| total.checked_mul(size));
        total.ok_or_else(|| "the type has too many bits to count".to_owned())
    }
}
