//! Slices, concatenations, extensions and reversals.

use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::WordCircuit;
use crate::tuning::rules::MAX_FLATTENED_PARTS;

pub fn slice(c: &mut WordCircuit, value: NodeId, start: u32, width: u32) -> Option<NodeId> {
    let whole = c.width(value);
    if width == whole {
        return Some(value);
    }
    let inner = c[value].operands.first().copied();
    match c[value].op {
        // x[a..][b..] = x[a + b..]
        Op::BitSlice { start: outer } => Some(c.slice(inner?, outer + start, width)),
        Op::Concat => Some(slice_of_concat(c, value, start, width)),
        // Above its top, a sign extension repeats the top bit.
        Op::SignExt => {
            let rest = c.slice_from(inner?, start.min(c.width(inner?) - 1));
            Some(c.resize(rest, width, true))
        }
        Op::Reverse if width == 1 => Some(c.slice(inner?, whole - 1 - start, 1)),
        _ => None,
    }
}

fn slice_of_concat(c: &mut WordCircuit, concat: NodeId, start: u32, width: u32) -> NodeId {
    let mut parts = Operands::new();
    let mut top = c.width(concat);
    for at in 0..c[concat].operands.len() {
        let part = c[concat].operands[at];
        let bottom = top - c.width(part);
        let (from, to) = (start.max(bottom), (start + width).min(top));
        if from < to {
            parts.push(c.slice(part, from - bottom, to - from));
        }
        if bottom <= start {
            break;
        }
        top = bottom;
    }
    c.concat(&parts)
}

pub fn concat(c: &mut WordCircuit, operands: &[NodeId]) -> Option<NodeId> {
    let mut parts = Operands::new();
    for operand in operands {
        let inner = c.parts(operand);
        let inner =
            if inner.len() < MAX_FLATTENED_PARTS { inner } else { std::slice::from_ref(operand) };
        for part in Operands::from_slice(inner) {
            if c.width(part) == 0 {
                continue;
            }
            match parts.last().and_then(|&high| join(c, high, part)) {
                Some(joined) => *parts.last_mut()? = joined,
                None => parts.push(part),
            }
        }
    }
    (parts.len() == 1 || parts.as_slice() != operands).then(|| c.concat(&parts))
}

/// Neighbouring constants are one constant, and x[b..c] ++ x[a..b] = x[a..c].
fn join(c: &mut WordCircuit, high: NodeId, low: NodeId) -> Option<NodeId> {
    if let (Some(high), Some(low)) = (c.constant(high), c.constant(low)) {
        return Some(c.bits(high.concat(low)));
    }
    let (source, start) = c.origin(low);
    (c.origin(high) == (source, start + c.width(low)))
        .then(|| c.slice(source, start, c.width(low) + c.width(high)))
}

pub fn sign_extend(c: &mut WordCircuit, value: NodeId, width: u32) -> Option<NodeId> {
    let from = c.width(value);
    if from == width || c.facts(value).unsigned_width < from {
        return Some(c.place(value, 0, width));
    }
    (c[value].op == Op::SignExt).then(|| c.resize(c[value].operands[0], width, true))
}

pub fn reverse(c: &mut WordCircuit, value: NodeId) -> Option<NodeId> {
    match c[value].op {
        _ if c.width(value) == 1 => Some(value),
        Op::Reverse => Some(c[value].operands[0]),
        // reverse(a ++ b) = reverse(b) ++ reverse(a)
        Op::Concat => {
            let parts: Operands = c[value]
                .operands
                .clone()
                .into_iter()
                .rev()
                .map(|part| c.apply(Op::Reverse, &[part]))
                .collect();
            Some(c.concat(&parts))
        }
        _ => None,
    }
}
