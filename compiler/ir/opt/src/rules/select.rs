//! The three selects, and gates.

use dslx_bits::Type;
use dslx_ir::{NodeId, Op, Operands};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::WordCircuit;
use crate::shorthand::{Case, MUX, Mux};

pub fn select(c: &mut WordCircuit, op: &Op, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
    let (selector, arms) = (operands[0], &operands[1..]);
    if *op == Op::OneHotSel {
        return one_hot(c, operands, ty);
    }
    if let Some(bits) = c.constant(selector) {
        let chosen = if *op == Op::PrioritySel {
            bits.trailing_zeros().into()
        } else {
            bits.to_u64_saturating()
        };
        return Some(arms[chosen.min(arms.len() as u64 - 1) as usize]);
    }
    if arms.iter().all(|&arm| arm == arms[0]) {
        return Some(arms[0]);
    }
    if ty.is_token() {
        return Some(c.make(Op::AfterAll, arms, Type::Token));
    }
    let simpler = match *op {
        MUX if arms.len() == 2 => {
            mux(c, Mux { condition: selector, on_true: arms[1], on_false: arms[0] }, ty)
        }
        Op::PrioritySel => priority(c, operands),
        _ => indexed(c, selector, arms, ty),
    };
    simpler.or_else(|| without_common_ends(c, op, operands, ty.as_bits()?))
}

fn mux(
    c: &mut WordCircuit,
    Mux { condition, on_true, on_false }: Mux,
    ty: &Type,
) -> Option<NodeId> {
    if let Some(opposite) = c.as_not(condition) {
        return Some(c.mux(opposite, on_false, on_true));
    }
    for (holds, arm, other) in [(true, on_true, on_false), (false, on_false, on_true)] {
        let taken = |c: &mut WordCircuit| if holds { condition } else { c.not(condition) };
        // One-bit selects with a known arm are gates.
        if *ty == Type::Bits(1) && (arm == condition || c.constant(arm).is_some()) {
            let taken = taken(c);
            if c.is_ones(arm) || (arm == condition && holds) {
                return Some(c.or(taken, other));
            }
            let not_taken = c.not(taken);
            return Some(c.and(not_taken, other));
        }
        if let Some(inner) = c.as_mux(arm) {
            // if p { if p { a } else { b } } else { d } = if p { a } else { d }
            if inner.condition == condition {
                return Some(if holds {
                    c.mux(condition, inner.on_true, other)
                } else {
                    c.mux(condition, other, inner.on_false)
                });
            }
            // if p { if q { a } else { b } } else { b } = if p & q { a } else { b }
            if inner.on_false == other || inner.on_true == other {
                let (second, value) = if inner.on_false == other {
                    (inner.condition, inner.on_true)
                } else {
                    (c.not(inner.condition), inner.on_false)
                };
                let first = taken(c);
                let both = c.and(first, second);
                return Some(c.mux(both, value, other));
            }
        }
        // A write that does not happen is a write out of bounds, which needs no second copy of the array.
        if let (Op::ArrayUpdate { .. }, [array, _, _, ..]) =
            (&c[arm].op, c[arm].operands.as_slice())
            && *array == other
        {
            let mut operands = c[arm].operands.clone();
            let size_width = dslx_bits::ceil_log2(ty.as_array()?.1.into());
            let index = c.resize(operands[2], size_width.max(c.width(operands[2])), false);
            let skipped = if holds { c.not(condition) } else { condition };
            operands[2] = c.concat(&[skipped, index]);
            return Some(c.apply(Op::ArrayUpdate { assumed_in_bounds: false }, &operands));
        }
    }
    None
}

/// Drops the arms that the selector cannot reach, or that repeat the last one.
fn indexed(c: &mut WordCircuit, selector: NodeId, arms: &[NodeId], ty: &Type) -> Option<NodeId> {
    let mut count = (c.facts(selector).max().min(arms.len() as u64 - 1) + 1) as usize;
    while count > 1 && arms[count - 2] == arms[count - 1] {
        count -= 1;
    }
    let trimmed = c.trim(selector);
    if count == 1 {
        return Some(arms[0]);
    }
    // A select whose arms are all the same but the last only tests for that one's number, if it has just one.
    let is_last_odd = arms[1..count - 1].iter().all(|&arm| arm == arms[0]);
    if count > 2 && is_last_odd && c.facts(selector).max() < count as u64 {
        let is_last = c.equals(trimmed, count as u64 - 1);
        return Some(c.mux(is_last, arms[count - 1], arms[0]));
    }
    if count == 2 {
        let is_first = c.equals(trimmed, 0);
        return Some(c.mux(is_first, arms[0], arms[1]));
    }
    // Likewise for any other arm.
    let usual = arms[count - 1];
    let mut others = arms[..count].iter().zip(0..).filter(|&(&arm, _)| arm != usual);
    if let (Some((&odd, number)), None) = (others.next(), others.next()) {
        let is_odd = c.equals(trimmed, number);
        return Some(c.mux(is_odd, odd, usual));
    }
    (count < arms.len() || trimmed != selector).then(|| {
        let has_default = 1usize.checked_shl(c.width(trimmed)) != Some(count);
        let operands: Operands = [trimmed].iter().chain(&arms[..count]).copied().collect();
        c.make(Op::Sel { has_default }, &operands, ty.clone())
    })
}

