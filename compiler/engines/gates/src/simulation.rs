//! Simulation of gates, which finds the easy counterexamples.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Aig, Lit, Satisfiable};

/// Batches of 64 input patterns, from a fixed seed.
pub(crate) struct Patterns(ChaCha8Rng);

impl Patterns {
    pub fn new() -> Patterns {
        Patterns(ChaCha8Rng::seed_from_u64(0))
    }

    /// Uniform bits seldom carry far or make a field zero, so most batches are sparse, dense or made of runs.
    pub fn batch(&mut self, round: usize, inputs: usize) -> Vec<u64> {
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
    pub fn around(&mut self, pattern: &[bool]) -> Vec<u64> {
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

pub(crate) fn witness(inputs: &[u64], hits: u64) -> Option<Vec<bool>> {
    (hits != 0)
        .then(|| inputs.iter().map(|input| input >> hits.trailing_zeros() & 1 == 1).collect())
}
