//! Rebuilds chains of one bitwise operation as trees in which late signals pass through the fewest gates.
//!
//! Before: `((a ^ b) ^ c) ^ d`. After: `(a ^ b) ^ (c ^ d)`. In a proc, the state joins last.

use dslx_ir::{EntityRef, NodeId, Op, Operands};
use rustc_hash::FxHashSet;

use crate::circuit::WordCircuit;

pub fn run(c: &mut WordCircuit) {
    super::mixes::regroup(c);
    let live = c.live();
    let loops = c.loops(&live);
    let mut is_inner = vec![false; c.graph().len()];
    for &id in live.order.iter().filter(|&&id| matches!(c[id].op, Op::And | Op::Or | Op::Xor)) {
        for &operand in c[id]
            .operands
            .iter()
            .filter(|&&operand| c[operand].op == c[id].op && live.uses(operand) == 1)
        {
            is_inner[operand.index()] = true;
        }
    }
    c.sweep(&live, |c, id, replaced| {
        if is_inner[id.index()] {
            return Some(id);
        }
        if !c[id].operands.iter().any(|operand| is_inner[operand.index()]) {
            return None;
        }
        let (mut pending, mut leaves) = (c[id].operands.to_vec(), Vec::<NodeId>::new());
        let mut fed_back = FxHashSet::default();
        while let Some(operand) = pending.pop() {
            if is_inner[operand.index()] {
                pending.extend(&c[operand].operands)
            } else {
                leaves.push(replaced.get(operand));
                fed_back.extend(loops.feeds_back(operand, id).then(|| replaced.get(operand)));
            }
        }
        let op = c[id].op.clone();
        let (inside, ahead): (Vec<NodeId>, Vec<NodeId>) =
            leaves.into_iter().partition(|leaf| fed_back.contains(leaf));
        let [ahead, inside] = [ahead, inside].map(|leaves| folded(c, &op, &leaves));
        Some(c.balanced_in_loop(&op, &ahead, &inside))
    });
}

/// The rules fold constants, repeats and opposites among the operands of one node.
fn folded(c: &mut WordCircuit, op: &Op, leaves: &[NodeId]) -> Operands {
    if leaves.len() < 2 {
        return Operands::from_slice(leaves);
    }
    let whole = c.apply(op.clone(), leaves);
    if c[whole].op == *op { c[whole].operands.clone() } else { Operands::from_slice(&[whole]) }
}
