//! Counts leading or trailing zeros with a tree, in place of a priority chain and an encoder.
//!
//! Before: `encode(one_hot(x))`. After: if the low half is zero, a one and the count of the high half; else a zero
//! and the count of the low half.

use dslx_bits::Type;
use dslx_ir::{NodeId, Op};

use crate::circuit::WordCircuit;
use crate::shorthand::Case;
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
        let group = c.target.zero_count_group.min(c.width(value).next_power_of_two()) as usize;
        let mut spans: Vec<Search> = bits.chunks(group).map(|bits| first_of(c, bits)).collect();
        while spans.len() > 1 {
            spans = spans.chunks(2).map(|halves| joined(c, halves[0], halves[1])).collect();
        }
        Some(spans[0].place)
    });
}

/// The word whose trailing zeros this node counts.
pub(super) fn counted(c: &WordCircuit, id: NodeId) -> Option<NodeId> {
    let one_hot = &c[*c[id].operands.first().filter(|_| c[id].op == Op::Encode)?];
    let value =
        *one_hot.operands.first().filter(|_| one_hot.op == Op::OneHot { lsb_prio: true })?;
    let is_exact = c.width(id) == dslx_bits::ceil_log2(u64::from(c.width(value)) + 1);
    (is_exact && ZERO_COUNT_WIDTHS.contains(&c.width(value))).then_some(value)
}

/// The number of bits is a power of two.
fn first_of(c: &mut WordCircuit, bits: &[NodeId]) -> Search {
    let (width, last) = (bits.len().ilog2(), bits.len() - 1);
    let case = |(&condition, place)| Case { condition, value: c.uint(width, place) };
    let cases: Vec<Case> = bits[..last].iter().zip(0..).map(case).collect();
    let otherwise = c.uint(width, last as u64);
    let word = c.concat(&Vec::from_iter(bits.iter().rev().copied()));
    Search {
        found: c.make(Op::OrReduce, &[word], Type::BOOL),
        place: c.priority_select(&cases, otherwise),
    }
}

fn joined(c: &mut WordCircuit, low: Search, high: Search) -> Search {
    let place = [c.not(low.found), c.mux(low.found, low.place, high.place)];
    Search { found: c.or(low.found, high.found), place: c.concat(&place) }
}
