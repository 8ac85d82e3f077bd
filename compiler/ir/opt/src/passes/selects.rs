//! Turns chains of selects into single wide ones, and conditional updates into unconditional ones.
//!
//! Before: `if n == 0 { a } else if n == 1 { b } else { d }`. After: a one-hot select, since the tests exclude each other.
//! Before: `if p { x + y } else { x }`. After: `x + (y & p)`, which later passes can treat as any other sum.

use dslx_ir::{EntityRef, NodeId, Op, Operands};
use rustc_hash::FxHashSet;

use super::first_match;
use crate::circuit::{Live, Replaced, WordCircuit};
use crate::context::{Clues, learn};
use crate::shorthand::Case;
use crate::tuning::context::MAX_ALTERNATIVES;
use crate::tuning::gates;

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let mut is_inner = vec![false; c.graph().len()];
    for &id in &live.order {
        if let Some((_, inner)) = continuation(c, &live, id) {
            is_inner[inner.index()] = true;
        }
    }
    c.sweep(&live, |c, id, replaced| {
        if !is_link(c, id) {
            None
        } else if is_inner[id.index()] {
            Some(id)
        } else {
            masked_update(c, &live, id, replaced).or_else(|| flatten(c, &live, id, replaced))
        }
    });
}

fn is_link(c: &WordCircuit, id: NodeId) -> bool {
    c[id].ty.is_bits() && (c.as_mux(id).is_some() || c[id].op == Op::PrioritySel)
}

/// The operand through which a chain goes on, and its place.
fn continuation(c: &WordCircuit, live: &Live, id: NodeId) -> Option<(usize, NodeId)> {
    if !is_link(c, id) {
        return None;
    }
    let operands = &c[id].operands;
    let places = if c[id].op == Op::PrioritySel { [operands.len() - 1; 2] } else { [1, 2] };
    let continues = |&(_, arm): &(usize, NodeId)| {
        live.uses(arm) == 1 && is_link(c, arm) && update_of(c, live, arm).is_none()
    };
    places.map(|at| (at, operands[at])).into_iter().find(continues)
}

/// For `if p { x op y } else { x }`: the operation, `x`, `y` and the value of `p` that applies it.
fn update_of(c: &WordCircuit, live: &Live, id: NodeId) -> Option<(Op, NodeId, NodeId, bool)> {
    let mux = c.as_mux(id)?;
    [(true, mux.on_true, mux.on_false), (false, mux.on_false, mux.on_true)].into_iter().find_map(
        |(holds, updated, base)| {
            let step = match (&c[updated].op, c[updated].operands.as_slice()) {
                (Op::Add | Op::Sub | Op::Or | Op::Xor, &[left, step]) if left == base => step,
                (Op::Add | Op::Or | Op::Xor, &[step, right]) if right == base => step,
                _ => return None,
            };
            // A late condition is better off choosing between finished results.
            let is_early = c.arrival(mux.condition)
                <= c.arrival(base).max(c.arrival(step)).saturating_add(c.gates(gates::SELECT));
            (live.uses(updated) == 1 && is_early)
                .then(|| (c[updated].op.clone(), base, step, holds))
        },
    )
}

fn masked_update(
    c: &mut WordCircuit,
    live: &Live,
    id: NodeId,
    replaced: &Replaced,
) -> Option<NodeId> {
    let (op, base, step, holds) = update_of(c, live, id)?;
    let condition = replaced.get(c[id].operands[0]);
    let condition = if holds { condition } else { c.not(condition) };
    let step = c.mask(condition, replaced.get(step));
    Some(c.apply(op, &[replaced.get(base), step]))
}

fn flatten(
    c: &mut WordCircuit,
    live: &Live,
    mut link: NodeId,
    replaced: &Replaced,
) -> Option<NodeId> {
    if c.as_mux(link).is_some() && continuation(c, live, link).is_none() {
        return None;
    }
    let mut cases = Vec::new();
    let default = loop {
        let (next, operands) = (continuation(c, live, link), replaced.all(&c[link].operands));
        let rest = match (c[link].op == Op::PrioritySel, next) {
            (true, _) => {
                cases.extend(c.cases(&operands));
                operands[operands.len() - 1]
            }
            (false, Some((2, _))) => {
                cases.push(Case { condition: c.not(operands[0]), value: operands[1] });
                operands[2]
            }
            (false, _) => {
                cases.push(Case { condition: operands[0], value: operands[2] });
                operands[1]
            }
        };
        match next {
            Some((_, inner)) => link = inner,
            None => break rest,
        }
    };
    let (mut cases, default) =
        first_match::unguarded(c, &cases, default).unwrap_or((cases, default));
    let is_exclusive = are_exclusive(c, &cases);
    if is_exclusive {
        cases.retain(|case| case.value != default);
    }
    if cases.len() < 3 || !is_exclusive {
        return Some(c.priority_select(&cases, default));
    }
    let conditions: Operands = cases.iter().map(|case| case.condition).collect();
    cases.push(Case { condition: c.apply(Op::Nor, &conditions), value: default });
    Some(c.one_hot_select(&cases))
}

/// Whether each condition needs one and the same node to have a different value.
fn are_exclusive(c: &WordCircuit, cases: &[Case]) -> bool {
    let needs = |condition: NodeId| {
        let mut clues = Clues::new();
        learn(c, condition, 1, &mut clues);
        clues
    };
    // Patterns joined by `|` are as exclusive as each alone.
    let alternatives = || cases.iter().flat_map(|case| alternatives(c, case.condition));
    alternatives().next().into_iter().flat_map(needs).any(|key| {
        let mut seen = FxHashSet::default();
        alternatives().all(|test| {
            needs(test)
                .iter()
                .find(|clue| clue.node == key.node)
                .is_some_and(|clue| seen.insert(clue.value))
        })
    })
}

fn alternatives(c: &WordCircuit, condition: NodeId) -> Operands {
    let mut found = Operands::from_slice(&[condition]);
    while let Some(at) = found
        .iter()
        .position(|&test| c[test].op == Op::Or)
        .filter(|_| found.len() < MAX_ALTERNATIVES)
    {
        let either = found.swap_remove(at);
        found.extend_from_slice(&c[either].operands);
    }
    found
}
