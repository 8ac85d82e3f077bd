//! Takes each ordering from the borrow of a subtraction. Synthesis tools build `<` with an equality test as well.
//!
//! Before: `a < b`. After: `msb(a - b)`, with both sides extended by one bit.
//!
//! A target that keeps comparisons whole only loses the low bits that cannot matter, as in a test for overflow.

use dslx_ir::{NodeId, Op};

use crate::circuit::WordCircuit;
use crate::tuning::comparisons::MIN_BORROW_WIDTH;

pub fn run(c: &mut WordCircuit) {
    c.sweep(&c.live(), |c, id, replaced| {
        if !matches!(c[id].op, Op::ULt | Op::SLt) {
            return None;
        }
        let (op, sides) = (c[id].op.clone(), [0, 1].map(|at| replaced.get(c[id].operands[at])));
        let idle = idle_bits(c, sides).min(c.width(sides[0]).saturating_sub(1));
        let sides = sides.map(|side| c.slice_from(side, idle));
        let width = c.width(sides[0]);
        if width < MIN_BORROW_WIDTH || c.target.whole.comparisons {
            return Some(c.compare(op, sides[0], sides[1]));
        }
        let sides = sides.map(|side| c.resize(side, width + 1, op == Op::SLt));
        let difference = c.apply(Op::Sub, &sides);
        Some(c.msb(difference))
    });
}

/// Low bits cannot make a number less than one that ends in zeros, nor greater than one that ends in ones.
fn idle_bits(c: &WordCircuit, [left, right]: [NodeId; 2]) -> u32 {
    let ones = c.constant(left).map_or(0, |bits| bits.not().trailing_zeros());
    ones.max(c.trailing_zeros(right))
}
