//! Asks a SAT solver about the gates of a graph. Limits count conflicts, so answers do not depend on the machine.

use std::collections::BinaryHeap;

use batsat::{Callbacks, ClauseKind, SolverInterface, lbool};
use rustc_hash::FxHashMap;

use crate::{Aig, Lit};

/// The answer of a query with a budget.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Satisfiable {
    /// With a value for each input of the graph.
    Yes(Vec<bool>),
    /// It is proved that no input does.
    No,
    /// The budget ran out.
    Unknown,
}

/// Whether some input makes the literal true.
pub fn satisfy(aig: &Aig, goal: Lit, conflicts: u64) -> Satisfiable {
    let mut solver = Solver::default();
    solver.load(aig, &[goal], usize::MAX);
    solver.solve(aig, &[goal], conflicts)
}

#[derive(Default)]
struct ConflictsLeft(u64);

impl Callbacks for ConflictsLeft {
    fn on_new_clause(&mut self, _: &[batsat::Lit], kind: ClauseKind) {
        self.0 = self.0.saturating_sub(u64::from(kind == ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

/// Holds the gates that queries have needed so far, and what it has learnt about them.
#[derive(Default)]
pub(crate) struct Solver {
    inner: batsat::Solver<ConflictsLeft>,
    variables: FxHashMap<usize, batsat::Var>,
}

impl Solver {
    pub fn size(&self) -> usize {
        self.variables.len()
    }

    pub fn conflicts(&self) -> u64 {
        self.inner.num_conflicts()
    }

    fn literal(&mut self, lit: Lit, unloaded: &mut BinaryHeap<usize>) -> batsat::Lit {
        let variable = *self.variables.entry(lit.node()).or_insert_with(|| {
            unloaded.push(lit.node());
            self.inner.new_var_default()
        });
        batsat::Lit::new(variable, !lit.is_inverted())
    }

    /// Adds the gates nearest to the roots, up to a number. Returns whether that was all that they depend on;
    /// if not, the rest are free, so that only `No` can be trusted and nothing more may be loaded.
    pub fn load(&mut self, aig: &Aig, roots: &[Lit], most_gates: usize) -> bool {
        let mut unloaded = BinaryHeap::new();
        for &root in roots {
            self.literal(root, &mut unloaded);
        }
        let mut loaded = 0;
        while let Some(node) = unloaded.pop() {
            let gate = self.literal(Lit::of(node), &mut unloaded);
            let clauses: &[&[batsat::Lit]] = match (aig.xor_inputs(node), aig.fanin(node)) {
                (_, Some(_)) if loaded == most_gates => return false,
                (Some(inputs), _) => {
                    let [a, b] = inputs.map(|input| self.literal(input, &mut unloaded));
                    &[&[!gate, a, b], &[!gate, !a, !b], &[gate, !a, b], &[gate, a, !b]]
                }
                (None, Some(inputs)) => {
                    let [a, b] = inputs.map(|input| self.literal(input, &mut unloaded));
                    &[&[!gate, a], &[!gate, b], &[gate, !a, !b]]
                }
                (None, None) if node == 0 => &[&[!gate]],
                (None, None) => continue,
            };
            for clause in clauses {
                self.inner.add_clause_reuse(&mut clause.to_vec());
            }
            loaded += 1;
        }
        true
    }

    /// Whether these loaded literals can all be true.
    pub fn solve(&mut self, aig: &Aig, goals: &[Lit], conflicts: u64) -> Satisfiable {
        let goals: Vec<_> = goals
            .iter()
            .map(|&goal| batsat::Lit::new(self.variables[&goal.node()], !goal.is_inverted()))
            .collect();
        self.inner.cb_mut().0 = conflicts;
        let answer = self.inner.solve_limited(&goals);
        if answer == lbool::TRUE {
            let is_set = |at| {
                self.variables
                    .get(&aig.input(at).node())
                    .is_some_and(|&input| self.inner.value_var(input) == lbool::TRUE)
            };
            Satisfiable::Yes((0..aig.input_count()).map(is_set).collect())
        } else if answer == lbool::FALSE {
            Satisfiable::No
        } else {
            Satisfiable::Unknown
        }
    }

    /// Whether two loaded literals can differ.
    pub fn distinguish(&mut self, aig: &Aig, left: Lit, right: Lit, conflicts: u64) -> Satisfiable {
        match self.solve(aig, &[left, !right], conflicts) {
            Satisfiable::No => self.solve(aig, &[!left, right], conflicts),
            other => other,
        }
    }
}
