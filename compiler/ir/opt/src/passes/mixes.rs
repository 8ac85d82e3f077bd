//! Takes the terms that come from outside a state loop out of a chain of XORs that the rules have cut into fields.
//!
//! Before: `((state ^ (a >> 1)) ^ 5) ^ (b >> 2)`, which is three XORs deep. After: `state ^ ((a >> 1) ^ 5 ^ (b >> 2))`.

use dslx_ir::{EntityRef, NodeId, Op, Operands};
use rustc_hash::FxHashMap;

use crate::circuit::{Live, WordCircuit};

/// A value as the XOR of two.
#[derive(Clone, Copy)]
struct Mix {
    inside: NodeId,
    /// What an earlier stage can compute.
    ahead: NodeId,
    /// How many XORs in a row have brought in such a term.
    entries: u32,
}

pub fn regroup(c: &mut WordCircuit) {
    if c.state.is_empty() {
        return;
    }
    let live = c.live();
    let (loops, is_private) = (c.loops(&live), private_links(c, &live));
    let mut mixes = FxHashMap::<NodeId, Mix>::default();
    c.sweep(&live, |c, id, replaced| {
        if loops.of(id).is_none() || !is_link(c, id) {
            return None;
        }
        let (op, operands) = (c[id].op.clone(), c[id].operands.clone());
        let mut mix_of = |operand: NodeId| {
            let (value, zero) = (replaced.get(operand), c.zero(c.width(operand)));
            match mixes.get(&operand) {
                _ if !loops.feeds_back(operand, id) => {
                    Mix { inside: zero, ahead: value, entries: 0 }
                }
                Some(&mix) => mix,
                None => Mix { inside: value, ahead: zero, entries: 0 },
            }
        };
        let parts = Vec::from_iter(operands.iter().map(|&operand| mix_of(operand)));
        let is_entry =
            op == Op::Xor && operands.iter().any(|&operand| !loops.feeds_back(operand, id));
        let entries = parts.iter().map(|part| part.entries).max()? + u32::from(is_entry);
        if entries == 0 {
            return None;
        }
        let mut half = |pick: fn(&Mix) -> NodeId| {
            c.make(op.clone(), &Operands::from_iter(parts.iter().map(pick)), c[id].ty.clone())
        };
        let mix = Mix { inside: half(|part| part.inside), ahead: half(|part| part.ahead), entries };
        if is_private[id.index()] {
            mixes.insert(id, mix);
        }
        (entries > 1).then(|| c.xor(mix.inside, mix.ahead))
    });
}

/// Networks of single bits are left to `xors`.
fn is_link(c: &WordCircuit, id: NodeId) -> bool {
    match c[id].op {
        Op::Xor => c.width(id) > 1,
        ref op => matches!(op, Op::Concat | Op::BitSlice { .. }),
    }
}

/// The nodes that only links read, and each bit only once, so that regrouping them takes no further gates.
fn private_links(c: &WordCircuit, live: &Live) -> Vec<bool> {
    let mut bits_read = vec![0u64; c.graph().len()];
    for &id in &live.order {
        for &operand in &c[id].operands {
            let bits = match c[id].op {
                Op::BitSlice { .. } => c.width(id),
                _ if is_link(c, id) => c.width(operand),
                _ => u32::MAX,
            };
            bits_read[operand.index()] += u64::from(bits);
        }
    }
    c.graph().ids().map(|id| bits_read[id.index()] <= c.width(id).into()).collect()
}
