//! Settles a minimum or maximum from its top digit down, so that the next one can start on that digit at once.
//!
//! Before: `if a < b { a } else { b }`. After: each digit is chosen by comparing only itself and those above it.

use dslx_ir::{NodeId, Op};
use rustc_hash::FxHashMap;

use crate::circuit::WordCircuit;
use crate::tuning::comparisons::{DIGITS, MIN_DIGITS_WIDTH};

/// Some bits of both sides, and whether the left is less as far as these and higher bits tell.
struct Digit {
    sides: [NodeId; 2],
    is_less: NodeId,
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let mut comparisons: FxHashMap<NodeId, Vec<Digit>> =
        live.order.iter().filter_map(|&id| Some((as_extremum(c, id)?.0, Vec::new()))).collect();
    if comparisons.is_empty() {
        return;
    }
    c.sweep(&live, |c, id, replaced| {
        if let Some(digits) = comparisons.get_mut(&id) {
            let sides = [0, 1].map(|at| replaced.get(c[id].operands[at]));
            *digits = compare_digits(c, sides, c[id].op == Op::SLt);
            return digits.last().map(|lowest| lowest.is_less);
        }
        let (comparison, if_less) = as_extremum(c, id)?;
        let chosen =
            |digit: &Digit| c.mux(digit.is_less, digit.sides[if_less], digit.sides[1 - if_less]);
        let parts: Vec<NodeId> = comparisons[&comparison].iter().map(chosen).collect();
        Some(c.concat(&parts))
    });
}

/// For a select between the two sides of its own comparison: that, and the side taken when it holds.
fn as_extremum(c: &WordCircuit, id: NodeId) -> Option<(NodeId, usize)> {
    let mux = c.as_mux(id)?;
    let test = &c[mux.condition];
    let is_variable = |&side: &NodeId| c.constant(side).is_none();
    if !matches!(test.op, Op::ULt | Op::SLt)
        || c.width(test.operands[0]) < MIN_DIGITS_WIDTH
        || !test.operands.iter().all(is_variable)
    {
        return None;
    }
    let is_taken =
        |&at: &usize| (test.operands[at], test.operands[1 - at]) == (mux.on_true, mux.on_false);
    Some((mux.condition, (0..2).find(is_taken)?))
}

/// The highest first. While the digits so far are equal, either side is the right one to take.
fn compare_digits(c: &mut WordCircuit, sides: [NodeId; 2], signed: bool) -> Vec<Digit> {
    let width = c.width(sides[0]);
    let size = width.div_ceil(DIGITS);
    let (mut is_less, mut is_open) = (c.bool(false), c.bool(true));
    let mut digits = Vec::new();
    for start in (0..width).step_by(size as usize).rev() {
        let sides = sides.map(|side| c.slice(side, start, size.min(width - start)));
        let has_sign = signed && digits.is_empty();
        let less_here = c.compare(if has_sign { Op::SLt } else { Op::ULt }, sides[0], sides[1]);
        let decides = c.and(is_open, less_here);
        is_less = c.or(is_less, decides);
        // A digit that is not less is equal if it has no bit that the other lacks.
        let stays_open = if has_sign {
            c.compare(Op::Eq, sides[0], sides[1])
        } else {
            let lacking = c.not(sides[1]);
            let extra = c.and(sides[0], lacking);
            c.equals(extra, 0)
        };
        is_open = c.and(is_open, stays_open);
        digits.push(Digit { sides, is_less });
    }
    digits
}