/// Drops the cases that cannot win or that give the default, and joins neighbours that give the same value.
fn priority(c: &mut WordCircuit, operands: &[NodeId]) -> Option<NodeId> {
    let mut default = operands[operands.len() - 1];
    let mut seen = FxHashSet::default();
    let mut kept: Vec<Case> = Vec::new();
    for case in c.cases(operands) {
        if c.is_ones(case.condition)
            || c.as_not(case.condition).is_some_and(|opposite| seen.contains(&opposite))
        {
            default = case.value;
            break;
        }
        if c.is_zero(case.condition) || !seen.insert(case.condition) {
            continue;
        }
        match kept.last_mut() {
            Some(last) if last.value == case.value => {
                last.condition = c.or(last.condition, case.condition)
            }
            _ => kept.push(case),
        }
    }
    kept.pop_if(|last| last.value == default);
    (kept.len() < operands.len() - 2 || kept.len() == 1).then(|| c.priority_select(&kept, default))
}

/// Drops the cases that add nothing, and joins those that give the same value.
fn one_hot(c: &mut WordCircuit, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
    if ty.is_token() {
        return Some(c.make(Op::AfterAll, &operands[1..], Type::Token));
    }
    let mut places: FxHashMap<NodeId, usize> = FxHashMap::default();
    let mut groups: Vec<(NodeId, Operands)> = Vec::new();
    for Case { condition, value } in c.cases(operands) {
        if !c.is_zero(condition) && !c.is_zero(value) {
            let place = *places.entry(value).or_insert(groups.len());
            groups.resize(groups.len().max(place + 1), (value, Operands::new()));
            groups[place].1.push(condition);
        }
    }
    if groups.len() > 1 && groups.len() == operands.len() - 1 {
        return None;
    }
    let kept: Vec<Case> = groups
        .iter()
        .map(|(value, conditions)| Case { condition: c.apply(Op::Or, conditions), value: *value })
        .collect();
    if kept.len() > 1 {
        return Some(c.one_hot_select(&kept));
    }
    let zero = c.literal(ty.zero(), ty.clone());
    Some(c.priority_select(&kept, zero))
}

/// sel(s, [h ++ a ++ l, h ++ b ++ l]) = h ++ sel(s, [a, b]) ++ l
fn without_common_ends(
    c: &mut WordCircuit,
    op: &Op,
    operands: &[NodeId],
    width: u32,
) -> Option<NodeId> {
    let (model, others) = (operands[1], &operands[2..]);
    let common =
        |at_top: bool| others.iter().map(|&other| common_bits(c, model, other, at_top)).min();
    let low = common(false)?;
    let high = common(true)?.min(width - low);
    (low + high > 0).then(|| {
        let mut middle = Operands::from_slice(operands);
        for arm in &mut middle[1..] {
            *arm = c.slice(*arm, low, width - low - high);
        }
        let middle = c.make(op.clone(), &middle, Type::Bits(width - low - high));
        let parts = [c.slice_from(model, width - high), middle, c.slice(model, 0, low)];
        c.concat(&parts)
    })
}

/// How many bits at one end of two values are plainly the same.
fn common_bits(c: &WordCircuit, left: NodeId, right: NodeId, at_top: bool) -> u32 {
    let [left, right] = [left, right].map(|side| {
        let parts = c.parts(&side);
        parts[if at_top { 0 } else { parts.len() - 1 }]
    });
    let extended =
        |part: NodeId| (c[part].op == Op::SignExt && !at_top).then(|| c[part].operands[0]);
    if extended(left).is_some() && extended(left) == extended(right) {
        return c.width(left).min(c.width(right));
    }
    let [left, right] = [left, right].map(|part| extended(part).unwrap_or(part));
    let shorter = c.width(left).min(c.width(right));
    let end = |part: NodeId| if at_top { c.width(part) - shorter } else { 0 };
    if let (Some(a), Some(b)) = (c.constant(left), c.constant(right)) {
        let different = a.slice(end(left), shorter).xor(&b.slice(end(right), shorter));
        return if at_top { different.leading_zeros() } else { different.trailing_zeros() };
    }
    let [left, right] = [left, right].map(|part| (c.origin(part).0, c.origin(part).1 + end(part)));
    if left == right { shorter } else { 0 }
}

/// A gate is there to save power, so it only goes when it cannot change anything.
pub fn gate(c: &mut WordCircuit, condition: NodeId, data: NodeId, ty: &Type) -> Option<NodeId> {
    if c.is_ones(condition) || c.is_zero(data) {
        return Some(data);
    }
    (c.is_zero(condition) && !ty.contains_token()).then(|| c.literal(ty.zero(), ty.clone()))
}
