//! Copies of a system's logic, one for each step: bounded search from the start, and induction from anywhere.

use std::rc::Rc;

use dslx_gates::{Aig, Lit};
use dslx_prove::{Limits, Sat};

use crate::budget::Budget;
use crate::system::{System, Trace};
use crate::tuning::{BUILT_GATES_PER_UNIT, MOST_UNROLLED_GATES, WORK_PER_CONFLICT};

/// A graph's inputs are fixed when it is made, and cost nothing until they are used.
const INPUTS: usize = 1 << 28;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Reset,
    WithinInvariant,
}

/// Some good steps, and one more that is open.
pub(super) struct Unrolling<'a> {
    system: Rc<System>,
    start: Start,
    aig: Aig,
    sat: Sat<'a>,
    /// The copy of each node in the open step.
    copies: Vec<Lit>,
    good_steps: usize,
}

impl<'a> Unrolling<'a> {
    pub fn new(system: Rc<System>, start: Start, clock: Limits<'a>) -> Unrolling<'a> {
        let aig = Aig::new(INPUTS);
        let state = system.latches.iter().enumerate().map(|(at, latch)| match latch.init {
            Some(init) if start == Start::Reset => Lit::FALSE ^ init,
            _ => aig.input(at),
        });
        let (state, sat) = (state.collect(), Sat::new(clock));
        let mut unrolling =
            Unrolling { system, start, aig, sat, copies: Vec::new(), good_steps: 0 };
        unrolling.open_step(state);
        unrolling
    }

    fn input(&self, step: usize, number: usize) -> Lit {
        self.aig.input(self.system.latches.len() + step * self.system.input_count + number)
    }

    fn open_step(&mut self, state: Vec<Lit>) {
        let system = &*self.system;
        let mut copies = vec![Lit::FALSE];
        copies.extend(state);
        copies.extend((0..system.input_count).map(|number| self.input(self.good_steps, number)));
        copies.resize(1 + system.aig.input_count(), Lit::FALSE);
        for (_, [left, right]) in system.aig.gates() {
            copies.push(self.aig.and(left.translate(&copies), right.translate(&copies)));
        }
        let facts = system.invariant.facts.iter().filter(|_| self.start == Start::WithinInvariant);
        for lit in facts.chain([&system.constraint]).map(|lit| lit.translate(&copies)) {
            if lit != Lit::TRUE {
                self.sat.add_clause(&self.aig, &[lit]);
            }
        }
        self.copies = copies;
    }

    /// Takes the open step to be good, and opens the next.
    pub fn advance(&mut self) {
        let bad = self.system.bad.translate(&self.copies);
        if bad != Lit::FALSE {
            self.sat.add_clause(&self.aig, &[!bad]);
        }
        self.good_steps += 1;
        let next = self.system.latches.iter().map(|latch| latch.next.translate(&self.copies));
        self.open_step(next.collect());
    }

    /// As [`Unrolling::advance`], unless that would take more work or room than there is.
    fn try_advance(&mut self, budget: &mut Budget) -> bool {
        let inputs = self.system.latches.len() + (self.good_steps + 2) * self.system.input_count;
        if budget.is_spent() || self.aig.gate_count() > MOST_UNROLLED_GATES || inputs > INPUTS {
            return false;
        }
        let before = self.aig.gate_count();
        self.advance();
        let built = self.aig.gate_count() - before + self.copies.len() / 32;
        budget.spend(1 + built as u64 / BUILT_GATES_PER_UNIT);
        true
    }

    /// Whether the open step can be bad, or `None` if the budget or the time runs out.
    pub fn can_fail(&mut self, budget: Option<&mut Budget>) -> Option<bool> {
        match (self.system.bad.translate(&self.copies), budget) {
            (Lit::FALSE, _) => Some(false),
            (bad, None) => self.sat.solve(&self.aig, &[bad], u64::MAX),
            (bad, Some(budget)) => {
                let conflicts = 1 + budget.left() / WORK_PER_CONFLICT;
                budget.solve(&mut self.sat, &self.aig, &[bad], conflicts)
            }
        }
    }

    /// From the solution just found.
    fn trace(&self) -> Trace {
        let latches = self.system.latches.iter().enumerate();
        let start =
            latches.map(|(at, latch)| latch.init.unwrap_or(self.sat.value(self.aig.input(at))));
        let step = |step| {
            (0..self.system.input_count).map(|own| self.sat.value(self.input(step, own))).collect()
        };
        Trace { start: start.collect(), inputs: (0..=self.good_steps).map(step).collect() }
    }
}

/// Looks for a failure in one step, then in two, and so on. What it finds is the shortest.
pub(super) struct BoundedSearch<'a>(Unrolling<'a>);

impl<'a> BoundedSearch<'a> {
    pub fn new(system: Rc<System>, clock: Limits<'a>) -> BoundedSearch<'a> {
        BoundedSearch(Unrolling::new(system, Start::Reset, clock))
    }

    /// It skips the steps that are known to be safe, and adds to them.
    pub fn run(&mut self, safe_steps: &mut usize, budget: &mut Budget) -> Option<Trace> {
        let unrolling = &mut self.0;
        loop {
            if unrolling.good_steps == *safe_steps {
                if unrolling.can_fail(Some(budget))? {
                    return Some(unrolling.trace());
                }
                *safe_steps += 1;
            }
            if !unrolling.try_advance(budget) {
                return None;
            }
        }
    }
}

/// Looks for a number of good steps in a row after which no step can be bad.
pub(super) struct Induction<'a> {
    unrolling: Unrolling<'a>,
    /// Whether the present number is known to be too small.
    is_too_few: bool,
}

impl<'a> Induction<'a> {
    pub fn new(system: Rc<System>, clock: Limits<'a>) -> Induction<'a> {
        Induction {
            unrolling: Unrolling::new(system, Start::WithinInvariant, clock),
            is_too_few: false,
        }
    }

    /// It tries no more steps than are known to be safe from the start.
    pub fn run(&mut self, safe_steps: usize, budget: &mut Budget) -> Option<usize> {
        loop {
            if !self.is_too_few && !self.unrolling.can_fail(Some(budget))? {
                return Some(self.unrolling.good_steps);
            }
            self.is_too_few = true;
            if self.unrolling.good_steps >= safe_steps || !self.unrolling.try_advance(budget) {
                return None;
            }
            self.is_too_few = false;
        }
    }
}
