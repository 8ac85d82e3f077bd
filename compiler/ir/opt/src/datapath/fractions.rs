//! Moves the dropping of a sum's low bits to after the sum that uses it, so that the two share one tree and one adder.
//!
//! Before: `c + (a * b >> 8)`. After: `((c << 8) + a * b) >> 8`.

use dslx_bits::Bits;
use dslx_ir::{EntityRef, NodeId, Op};

use super::terms::is_arithmetic;
use crate::circuit::{Live, WordCircuit};

/// A number that is the high part of a sum or product.
struct Rounded {
    whole: NodeId,
    signed: bool,
    /// The low bits that are dropped.
    fraction: u32,
}

pub fn merge(c: &mut WordCircuit) {
    let (live, length) = (c.live(), c.graph().len());
    let is_wanted = |c: &WordCircuit, id: NodeId| {
        matches!(c[id].op, Op::Add | Op::Sub)
            && c[id].operands.iter().any(|&term| rounded(c, &live, length, term).is_some())
    };
    if !live.order.iter().any(|&id| is_wanted(c, id)) {
        return;
    }
    c.sweep(&live, |c, id, replaced| {
        let (op, written) = (c[id].op.clone(), c[id].operands.clone());
        if !matches!(op, Op::Add | Op::Sub) {
            return None;
        }
        let mut sides = replaced.all(&written);
        let private = [1, 0].into_iter().filter(|&at| live.uses(written[at]) == 1);
        let (at, Rounded { whole, signed, fraction }) =
            private.into_iter().find_map(|at| Some((at, rounded(c, &live, length, sides[at])?)))?;
        // x - (y >> k) = ((x << k) + 2^k - 1 - y) >> k
        let fill = c.bits(if op == Op::Sub && at == 1 {
            Bits::ones(fraction)
        } else {
            Bits::zero(fraction)
        });
        sides[at] = c.resize(whole, c.width(id) + fraction, signed);
        sides[1 - at] = c.concat(&[sides[1 - at], fill]);
        let total = c.apply(op, &sides);
        Some(c.slice_from(total, fraction))
    });
}

/// The graph had `length` nodes when `live` was found. Nothing else has come to use a newer one.
fn rounded(c: &WordCircuit, live: &Live, length: usize, term: NodeId) -> Option<Rounded> {
    let is_private = |id: NodeId| id.index() >= length || live.uses(id) == 1;
    let (part, signed) = match (&c[term].op, &c[term].operands[..]) {
        (Op::SignExt, &[part]) => (part, true),
        (Op::Concat, &[zeros, part]) if c.is_zero(zeros) => (part, false),
        _ => (term, false),
    };
    let (whole, fraction) = c.origin(part);
    let is_all_that_matters = part == term || fraction + c.width(part) == c.width(whole);
    // A lone carry goes into the other sum for next to nothing.
    let is_wanted = fraction > 0 && c.width(part) > 1 && is_arithmetic(&c[whole].op);
    (is_wanted && is_all_that_matters && is_private(part) && is_private(whole)).then_some(Rounded {
        whole,
        signed,
        fraction,
    })
}
