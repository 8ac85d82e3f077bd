//! Decides whether a machine can reach a bad state.
//!
//! No one method is best, so they take turns, in rounds whose budgets double. Each keeps what it has learnt.

mod certificate;
mod pdr;
pub(crate) mod simulation;
mod tidying;
mod unrolling;

use std::rc::Rc;

use dslx_ir::NodeId;

use self::certificate::Certificate;
use self::pdr::Pdr;
use self::unrolling::{BoundedSearch, Induction};
use crate::budget::Budget;
use crate::invariants::{Miner, Reach};
use crate::system::{System, Trace};
use crate::tuning::{
    CONFLICTS_PER_GUESS, EXTRA_ROUNDS_TO_SHORTEN, FIRST_ROUND_WORK, LAST_ROUND_TO_SHORTEN,
    LAST_SIMULATION_ROUND,
};
use crate::{Limits, Machine, Run};

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Safety {
    /// No run of any length reaches the bad state.
    Proved,
    /// This one does, in its last step.
    Refuted(Run),
    /// It is never a pass.
    Unknown {
        /// No run of up to this many steps reaches the bad state.
        safe_steps: usize,
        /// Why the search ended.
        reason: String,
    },
}

/// Whether the bit `bad` is clear in every step of every run. A run that sets it is the shortest, unless showing that
/// takes too long.
///
/// Each hint is a bit that depends on registers alone, and is thought to be always set. One of the form
/// `register == value` or `unless | register == value` lets the logic read that value in place of the register, so that
/// equal datapaths merge. Such hints are applied in order.
pub fn check_safety(machine: &Machine, bad: NodeId, hints: &[NodeId], limits: &Limits) -> Safety {
    decide(machine, bad, hints, limits, true)
}

/// As [`check_safety`], for a caller that has no use for the shortest run.
pub fn check_safety_by_any_run(
    machine: &Machine,
    bad: NodeId,
    hints: &[NodeId],
    limits: &Limits,
) -> Safety {
    decide(machine, bad, hints, limits, false)
}

fn decide(
    machine: &Machine,
    bad: NodeId,
    hints: &[NodeId],
    limits: &Limits,
    wants_shortest: bool,
) -> Safety {
    let (system, places) = match System::new(machine, bad, hints) {
        Ok(lowered) => lowered,
        Err(reason) => return Safety::Unknown { safe_steps: 0, reason },
    };
    let mut search = Search::new(&system, *limits, wants_shortest);
    let proof = search.run();
    let safe_steps = search.safe_steps;
    let reason = match (search.failure, proof) {
        (Some(trace), _) => {
            let trace = tidying::clear_inputs(&system, trace);
            let run = places.run(machine, &system, &trace, safe_steps);
            if run.reaches(machine, bad) && safe_steps < run.len() {
                return Safety::Refuted(run);
            }
            let reason = "a failure was found that does not replay, which is a fault of the prover";
            return Safety::Unknown { safe_steps: 0, reason: reason.to_owned() };
        }
        (None, Some(proof)) => match proof.check(limits.clock) {
            Some(true) => return Safety::Proved,
            Some(false) => {
                let reason =
                    "a proof was found that fails its check, which is a fault of the prover";
                return Safety::Unknown { safe_steps: 0, reason: reason.to_owned() };
            }
            None => limits.clock.gave_up(),
        },
        (None, None) if limits.clock.is_late() => limits.clock.gave_up(),
        (None, None) => "no answer within the effort allowed".to_owned(),
    };
    Safety::Unknown { safe_steps, reason }
}

/// The methods of proof, on a system with some invariant.
struct Attempt {
    system: System,
    pdr: Pdr,
}

struct Search<'a> {
    limits: Limits<'a>,
    wants_shortest: bool,
    /// Relations among words can be the key to a proof or only a burden, so IC3 runs without them and with them.
    attempts: Vec<Attempt>,
    miner: Option<Miner>,
    /// As the first attempt reduces it.
    reduced: Rc<System>,
    bounded: BoundedSearch<'a>,
    /// For the last attempt.
    induction: Induction<'a>,
    safe_steps: usize,
    /// The shortest so far.
    failure: Option<Trace>,
}

