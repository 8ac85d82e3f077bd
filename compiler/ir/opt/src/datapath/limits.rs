//! Splits the choice between two constants and a value, as in saturation, into two selects.
//!
//! Before: `priority_sel(s, [max, min], x)`. After: `sel(s[0], [sel(s[1], [x, min]), max])`. An FPGA's flip-flop can be
//! set or cleared with no logic, so each of the two is free if the scheduler can put a register after it.

use dslx_ir::Op;

use crate::circuit::WordCircuit;

pub fn run(c: &mut WordCircuit) {
    c.sweep(&c.live(), |c, id, replaced| {
        let (Op::PrioritySel, &[_, first, second, value]) = (&c[id].op, &c[id].operands[..]) else {
            return None;
        };
        if c.constant(first).is_none()
            || c.constant(second).is_none()
            || c.constant(value).is_some()
        {
            return None;
        }
        let cases = c.cases(&replaced.all(&c[id].operands));
        Some(
            cases
                .iter()
                .rev()
                .fold(replaced.get(value), |rest, case| c.mux(case.condition, case.value, rest)),
        )
    });
}
