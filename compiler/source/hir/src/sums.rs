//! Sum types, and where their values keep their bits.
//!
//! A value is a pair of bit vectors: the tag, and a payload as wide as that of the widest variant.
//! A variant's fields lie at the low end of the payload, just as a tuple of them would lie on a
//! Verilog port, and the bits above them are zero. So two values are equal exactly when their bits are.

use dslx_bits::{Bits, Type, Value};
use dslx_diag::Span;

use crate::{Field, ModuleId, Parametric, SumId, TypeId, TypeKind, Types};

/// An `enum` whose variants may carry values, with its parametrics substituted.
#[derive(Clone, Debug)]
pub struct Sum {
    pub module: ModuleId,
    pub name: String,
    pub span: Span,
    pub parametrics: Vec<Parametric>,
    /// A bits type. It has no bits if there is at most one variant and the source gives no type.
    pub tag: TypeId,
    pub payload_width: u32,
    /// In source order. No two have the same tag.
    pub variants: Vec<SumVariant>,
    /// The argument of `#[sv_type]`.
    pub sv_type: Option<String>,
}

/// One of the alternatives of a [`Sum`].
#[derive(Clone, Debug)]
pub struct SumVariant {
    pub name: String,
    pub span: Span,
    pub tag: Bits,
    pub form: VariantForm,
    /// In the tuple form, each is named by its index.
    pub fields: Vec<Field>,
    /// The tuple of the fields' types. It holds no token and no channel.
    pub payload: TypeId,
}

/// How a variant is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariantForm {
    /// `None`
    Unit,
    /// `Some(u8)`
    Tuple,
    /// `Point { x: u8 }`
    Struct,
}

impl SumVariant {
    /// The variant as DSLX, without its type's name, given the text of each field.
    pub fn spell(&self, fields: &[String]) -> String {
        match self.form {
            VariantForm::Unit => self.name.clone(),
            VariantForm::Tuple => format!("{}({})", self.name, fields.join(", ")),
            VariantForm::Struct if fields.is_empty() => format!("{} {{}}", self.name),
            VariantForm::Struct => {
                let named = self.fields.iter().zip(fields);
                let named: Vec<_> =
                    named.map(|(field, text)| format!("{}: {text}", field.name)).collect();
                format!("{} {{ {} }}", self.name, named.join(", "))
            }
        }
    }
}

impl Types {
    /// The definition of a sum type.
    pub fn as_sum(&self, ty: TypeId) -> Option<&Sum> {
        if let TypeKind::Sum(id) = self[ty] { Some(&self[id]) } else { None }
    }

    /// The value of one variant, given the tuple of its fields.
    pub fn variant_value(&self, sum: SumId, variant: usize, fields: &Value) -> Value {
        let sum = &self[sum];
        let payload = pack(fields).zero_extend(sum.payload_width);
        Value::tuple([sum.variants[variant].tag.clone().into(), payload.into()])
    }

    /// The index of a value's variant, and the tuple of its fields. `None` if no variant has its tag.
    pub fn variant_of(&self, sum: SumId, value: &Value) -> Option<(usize, Value)> {
        let (variants, [tag, payload]) = (&self[sum].variants, &value.elements()[..]) else {
            return None;
        };
        let index = variants.iter().position(|variant| variant.tag == *tag.bits())?;
        Some((index, self.unpack(variants[index].payload, payload.bits())))
    }

    /// The value of type `ty` at the low end of a payload.
    pub fn unpack(&self, ty: TypeId, payload: &Bits) -> Value {
        unpack(self.layout(ty), payload, 0)
    }

    /// The type of each field or element of `ty`, with its lowest bit when `ty` is packed.
    pub fn packed_members(&self, ty: TypeId) -> impl Iterator<Item = (u32, TypeId)> {
        let types = (0..).map_while(move |index| self.member(ty, index));
        packed_offsets(self.layout(ty)).map(|(start, _)| start).zip(types)
    }
}

/// The lowest bit and the type of each member, in order of index. The first field of a tuple is the
/// most significant, and the first element of an array the least.
pub fn packed_offsets(ty: &Type) -> impl Iterator<Item = (u32, &Type)> {
    let mut end = ty.flat_width();
    let fields = ty.as_tuple().unwrap_or_default().iter().map(move |field| {
        end -= field.flat_width();
        (end, field)
    });
    let elements = ty.as_array().into_iter().flat_map(|(element, size)| {
        let width = element.flat_width();
        (0..size).map(move |index| (index * width, element))
    });
    fields.chain(elements)
}

fn pack(value: &Value) -> Bits {
    let parts: Vec<Bits> = match value {
        Value::Bits(bits) => return bits.clone(),
        Value::Tuple(fields) => fields.iter().map(pack).collect(),
        Value::Array(elements) => elements.iter().rev().map(pack).collect(),
        Value::Token => Vec::new(),
    };
    Bits::concat_all(&parts)
}

fn unpack(ty: &Type, payload: &Bits, start: u32) -> Value {
    let members = packed_offsets(ty).map(|(offset, ty)| unpack(ty, payload, start + offset));
    match ty {
        Type::Bits(width) => payload.slice(start, *width).into(),
        Type::Tuple(_) => Value::tuple(members),
        Type::Array(..) => Value::array(members),
        Type::Token => Value::Token,
    }
}
