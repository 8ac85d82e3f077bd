//! Builds each ordering from only the bits that matter, in the form that the target is best at.
//!
//! - `a < b` becomes `msb(a - b)` in gates, since synthesis tools build `<` with an equality test as well.
//! - `x < k` becomes a test of each digit in an FPGA, where that takes fewer LUTs than a carry chain.
//! - `j <= x && x <= k` becomes an equality for the high bits that `j` and `k` share, and two short orderings.

use dslx_bits::Bits;
use dslx_ir::{NodeId, Op};

use crate::circuit::{Live, Replaced, WordCircuit};
use crate::tuning::comparisons::{MAX_LUT_DIGITS, MIN_BORROW_WIDTH};

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    c.sweep(&live, |c, id, replaced| match c[id].op {
        Op::ULt | Op::SLt => {
            let sides = [0, 1].map(|at| replaced.get(c[id].operands[at]));
            Some(less(c, c[id].op.clone(), sides))
        }
        Op::And | Op::Or => within_range(c, &live, id, replaced),
        _ => None,
    });
}

/// `op` is one of the two strict orderings.
fn less(c: &mut WordCircuit, op: Op, sides: [NodeId; 2]) -> NodeId {
    let idle = idle_bits(c, sides).min(c.width(sides[0]).saturating_sub(1));
    let sides = sides.map(|side| c.slice_from(side, idle));
    let (whole, width) = (c.compare(op.clone(), sides[0], sides[1]), c.width(sides[0]));
    if c[whole].op != op {
        return whole;
    }
    if let Some(digit) = c.target.lut_inputs
        && (digit + 1..=digit * MAX_LUT_DIGITS).contains(&width)
        && sides.iter().any(|&side| c.constant(side).is_some())
    {
        let cut = width.div_ceil(digit) / 2 * digit;
        let high = sides.map(|side| c.slice_from(side, cut));
        let low = sides.map(|side| c.slice(side, 0, cut));
        let (is_tied, is_low_less) = (c.compare(Op::Eq, high[0], high[1]), less(c, Op::ULt, low));
        let reasons = [less(c, op, high), c.and(is_tied, is_low_less)];
        return c.apply(Op::Or, &reasons);
    }
    if width < MIN_BORROW_WIDTH || c.target.whole.comparisons {
        return whole;
    }
    let sides = sides.map(|side| c.resize(side, width + 1, op == Op::SLt));
    let difference = c.apply(Op::Sub, &sides);
    c.msb(difference)
}

/// Low bits cannot make a number less than one that ends in zeros, nor greater than one that ends in ones.
fn idle_bits(c: &WordCircuit, [left, right]: [NodeId; 2]) -> u32 {
    let ones = c.constant(left).map_or(0, |bits| bits.not().trailing_zeros());
    ones.max(c.trailing_zeros(right))
}

/// An unsigned value is at least, or else at most, the limit.
struct Bound {
    value: NodeId,
    limit: Bits,
    is_lower: bool,
}

/// What it means for a test to come out as `holds`, if nothing else reads it.
fn bound(c: &WordCircuit, live: &Live, test: NodeId, holds: bool) -> Option<Bound> {
    if live.uses(test) != 1 {
        return None;
    }
    let (left, right) = match (&c[test].op, &c[test].operands[..]) {
        (Op::Not, &[opposite]) => return bound(c, live, opposite, !holds),
        (Op::ULt, &[left, right]) => (left, right),
        _ => return None,
    };
    let step = Bits::from_u64(c.width(left), holds.into());
    match (c.constant(left), c.constant(right)) {
        (None, Some(end)) if !end.is_zero() => {
            Some(Bound { value: left, limit: end.sub(&step), is_lower: !holds })
        }
        (Some(start), None) if !start.is_all_ones() => {
            Some(Bound { value: right, limit: start.add(&step), is_lower: holds })
        }
        _ => None,
    }
}

/// For an AND that tests whether a value is inside a range, or an OR that tests whether it is outside.
fn within_range(
    c: &mut WordCircuit,
    live: &Live,
    id: NodeId,
    replaced: &Replaced,
) -> Option<NodeId> {
    let (is_inside, &[first, second]) = (c[id].op == Op::And, &c[id].operands[..]) else {
        return None;
    };
    let mut bounds = [bound(c, live, first, is_inside)?, bound(c, live, second, is_inside)?];
    bounds.sort_by_key(|bound| bound.is_lower);
    let [most, least] = bounds;
    if least.value != most.value || least.is_lower == most.is_lower {
        return None;
    }
    let cut = least.limit.xor(&most.limit).significant_bits();
    if !(1..least.limit.width()).contains(&cut) {
        return None;
    }
    let words = [c.bits(least.limit), replaced.get(least.value), c.bits(most.limit)];
    let [shared, high, _] = words.map(|word| c.slice_from(word, cut));
    let [least, low, most] = words.map(|word| c.slice(word, 0, cut));
    let [is_below, is_above] = [[low, least], [most, low]].map(|sides| less(c, Op::ULt, sides));
    let tests = [c.compare(Op::Eq, high, shared), c.not(is_below), c.not(is_above)];
    let inside = c.apply(Op::And, &tests);
    Some(if is_inside { inside } else { c.not(inside) })
}
