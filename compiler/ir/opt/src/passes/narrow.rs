//! Computes only the bits that are used.
//!
//! Before: `bit_slice(add(a, b), start=0, width=8)`. After: `add` of the low eight bits of `a` and `b`.

use dslx_bits::Type;
use dslx_ir::{EntityRef, NodeId, Op, Operands};

use crate::circuit::{Live, WordCircuit};
use crate::rules::truncated_operands;

/// The bits from `low` up to but not including `high`.
#[derive(Clone, Copy, PartialEq)]
struct Span {
    low: u32,
    high: u32,
}

const NOTHING: Span = Span { low: u32::MAX, high: 0 };
const EVERYTHING: Span = Span { low: 0, high: u32::MAX };

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let demanded = demands(c, &live);
    c.sweep(&live, |c, id, replaced| {
        let width =
            c[id].ty.as_bits().filter(|_| c[id].op.is_pure() && !c[id].operands.is_empty())?;
        if demanded[id.index()] == NOTHING {
            return Some(c.zero(width));
        }
        let span =
            computed(c, id, demanded[id.index()]).filter(|span| span.high - span.low < width)?;
        let (op, mut operands) = (c[id].op.clone(), replaced.all(&c[id].operands));
        let sliced = truncated_operands(&op, operands.len()).unwrap_or(0..1);
        for operand in &mut operands[sliced] {
            *operand = c.slice(*operand, span.low, span.high - span.low);
        }
        let narrow = c.make(op, &operands, Type::Bits(span.high - span.low));
        // Nothing looks at the zeros: each user takes a slice that lies within the span.
        Some(c.place(narrow, span.low, width))
    });
}

/// The bits that an operation must work out to give those demanded, if it can be done on a slice of its operands.
fn computed(c: &WordCircuit, id: NodeId, demanded: Span) -> Option<Span> {
    match c[id].op {
        Op::Not | Op::And | Op::Or | Op::Xor | Op::Sel { .. } | Op::PrioritySel | Op::OneHotSel => {
            Some(demanded)
        }
        Op::Add | Op::Sub | Op::Neg | Op::Shll | Op::UMul | Op::SMul | Op::DynamicBitSlice => {
            Some(Span { low: 0, ..demanded })
        }
        Op::Shrl | Op::Shra => {
            let reach = c.facts(c[id].operands[1]).max().saturating_add(demanded.high.into());
            Some(Span { high: reach.min(c.width(id).into()) as u32, ..demanded })
        }
        _ => None,
    }
}

fn demands(c: &WordCircuit, live: &Live) -> Vec<Span> {
    let mut demanded = vec![NOTHING; c.graph().len()];
    let demand = |demanded: &mut [Span], id: NodeId, span: Span| {
        let high = c[id].ty.as_bits().map_or(u32::MAX, |width| span.high.min(width));
        if span.low < high {
            let known = &mut demanded[id.index()];
            *known = Span { low: known.low.min(span.low), high: known.high.max(high) };
        }
    };
    c.roots().for_each(|root| {
        demanded[root.index()] = Span { low: 0, high: c[root].ty.as_bits().unwrap_or(u32::MAX) }
    });
    for &id in live.order.iter().rev() {
        let span = demanded[id.index()];
        if span == NOTHING {
            continue;
        }
        let operands: &Operands = &c[id].operands;
        match c[id].op {
            Op::BitSlice { start } => demand(
                &mut demanded,
                operands[0],
                Span { low: span.low + start, high: span.high + start },
            ),
            Op::SignExt => demand(
                &mut demanded,
                operands[0],
                Span { low: span.low.min(c.width(operands[0]) - 1), ..span },
            ),
            Op::Concat => {
                let mut bottom = 0;
                for &part in operands.iter().rev() {
                    demand(
                        &mut demanded,
                        part,
                        Span {
                            low: span.low.saturating_sub(bottom),
                            high: span.high.saturating_sub(bottom),
                        },
                    );
                    bottom += c.width(part);
                }
            }
            ref op => {
                let computed = computed(c, id, span).filter(|_| c[id].ty.is_bits());
                let sliced = match op {
                    Op::UMul | Op::SMul => 0..2,
                    _ => truncated_operands(op, operands.len()).unwrap_or(0..1),
                };
                for (at, &operand) in operands.iter().enumerate() {
                    demand(
                        &mut demanded,
                        operand,
                        computed.filter(|_| sliced.contains(&at)).unwrap_or(EVERYTHING),
                    );
                }
            }
        }
    }
    demanded
}
