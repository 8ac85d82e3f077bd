//! Computes a running total, whose steps are all used, in logarithmic depth.
//!
//! Before: `s1 = s0 + t1`, `s2 = s1 + t2`, and so on. After: each total is a sum of aligned blocks of terms, which
//! the totals share. Running AND, OR and XOR are treated alike.

use dslx_ir::{NodeId, Op};
use rustc_hash::FxHashMap;

use crate::circuit::{Live, WordCircuit};
use crate::tuning::chains::{MAX_CHEAP_WIDTH, MIN_STEPS};

struct Chain {
    op: Op,
    first: NodeId,
    /// Each total, and the term that it adds.
    steps: Vec<(NodeId, NodeId)>,
    /// Whether no step so far has wrapped, when read as unsigned and as signed.
    is_exact: [bool; 2],
    /// How the totals are extended as they grow, once one has been.
    signed: Option<bool>,
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let mut chains = find(c, &live);
    // Totals that only feed the next one are better left to a tree.
    chains.retain(|chain| {
        chain.steps.len() >= MIN_STEPS
            && 2 * chain.steps.iter().filter(|&&(total, _)| live.uses(total) > 1).count()
                > chain.steps.len()
    });
    if chains.is_empty() {
        return;
    }
    let places: FxHashMap<NodeId, (usize, usize)> = chains
        .iter()
        .enumerate()
        .flat_map(|(index, chain)| {
            chain.steps.iter().enumerate().map(move |(at, step)| (step.0, (index, at)))
        })
        .collect();
    // For each chain, the sums of the largest aligned blocks that cover its terms so far.
    let mut blocks = vec![Vec::new(); chains.len()];
    c.sweep(&live, |c, id, replaced| {
        let &(index, at) = places.get(&id)?;
        let (chain, blocks) = (&chains[index], &mut blocks[index]);
        let (width, signed) =
            (c.width(chain.steps[chain.steps.len() - 1].0), chain.signed.unwrap_or(false));
        if at == 0 {
            blocks.push(c.resize(replaced.get(chain.first), width, signed));
        }
        let mut block = c.resize(replaced.get(chain.steps[at].1), width, signed);
        for _ in 0..(at + 2).trailing_zeros() {
            block = c.apply(chain.op.clone(), &[blocks.pop()?, block]);
        }
        blocks.push(block);
        let mut order = blocks.clone();
        if width <= MAX_CHEAP_WIDTH {
            order.reverse();
        }
        let total =
            order.into_iter().reduce(|total, block| c.apply(chain.op.clone(), &[total, block]))?;
        Some(c.slice(total, 0, c.width(id)))
    });
}

fn find(c: &WordCircuit, live: &Live) -> Vec<Chain> {
    let mut chains: Vec<Chain> = Vec::new();
    let mut ends: FxHashMap<NodeId, usize> = FxHashMap::default();
    for &id in &live.order {
        let (op @ (Op::Add | Op::And | Op::Or | Op::Xor), &[left, right]) =
            (&c[id].op, c[id].operands.as_slice())
        else {
            continue;
        };
        // The chain is only worth cutting where it, and not the term, is what arrives late.
        let (late, term) =
            if c.arrival(left) >= c.arrival(right) { (left, right) } else { (right, left) };
        let (total, extension) = match (&c[late].op, c[late].operands.as_slice()) {
            (Op::SignExt, &[inner]) => (inner, Some(true)),
            (Op::Concat, &[high, inner]) if c.is_zero(high) => (inner, Some(false)),
            _ => (late, None),
        };
        let continues = |chain: &Chain| {
            chain.op == *op
                && extension.is_none_or(|signed| {
                    chain.is_exact[usize::from(signed)] && chain.signed != Some(!signed)
                })
        };
        let index = match ends.get(&total).copied().filter(|&index| continues(&chains[index])) {
            Some(index) => {
                ends.remove(&total);
                chains[index].signed = extension.or(chains[index].signed);
                index
            }
            None => {
                chains.push(Chain {
                    op: op.clone(),
                    first: late,
                    steps: Vec::new(),
                    is_exact: [true; 2],
                    signed: None,
                });
                chains.len() - 1
            }
        };
        let chain = &mut chains[index];
        chain.steps.push((id, term));
        chain.is_exact = [false, true].map(|signed| {
            chain.is_exact[usize::from(signed)] && (*op != Op::Add || c.is_exact(id, signed))
        });
        ends.insert(id, index);
    }
    chains
}
