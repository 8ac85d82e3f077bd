//! How values lie in memory: as a C compiler would lay out unsigned integers, arrays and structs.

use dslx_bits::{Bits, Type, Value};

/// The room that a value of one type takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// In bytes, with any padding at the end.
    pub size: usize,
    /// Its address is a multiple of this.
    pub align: usize,
}

impl Layout {
    /// Bits take 1, 2, 4 or 8 bytes, or several words with the least significant first. What is empty takes a
    /// byte, as in C++.
    pub fn of(ty: &Type) -> Layout {
        match ty {
            Type::Bits(width) => {
                let size = dslx_eval::stored_size(*width);
                Layout { size, align: size.min(8) }
            }
            Type::Array(element, count @ 1..) => {
                let element = Layout::of(element);
                Layout { size: element.size * *count as usize, ..element }
            }
            Type::Tuple(fields) => {
                let mut whole = Layout { size: 0, align: 1 };
                fields.iter().for_each(|field| _ = whole.append(Layout::of(field)));
                Layout { size: whole.size.next_multiple_of(whole.align).max(1), ..whole }
            }
            Type::Array(..) | Type::Token => Layout { size: 1, align: 1 },
        }
    }

    /// Makes room for one more member, and returns its offset.
    pub(crate) fn append(&mut self, member: Layout) -> usize {
        let offset = self.size.next_multiple_of(member.align);
        *self = Layout { size: offset + member.size, align: self.align.max(member.align) };
        offset
    }
}

/// Where each field of a tuple starts, in bytes.
pub fn field_offsets(fields: &[Type]) -> impl Iterator<Item = usize> {
    fields
        .iter()
        .scan(Layout { size: 0, align: 1 }, |whole, field| Some(whole.append(Layout::of(field))))
}

/// A value as it lies in memory, with zeros for padding.
pub fn bytes_of(value: &Value) -> Vec<u8> {
    let ty = value.ty();
    let mut bytes = vec![0; Layout::of(&ty).size];
    MemoryShape::of(&ty).write(value, &mut bytes);
    bytes
}

/// A type with its offsets worked out, for copying values in and out of memory quickly.
pub(crate) enum MemoryShape {
    Bits { width: u32, size: usize },
    Tuple(Vec<(usize, MemoryShape)>),
    Array { element: Box<MemoryShape>, stride: usize, count: usize },
    Token,
}

impl MemoryShape {
    pub fn of(ty: &Type) -> MemoryShape {
        match ty {
            Type::Bits(width) => MemoryShape::Bits { width: *width, size: Layout::of(ty).size },
            Type::Tuple(fields) => MemoryShape::Tuple(
                field_offsets(fields).zip(fields.iter().map(MemoryShape::of)).collect(),
            ),
            Type::Array(element, count) => MemoryShape::Array {
                element: Box::new(MemoryShape::of(element)),
                stride: Layout::of(element).size,
                count: *count as usize,
            },
            Type::Token => MemoryShape::Token,
        }
    }

    pub fn write(&self, value: &Value, bytes: &mut [u8]) {
        match self {
            MemoryShape::Bits { size, .. } => {
                for (word, bytes) in value.bits().words().iter().zip(bytes[..*size].chunks_mut(8)) {
                    bytes.copy_from_slice(&word.to_le_bytes()[..bytes.len()]);
                }
            }
            MemoryShape::Token => {}
            _ => self.write_members(value.elements(), bytes),
        }
    }

    pub fn write_members(&self, members: &[Value], bytes: &mut [u8]) {
        match self {
            MemoryShape::Tuple(fields) => fields
                .iter()
                .zip(members)
                .for_each(|((offset, field), value)| field.write(value, &mut bytes[*offset..])),
            MemoryShape::Array { element, stride, .. } => members
                .iter()
                .enumerate()
                .for_each(|(at, value)| element.write(value, &mut bytes[at * stride..])),
            MemoryShape::Bits { .. } | MemoryShape::Token => {}
        }
    }

    /// The first field of a tuple, without the others.
    pub fn read_first(&self, bytes: &[u8]) -> Value {
        match self {
            MemoryShape::Tuple(fields) => fields[0].1.read(bytes),
            _ => unreachable!("only a tuple has fields"),
        }
    }

    pub fn read(&self, bytes: &[u8]) -> Value {
        match self {
            MemoryShape::Bits { width, size } => {
                Value::Bits(Bits::from_le_bytes(*width, &bytes[..*size]))
            }
            MemoryShape::Tuple(fields) => {
                Value::tuple(fields.iter().map(|(offset, field)| field.read(&bytes[*offset..])))
            }
            MemoryShape::Array { element, stride, count } => {
                Value::array((0..*count).map(|at| element.read(&bytes[at * stride..])))
            }
            MemoryShape::Token => Value::Token,
        }
    }
}
