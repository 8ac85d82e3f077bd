//! Turns a select between a state element's own value and a new one into the predicate of its write. The register has
//! a load enable anyway, so the multiplexer and its delay go.
//!
//! Before: `next_value(n, sel(p, [n, x]))`. After: `next_value(n, x, predicate=p)`.

use dslx_bits::Type;
use dslx_ir::{NodeId, Op, Operands, SecondaryMap, StateId};

use crate::circuit::WordCircuit;

pub fn run(c: &mut WordCircuit) {
    // Of several writes each stays as it is, so that two in one activation are still reported.
    let mut writes = SecondaryMap::<StateId, u32>::new();
    for &id in &c.effects {
        if let Op::NextValue { state, .. } = c[id].op {
            writes[state] += 1;
        }
    }
    if writes.values().all(|&count| count != 1) {
        return;
    }
    let live = c.live();
    c.sweep(&live, |c, id, replaced| {
        let Op::NextValue { state, .. } = c[id].op else { return None };
        let operands = replaced.all(&c[id].operands);
        let mut value = operands[0];
        if writes[state] != 1 || c[value].ty.contains_token() {
            return None;
        }
        let mut conditions = Operands::new();
        while let Some((condition, new)) = change(c, state, value) {
            conditions.push(condition);
            value = new;
        }
        if conditions.is_empty() {
            return None;
        }
        conditions.extend_from_slice(&operands[1..]);
        let predicate = c.balanced(&Op::And, &conditions);
        Some(c.remake(id, &[value, predicate]))
    });
}

/// If a select gives either the element's own value or one other: when it gives the other, and that value.
fn change(c: &mut WordCircuit, state: StateId, id: NodeId) -> Option<(NodeId, NodeId)> {
    if !matches!(c[id].op, Op::Sel { .. } | Op::PrioritySel) {
        return None;
    }
    let is_own = |arm: NodeId| {
        matches!(c[arm].op, Op::StateRead { state: read, .. } if read == state)
            && c[arm].predicate().is_none()
    };
    let (op, operands) = (c[id].op.clone(), c[id].operands.clone());
    let changes: Vec<bool> = operands[1..].iter().map(|&arm| !is_own(arm)).collect();
    let new = operands[1..].iter().copied().find(|&arm| !is_own(arm))?;
    if !changes.contains(&false) || operands[1..].iter().any(|&arm| arm != new && !is_own(arm)) {
        return None;
    }
    let mut choice = Operands::from_slice(&operands[..1]);
    choice.extend(changes.into_iter().map(|changes| c.bool(changes)));
    Some((c.make(op, &choice, Type::BOOL), new))
}
