//! Takes each ordering from the borrow of a subtraction. Synthesis tools build `<` with an equality test as well.
//!
//! Before: `a < b`. After: `msb(a - b)`, with both sides extended by one bit.

use dslx_ir::Op;

use crate::circuit::Circuit;

const MIN_WIDTH: u32 = 4;

pub fn run(c: &mut Circuit) {
    c.sweep(&c.live(), |c, id, replaced| {
        if !matches!(c[id].op, Op::ULt | Op::SLt) || c.width(c[id].operands[0]) < MIN_WIDTH {
            return None;
        }
        let signed = c[id].op == Op::SLt;
        let sides = [0, 1].map(|at| {
            let side = replaced.get(c[id].operands[at]);
            c.resize(side, c.width(side) + 1, signed)
        });
        let difference = c.apply(Op::Sub, &sides);
        Some(c.msb(difference))
    });
}
