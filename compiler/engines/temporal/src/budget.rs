//! How much a search may do.

use dslx_gates::{Aig, Lit};
use dslx_prove::Sat;

use crate::tuning::WORK_PER_CONFLICT;

/// When a search gives up. By default it never does.
#[derive(Clone, Copy, Default)]
pub struct Limits<'a> {
    /// The deadline, and who hears of the progress.
    pub clock: dslx_prove::Limits<'a>,
    /// The most rounds, each of twice the work of the last. Unlike the clock, this is the same on every machine.
    pub effort: Option<u32>,
}

impl Limits<'_> {
    /// The same limits, with no more than this many rounds.
    pub fn at_most(self, rounds: u32) -> Self {
        Limits { effort: Some(self.effort.map_or(rounds, |own| own.min(rounds))), ..self }
    }
}

/// The work that is left for one turn of one method.
pub(crate) struct Budget<'a> {
    left: u64,
    pub clock: dslx_prove::Limits<'a>,
}

impl<'a> Budget<'a> {
    pub fn new(work: u64, clock: dslx_prove::Limits<'a>) -> Budget<'a> {
        Budget { left: work, clock }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn spend(&mut self, work: u64) {
        self.left = self.left.saturating_sub(work);
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0 || self.clock.is_late()
    }

    /// As [`Sat::solve`]. The solver does not tell what an answer cost, so it is asked with growing limits.
    pub fn solve(
        &mut self,
        sat: &mut Sat,
        aig: &Aig,
        assumptions: &[Lit],
        most_conflicts: u64,
    ) -> Option<bool> {
        let (mut used, mut slice) = (0, 100);
        while used < most_conflicts && !self.clock.is_late() {
            let conflicts = slice.min(most_conflicts - used);
            self.spend(30 + aig.gate_count() as u64 / 100);
            if let Some(answer) = sat.solve(aig, assumptions, conflicts) {
                self.spend(used / 2 * WORK_PER_CONFLICT);
                return Some(answer);
            }
            self.spend(conflicts * WORK_PER_CONFLICT);
            used += conflicts;
            slice *= 3;
        }
        None
    }
}
