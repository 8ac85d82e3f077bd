//! Simplifies each node by what the selects above it have already tested.
//!
//! Before: `if n == 3 { x << n } else { y }`. After: `if n == 3 { x << 3 } else { y }`.

use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::{Replaced, WordCircuit};
use crate::context::{Clue, Contexts, implied_by_range, is_guarded, value_under};

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let contexts = Contexts::new(c, &live);
    c.sweep(&live, |c, id, replaced| {
        let count = c[id].operands.len();
        if contexts.of(id).is_empty() && !(0..count).any(|at| is_guarded(c, id, at)) {
            return None;
        }
        let operands: Operands = (0..count)
            .map(|at| operand_under(c, id, at, &contexts.of_operand(c, id, at), replaced))
            .collect();
        Some(c.remake(id, &operands))
    });
}

fn operand_under(
    c: &mut WordCircuit,
    user: NodeId,
    at: usize,
    clues: &[Clue],
    replaced: &Replaced,
) -> NodeId {
    let mut operand = c[user].operands[at];
    for _ in clues {
        let arm = chosen_arm(c, clues, operand).or_else(|| earlier_step(c, clues, operand));
        let Some(arm) = arm else { break };
        operand = arm;
    }
    let Some(width) = c[operand].ty.as_bits() else { return replaced.get(operand) };
    if let Some(value) = value_under(c, clues, operand) {
        return c.uint(width, value);
    }
    // Fewer bits only pay where they shrink the operation, and a subtraction is left to match its comparison.
    let gains = matches!(
        c[user].op,
        Op::Add
            | Op::UMul
            | Op::SMul
            | Op::UDiv
            | Op::UMod
            | Op::Shll
            | Op::Shrl
            | Op::Shra
            | Op::ArrayIndex { .. }
    );
    match clues.iter().filter(|_| gains).filter_map(|clue| width_bound(c, clue, operand)).min() {
        Some(needed) if needed < width => {
            let low = c.slice(replaced.get(operand), 0, needed);
            c.place(low, 0, width)
        }
        _ => replaced.get(operand),
    }
}

fn chosen_arm(c: &WordCircuit, clues: &[Clue], id: NodeId) -> Option<NodeId> {
    let (selector, arms) = c[id].operands.split_first()?;
    match c[id].op {
        Op::Sel { .. } => {
            Some(arms[value_under(c, clues, *selector)?.min(arms.len() as u64 - 1) as usize])
        }
        Op::PrioritySel if c.parts(selector).len() == arms.len() - 1 => {
            for (&bit, &arm) in c.parts(selector).iter().rev().zip(arms) {
                if value_under(c, clues, bit)? == 1 {
                    return Some(arm);
                }
            }
            arms.last().copied()
        }
        _ => None,
    }
}

/// In a loop of `if i < n { step(x) } else { x }`, a step that is taken follows one that was taken too.
///
/// A step that only adds to `x` keeps its select, which `selects` makes a mask, so that the loop becomes one sum.
fn earlier_step(c: &WordCircuit, clues: &[Clue], id: NodeId) -> Option<NodeId> {
    let mux = c.as_mux(id)?;
    let (taken, other) = match implied_by_range(c, clues, mux.condition)? {
        1 => (mux.on_true, mux.on_false),
        _ => (mux.on_false, mux.on_true),
    };
    let core = |mut value: NodeId| {
        while matches!(c[value].op, Op::Concat | Op::SignExt) && c.parts(&value).len() <= 2 {
            value = c[value].operands[c[value].operands.len() - 1];
        }
        value
    };
    let step = &c[core(taken)];
    let accumulates = matches!(step.op, Op::Add | Op::Sub | Op::Or | Op::Xor)
        && step.operands.iter().any(|&operand| core(operand) == core(other));
    (!accumulates && c.constant(other).is_none()).then_some(taken)
}

/// x < y, or !(y < x), means that x needs no more bits than y can.
fn width_bound(c: &WordCircuit, clue: &Clue, value: NodeId) -> Option<u32> {
    let operands = (c[clue.node].op == Op::ULt).then_some(&c[clue.node].operands)?;
    let (low, high) =
        if clue.value == 1 { (operands[0], operands[1]) } else { (operands[1], operands[0]) };
    (low == value).then(|| match c.facts(high).max() {
        u64::MAX => c.facts(high).unsigned_width,
        max => u64::BITS - max.saturating_sub(clue.value).leading_zeros(),
    })
}
