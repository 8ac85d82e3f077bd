//! Checks a proof again, with fresh solvers and on the system as it was before any search.

use std::rc::Rc;

use dslx_gates::Lit;
use dslx_prove::{Limits, Sat};

use super::unrolling::{Start, Unrolling};
use crate::invariants::InductionStep;
use crate::system::System;

/// The claim that a system's invariant is inductive, and that with it no bad state can follow `steps` good ones.
pub(super) struct Certificate {
    pub system: System,
    pub steps: usize,
}

impl Certificate {
    /// For an invariant that has no bad state once these sets of states are taken from it.
    pub fn excluding(mut system: System, cubes: &[Vec<Lit>]) -> Certificate {
        for cube in cubes {
            let is_inside = system.aig.all(cube);
            system.invariant.facts.push(!is_inside);
        }
        Certificate { system, steps: 0 }
    }

    /// `None` if the time is up first.
    pub fn check(self, clock: Limits) -> Option<bool> {
        clock.report("checking the proof");
        let Certificate { mut system, steps } = self;
        let claims = system.invariant.literals(&mut system.aig);

        let mut at_first = Sat::new(clock);
        system.initial_literals().for_each(|lit| at_first.add_clause(&system.aig, &[lit]));
        let all = system.aig.all(&claims);
        if at_first.solve(&system.aig, &[!all], u64::MAX)? {
            return Some(false);
        }

        let mut step = InductionStep::new(system.clone(), clock);
        for &claim in &claims {
            let later = step.later(claim);
            if later != Lit::TRUE && step.sat.solve(&step.aig, &[!later], u64::MAX)? {
                return Some(false);
            }
        }

        let reduced = Rc::new(system.reduced());
        let mut base = Unrolling::new(reduced.clone(), Start::Reset, clock);
        let mut anywhere = Unrolling::new(reduced, Start::WithinInvariant, clock);
        for _ in 0..steps {
            if base.can_fail(None)? {
                return Some(false);
            }
            base.advance();
            anywhere.advance();
        }
        anywhere.can_fail(None).map(|can_fail| !can_fail)
    }
}
