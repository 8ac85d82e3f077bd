//! Random simulation: it finds easy counterexamples, and groups the nodes that may be equal.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use crate::{Aig, Lit, Satisfiable};

/// Batches of 64 input patterns, from a fixed seed.
struct Patterns(ChaCha8Rng);

impl Patterns {
    fn new() -> Patterns {
        Patterns(ChaCha8Rng::seed_from_u64(0))
    }

    /// Uniform bits seldom carry far or make a field zero, so most batches are sparse, dense or made of runs.
    fn batch(&mut self, round: usize, inputs: usize) -> Vec<u64> {
        let mut sparse =
            |halvings: usize| (0..halvings).fold(u64::MAX, |all, _| all & self.0.random::<u64>());
        let (halvings, mut run) = (2 + round / 4 % 4, sparse(1));
        let bit = |_| match round % 4 {
            0 => sparse(1),
            1 => sparse(halvings),
            2 => !sparse(halvings),
            _ => {
                run ^= sparse(halvings);
                run
            }
        };
        (0..inputs).map(bit).collect()
    }

    /// The pattern itself, then 63 neighbours with one input flipped.
    fn around(&mut self, pattern: &[bool]) -> Vec<u64> {
        let mut inputs: Vec<u64> =
            pattern.iter().map(|&bit| u64::from(bit).wrapping_neg()).collect();
        for lane in (1..64).filter(|_| !pattern.is_empty()) {
            inputs[self.0.random_range(0..pattern.len() as u32) as usize] ^= 1 << lane;
        }
        inputs
    }
}

/// An input that makes the literal true, if one of 64 patterns in each round does.
pub fn find_by_simulation(aig: &Aig, goal: Lit, rounds: usize) -> Option<Vec<bool>> {
    let mut patterns = Patterns::new();
    (0..rounds).find_map(|round| {
        let inputs = patterns.batch(round, aig.input_count());
        witness(&inputs, goal.value(&aig.simulate(&inputs)))
    })
}

/// Tries every value of the inputs that the literal depends on, if that takes at most so many gate evaluations.
pub fn try_every_input(aig: &Aig, goal: Lit, most_work: u64) -> Satisfiable {
    const LANES: [u64; 6] = [
        0xaaaa_aaaa_aaaa_aaaa,
        0xcccc_cccc_cccc_cccc,
        0xf0f0_f0f0_f0f0_f0f0,
        0xff00_ff00_ff00_ff00,
        0xffff_0000_ffff_0000,
        0xffff_ffff_0000_0000,
    ];
    let is_needed = aig.cone(&[goal]);
    let support: Vec<usize> =
        (0..aig.input_count()).filter(|&at| is_needed[aig.input(at).node()]).collect();
    let batches =
        1u64.checked_shl(support.len().saturating_sub(LANES.len()) as u32).unwrap_or(u64::MAX);
    if batches.saturating_mul(aig.node_count() as u64) > most_work {
        return Satisfiable::Unknown;
    }
    let mut inputs = vec![0; aig.input_count()];
    let found = (0..batches).find_map(|batch| {
        for (place, &input) in support.iter().enumerate() {
            inputs[input] = LANES
                .get(place)
                .copied()
                .unwrap_or_else(|| (batch >> (place - LANES.len()) & 1).wrapping_neg());
        }
        witness(&inputs, goal.value(&aig.simulate(&inputs)))
    });
    found.map_or(Satisfiable::No, Satisfiable::Yes)
}

fn witness(inputs: &[u64], hits: u64) -> Option<Vec<bool>> {
    (hits != 0)
        .then(|| inputs.iter().map(|input| input >> hits.trailing_zeros() & 1 == 1).collect())
}

/// The nodes that no pattern has told apart, up to inversion.
pub(crate) struct Classes<'a> {
    aig: &'a Aig,
    patterns: Patterns,
    /// Each node's value when all inputs are zero, which decides who is whose inverse.
    phases: Vec<bool>,
    leaders: Vec<u32>,
    /// A literal to look out for, and the first input that was seen to make it true.
    goal: Lit,
    pub witness: Option<Vec<bool>>,
}

impl<'a> Classes<'a> {
    pub fn new(aig: &'a Aig, goal: Lit, rounds: usize) -> Classes<'a> {
        let phases =
            aig.simulate(&vec![0; aig.input_count()]).iter().map(|&value| value != 0).collect();
        let mut classes = Classes {
            aig,
            patterns: Patterns::new(),
            phases,
            leaders: vec![0; aig.node_count()],
            goal,
            witness: None,
        };
        for round in 0..rounds {
            let inputs = classes.patterns.batch(round, aig.input_count());
            classes.split(&inputs);
        }
        classes
    }

    /// The earliest literal that may equal this one.
    pub fn leader(&self, lit: Lit) -> Lit {
        let leader = self.leaders[lit.node()] as usize;
        Lit::of(leader) ^ (self.phases[leader] != self.phases[lit.node()]) ^ lit.is_inverted()
    }

    pub fn refine(&mut self, pattern: &[bool]) {
        let inputs = self.patterns.around(pattern);
        self.split(&inputs);
    }

    fn split(&mut self, inputs: &[u64]) {
        let values = self.aig.simulate(inputs);
        self.witness = self.witness.take().or_else(|| witness(inputs, self.goal.value(&values)));
        let value = |node: usize| (Lit::of(node) ^ self.phases[node]).value(&values);
        let mut new_leaders = FxHashMap::default();
        for (node, leader) in self.leaders.iter_mut().enumerate() {
            if value(node) != value(*leader as usize) {
                *leader = *new_leaders.entry((*leader, value(node))).or_insert(node as u32);
            }
        }
    }
}
