//! Removes state that nothing observes or that never changes, and narrows state that only holds small values.
//!
//! Before: `mode: bits[32]`, starting at 0 and written `sel(p, [mode, 3])`. After: `mode: bits[2]`.
//! Before: `n: bits[32]`, written `if n == 9 { 0 } else { n + 1 }`. After: `n: bits[4]`.

use dslx_bits::{Type, Value};
use dslx_ir::{EntityRef, NodeId, Op, SecondaryMap, StateId};
use rustc_hash::FxHashSet;

use crate::circuit::WordCircuit;
use crate::counters::Limits;
use crate::tuning::state::{MAX_VISITED, ROUNDS};

#[derive(Clone, Default)]
struct Accesses {
    reads: Vec<NodeId>,
    writes: Vec<NodeId>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Shrink {
    #[default]
    No,
    ToConstant,
    ToWidth(u32),
}

pub fn run(c: &mut WordCircuit) {
    if c.state.is_empty() {
        return;
    }
    for _ in 0..ROUNDS {
        if !shrink(c) {
            break;
        }
    }
    remove_unobserved(c);
}

fn state_of(op: &Op) -> Option<StateId> {
    match *op {
        Op::StateRead { state, .. } | Op::NextValue { state, .. } => Some(state),
        _ => None,
    }
}

fn accesses(c: &WordCircuit) -> SecondaryMap<StateId, Accesses> {
    let mut all = SecondaryMap::<StateId, Accesses>::new();
    for &id in &c.effects {
        match c[id].op {
            Op::StateRead { state, .. } => all[state].reads.push(id),
            Op::NextValue { state, .. } => all[state].writes.push(id),
            _ => {}
        }
    }
    all
}

/// An element matters if a channel or check depends on it, or an element that matters does.
fn remove_unobserved(c: &mut WordCircuit) {
    let accesses = accesses(c);
    let mut observed = SecondaryMap::<StateId, bool>::new();
    let mut seen = vec![false; c.graph().len()];
    let mut pending: Vec<NodeId> =
        c.effects.iter().copied().filter(|&id| state_of(&c[id].op).is_none()).collect();
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut seen[id.index()], true) {
            continue;
        }
        pending.extend(&c[id].operands);
        if let Some(state) = state_of(&c[id].op).filter(|&state| !observed[state]) {
            observed[state] = true;
            pending.extend(accesses[state].reads.iter().chain(&accesses[state].writes));
        }
    }
    c.effects.retain(|id| seen[id.index()]);
}

fn shrink(c: &mut WordCircuit) -> bool {
    let live = c.live();
    let limits = Limits::new(c, &live);
    let mut plans = SecondaryMap::<StateId, Shrink>::new();
    for (state, accesses) in accesses(c).iter().filter(|(_, accesses)| !accesses.reads.is_empty()) {
        plans[state] = plan(c, state, accesses, &limits);
    }
    if plans.values().all(|&plan| plan == Shrink::No) {
        return false;
    }
    let effects = std::mem::take(&mut c.effects);
    let mut moved = SecondaryMap::<NodeId, Option<NodeId>>::new();
    c.sweep(&live, |c, id, replaced| {
        if c[id].op.is_pure() {
            return None;
        }
        let (op, ty, mut operands) =
            (c[id].op.clone(), c[id].ty.clone(), replaced.all(&c[id].operands));
        let is_read = matches!(op, Op::StateRead { .. });
        let access = match state_of(&op).map(|state| (state, plans[state])) {
            Some((state, Shrink::ToConstant)) => {
                return Some(
                    c.literal(if is_read { c.state[state].init.clone() } else { ty.zero() }, ty),
                );
            }
            Some((_, Shrink::ToWidth(width))) if is_read => {
                c.reissue(id, &operands, Type::Bits(width))
            }
            Some((_, Shrink::ToWidth(width))) => {
                operands[0] = c.slice(operands[0], 0, width);
                c.reissue(id, &operands, ty.clone())
            }
            _ => c.remake(id, &operands),
        };
        moved[id] = Some(access);
        Some(if c[access].ty == ty { access } else { c.place(access, 0, ty.flat_width()) })
    });
    c.effects = effects.into_iter().filter_map(|id| moved[id]).collect();
    for (state, &plan) in plans.iter() {
        if let Shrink::ToWidth(width) = plan {
            let element = &mut c.state[state];
            (element.ty, element.init) =
                (Type::Bits(width), Value::Bits(element.init.bits().slice(0, width)));
        }
    }
    true
}

/// By induction, an element only ever holds its initial value or one of the new values that are written to it.
fn plan(c: &WordCircuit, state: StateId, accesses: &Accesses, limits: &Limits) -> Shrink {
    let element = &c.state[state];
    if element.ty.contains_token()
        || accesses.reads.iter().any(|&read| c[read].predicate().is_some())
    {
        return Shrink::No;
    }
    let written = new_values(c, accesses);
    if written.iter().all(|&value| c.graph().as_literal(value) == Some(&element.init)) {
        return Shrink::ToConstant;
    }
    let Value::Bits(init) = &element.init else { return Shrink::No };
    let widths = written.iter().map(|&value| c.facts(value).unsigned_width);
    let counted = init
        .to_u64()
        .and_then(|init| limits.bound(c, init, &accesses.reads, &accesses.writes))
        .map_or(u32::MAX, |bound| u64::BITS - bound.leading_zeros());
    match widths.fold(init.significant_bits(), u32::max).min(counted) {
        0 => Shrink::ToConstant,
        width if width < init.width() => Shrink::ToWidth(width),
        _ => Shrink::No,
    }
}

/// What the writes can store, other than the element's own value. Selects are looked through, up to a point.
fn new_values(c: &WordCircuit, accesses: &Accesses) -> Vec<NodeId> {
    let mut pending: Vec<NodeId> =
        accesses.writes.iter().map(|&write| c[write].operands[0]).collect();
    let mut seen: FxHashSet<NodeId> = accesses.reads.iter().copied().collect();
    let mut values = Vec::new();
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        match c[id].op {
            Op::Sel { .. } | Op::PrioritySel if seen.len() < MAX_VISITED => {
                pending.extend(&c[id].operands[1..])
            }
            _ => values.push(id),
        }
    }
    values
}
