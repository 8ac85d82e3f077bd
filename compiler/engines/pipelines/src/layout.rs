//! Where a value's bits lie in a port: a tuple's first field is the most significant, and an array's first element
//! the least.

use std::ops::Range;

use dslx_bits::{Bits, Type, Value};
use dslx_gates::{Circuit, Tree};
use dslx_ir::NodeId;

/// The bits of each bit vector in a value of this type, in the order of the value's members.
pub fn leaves(ty: &Type) -> Vec<Range<u32>> {
    fn add(ty: &Type, start: u32, all: &mut Vec<Range<u32>>) {
        match ty {
            Type::Bits(width) => all.push(start..start + width),
            Type::Tuple(fields) => {
                let mut below = ty.flat_width();
                for field in fields.iter() {
                    below -= field.flat_width();
                    add(field, start + below, all);
                }
            }
            Type::Array(element, size) => {
                (0..*size).for_each(|at| add(element, start + at * element.flat_width(), all))
            }
            Type::Token => {}
        }
    }
    let mut all = Vec::new();
    add(ty, 0, &mut all);
    all
}

pub fn value_in(port: &Bits, ty: &Type) -> Value {
    let mut places = leaves(ty).into_iter();
    ty.value_from_fn(&mut |width| port.slice(places.next().unwrap_or_default().start, width))
}

pub fn tree_in(circuit: &mut Circuit, port: NodeId, ty: &Type) -> Tree {
    fn build(ty: &Type, leaf: &mut impl FnMut(u32) -> NodeId) -> Tree {
        match ty {
            Type::Bits(width) => Tree::Leaf(leaf(*width)),
            Type::Tuple(fields) => fields.iter().map(|field| build(field, leaf)).collect(),
            Type::Array(element, size) => (0..*size).map(|_| build(element, leaf)).collect(),
            Type::Token => Tree::default(),
        }
    }
    let mut places = leaves(ty).into_iter();
    build(ty, &mut |width| circuit.slice(port, places.next().unwrap_or_default().start, width))
}
