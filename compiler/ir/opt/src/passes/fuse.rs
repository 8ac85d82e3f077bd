//! Takes a comparison from the borrow of the subtraction next to it.
//!
//! Before: `if a >= b { a - b } else { a }`. After: `d = a - b` one bit wider, and `if msb(d) { a } else { d }`.
//! A difference that only matters when it is not negative needs no more bits than `a`, which halves a divider.

use dslx_ir::{NodeId, Op};
use rustc_hash::FxHashMap;

use crate::circuit::WordCircuit;
use crate::context::Contexts;

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let with_op = |c: &WordCircuit, op: Op| {
        live.order.iter().copied().filter(|&id| c[id].op == op).collect::<Vec<_>>()
    };
    let (subtractions, comparisons) = (with_op(c, Op::Sub), with_op(c, Op::ULt));
    if subtractions.is_empty() || comparisons.is_empty() {
        return;
    }
    let contexts = Contexts::new(c, &live);
    let comparisons: FxHashMap<[NodeId; 2], NodeId> =
        comparisons.into_iter().map(|id| (numbers(c, &c[id].operands.clone()), id)).collect();
    // For both nodes of a pair: whether the difference is only used when it does not borrow.
    let mut fused = FxHashMap::default();
    for subtraction in subtractions {
        if let Some(&comparison) = comparisons.get(&numbers(c, &c[subtraction].operands.clone())) {
            let is_guarded = contexts
                .of(subtraction)
                .iter()
                .any(|clue| clue.node == comparison && clue.value == 0);
            fused.extend([(subtraction, is_guarded), (comparison, is_guarded)]);
        }
    }
    c.sweep(&live, |c, id, replaced| {
        let is_guarded = *fused.get(&id)?;
        let [left, right] = numbers(c, &replaced.all(&c[id].operands));
        let width = if is_guarded { c.width(left) } else { c.width(left).max(c.width(right)) };
        let left = c.resize(left, width, false);
        let (is_less, difference) = c.subtract_if_possible(left, right);
        if c[id].op == Op::ULt {
            return Some(is_less);
        }
        let sign = if is_guarded { c.bool(false) } else { is_less };
        let difference = c.concat(&[sign, difference]);
        Some(c.resize(difference, c.width(id), true))
    });
}

fn numbers(c: &mut WordCircuit, operands: &[NodeId]) -> [NodeId; 2] {
    [c.trim(operands[0]), c.trim(operands[1])]
}
