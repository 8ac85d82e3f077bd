//! Asks a SAT solver about the gates of a graph. Limits count conflicts, so answers do not depend on the machine.

use batsat::{Callbacks, ClauseKind, SolverInterface, lbool};

use crate::encoding::Window;
use crate::tuning::{CONFLICTS_BETWEEN_LOOKS, WORK_PER_VARIABLE};
use crate::{Aig, Encoding, Lit};

const WHOLE: (Window, usize) = (Window::Latest, usize::MAX);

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

/// An incremental solver over a graph that may grow. It holds the gates that queries have needed so far, and what it
/// has learnt about them. A call costs little, so it suits many small queries.
#[derive(Default)]
pub struct Solver {
    inner: batsat::Solver<ConflictsLeft>,
    encoding: Encoding,
}

fn solver_literal(inner: &mut batsat::Solver<ConflictsLeft>, number: i32) -> batsat::Lit {
    batsat::Lit::new(inner.var_of_int(number.unsigned_abs() - 1), number > 0)
}

impl Solver {
    /// The number of variables so far.
    pub fn size(&self) -> usize {
        self.encoding.size()
    }

    /// The conflicts of all queries so far.
    pub fn conflicts(&self) -> u64 {
        self.inner.num_conflicts()
    }

    /// The work of all queries so far, in the units of [`Effort`](crate::Effort).
    pub(crate) fn work(&self) -> u64 {
        self.inner.num_propagations() + WORK_PER_VARIABLE * self.size() as u64
    }

    /// As `Encoding::load_window`.
    pub(crate) fn load(&mut self, aig: &Aig, roots: &[Lit], window: (Window, usize)) -> bool {
        let (inner, mut clause) = (&mut self.inner, Vec::new());
        self.encoding.load_window(aig, roots, window, |numbers| {
            clause.clear();
            clause.extend(numbers.iter().map(|&number| solver_literal(inner, number)));
            inner.add_clause_reuse(&mut clause);
        })
    }

    fn loaded(&mut self, lits: &[Lit]) -> Vec<batsat::Lit> {
        let number = |&lit: &Lit| self.encoding.literal(lit).expect("it was loaded as a root");
        lits.iter().map(number).map(|number| solver_literal(&mut self.inner, number)).collect()
    }

    /// From now on, one of these literals must be true.
    pub fn add_clause(&mut self, aig: &Aig, lits: &[Lit]) {
        self.load(aig, lits, WHOLE);
        let mut clause = self.loaded(lits);
        self.inner.add_clause_reuse(&mut clause);
    }

    /// Whether the assumptions can all be true, or `None` if that takes more conflicts.
    pub fn check(&mut self, aig: &Aig, assumptions: &[Lit], conflicts: u64) -> Option<bool> {
        self.load(aig, assumptions, WHOLE);
        let assumptions = self.loaded(assumptions);
        self.inner.cb_mut().0 = conflicts;
        let answer = self.inner.solve_limited(&assumptions);
        (answer != lbool::UNDEF).then_some(answer == lbool::TRUE)
    }

    fn known(&self, lit: Lit) -> Option<batsat::Lit> {
        let number = self.encoding.literal(lit)?;
        let variable = Some(number.unsigned_abs() - 1).filter(|&at| at < self.inner.num_vars())?;
        Some(batsat::Lit::new(batsat::Var::unsafe_from_idx(variable), number > 0))
    }

    /// The value, in the solution just found, of an input or of a literal that was in a clause or an assumption.
    /// An input that nothing has needed is false.
    pub fn value(&self, lit: Lit) -> bool {
        let own = self.known(Lit::of(lit.node()));
        own.is_some_and(|own| self.inner.value_lit(own) == lbool::TRUE) != lit.is_inverted()
    }

    /// Whether the query that just had no solution needed this assumption to show so.
    pub fn failed(&self, assumption: Lit) -> bool {
        self.known(!assumption).is_some_and(|own| self.inner.unsat_core_contains_lit(own))
    }

    /// Whether these loaded literals can all be true.
    pub(crate) fn solve(&mut self, aig: &Aig, goals: &[Lit], conflicts: u64) -> Satisfiable {
        match self.check(aig, goals, conflicts) {
            Some(true) => Satisfiable::Yes(
                (0..aig.input_count()).map(|at| self.value(aig.input(at))).collect(),
            ),
            Some(false) => Satisfiable::No,
            None => Satisfiable::Unknown,
        }
    }

    /// As `solve`, but it looks now and then whether it should stop.
    pub(crate) fn solve_until(
        &mut self,
        aig: &Aig,
        goals: &[Lit],
        mut conflicts: u64,
        should_stop: &dyn Fn() -> bool,
    ) -> Satisfiable {
        loop {
            let answer = self.solve(aig, goals, conflicts.min(CONFLICTS_BETWEEN_LOOKS));
            conflicts = conflicts.saturating_sub(CONFLICTS_BETWEEN_LOOKS);
            if answer != Satisfiable::Unknown || conflicts == 0 || should_stop() {
                return answer;
            }
        }
    }

    /// Whether two loaded literals can differ.
    pub(crate) fn distinguish(
        &mut self,
        aig: &Aig,
        [left, right]: [Lit; 2],
        conflicts: u64,
        should_stop: &dyn Fn() -> bool,
    ) -> Satisfiable {
        match self.solve_until(aig, &[left, !right], conflicts, should_stop) {
            Satisfiable::No => self.solve_until(aig, &[!left, right], conflicts, should_stop),
            other => other,
        }
    }
}
