//! One question, and the attempts that each round makes on it.

use dslx_gates::{
    Abstraction, Aig, Circuit, Effort, Lit, Problem, Satisfiable, Splits, Word, find_by_simulation,
    try_every_input,
};
use dslx_ir::NodeId;

use crate::race::Attempt;
use crate::tuning::{
    CONFLICTS_PER_PAIR, FIRST_GLANCE, FULL_EFFORT_GATES, GROWTH, LITERALS_PER_CONFLICT, LONG_RUN,
    MOST_SIMULATION_GROWTH, SAT_CONFLICTS, SIMULATION_ROUNDS, SIMULATION_WORK, SOLVER_STEPS,
    SWEEP_WORK,
};
use crate::{Limits, Sat, solver};

/// Whether some input sets one bit.
pub(crate) struct Query<'a> {
    /// The circuit and its bit, unless the question came as gates.
    words: Option<(&'a Circuit, NodeId)>,
    /// The nodes whose gates should come first.
    first: Vec<NodeId>,
    /// Built in the first round. A design with too many gates has none, and is left to Z3's reasoning about words.
    problem: Option<Problem>,
    splits: Splits,
    /// The rounds that this query has had.
    round: u32,
}

fn attempt<'a>(
    query: usize,
    method: &'static str,
    run: impl FnOnce(Limits) -> Satisfiable + Send + 'a,
) -> Attempt<'a> {
    Attempt { query, method, run: Box::new(run) }
}

impl<'a> Query<'a> {
    pub fn of_words(circuit: &'a Circuit, goal: NodeId, first: Vec<NodeId>) -> Query<'a> {
        Query {
            words: Some((circuit, goal)),
            first,
            problem: None,
            splits: Splits::default(),
            round: 0,
        }
    }

    pub fn of_gates(problem: Problem) -> Query<'a> {
        Query {
            words: None,
            first: Vec::new(),
            problem: Some(problem),
            splits: Splits::default(),
            round: 0,
        }
    }

    fn scale(&self) -> u64 {
        GROWTH.saturating_pow(self.round)
    }

    fn effort(&self) -> Effort {
        Effort {
            conflicts_per_pair: self.scale().saturating_mul(CONFLICTS_PER_PAIR),
            total_work: self.scale().saturating_mul(SWEEP_WORK),
        }
    }

    fn conflicts(&self) -> u64 {
        self.scale().saturating_mul(SAT_CONFLICTS)
    }

    /// The first half of a round, which makes the problem smaller. From the second round on, SAT has a long run beside it.
    pub fn reductions(&mut self, id: usize) -> Vec<Attempt<'_>> {
        let (scale, effort, is_new) = (self.scale(), self.effort(), self.round == 0);
        let conflicts = self.conflicts().saturating_mul(LONG_RUN);
        let remaining = self.problem.as_ref().filter(|_| !is_new).map(Problem::remaining);
        let beside = remaining
            .map(|gates| attempt(id, "SAT", move |limits| satisfy(gates, conflicts, limits)));
        let Query { words, first, problem, .. } = self;
        let sweep = attempt(id, "merging equal gates", move |limits| {
            if let Some((circuit, goal)) = words.filter(|_| is_new) {
                *problem = Problem::new(circuit, goal, first).ok();
            }
            let Some(problem) = problem else { return Satisfiable::Unknown };
            let (aig, goal) = problem.remaining();
            let mut answer = simulate(&aig, goal, scale);
            // A tournament has few equal gates and many that seem so, which makes its sweep long and useless.
            if answer == Satisfiable::Unknown && is_new {
                answer = refute(problem.by_laws_of_order(effort), FIRST_GLANCE, limits);
            }
            match answer {
                Satisfiable::Unknown => problem.sweep(effort, &|| limits.is_late()),
                answer => answer,
            }
        });
        [sweep].into_iter().chain(beside).collect()
    }

    /// The second half, which tries to decide what is left.
    pub fn decisions(&mut self, id: usize) -> Vec<Attempt<'_>> {
        let (conflicts, effort) = (self.conflicts(), self.effort());
        let steps = self.scale().saturating_mul(SOLVER_STEPS);
        let last = self.words.map(|(circuit, goal)| {
            attempt(id, "Z3", move |limits| solver::solve_words(circuit, goal, steps, limits))
        });
        self.round += 1;
        let Query { problem: Some(problem), splits, .. } = self else {
            return Vec::from_iter(last);
        };
        let problem = &*problem;
        let attempts = [
            attempt(id, "the laws of order", move |limits| {
                refute(problem.by_laws_of_order(effort), conflicts, limits)
            }),
            attempt(id, "the definition of division", move |limits| {
                refute(problem.by_definition_of_division(), conflicts, limits)
            }),
            attempt(id, "SAT", move |limits| satisfy(problem.remaining(), conflicts, limits)),
            attempt(id, "splitting into cases", move |limits| {
                problem.split(splits, effort, &|| limits.is_late())
            }),
        ];
        attempts.into_iter().chain(last).collect()
    }
}

/// A solver for these gates, and the conflicts that it gets in place of those that a small query would.
fn solver_for<'a>(aig: &Aig, conflicts: u64, limits: Limits<'a>) -> (Sat<'a>, u64) {
    let conflicts = conflicts.saturating_mul(FULL_EFFORT_GATES)
        / FULL_EFFORT_GATES.max(aig.gate_count() as u64);
    (Sat::with_room(limits, conflicts.saturating_mul(LITERALS_PER_CONFLICT)), conflicts)
}

fn satisfy((aig, goal): (Aig, Lit), conflicts: u64, limits: Limits) -> Satisfiable {
    let (mut sat, conflicts) = solver_for(&aig, conflicts, limits);
    sat.add_clause(&aig, &[goal]);
    match sat.solve(&aig, &[], conflicts) {
        Some(true) => Satisfiable::Yes(sat.inputs(&aig)),
        Some(false) => Satisfiable::No,
        None => Satisfiable::Unknown,
    }
}

fn simulate(aig: &Aig, goal: Lit, scale: u64) -> Satisfiable {
    if goal == Lit::FALSE {
        return Satisfiable::No;
    }
    let scale = scale.min(MOST_SIMULATION_GROWTH);
    let work = scale * SIMULATION_WORK;
    let rounds = (work / aig.node_count() as u64).min(scale * SIMULATION_ROUNDS);
    find_by_simulation(aig, goal, rounds as usize)
        .map_or_else(|| try_every_input(aig, goal, work), Satisfiable::Yes)
}

/// An abstraction can only show that there is no solution.
fn refute(abstraction: Option<Abstraction>, conflicts: u64, limits: Limits) -> Satisfiable {
    let Some(Abstraction { aig, clauses, covers }) = abstraction else {
        return Satisfiable::Unknown;
    };
    let (mut sat, conflicts) = solver_for(&aig, conflicts, limits);
    clauses.iter().for_each(|clause| sat.add_clause(&aig, clause));
    let mut is_impossible =
        |given: &[Lit], conflicts| sat.solve(&aig, given, conflicts) == Some(false);
    let is_covered = |cases: &Word| {
        cases.iter().all(|&case| is_impossible(&[case], conflicts / cases.len() as u64))
    };
    match covers.iter().any(is_covered) || is_impossible(&[], conflicts) {
        true => Satisfiable::No,
        false => Satisfiable::Unknown,
    }
}
