//! The arrays, tuples and tokens that are left once the loader has taken apart what it can.

use dslx_bits::Type;
use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::WordCircuit;

/// [x[0], x[1], ..] = x, and the same for a tuple.
pub fn rebuilt(c: &WordCircuit, members: &[NodeId], ty: &Type) -> Option<NodeId> {
    let whole = *c[members[0]].operands.first()?;
    let is_member =
        |(at, &member): (usize, &NodeId)| match (&c[member].op, c[member].operands.as_slice()) {
            (&Op::TupleIndex(index), &[source]) => source == whole && index as usize == at,
            (Op::ArrayIndex { .. }, &[source, index]) => {
                source == whole
                    && c.constant(index).and_then(|bits| bits.to_u64()) == Some(at as u64)
            }
            _ => false,
        };
    (c[whole].ty == *ty && members.iter().enumerate().all(is_member)).then_some(whole)
}

pub fn index(c: &mut WordCircuit, op: &Op, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
    let array = operands[0];
    let Some(&index) = operands.get(1) else { return Some(array) };
    let last = u64::from(c[array].ty.as_array()?.1.checked_sub(1)?);
    let is_fixed = c.constant(index).is_some() || c.facts(index).min() >= last;
    if operands.len() == 2 && is_fixed {
        let at = c.constant(index).map_or(last, |bits| bits.to_u64_saturating().min(last));
        match (&c[array].op, c[array].operands.as_slice()) {
            (Op::Array, elements) => return Some(elements[at as usize]),
            // update(a, i, v)[k] = if i == k { v } else { a[k] }
            (Op::ArrayUpdate { .. }, &[before, value, written]) if ty.is_bits() => {
                let is_written = c.equals(written, at);
                let unwritten = c.make(op.clone(), &[before, index], ty.clone());
                return Some(c.mux(is_written, value, unwritten));
            }
            _ => {}
        }
        let canonical = c.uint(u32::BITS, at);
        if canonical != index {
            return Some(c.make(op.clone(), &[array, canonical], ty.clone()));
        }
    }
    let (operands_now, in_bounds) = with_trimmed_indices(c, operands, 1);
    let op_now = Op::ArrayIndex { assumed_in_bounds: in_bounds };
    (op_now != *op || operands_now.as_slice() != operands)
        .then(|| c.make(op_now, &operands_now, ty.clone()))
}

pub fn update(c: &mut WordCircuit, op: &Op, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
    let Some(&index) = operands.get(2) else { return Some(operands[1]) };
    if c.facts(index).min() >= u64::from(ty.as_array()?.1) {
        return Some(operands[0]);
    }
    let (operands_now, in_bounds) = with_trimmed_indices(c, operands, 2);
    let op_now = Op::ArrayUpdate { assumed_in_bounds: in_bounds };
    (op_now != *op || operands_now.as_slice() != operands)
        .then(|| c.make(op_now, &operands_now, ty.clone()))
}

/// Also says whether every index is in bounds. A claim in the input is not trusted, since a rewrite can break it.
fn with_trimmed_indices(
    c: &mut WordCircuit,
    operands: &[NodeId],
    first_index: usize,
) -> (Operands, bool) {
    let mut operands = Operands::from_slice(operands);
    let mut ty = c[operands[0]].ty.clone();
    let mut in_bounds = true;
    for index in &mut operands[first_index..] {
        let (element, size) = ty.as_array().expect("the verifier counts the indices");
        in_bounds &= c.facts(*index).max() < u64::from(size);
        ty = element.clone();
        if c.constant(*index).is_none() {
            *index = c.trim(*index);
        }
    }
    (operands, in_bounds)
}

/// Waiting for nothing, or twice for the same thing, adds no order.
pub fn after_all(c: &mut WordCircuit, tokens: &[NodeId]) -> Option<NodeId> {
    let mut kept: Operands =
        tokens.iter().copied().filter(|&token| c.graph().as_literal(token).is_none()).collect();
    kept.sort_unstable();
    kept.dedup();
    match kept[..] {
        [only] => Some(only),
        _ => (kept.as_slice() != tokens).then(|| c.make(Op::AfterAll, &kept, Type::Token)),
    }
}