impl<'a> Search<'a> {
    fn new(system: &System, limits: Limits<'a>, wants_shortest: bool) -> Search<'a> {
        let reduced = Rc::new(system.reduced());
        Search {
            limits,
            wants_shortest,
            attempts: vec![Attempt { system: system.clone(), pdr: Pdr::new(reduced.clone()) }],
            miner: Some(Miner::new(system.clone(), Reach::Bits, CONFLICTS_PER_GUESS)),
            bounded: BoundedSearch::new(reduced.clone(), limits.clock),
            induction: Induction::new(reduced.clone(), limits.clock),
            reduced,
            safe_steps: 0,
            failure: None,
        }
    }

    /// With no proof, `failure` says whether there is an answer.
    fn run(&mut self) -> Option<Certificate> {
        let (clock, mut last_round) = (self.limits.clock, u32::MAX);
        for round in 0..self.limits.effort.unwrap_or(u32::MAX) {
            let work = |round: u32| FIRST_ROUND_WORK << round.min(40);
            if self.failure.is_none() {
                self.report("simulating");
                let mut budget = Budget::new(work(round.min(LAST_SIMULATION_ROUND)) / 4, clock);
                let found = simulation::search(&self.reduced, round.into(), &mut budget);
                self.note(found);
            }
            if let Some(proof) = self.take_turns(work(round)) {
                return Some(proof);
            }
            if self.failure.is_some() {
                last_round =
                    last_round.min(LAST_ROUND_TO_SHORTEN.max(round + EXTRA_ROUNDS_TO_SHORTEN));
            }
            if self.is_refuted() || round >= last_round || clock.is_late() {
                break;
            }
        }
        None
    }

    fn take_turns(&mut self, work: u64) -> Option<Certificate> {
        let clock = self.limits.clock;
        if self.failure.is_none() {
            self.report("guessing invariants");
            self.mine(&mut Budget::new(6 * work, clock));
            self.report("trying induction");
            if let Some(steps) =
                self.induction.run(self.safe_steps, &mut Budget::new(work / 2, clock))
            {
                let system = self.attempts.pop()?.system;
                return Some(Certificate { system, steps });
            }
        }
        if !self.is_refuted() {
            self.report("searching step by step");
            let found = self.bounded.run(&mut self.safe_steps, &mut Budget::new(work, clock));
            self.note(found);
        }
        for at in (0..self.attempts.len()).rev() {
            if self.is_refuted() {
                break;
            }
            self.report("running IC3");
            let (pdr, is_exact) = (&mut self.attempts[at].pdr, self.failure.is_some());
            let outcome = pdr.run(is_exact, &mut Budget::new(work, clock));
            self.safe_steps = self.safe_steps.max(pdr.safe_steps());
            match outcome {
                pdr::Outcome::Unreachable(cubes) => {
                    return Some(Certificate::excluding(
                        self.attempts.swap_remove(at).system,
                        &cubes,
                    ));
                }
                pdr::Outcome::Fails(trace) => self.note(Some(trace)),
                pdr::Outcome::Paused => {}
            }
        }
        None
    }

    /// Gives the miner its turn. What it finds starts a new attempt.
    fn mine(&mut self, budget: &mut Budget) {
        let Some(miner) = &mut self.miner else { return };
        let Some(system) = miner.run(budget) else { return };
        let reach = miner.reach;
        self.miner = miner.successor(&system);
        let known = self.attempts.last().map_or(0, |last| last.system.invariant.len());
        if system.invariant.len() == known {
            return;
        }
        let reduced = Rc::new(system.reduced());
        self.induction = Induction::new(reduced.clone(), self.limits.clock);
        self.attempts.truncate(usize::from(reach != Reach::Bits));
        self.attempts.push(Attempt { system, pdr: Pdr::new(reduced.clone()) });
        if reach == Reach::Bits {
            self.bounded = BoundedSearch::new(reduced.clone(), self.limits.clock);
            self.reduced = reduced;
        }
    }

    fn note(&mut self, found: Option<Trace>) {
        let Some(mut trace) = found else { return };
        tidying::end_at_failure(&self.reduced, &mut trace);
        if trace.inputs.len() > self.safe_steps + 1 {
            trace = tidying::delete_steps(&self.reduced, trace);
        }
        if self.failure.as_ref().is_none_or(|known| trace.inputs.len() < known.inputs.len()) {
            self.failure = Some(trace);
        }
    }

    /// Whether a failure is known, and no better one is wanted or possible.
    fn is_refuted(&self) -> bool {
        let is_best = |trace: &Trace| trace.inputs.len() <= self.safe_steps + 1;
        self.failure.as_ref().is_some_and(|trace| !self.wants_shortest || is_best(trace))
    }

    fn report(&self, activity: &str) {
        let found = self.failure.as_ref().map(|trace| format!(", one in {}", trace.inputs.len()));
        self.limits.clock.report(&format!(
            "{activity}; no failure in {} steps{}",
            self.safe_steps,
            found.unwrap_or_default()
        ));
    }
}
