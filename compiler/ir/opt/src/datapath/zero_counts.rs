//! Counts leading or trailing zeros with a tree, in place of a priority chain and an encoder.
//!
//! Before: `encode(one_hot(x))`. After: if the low half is zero, a one and the count of the high half; else a zero
//! and the count of the low half.

use dslx_ir::{NodeId, Op};

use crate::circuit::WordCircuit;
use crate::tuning::rows::ZERO_COUNT_WIDTHS;

/// Whether a span of bits has one that is set and, if so, the place of the first.
#[derive(Clone, Copy)]
struct Search {
    found: NodeId,
    place: NodeId,
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    if !live.order.iter().any(|&id| counted(c, id).is_some()) {
        return;
    }
    c.sweep(&live, |c, id, replaced| {
        let value = replaced.get(counted(c, id)?);
        let mut bits = c.split_bits(value);
        bits.resize(1 << c.width(id), c.bool(true));
        let place = c.zero(0);
        let mut spans: Vec<Search> =
            bits.into_iter().map(|found| Search { found, place }).collect();
        while spans.len() > 1 {
            spans = spans.chunks(2).map(|halves| joined(c, halves[0], halves[1])).collect();
        }
        Some(spans[0].place)
    });
}

fn counted(c: &WordCircuit, id: NodeId) -> Option<NodeId> {
    let one_hot = &c[*c[id].operands.first().filter(|_| c[id].op == Op::Encode)?];
    let value =
        *one_hot.operands.first().filter(|_| one_hot.op == Op::OneHot { lsb_prio: true })?;
    let is_exact = c.width(id) == dslx_bits::ceil_log2(u64::from(c.width(value)) + 1);
    (is_exact && ZERO_COUNT_WIDTHS.contains(&c.width(value))).then_some(value)
}

fn joined(c: &mut WordCircuit, low: Search, high: Search) -> Search {
    let place = [c.not(low.found), c.mux(low.found, low.place, high.place)];
    Search { found: c.or(low.found, high.found), place: c.concat(&place) }
}
