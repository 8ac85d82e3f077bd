//! Cuts wide adders into blocks, each of which takes its carry from comparisons of the blocks below it.
//!
//! Before: `a + b` on 32 bits. After: six short additions. Synthesis that saves gates turns a plain adder, or a
//! prefix tree, into one long ripple; it leaves this form alone. A pipeline can also be cut between the blocks.
//!
//! No pipeline is cut inside a proc's loop, and its delay bounds the clock, so there an adder gets a tree of carries.

use dslx_bits::Bits;
use dslx_ir::{EntityRef, NodeId, Op};

use super::lookahead;
use crate::circuit::{Live, WordCircuit};
use crate::tuning::adders::{
    MAX_ADDERS, MAX_SEARCHED, MAX_WIDTH, MIN_LOOKAHEAD_WIDTH, MIN_WIDE_WIDTH, TOP_BLOCK,
};

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let loops = c.loops(&live);
    let narrowest_for = |[outside, inside]: [u32; 2], id| loops.of(id).map_or(outside, |_| inside);
    // The narrow adders are the first to be left whole.
    let is_within_budget = |&widths: &[u32; 2]| {
        let is_counted = |&&id: &&NodeId| is_adder(c, id, narrowest_for(widths, id));
        live.order.iter().filter(is_counted).count() <= MAX_ADDERS
    };
    let usual = [c.target.narrowest_cut_adder, MIN_LOOKAHEAD_WIDTH];
    let widths = [usual, [MIN_WIDE_WIDTH; 2]].into_iter().find(is_within_budget);
    let (is_chained, unread) = (chained(c, &live), unread_low_bits(c, &live));
    c.sweep(&live, |c, id, replaced| {
        if !matches!(c[id].op, Op::Add | Op::Sub | Op::Neg) {
            return None;
        }
        let (operands, subtracts) = (replaced.all(&c[id].operands), c[id].op != Op::Add);
        let [left, right] = match operands[..] {
            [left, right] if subtracts || c.trailing_zeros(left) <= c.trailing_zeros(right) => {
                [left, right]
            }
            [right, left] => [left, right],
            _ => [c.zero(c.width(id)), operands[0]],
        };
        // Where zeros are added, bits pass straight through.
        let passing = c.trailing_zeros(right);
        let width = c.width(id) - passing;
        let is_in_loop = loops.of(id).is_some();
        let narrowest = widths.map(|widths| narrowest_for(widths, id));
        let is_cut = narrowest.is_some_and(|narrowest| (narrowest..=MAX_WIDTH).contains(&width))
            && !is_chained[id.index()];
        if width == 0 || (passing == 0 && !is_cut) {
            return None;
        }
        let high = [left, right].map(|side| c.slice_from(side, passing));
        let unread = unread[id.index()].saturating_sub(passing);
        if is_cut && is_in_loop {
            let sum = lookahead::sum(c, high, subtracts, unread.min(width - 1));
            let parts = [sum, c.slice(left, 0, passing)];
            return Some(c.concat(&parts));
        }
        let cuts = if is_cut {
            // The carry or borrow out often steers a select, so it does not wait for the top block.
            let has_carry_out = high.iter().all(|side| c.constant(c.parts(side)[0]).is_some());
            let mut cuts = cuts(width - u32::from(has_carry_out), unread);
            cuts.extend(has_carry_out.then_some(width));
            cuts
        } else {
            vec![width]
        };
        let parts = [in_blocks(c, high, subtracts, &cuts), c.slice(left, 0, passing)];
        Some(c.concat(&parts))
    });
}

fn is_adder(c: &WordCircuit, id: NodeId, narrowest: u32) -> bool {
    matches!(c[id].op, Op::Add | Op::Sub | Op::Neg)
        && (narrowest..=MAX_WIDTH).contains(&c.width(id))
}

fn is_wide_adder(c: &WordCircuit, id: NodeId) -> bool {
    is_adder(c, id, MIN_WIDE_WIDTH)
}

/// Wide adders whose low bits feed one another, through at most one XOR, ripple at the same time and so gain nothing.
fn chained(c: &WordCircuit, live: &Live) -> Vec<bool> {
    let mut is_chained = vec![false; c.graph().len()];
    let mut pending = Vec::new();
    for &id in live.order.iter().filter(|&&id| is_wide_adder(c, id)) {
        pending.clear();
        pending.extend(c[id].operands.iter().map(|&operand| (operand, false)));
        for _ in 0..MAX_SEARCHED {
            let Some((source, past_xor)) = pending.pop() else { break };
            let behind = |past_xor| c[source].operands.iter().map(move |&next| (next, past_xor));
            match c[source].op {
                Op::BitSlice { start: 0 } | Op::Concat | Op::SignExt | Op::Not => {
                    pending.extend(behind(past_xor).next_back())
                }
                Op::Xor if !past_xor => pending.extend(behind(true)),
                _ if is_wide_adder(c, source)
                    && 4 * c.width(source).abs_diff(c.width(id)) <= c.width(id) =>
                {
                    (is_chained[source.index()], is_chained[id.index()]) = (true, true);
                }
                _ => {}
            }
        }
    }
    is_chained
}

fn unread_low_bits(c: &WordCircuit, live: &Live) -> Vec<u32> {
    let mut unread = vec![u32::MAX; c.graph().len()];
    c.roots().for_each(|root| unread[root.index()] = 0);
    for &id in &live.order {
        let start = c.origin(id).1;
        for operand in &c[id].operands {
            unread[operand.index()] = unread[operand.index()].min(start);
        }
    }
    unread
}

/// Where each block ends, the lowest first. Higher blocks get their carry later, so they are shorter. Bits that only
/// make a carry are one block, since a lone comparison stays a tree.
fn cuts(width: u32, unread: u32) -> Vec<u32> {
    let mut cuts = vec![width];
    let mut end = width;
    for size in TOP_BLOCK.. {
        if end < unread + size + size / 2 {
            break;
        }
        end -= size;
        cuts.push(end);
    }
    if unread >= TOP_BLOCK && cuts.len() > 1 {
        cuts.push(unread);
    }
    cuts.reverse();
    cuts
}

/// a - b = a + !b + 1
fn in_blocks(c: &mut WordCircuit, sides: [NodeId; 2], subtracts: bool, cuts: &[u32]) -> NodeId {
    let lowest = sides.map(|side| c.slice(side, 0, cuts[0]));
    let mut sums = vec![c.apply(if subtracts { Op::Sub } else { Op::Add }, &lowest)];
    if cuts.len() == 1 {
        return sums[0];
    }
    let not_b = if subtracts { lowest[1] } else { c.not(lowest[1]) };
    let mut carry = c.compare(if subtracts { Op::ULe } else { Op::ULt }, not_b, lowest[0]);
    for block in cuts.windows(2) {
        let width = block[1] - block[0];
        let [a, written] = sides.map(|side| c.slice(side, block[0], width));
        let inverted = c.not(written);
        let (b, not_b) = if subtracts { (inverted, written) } else { (written, inverted) };
        sums.push(c.add_with_carry(a, b, carry));
        let (either, ones) = (c.or(a, b), c.bits(Bits::ones(width)));
        let (makes, passes) = (c.compare(Op::ULt, not_b, a), c.compare(Op::Eq, either, ones));
        let passed = c.and(passes, carry);
        carry = c.or(makes, passed);
    }
    sums.reverse();
    c.concat(&sums)
}
