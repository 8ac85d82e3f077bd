//! Looks for an input that sets one bit of a circuit.
//!
//! No one method is best, so they take turns with growing budgets. Budgets count steps rather than seconds: the
//! clock can end a search, but never changes its answer.

use std::time::{Duration, Instant};

use dslx_bits::Bits;
use dslx_gates::{
    Adders, Aig, Circuit, Effort, Lit, Satisfiable, Word, blast, find_by_simulation, sweep,
    try_every_input,
};
use dslx_ir::NodeId;

use crate::solver::{self, Budget};
use crate::tuning::{
    CONFLICTS_PER_PAIR, GROWTH, MOST_SIMULATION_GROWTH, SIMULATION_ROUNDS, SIMULATION_WORK,
    SOLVER_STEPS, SWEEP_WORK,
};

pub(crate) enum Found {
    /// A value for each of the circuit's inputs.
    Inputs(Vec<Bits>),
    Nothing,
    GaveUp(String),
}

/// The goal as gates, with all that has been merged so far.
struct Gates {
    aig: Aig,
    goal: Lit,
    sums: Vec<Word>,
}

pub(crate) fn search(circuit: &Circuit, goal: NodeId, timeout: Option<Duration>) -> Found {
    let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
    let from_gates = |answer| match answer {
        Satisfiable::Yes(bits) => Some(Found::Inputs(circuit.input_values(&bits))),
        Satisfiable::No => Some(Found::Nothing),
        Satisfiable::Unknown => None,
    };
    // A design with too many gates is left to the solver's reasoning about words.
    let mut gates = blast(circuit, &[goal], Adders::Ripple).ok().map(|blasted| Gates {
        aig: blasted.aig,
        goal: blasted.outputs[0][0],
        sums: blasted.sums,
    });
    let mut scale = 1u64;
    while !is_late() {
        let budget = Budget { steps: scale.saturating_mul(SOLVER_STEPS), deadline };
        let found = (gates.as_ref().and_then(|gates| from_gates(gates.simulate(scale))))
            .or_else(|| from_gates(gates.as_mut()?.sweep(scale, &is_late)))
            .or_else(|| solver::solve_words(circuit, goal, budget))
            .or_else(|| {
                from_gates(
                    gates
                        .as_ref()
                        .map(|gates| solver::solve_gates(&gates.aig, gates.goal, budget))?,
                )
            });
        if let Some(found) = found {
            return found;
        }
        scale = scale.saturating_mul(GROWTH);
    }
    Found::GaveUp(format!("no answer within {:?}", timeout.unwrap_or_default()))
}

impl Gates {
    fn simulate(&self, scale: u64) -> Satisfiable {
        if self.goal == Lit::FALSE {
            return Satisfiable::No;
        }
        let scale = scale.min(MOST_SIMULATION_GROWTH);
        let work = scale * SIMULATION_WORK;
        let rounds = (work / self.aig.node_count() as u64).min(scale * SIMULATION_ROUNDS);
        find_by_simulation(&self.aig, self.goal, rounds as usize)
            .map_or_else(|| try_every_input(&self.aig, self.goal, work), Satisfiable::Yes)
    }

    fn sweep(&mut self, scale: u64, is_late: &dyn Fn() -> bool) -> Satisfiable {
        let effort = Effort {
            conflicts_per_pair: scale.saturating_mul(CONFLICTS_PER_PAIR),
            total_work: scale.saturating_mul(SWEEP_WORK),
        };
        let swept = sweep(&self.aig, &self.sums, self.goal, effort, is_late);
        if let Some(witness) = swept.witness {
            return Satisfiable::Yes(witness);
        }
        let is_needed = swept.aig.cone(&[swept.translate(self.goal)]);
        self.sums.retain(|word| word.iter().any(|&bit| is_needed[swept.translate(bit).node()]));
        let mut roots: Vec<Lit> = self
            .sums
            .iter()
            .flatten()
            .chain([&self.goal])
            .map(|&bit| swept.translate(bit))
            .collect();
        self.aig = swept.aig.pruned(&mut roots);
        self.sums
            .iter_mut()
            .flatten()
            .chain([&mut self.goal])
            .zip(roots)
            .for_each(|(bit, renumbered)| *bit = renumbered);
        if self.goal == Lit::FALSE { Satisfiable::No } else { Satisfiable::Unknown }
    }
}
