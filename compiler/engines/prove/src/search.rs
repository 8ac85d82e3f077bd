//! Looks for an input that sets one bit of a circuit.
//!
//! No one method is best, so they take turns with growing budgets. Budgets count steps rather than seconds: the
//! clock can end a search, but never changes its answer.

use dslx_bits::Bits;
use dslx_gates::{
    Adders, Aig, Circuit, Effort, Lit, Satisfiable, Tree, Word, blast, find_by_simulation, sweep,
    try_every_input,
};
use dslx_ir::NodeId;

use crate::solver::{self, Budget};
use crate::tuning::{
    CONFLICTS_PER_PAIR, GROWTH, MOST_SIMULATION_GROWTH, SIMULATION_ROUNDS, SIMULATION_WORK,
    SOLVER_STEPS, SWEEP_WORK,
};
use crate::{Limits, Sat};

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Found {
    /// A value for each of the circuit's inputs. It is for the caller to replay them.
    Inputs(Vec<Bits>),
    /// It is proved that there are none.
    Nothing,
    /// With the reason.
    GaveUp(String),
}

/// The goal as gates, with all that has been merged so far.
struct Gates {
    aig: Aig,
    goal: Lit,
    sums: Vec<Word>,
}

/// Looks for an input on which the first and the last of these values differ. Those between are hints.
pub fn search_chain(circuit: &Circuit, forms: &[Tree], limits: Limits) -> Found {
    let (Some(first), Some(last)) = (forms.first(), forms.last()) else { return Found::Nothing };
    let mut circuit = circuit.clone();
    let same = circuit.equal(first, last);
    let goal = circuit.not(same);
    search(&circuit, goal, limits)
}

/// Looks for an input that makes a literal true.
pub fn search_gates(aig: &Aig, goal: Lit, limits: Limits) -> Satisfiable {
    let mut sat = Sat::new(limits);
    match sat.solve(aig, &[goal], u64::MAX) {
        Some(true) => Satisfiable::Yes(sat.inputs(aig)),
        Some(false) => Satisfiable::No,
        None => Satisfiable::Unknown,
    }
}

/// Looks for an input that sets a node of one bit.
pub fn search(circuit: &Circuit, goal: NodeId, limits: Limits) -> Found {
    let (deadline, is_late) = (limits.deadline(), || limits.is_late());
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
    Found::GaveUp(limits.gave_up())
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
