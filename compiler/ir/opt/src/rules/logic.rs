//! Bitwise operations and reductions.

use dslx_bits::{Bits, Type};
use dslx_ir::{NodeId, Op, Operands};
use smallvec::SmallVec;

use super::cancellation::cancelled;
use crate::circuit::WordCircuit;
use crate::tuning::rules::{MAX_ABSORPTION_DEPTH, MAX_FIELDS};

pub fn not(c: &mut WordCircuit, value: NodeId) -> Option<NodeId> {
    c.as_not(value).or_else(|| by_fields(c, &Op::Not, &[value]))
}

pub fn bitwise(c: &mut WordCircuit, op: &Op, operands: &[NodeId], width: u32) -> Option<NodeId> {
    let (mut constant, combine): (Bits, fn(&Bits, &Bits) -> Bits) = match op {
        Op::And => (Bits::ones(width), Bits::and),
        Op::Or => (Bits::zero(width), Bits::or),
        _ => (Bits::zero(width), Bits::xor),
    };
    let neutral = constant.clone();
    let mut sorted = Operands::from_slice(operands);
    sorted.sort_unstable();
    let mut kept = Operands::new();
    for operand in sorted {
        match c.constant(operand) {
            Some(bits) => constant = combine(&constant, bits),
            // x ^ x = 0, and x & x = x | x = x
            None if kept.last() == Some(&operand) => {
                kept.truncate(kept.len() - usize::from(*op == Op::Xor))
            }
            None => kept.push(operand),
        }
    }
    // x & !x = 0, and x | !x = ones
    let has_opposites = || {
        kept.iter().any(|&operand| {
            c.as_not(operand).is_some_and(|inner| kept.binary_search(&inner).is_ok())
        })
    };
    if *op != Op::Xor && (constant == neutral.not() || has_opposites()) {
        return Some(c.bits(neutral.not()));
    }
    if kept.is_empty() {
        return Some(c.bits(constant));
    }
    if *op == Op::Xor && constant.is_all_ones() {
        let rest = c.apply(Op::Xor, &kept);
        return Some(c.not(rest));
    }
    if constant != neutral {
        kept.push(c.bits(constant));
    }
    match kept[..] {
        [only] => Some(only),
        _ if kept.as_slice() != operands => Some(c.apply(op.clone(), &kept)),
        [left, right] if width == 1 && *op != Op::Xor => {
            absorb(c, op, left, right).or_else(|| absorb(c, op, right, left))
        }
        [_, last] if *op == Op::Xor && c.constant(last).is_some() => None,
        [left, right] if *op == Op::Xor => {
            cancelled(c, left, right).or_else(|| by_fields(c, op, operands))
        }
        _ => by_fields(c, op, operands),
    }
}

/// x & (x & y) = x & y, x & (x | y) = x, !x & (x & y) = 0, and !x & (x | y) = !x & y; likewise
/// with `&` and `|` exchanged.
fn absorb(c: &mut WordCircuit, op: &Op, single: NodeId, compound: NodeId) -> Option<NodeId> {
    let inner = &c[compound];
    if !matches!(inner.op, Op::And | Op::Or) || inner.operands.len() > MAX_FIELDS {
        return None;
    }
    if inner.operands.contains(&single) {
        return Some(if inner.op == *op { compound } else { single });
    }
    let inner_op = inner.op.clone();
    if inner_op == *op {
        let has_opposite = inner.operands.iter().any(|&other| are_opposite(c, single, other));
        return has_opposite.then(|| c.bool(*op == Op::Or));
    }
    let rest = without_opposite(c, &inner_op, compound, single, MAX_ABSORPTION_DEPTH)?;
    Some(c.apply(op.clone(), &[single, rest]))
}

fn are_opposite(c: &WordCircuit, left: NodeId, right: NodeId) -> bool {
    c.as_not(left) == Some(right) || c.as_not(right) == Some(left)
}

/// A tree of `op` with the opposite of `single` left out, if that is among its terms.
fn without_opposite(
    c: &mut WordCircuit,
    op: &Op,
    tree: NodeId,
    single: NodeId,
    depth: u32,
) -> Option<NodeId> {
    if depth == 0 || c[tree].op != *op || c[tree].operands.len() > MAX_FIELDS {
        return None;
    }
    let mut rest = c[tree].operands.clone();
    if let Some(at) = rest.iter().position(|&other| are_opposite(c, single, other)) {
        rest.remove(at);
    } else {
        let inside = |at: usize| Some((at, without_opposite(c, op, rest[at], single, depth - 1)?));
        let (at, smaller) = (0..rest.len()).find_map(inside)?;
        rest[at] = smaller;
    }
    Some(c.make(op.clone(), &rest, Type::Bits(1)))
}

/// (a ++ b) & (c ++ d) = (a & c) ++ (b & d), cut wherever an operand starts or stops being constant.
fn by_fields(c: &mut WordCircuit, op: &Op, operands: &[NodeId]) -> Option<NodeId> {
    let width = c.width(operands[0]);
    let mut cuts: SmallVec<[u32; 16]> = SmallVec::new();
    for operand in operands {
        let mut top = width;
        for &part in c.parts(operand) {
            let bottom = top - c.width(part);
            if let Some(bits) = c.constant(part) {
                cuts.extend([bottom, top]);
                if matches!(op, Op::And | Op::Or) {
                    let edges = bits.xor(&bits.shra_by(1));
                    cuts.extend(edges.set_bits().take(MAX_FIELDS).map(|bit| bottom + bit + 1));
                }
            }
            top = bottom;
        }
    }
    if cuts.is_empty() {
        return None;
    }
    cuts.extend([0, width]);
    cuts.sort_unstable();
    cuts.dedup();
    if !(2..=MAX_FIELDS).contains(&(cuts.len() - 1)) {
        return None;
    }
    let mut fields = Operands::new();
    for field in cuts.windows(2).rev() {
        let slices: Operands = operands
            .iter()
            .map(|&operand| c.slice(operand, field[0], field[1] - field[0]))
            .collect();
        fields.push(c.apply(op.clone(), &slices));
    }
    Some(c.concat(&fields))
}

pub fn reduce(c: &mut WordCircuit, op: &Op, value: NodeId) -> Option<NodeId> {
    let width = c.width(value);
    match op {
        _ if width == 1 => Some(value),
        Op::AndReduce => {
            let ones = c.bits(Bits::ones(width));
            Some(c.compare(Op::Eq, value, ones))
        }
        Op::OrReduce => {
            let is_zero = c.equals(value, 0);
            Some(c.not(is_zero))
        }
        // Zeros do not change parity.
        _ => {
            let parts: Operands =
                c.parts(&value).iter().copied().filter(|&part| !c.is_zero(part)).collect();
            (parts.len() < c.parts(&value).len()).then(|| {
                let rest = c.concat(&parts);
                c.make(Op::XorReduce, &[rest], Type::Bits(1))
            })
        }
    }
}
