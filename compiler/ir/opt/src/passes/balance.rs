//! Rebuilds chains of one bitwise operation as trees in which late signals pass through the fewest gates.
//!
//! Before: `((a ^ b) ^ c) ^ d`. After: `(a ^ b) ^ (c ^ d)`.

use dslx_ir::{EntityRef, NodeId, Op};

use crate::circuit::WordCircuit;

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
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
        while let Some(operand) = pending.pop() {
            if is_inner[operand.index()] {
                pending.extend(&c[operand].operands)
            } else {
                leaves.push(replaced.get(operand))
            }
        }
        // The rules fold constants, repeats and opposites among the operands of one node.
        let op = c[id].op.clone();
        let whole = c.apply(op.clone(), &leaves);
        Some(if c[whole].op == op { c.balanced(&op, &c[whole].operands.clone()) } else { whole })
    });
}
