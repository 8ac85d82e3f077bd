//! The step of an induction.

use dslx_gates::{Aig, Lit};
use dslx_prove::{Limits, Sat};

use crate::search::simulation::everywhere;
use crate::substitution::Substitution;
use crate::system::System;

/// A solver whose solutions are the good steps from any state that meets a system's invariant.
pub(crate) struct InductionStep<'a> {
    pub aig: Aig,
    pub sat: Sat<'a>,
    /// By latch.
    next: Vec<Lit>,
    later: Substitution,
}

impl<'a> InductionStep<'a> {
    pub fn new(mut system: System, clock: Limits<'a>) -> InductionStep<'a> {
        let mut later = Substitution::new(&system.aig);
        let (mut now, mut assumed) = system.substitute_definitions();
        let (mut aig, mut sat) = (system.aig, Sat::new(clock));
        let next = Vec::from_iter(system.latches.iter().map(|own| now.apply(&mut aig, own.next)));
        next.iter().enumerate().for_each(|(at, &next)| later.bind(aig.input(at), next));
        assumed.extend([system.constraint, !system.bad].map(|lit| now.apply(&mut aig, lit)));
        assumed.into_iter().for_each(|lit| sat.add_clause(&aig, &[lit]));
        InductionStep { aig, sat, next, later }
    }

    /// A claim about the latches, after the step.
    pub fn later(&mut self, claim: Lit) -> Lit {
        self.later.apply(&mut self.aig, claim)
    }

    /// The state after the step that was just found, in every lane.
    pub fn successor(&self) -> Vec<u64> {
        let inputs = Vec::from_iter(self.sat.inputs(&self.aig).into_iter().map(everywhere));
        let values = self.aig.simulate(&inputs);
        self.next.iter().map(|next| next.value(&values)).collect()
    }
}
