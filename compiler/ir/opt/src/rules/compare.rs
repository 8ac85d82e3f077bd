//! Comparisons.

use dslx_bits::Bits;
use dslx_ir::{NodeId, Op, Operands};

use super::is_misordered;
use crate::circuit::WordCircuit;
use crate::tuning::rules::MAX_ARMS;

pub fn compare(c: &mut WordCircuit, op: &Op, left: NodeId, right: NodeId) -> Option<NodeId> {
    let (canonical, left, right, negated) = match op {
        Op::Eq => return equal(c, left, right),
        Op::ULt | Op::SLt => return less(c, *op == Op::SLt, left, right),
        Op::Ne => (Op::Eq, left, right, true),
        Op::UGt => (Op::ULt, right, left, false),
        Op::UGe => (Op::ULt, left, right, true),
        Op::ULe => (Op::ULt, right, left, true),
        Op::SGt => (Op::SLt, right, left, false),
        Op::SGe => (Op::SLt, left, right, true),
        _ => (Op::SLt, right, left, true),
    };
    let result = c.compare(canonical, left, right);
    Some(if negated { c.not(result) } else { result })
}

fn equal(c: &mut WordCircuit, left: NodeId, right: NodeId) -> Option<NodeId> {
    if left == right {
        return Some(c.bool(true));
    }
    let width = c[left].ty.as_bits()?;
    if is_misordered(c, left, right) {
        return Some(c.compare(Op::Eq, right, left));
    }
    let is_disjoint = |signed| {
        c.facts(left)
            .range(signed)
            .zip(c.facts(right).range(signed))
            .is_some_and(|(a, b)| a.intersect(b).is_none())
    };
    if is_disjoint(false) || is_disjoint(true) {
        return Some(c.bool(false));
    }
    if width == 1 {
        let opposite = c.not(right);
        return Some(c.xor(left, opposite));
    }
    without_common_ends(c, Op::Eq, left, right)
        .or_else(|| equal_to_constant(c, left, &c.constant(right)?.clone()))
}

fn equal_to_constant(c: &mut WordCircuit, value: NodeId, constant: &Bits) -> Option<NodeId> {
    let operands = c[value].operands.clone();
    let (inner, target) = match c[value].op {
        Op::Not => (operands[0], constant.not()),
        Op::Neg => (operands[0], constant.neg()),
        Op::Reverse => (operands[0], constant.reverse()),
        // x + j = k exactly when x = k - j
        Op::Add => (operands[0], constant.sub(c.constant(operands[1])?)),
        // x - y = 0 exactly when x = y
        Op::Sub if constant.is_zero() => return Some(c.compare(Op::Eq, operands[0], operands[1])),
        // Constant parts either settle the question or drop out of it.
        Op::Concat if operands.iter().any(|&part| c.constant(part).is_some()) => {
            let (mut parts, mut targets, mut bottom) =
                (Operands::new(), Vec::new(), constant.width());
            for part in operands {
                bottom -= c.width(part);
                let target = constant.slice(bottom, c.width(part));
                match c.constant(part) {
                    Some(bits) if *bits != target => return Some(c.bool(false)),
                    Some(_) => {}
                    None => {
                        parts.push(part);
                        targets.push(target);
                    }
                }
            }
            (c.concat(&parts), Bits::concat_all(&targets))
        }
        _ => {
            let constant = c.bits(constant.clone());
            return into_constant_arms(c, value, |c, arm| c.compare(Op::Eq, arm, constant));
        }
    };
    let target = c.bits(target);
    Some(c.compare(Op::Eq, inner, target))
}

/// f(sel(s, [j, k])) = sel(s, [f(j), f(k)]), where f folds on constants.
fn into_constant_arms(
    c: &mut WordCircuit,
    select: NodeId,
    mut test: impl FnMut(&mut WordCircuit, NodeId) -> NodeId,
) -> Option<NodeId> {
    let node = &c[select];
    let is_small_select =
        matches!(node.op, Op::Sel { .. } | Op::PrioritySel) && node.operands.len() <= 1 + MAX_ARMS;
    if !is_small_select || node.operands[1..].iter().any(|&arm| c.constant(arm).is_none()) {
        return None;
    }
    let (op, mut operands) = (node.op.clone(), node.operands.clone());
    for arm in &mut operands[1..] {
        *arm = test(c, *arm);
    }
    Some(c.make(op, &operands, dslx_bits::Type::Bits(1)))
}

fn less(c: &mut WordCircuit, signed: bool, left: NodeId, right: NodeId) -> Option<NodeId> {
    let width = c.width(left);
    let ranges = c.facts(left).range(signed).zip(c.facts(right).range(signed));
    if left == right || ranges.is_some_and(|(a, b)| a.min >= b.max) {
        return Some(c.bool(false));
    }
    if ranges.is_some_and(|(a, b)| a.max < b.min) {
        return Some(c.bool(true));
    }
    if signed && c.facts(left).unsigned_width.max(c.facts(right).unsigned_width) < width {
        return Some(c.compare(Op::ULt, left, right));
    }
    if width == 1 {
        let (clear, set) = if signed { (right, left) } else { (left, right) };
        let clear = c.not(clear);
        return Some(c.and(clear, set));
    }
    let edge = if signed { sign_test(c, left, right) } else { unsigned_edge(c, left, right) };
    edge.or_else(|| without_common_ends(c, if signed { Op::SLt } else { Op::ULt }, left, right))
}

/// x < 0 and -1 < x read the sign bit.
fn sign_test(c: &mut WordCircuit, left: NodeId, right: NodeId) -> Option<NodeId> {
    if c.is_zero(right) {
        return Some(c.msb(left));
    }
    c.is_ones(left).then(|| {
        let sign = c.msb(right);
        c.not(sign)
    })
}

/// Next to the ends of the range, an ordering is an equality.
fn unsigned_edge(c: &mut WordCircuit, left: NodeId, right: NodeId) -> Option<NodeId> {
    if c.is_zero(right) || c.is_ones(left) {
        Some(c.bool(false))
    } else if c.is_zero(left) || c.is_ones(right) {
        Some(c.compare(Op::Ne, left, right))
    } else {
        c.constant(right).is_some_and(Bits::is_one).then(|| c.equals(left, 0))
    }
}

/// Extending both sides alike, or padding both with low zeros, keeps their order.
fn without_common_ends(c: &mut WordCircuit, op: Op, left: NodeId, right: NodeId) -> Option<NodeId> {
    let needed = |signed| c.facts(left).width(signed).max(c.facts(right).width(signed));
    let top = if op == Op::SLt { needed(true) } else { needed(true).min(needed(false)) };
    let bottom = c.trailing_zeros(left).min(c.trailing_zeros(right)).min(top.saturating_sub(1));
    (top - bottom < c.width(left)).then(|| {
        let [left, right] = [left, right].map(|side| c.slice(side, bottom, top - bottom));
        c.compare(op, left, right)
    })
}
