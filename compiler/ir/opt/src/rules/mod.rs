//! Local rules, applied to each node as it is built. A rule looks only at the operands, and never at the users.
//!
//! They leave a small canonical vocabulary: comparisons are `eq`, `ult` and `slt`; a zero extension or constant
//! shift is a `concat`; a constant is the last operand of a commutative operation; a two-way select is a `sel`.

mod aggregate;
mod arithmetic;
mod cancellation;
mod compare;
mod logic;
mod select;
mod shift;
mod wiring;

use dslx_bits::{Bits, Type};
use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::WordCircuit;
use crate::facts::Facts;

/// A simpler node for a pure operation that has an operand which is not constant.
pub fn simplify(c: &mut WordCircuit, op: &Op, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
    let width = ty.as_bits().unwrap_or(0);
    let first = operands[0];
    match *op {
        Op::Identity => Some(first),
        Op::BitSlice { start } => wiring::slice(c, first, start, width),
        Op::Concat => wiring::concat(c, operands),
        Op::ZeroExt => Some(c.place(first, 0, width)),
        Op::SignExt => wiring::sign_extend(c, first, width),
        Op::Reverse => wiring::reverse(c, first),
        Op::Not => logic::not(c, first),
        Op::Or | Op::Xor if operands.len() == 2 => shift::rotation(c, op, first, operands[1])
            .or_else(|| logic::bitwise(c, op, operands, width)),
        Op::And | Op::Or | Op::Xor => logic::bitwise(c, op, operands, width),
        Op::Nand | Op::Nor => {
            let inner = c.apply(if *op == Op::Nand { Op::And } else { Op::Or }, operands);
            Some(c.not(inner))
        }
        Op::AndReduce | Op::OrReduce | Op::XorReduce => logic::reduce(c, op, first),
        Op::Add => arithmetic::add(c, first, operands[1], width),
        Op::Sub => arithmetic::sub(c, first, operands[1], width),
        Op::Neg => arithmetic::neg(c, first, width),
        Op::UMul | Op::SMul => arithmetic::mul(c, *op == Op::SMul, [first, operands[1]], width),
        Op::UDiv | Op::UMod => arithmetic::unsigned_divide(c, op, first, operands[1], width),
        Op::SDiv | Op::SMod => arithmetic::signed_divide(c, op, first, operands[1], width),
        Op::Shll | Op::Shrl | Op::Shra => shift::shift(c, op, first, operands[1], width),
        Op::DynamicBitSlice => shift::dynamic_slice(c, first, operands[1], width),
        Op::BitSliceUpdate => shift::slice_update(c, first, operands[1], operands[2], width),
        Op::Sel { .. } | Op::PrioritySel | Op::OneHotSel => select::select(c, op, operands, ty),
        Op::Gate => select::gate(c, first, operands[1], ty),
        Op::Array | Op::Tuple => aggregate::rebuilt(c, operands, ty),
        Op::TupleIndex(index) => {
            (c[first].op == Op::Tuple).then(|| c[first].operands[index as usize])
        }
        Op::ArrayIndex { .. } => aggregate::index(c, op, operands, ty),
        Op::ArrayUpdate { .. } => aggregate::update(c, op, operands, ty),
        Op::AfterAll => aggregate::after_all(c, operands),
        _ if op.is_comparison() => compare::compare(c, op, first, operands[1]),
        _ => None,
    }
}

/// A value whose range needs fewer bits than it has is computed in those bits, and extended.
pub fn narrow(
    c: &mut WordCircuit,
    op: &Op,
    operands: &[NodeId],
    ty: &Type,
    facts: &Facts,
) -> Option<NodeId> {
    let width = ty.as_bits()?;
    if let Some(range) = facts.range(false).filter(|range| range.min == range.max) {
        return Some(c.bits(Bits::from_u64(width, range.min as u64)));
    }
    let signed = facts.signed_width < facts.unsigned_width;
    let needed = facts.width(signed);
    if needed == width || matches!(op, Op::Concat | Op::SignExt | Op::BitSlice { .. }) {
        return None;
    }
    let low = match truncated_operands(op, operands.len()) {
        Some(truncated) => {
            let mut operands = Operands::from_slice(operands);
            for operand in &mut operands[truncated] {
                *operand = c.slice(*operand, 0, needed);
            }
            c.make(op.clone(), &operands, Type::Bits(needed))
        }
        None => {
            let whole = c.verbatim(op.clone(), operands, ty.clone());
            c.slice(whole, 0, needed)
        }
    };
    Some(c.resize(low, width, signed))
}

/// If the low bits of the result need only the low bits of some operands and all of the others: the former.
pub fn truncated_operands(op: &Op, count: usize) -> Option<std::ops::Range<usize>> {
    match op {
        Op::Not | Op::And | Op::Or | Op::Xor | Op::Add | Op::Sub | Op::Neg => Some(0..count),
        Op::Sel { .. } | Op::PrioritySel | Op::OneHotSel => Some(1..count),
        Op::Shll => Some(0..1),
        Op::UMul | Op::SMul | Op::DynamicBitSlice => Some(0..0),
        _ => None,
    }
}

/// Whether the operands of a commutative operation are the wrong way round.
fn is_misordered(c: &WordCircuit, left: NodeId, right: NodeId) -> bool {
    (c.constant(left).is_some(), left) > (c.constant(right).is_some(), right)
}
