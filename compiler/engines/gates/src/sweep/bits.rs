//! Has SAT prove one gate equal to an earlier one of its class, with as few gates around them as will do.

use super::{Focus, Sweeper};
use crate::algebra::same_parity;
use crate::encoding::Window;
use crate::tuning::{
    GATES_PER_WORK, LARGE_WINDOW, MOST_MATES, PARITY_STEPS, QUERIES_PER_SOLVER, SMALL_WINDOWS,
};
use crate::{Lit, Satisfiable, Solver};

impl Sweeper<'_> {
    /// Returns whether nothing more is to be done for this bit: it is merged, has no twin, or is not wanted.
    pub(super) fn merge_bit(&mut self, bit: Lit) -> bool {
        let is_decided = self.is_passed_over(bit) || self.find_twin(bit);
        let is_inner = self.focus.as_ref().is_some_and(|focus| focus.is_inner[bit.node()]);
        if !is_inner && self.earliest(bit) == bit && self.classes.leader(bit) != bit {
            self.classes.note_apart(bit);
        }
        is_decided
    }

    pub(super) fn is_passed_over(&self, bit: Lit) -> bool {
        self.focus.as_ref().is_some_and(|Focus { boundary, is_inner }| {
            let node = self.earliest(bit).node();
            is_inner[node] || (node < *boundary && self.classes.leader(bit).node() != 0)
        })
    }

    fn find_twin(&mut self, bit: Lit) -> bool {
        loop {
            let leader = self.classes.leader(bit);
            let pair = [self.current(bit), self.current(leader)];
            if pair[0] == pair[1] {
                return true;
            }
            if self.work >= self.effort.total_work
                || self.undecided.contains(&pair)
                || self.must_stop()
            {
                return false;
            }
            // The leader may equal this bit only by accident. The gates that follow are then built on a later one.
            for mate in self.classes.latest_apart(bit, MOST_MATES) {
                let pair = [pair[0], self.current(mate)];
                if pair[0] != pair[1] && self.distinguish_nearby(pair) == Satisfiable::No {
                    self.merge(bit, mate);
                    return true;
                }
            }
            let answer = match self.distinguish_nearby(pair) {
                Satisfiable::Unknown => self.distinguish(pair),
                answer => answer,
            };
            match answer {
                Satisfiable::No => self.merge(bit, leader),
                Satisfiable::Yes(pattern) => {
                    self.work += self.old.node_count() as u64 / GATES_PER_WORK;
                    self.classes.refine(self.old, &pattern);
                    // Within one case of a split, the two graphs may disagree on inputs outside that case.
                    if self.classes.leader(bit) == leader {
                        self.undecided.insert(pair);
                    }
                }
                Satisfiable::Unknown => drop(self.undecided.insert(pair)),
            }
        }
    }

    /// `None` if the window is too small to tell.
    fn distinguish_in(&mut self, pair: [Lit; 2], window: (Window, usize)) -> Option<Satisfiable> {
        let mut solver = Solver::default();
        let is_whole = solver.load(&self.new, &pair, window);
        let answer =
            solver.distinguish(&self.new, pair, self.effort.conflicts_per_pair, self.should_stop);
        self.work += solver.work();
        (is_whole || answer == Satisfiable::No).then_some(answer)
    }

    fn distinguish_nearby(&mut self, pair: [Lit; 2]) -> Satisfiable {
        if same_parity(&self.new, pair[0], pair[1], PARITY_STEPS) {
            return Satisfiable::No;
        }
        let answer = SMALL_WINDOWS
            .into_iter()
            .find_map(|gates| self.distinguish_in(pair, (Window::Nearest, gates)));
        answer.unwrap_or(Satisfiable::Unknown)
    }

    fn distinguish(&mut self, pair: [Lit; 2]) -> Satisfiable {
        if let Some(answer) = self.distinguish_in(pair, (Window::Latest, LARGE_WINDOW)) {
            return answer;
        }
        self.queries += 1;
        if self.queries.is_multiple_of(QUERIES_PER_SOLVER) {
            self.solver = Solver::default();
        }
        let (before, conflicts) = (self.solver.work(), self.effort.conflicts_per_pair);
        let answer = self.solver.distinguish(&self.new, pair, conflicts, self.should_stop);
        self.work += self.solver.work() - before;
        answer
    }
}
