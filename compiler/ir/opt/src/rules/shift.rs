//! Shifts, and slices at a variable place.

use dslx_bits::{Bits, Type};
use dslx_ir::{NodeId, Op};

use crate::circuit::WordCircuit;

/// A constant amount, or one that is at least `limit` whatever it is. No more than `limit` is returned.
fn fixed_amount(c: &WordCircuit, amount: NodeId, limit: u32) -> Option<u32> {
    let least = c
        .constant(amount)
        .map_or(c.facts(amount).min(), |bits| bits.to_u64_saturating())
        .min(limit.into()) as u32;
    (least == limit || c.constant(amount).is_some()).then_some(least)
}

pub fn shift(
    c: &mut WordCircuit,
    op: &Op,
    value: NodeId,
    amount: NodeId,
    width: u32,
) -> Option<NodeId> {
    let signed = *op == Op::Shra;
    if c.is_zero(value) || (signed && c.facts(value).signed_width == 1) {
        return Some(value);
    }
    if let Some(amount) = fixed_amount(c, amount, width - u32::from(signed)) {
        if *op == Op::Shll {
            return Some(c.place(value, amount, width));
        }
        let rest = c.slice_from(value, amount);
        return Some(c.resize(rest, width, signed));
    }
    let trimmed = c.trim(amount);
    if trimmed != amount {
        return Some(c.apply(op.clone(), &[value, trimmed]));
    }
    if signed && c.facts(value).unsigned_width < width {
        return Some(c.apply(Op::Shrl, &[value, amount]));
    }
    // Low zeros stay in place under a left shift, as an extension does under a right shift.
    let (start, end) = if *op == Op::Shll {
        (c.trailing_zeros(value), width)
    } else {
        (0, c.facts(value).width(signed))
    };
    (end - start < width).then(|| {
        let moving = c.slice(value, start, end - start);
        let moved = c.apply(op.clone(), &[moving, amount]);
        let moved = c.place(moved, start, end);
        c.resize(moved, width, signed)
    })
}

pub fn dynamic_slice(
    c: &mut WordCircuit,
    value: NodeId,
    start: NodeId,
    width: u32,
) -> Option<NodeId> {
    let whole = c.width(value);
    if let Some(start) = fixed_amount(c, start, whole) {
        let rest = c.slice(value, start, width.min(whole - start));
        return Some(c.place(rest, 0, width));
    }
    // Bits beyond the furthest slice, and high zeros, need not be there.
    let furthest = c.facts(start).max().saturating_add(width.into());
    let reached = furthest.min(c.facts(value).unsigned_width.into()) as u32;
    let operands = [c.slice(value, 0, reached), c.trim(start)];
    if reached <= width {
        let shifted = c.apply(Op::Shrl, &operands);
        return Some(c.place(shifted, 0, width));
    }
    (operands != [value, start]).then(|| c.make(Op::DynamicBitSlice, &operands, Type::Bits(width)))
}

pub fn slice_update(
    c: &mut WordCircuit,
    value: NodeId,
    start: NodeId,
    update: NodeId,
    width: u32,
) -> Option<NodeId> {
    if c.width(update) == 0 {
        return Some(value);
    }
    if let Some(start) = fixed_amount(c, start, width) {
        let written = c.width(update).min(width - start);
        let parts = [
            c.slice_from(value, start + written),
            c.slice(update, 0, written),
            c.slice(value, 0, start),
        ];
        return Some(c.concat(&parts));
    }
    let trimmed = c.trim(start);
    (trimmed != start).then(|| c.apply(Op::BitSliceUpdate, &[value, trimmed, update]))
}

/// (x >> n) | (x << (w - n)) = (x ++ x) >> n, which is one shifter, and the same to the left.
pub fn rotation(c: &mut WordCircuit, op: &Op, left: NodeId, right: NodeId) -> Option<NodeId> {
    let (up, down) = if c[left].op == Op::Shll { (left, right) } else { (right, left) };
    let (Op::Shll, &[value, up_by]) = (&c[up].op, &c[up].operands[..]) else { return None };
    // A shift by at least one has been narrowed.
    let (width, shift) = (c.width(value), c.origin(*c.parts(&down).last()?).0);
    let (Op::Shrl, &[same, down_by]) = (&c[shift].op, &c[shift].operands[..]) else { return None };
    if same != value || (shift != down && c.apply(Op::Shrl, &[value, down_by]) != down) {
        return None;
    }
    let is_right = completes_turn(c, op, down_by, up_by, width);
    if !is_right && !completes_turn(c, op, up_by, down_by, width) {
        return None;
    }
    let twice = c.concat(&[value, value]);
    let shifted = if is_right {
        c.apply(Op::Shrl, &[twice, down_by])
    } else {
        c.apply(Op::Shll, &[twice, up_by])
    };
    Some(c.slice(shifted, if is_right { 0 } else { width }, width))
}

/// Whether `rest` is `width - amount`. Under an OR it may wrap to zero, since x | x = x.
fn completes_turn(c: &mut WordCircuit, op: &Op, amount: NodeId, rest: NodeId, width: u32) -> bool {
    let (turn, taken) = match (&c[rest].op, &c[rest].operands[..]) {
        (Op::Sub, &[turn, taken]) => (c.constant(turn).and_then(Bits::to_u64), taken),
        (Op::Neg, &[taken]) if *op == Op::Or => (1u64.checked_shl(c.width(rest)), taken),
        _ => return false,
    };
    turn == Some(width.into())
        && c.facts(amount).max() <= width.into()
        && c.width(amount) <= c.width(taken)
        && c.resize(amount, c.width(taken), false) == taken
}
