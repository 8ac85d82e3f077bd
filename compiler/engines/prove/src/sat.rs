//! CaDiCaL, as an incremental solver over a graph of gates.

use dslx_gates::{Aig, Encoding, Lit};

use crate::Limits;

/// A solver over a graph that may grow between calls. Gates are loaded as clauses and assumptions need them.
///
/// It is much stronger than [`dslx_gates::Solver`] on a hard query, and slower on a trivial one.
pub struct Sat<'a> {
    inner: cadical::Solver<Watch<'a>>,
    encoding: Encoding,
}

struct Watch<'a> {
    limits: Limits<'a>,
    /// How many more literals the clauses that it learns may have, if that is limited.
    room: Option<u64>,
}

impl cadical::Callbacks for Watch<'_> {
    fn terminate(&mut self) -> bool {
        self.room == Some(0) || self.limits.is_late()
    }

    fn max_length(&self) -> i32 {
        if self.room.is_some() { i32::MAX } else { 0 }
    }

    fn learn(&mut self, clause: &[i32]) {
        self.room = self.room.map(|room| room.saturating_sub(clause.len() as u64));
    }
}

impl<'a> Sat<'a> {
    /// A solver with no clauses, which gives up when the time is up.
    pub fn new(limits: Limits<'a>) -> Sat<'a> {
        let mut inner = cadical::Solver::new();
        inner.set_callbacks(Some(Watch { limits, room: None }));
        Sat { inner, encoding: Encoding::default() }
    }

    /// A conflict in a multiplier takes ten times as long as most do, and teaches a clause that is as much longer. So
    /// the literals learnt in all queries bound the time better than their conflicts.
    pub(crate) fn with_room(limits: Limits<'a>, literals: u64) -> Sat<'a> {
        let mut sat = Sat::new(limits);
        sat.inner.set_callbacks(Some(Watch { limits, room: Some(literals) }));
        sat
    }

    fn load(&mut self, aig: &Aig, lits: &[Lit]) -> Vec<i32> {
        let add = |clause: &[i32]| self.inner.add_clause(clause.iter().copied());
        self.encoding.load(aig, lits, add);
        lits.iter().map(|&lit| self.encoding.literal(lit).expect("it was just loaded")).collect()
    }

    /// From now on, one of these literals must be true.
    pub fn add_clause(&mut self, aig: &Aig, lits: &[Lit]) {
        let clause = self.load(aig, lits);
        self.inner.add_clause(clause);
    }

    /// Whether the assumptions can all be true, or `None` if that takes more conflicts or more time than there is.
    pub fn solve(&mut self, aig: &Aig, assumptions: &[Lit], conflicts: u64) -> Option<bool> {
        let assumptions = self.load(aig, assumptions);
        // A negative limit is none.
        let limit = i32::try_from(conflicts).unwrap_or(-1);
        self.inner.set_limit("conflicts", limit).expect("CaDiCaL has this limit");
        self.inner.solve_with(assumptions)
    }

    /// The value, in the solution just found, of an input or of a literal that was in a clause or an assumption.
    /// An input that nothing has needed is false.
    pub fn value(&self, lit: Lit) -> bool {
        let own = self.encoding.literal(Lit::of(lit.node()));
        own.is_some_and(|own| self.inner.value(own) == Some(true)) != lit.is_inverted()
    }

    /// The value of each input of the graph, in the solution just found.
    pub fn inputs(&self, aig: &Aig) -> Vec<bool> {
        (0..aig.input_count()).map(|at| self.value(aig.input(at))).collect()
    }

    /// Whether the query that just had no solution needed this assumption to show so.
    pub fn failed(&self, assumption: Lit) -> bool {
        self.encoding.literal(assumption).is_some_and(|own| self.inner.failed(own))
    }
}
