//! Where the bits of a value lie in a Verilog vector.
//!
//! The first field of a tuple is the most significant, as in a packed struct. The first element of
//! an array is the least significant, as in a packed array.

use dslx_bits::{Bits, Type, Value};

/// The bits of a value, as a port carries them.
pub fn flatten(value: &Value) -> Bits {
    fn gather<'a>(value: &'a Value, leaves: &mut Vec<&'a Bits>) {
        match value {
            Value::Bits(bits) => leaves.push(bits),
            Value::Tuple(fields) => fields.iter().for_each(|field| gather(field, leaves)),
            Value::Array(items) => items.iter().rev().for_each(|item| gather(item, leaves)),
            Value::Token => {}
        }
    }
    if let Value::Bits(bits) = value {
        return bits.clone();
    }
    let mut leaves = Vec::new();
    gather(value, &mut leaves);
    Bits::concat_all(leaves.iter().copied())
}

/// The value of this type in the low bits of `flat`.
pub fn unflatten(ty: &Type, flat: &Bits) -> Value {
    fn read(ty: &Type, flat: &Bits, start: u32) -> Value {
        let member = |(offset, ty)| read(ty, flat, start + offset);
        match ty {
            Type::Bits(width) => Value::Bits(flat.slice(start, *width)),
            Type::Tuple(_) => Value::tuple(members(ty).map(member)),
            Type::Array(..) => Value::array(members(ty).map(member)),
            Type::Token => Value::Token,
        }
    }
    read(ty, flat, 0)
}

/// The lowest bit and the type of each field or element, in order of index.
pub fn members(ty: &Type) -> impl Iterator<Item = (u32, &Type)> {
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

/// The lowest bit of one field of a tuple.
pub fn field_offset(tuple: &Type, index: u32) -> u32 {
    let fields = tuple.as_tuple().unwrap_or_default();
    fields.iter().skip(index as usize + 1).map(Type::flat_width).sum()
}
