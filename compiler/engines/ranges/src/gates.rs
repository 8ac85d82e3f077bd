//! Questions for a SAT solver. It sees only the gates nearest to a question and takes the rest to be free, so a
//! refutation can be trusted and a solution cannot.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use dslx_bits::Bits;
use dslx_gates::{Adders, Aig, Blasted, Circuit, Lit, Solver, TooLarge, Word, blast};
use dslx_ir::{NodeId, NodeMap};
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tuning::{CONFLICTS, SIMULATION_ROUNDS, WIDEST_BOUNDED, WINDOW_GATES};

pub struct Gates {
    aig: Aig,
    words: NodeMap<Word>,
    seen: NodeMap<Seen>,
    /// For each node of the gates, the one value that simulation has seen, unless it has seen both.
    only_value: Vec<Option<bool>>,
    /// For those that have been asked about, whether that value is proved.
    is_constant: Mutex<FxHashMap<usize, bool>>,
}

/// What simulation has shown that a word can be, so that no solver need be asked.
#[derive(Clone, Copy, Default)]
struct Seen {
    zero: bool,
    two_bits: bool,
}

impl Gates {
    /// Each of `nodes` stands for the word of the circuit at the same place in `roots`.
    pub fn new(circuit: &Circuit, nodes: &[NodeId], roots: &[NodeId]) -> Result<Gates, TooLarge> {
        let Blasted { aig, outputs, .. } = blast(circuit, roots, Adders::Ripple)?;
        let mut words = NodeMap::new();
        nodes.iter().zip(outputs).for_each(|(&node, word)| words[node] = word);
        let (only_value, seen) = simulate(&aig, &words);
        Ok(Gates { aig, words, seen, only_value, is_constant: Mutex::default() })
    }

    pub fn word(&self, node: NodeId) -> &[Lit] {
        &self.words[node]
    }

    /// The value that a bit is proved always to have.
    pub fn constant(&self, lit: Lit) -> Option<bool> {
        let (node, value) = (lit.node(), self.only_value[lit.node()]?);
        let mut is_constant = self.is_constant.lock().unwrap_or_else(PoisonError::into_inner);
        let prove = || self.refutes(&[Lit::of(node) ^ value], |_, other| other[0]);
        is_constant.entry(node).or_insert_with(prove).then_some(value ^ lit.is_inverted())
    }

    pub fn is_never_zero(&self, node: NodeId) -> bool {
        !self.seen[node].zero
            && self.refutes(self.word(node), |aig, word| {
                aig.all(&word.iter().map(|&bit| !bit).collect::<Vec<_>>())
            })
    }

    pub fn never_has_two_bits(&self, node: NodeId) -> bool {
        !self.seen[node].two_bits
            && self.refutes(self.word(node), |aig, word| {
                let (mut one, mut two) = (Lit::FALSE, Lit::FALSE);
                for &bit in word {
                    let second = aig.and(one, bit);
                    (one, two) = (aig.or(one, bit), aig.or(two, second));
                }
                two
            })
    }

    /// Whether the goal, which is built over these bits, is proved never to be true.
    pub fn refutes(&self, bits: &[Lit], goal: impl FnOnce(&mut Aig, &[Lit]) -> Lit) -> bool {
        let (mut aig, bits) = self.window(bits);
        let goal = goal(&mut aig, &bits);
        Solver::default().check(&aig, &[goal], CONFLICTS) == Some(false)
    }

    /// A lower and an upper bound of a node, for which the given ones are guesses.
    pub fn bounds(&self, node: NodeId, least: &Bits, greatest: &Bits) -> (Bits, Bits) {
        if least == greatest || self.words[node].len() > WIDEST_BOUNDED {
            return (least.clone(), greatest.clone());
        }
        let (aig, word) = self.window(&self.words[node]);
        let mut solver = Solver::default();
        let mut is_refuted = |lits: &[Lit]| solver.check(&aig, lits, CONFLICTS) == Some(false);
        let mut bound = |guess: &Bits, wanted: bool| {
            let is_guess: Vec<Lit> =
                word.iter().zip(guess.iter()).map(|(&lit, bit)| lit ^ !bit).collect();
            if !is_refuted(&is_guess) {
                return guess.clone();
            }
            // From the top, each bit has the wanted value unless that is refuted, so no value lies beyond the result.
            let (mut assumed, mut bits) = (Vec::new(), vec![wanted; word.len()]);
            for (at, &lit) in word.iter().enumerate().rev() {
                assumed.push(lit ^ !wanted);
                if is_refuted(&assumed) {
                    assumed.pop();
                    assumed.push(lit ^ wanted);
                    bits[at] = !wanted;
                }
            }
            Bits::from_bit_fn(guess.width(), |at| bits[at as usize])
        };
        (bound(least, false), bound(greatest, true))
    }

    /// A copy of the gates nearest to the roots, with an input for each signal that enters them.
    fn window(&self, roots: &[Lit]) -> (Aig, Vec<Lit>) {
        let mut seen = FxHashSet::from_iter([0]);
        let mut queue: VecDeque<usize> = roots.iter().map(|root| root.node()).collect();
        let (mut gates, mut inputs) = (Vec::new(), Vec::new());
        while let Some(node) = queue.pop_front() {
            if !seen.insert(node) {
                continue;
            }
            match self.aig.fanin(node).filter(|_| gates.len() < WINDOW_GATES) {
                Some(fanin) => {
                    gates.push((node, fanin));
                    queue.extend(fanin.map(Lit::node));
                }
                None => inputs.push(node),
            }
        }
        gates.sort_unstable();
        let mut aig = Aig::new(inputs.len());
        let inputs = inputs.iter().enumerate().map(|(at, &node)| (node, aig.input(at)));
        let mut copies: FxHashMap<usize, Lit> = inputs.chain([(0, Lit::FALSE)]).collect();
        let copy =
            |copies: &FxHashMap<usize, Lit>, lit: Lit| copies[&lit.node()] ^ lit.is_inverted();
        for (node, [left, right]) in gates {
            let gate = aig.and(copy(&copies, left), copy(&copies, right));
            copies.insert(node, gate);
        }
        (aig, roots.iter().map(|&root| copy(&copies, root)).collect())
    }
}

/// The rounds go from even odds to nearly all zeros or ones, at which wide comparisons and carries change.
fn simulate(aig: &Aig, words: &NodeMap<Word>) -> (Vec<Option<bool>>, NodeMap<Seen>) {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let (mut levels, mut seen) = (vec![[false; 2]; aig.node_count()], NodeMap::<Seen>::new());
    for round in 0..SIMULATION_ROUNDS {
        let pattern = |_| {
            let sparse = (0..=round / 2).fold(u64::MAX, |bits, _| bits & random.next_u64());
            if round % 2 == 0 { sparse } else { !sparse }
        };
        let inputs: Vec<u64> = (0..aig.input_count()).map(pattern).collect();
        let values = aig.simulate(&inputs);
        for (node, word) in words.iter() {
            let bits = word.iter().map(|bit| bit.value(&values));
            let (one, two) = bits.fold((0, 0), |(one, two), bit| (one | bit, two | one & bit));
            seen[node].zero |= one != u64::MAX;
            seen[node].two_bits |= two != 0;
        }
        for ([clear, set], values) in levels.iter_mut().zip(values) {
            *clear |= values != u64::MAX;
            *set |= values != 0;
        }
    }
    (levels.into_iter().map(|[clear, set]| (clear != set).then_some(set)).collect(), seen)
}
