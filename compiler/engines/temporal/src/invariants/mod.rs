//! Finds invariants by guessing.
//!
//! The guesses start as strong as simulation allows. A step that breaks one is then treated as one more sample, which
//! weakens them, until what is left is inductive.

mod arithmetic;
mod classes;
mod guesses;
mod linear;
mod ranges;
mod rings;
mod step;

use dslx_gates::Lit;
use dslx_prove::Sat;
use rustc_hash::FxHashSet;

use self::guesses::{Guess, Guesses};
pub(crate) use self::step::InductionStep;
use crate::budget::Budget;
use crate::search::simulation::{Stimulus, advance, evaluate, everywhere, work_per_step};
use crate::system::{Claims, System};
use crate::tuning::{
    BUILT_GATES_PER_UNIT, COUNTEREXAMPLES_PER_PASS, FEW_WORDS, SAMPLED_STEPS,
    STEPS_AFTER_COUNTEREXAMPLE,
};

/// What is guessed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// The caller's hints, latches that are constant or equal, and the range of each word.
    Bits,
    /// Also relations among words.
    Words,
    /// Also those that hold while a flag or a small word has some value. That costs too much for all words of a large
    /// design.
    Guarded,
}

pub(crate) struct Miner {
    pub reach: Reach,
    system: System,
    conflicts_per_guess: u64,
    /// Whether the miner before it, with the same limit, has dropped a guess as too hard.
    follows_failure: bool,
    /// Made in the first turn.
    sampler: Option<Sampler>,
}

struct Sampler {
    guesses: Guesses,
    stimulus: Stimulus,
}

/// One try to prove the guesses as they stand.
struct Pass {
    /// Its invariant has the guesses too.
    system: System,
    /// Those that no sample has broken since, each with its literal.
    standing: Vec<(Guess, Lit)>,
}

impl Miner {
    pub fn new(system: System, reach: Reach, conflicts_per_guess: u64) -> Miner {
        Miner { reach, system, conflicts_per_guess, follows_failure: false, sampler: None }
    }

    /// The miner to run next, on the system that this one gave, if any could find more.
    pub fn successor(&self, system: &System) -> Option<Miner> {
        let has_given_up = self.follows_failure
            || self.sampler.as_ref().is_some_and(|own| own.guesses.has_given_up());
        let conflicts = self.conflicts_per_guess;
        let first = if system.words.len() > FEW_WORDS { Reach::Words } else { Reach::Guarded };
        let (reach, conflicts) = match self.reach {
            Reach::Bits => (first, conflicts),
            Reach::Words => (Reach::Guarded, conflicts),
            Reach::Guarded if has_given_up => (first, conflicts.saturating_mul(8)),
            Reach::Guarded => return None,
        };
        let mut miner = Miner::new(system.clone(), reach, conflicts);
        miner.follows_failure =
            has_given_up && reach == Reach::Guarded && self.reach == Reach::Words;
        Some(miner)
    }

    /// The system with a stronger invariant, or `None` if that takes another turn.
    pub fn run(&mut self, budget: &mut Budget) -> Option<System> {
        let sampler = self.sampler.get_or_insert_with(|| {
            let guesses = Guesses::new(&mut self.system, self.reach);
            let system = &self.system;
            let mut stimulus = Stimulus::new(system, 0);
            let state = stimulus.start(system);
            let mut sampler = Sampler { guesses, stimulus };
            let mut pass = Pass { system: system.clone(), standing: Vec::new() };
            sampler.sample(&mut pass, state, SAMPLED_STEPS, budget);
            sampler.guesses.settle();
            sampler
        });
        while !budget.is_spent() {
            let mut pass = Pass::new(&self.system, &sampler.guesses);
            budget.spend(3 * pass.system.aig.gate_count() as u64 / BUILT_GATES_PER_UNIT);
            let count = pass.standing.len();
            sampler.check_start(&mut pass, budget)?;
            if pass.standing.len() == count {
                sampler.check_step(&mut pass, self.conflicts_per_guess, budget)?;
            }
            if pass.standing.len() == count {
                let mut system = pass.system;
                system.hints = without(&system.hints, &system.invariant);
                system.prune();
                return Some(system);
            }
        }
        None
    }
}

fn without(claims: &Claims, known: &Claims) -> Claims {
    let definitions = FxHashSet::from_iter(&known.definitions);
    let facts = FxHashSet::from_iter(&known.facts);
    Claims {
        definitions: claims
            .definitions
            .iter()
            .filter(|own| !definitions.contains(own))
            .copied()
            .collect(),
        facts: claims.facts.iter().filter(|own| !facts.contains(own)).copied().collect(),
    }
}

impl Pass {
    fn new(system: &System, guesses: &Guesses) -> Pass {
        let (mut system, mut standing) = (system.clone(), Vec::new());
        let mut known = FxHashSet::from_iter(system.invariant.facts.iter().copied());
        known.insert(Lit::TRUE);
        for guess in guesses.current() {
            let holds = guesses.literal(&guess, &mut system.aig);
            match guess {
                _ if !known.insert(holds) => continue,
                Guess::Defines(definition) => system.invariant.definitions.push(definition),
                _ => system.invariant.facts.push(holds),
            }
            standing.push((guess, holds));
        }
        Pass { system, standing }
    }
}

impl Sampler {
    /// Simulates from states that the final invariant must allow, and weakens the guesses to allow all that follow.
    fn sample(&mut self, pass: &mut Pass, mut state: Vec<u64>, steps: usize, budget: &mut Budget) {
        let system = &pass.system;
        for step in 0..steps {
            let values = evaluate(system, &state, &self.stimulus.inputs(system));
            // Words cost far more to look at than bits do, so the lanes take turns.
            let chosen = if step == 0 { u64::MAX } else { 0x0101_0101_0101_0101 << (step % 8) };
            budget.spend(work_per_step(system) + self.guesses.observe(&values, chosen));
            pass.standing.retain(|(_, holds)| holds.value(&values) & chosen == chosen);
            let goes_on = system.constraint.value(&values) & !system.bad.value(&values);
            advance(system, &mut state, &values, goes_on);
            if budget.clock.is_late() {
                break;
            }
        }
    }

    /// Weakens the guesses that some first state breaks. `None` if the time is up.
    fn check_start(&mut self, pass: &mut Pass, budget: &mut Budget) -> Option<()> {
        // Simulation has seen the only one.
        if pass.system.latches.iter().all(|latch| latch.init.is_some()) {
            return Some(());
        }
        let (mut aig, mut sat) = (pass.system.aig.clone(), Sat::new(budget.clock));
        pass.system.initial_literals().for_each(|lit| sat.add_clause(&aig, &[lit]));
        loop {
            let all = aig.all(&Vec::from_iter(pass.standing.iter().map(|own| own.1)));
            if !budget.solve(&mut sat, &aig, &[!all], u64::MAX)? {
                return Some(());
            }
            let latches = 0..pass.system.latches.len();
            let state = latches.map(|at| everywhere(sat.value(pass.system.latch(at)))).collect();
            self.sample(pass, state, STEPS_AFTER_COUNTEREXAMPLE, budget);
        }
    }

    /// Weakens or drops some of the guesses that one step can break, if there are any. `None` if the time is up.
    fn check_step(&mut self, pass: &mut Pass, conflicts: u64, budget: &mut Budget) -> Option<()> {
        let mut step = InductionStep::new(pass.system.clone(), budget.clock);
        let mut counterexamples = 0;
        // One query for all is quickest, unless some guess is hard.
        while counterexamples < COUNTEREXAMPLES_PER_PASS {
            let goals = Vec::from_iter(pass.standing.iter().map(|own| step.later(own.1)));
            let all = step.aig.all(&goals);
            match budget.solve(&mut step.sat, &step.aig, &[!all], conflicts / 4) {
                Some(true) => {
                    self.sample(pass, step.successor(), STEPS_AFTER_COUNTEREXAMPLE, budget)
                }
                Some(false) => return Some(()),
                None => break,
            }
            counterexamples += 1;
        }
        if counterexamples > 0 {
            return Some(());
        }
        for (guess, holds) in pass.standing.clone() {
            let goal = step.later(holds);
            if goal == Lit::TRUE
                || counterexamples > 0 && !pass.standing.iter().any(|own| own.1 == holds)
            {
                continue;
            }
            match budget.solve(&mut step.sat, &step.aig, &[!goal], conflicts) {
                Some(true) => {
                    self.sample(pass, step.successor(), STEPS_AFTER_COUNTEREXAMPLE, budget);
                    counterexamples += 1;
                }
                Some(false) => {}
                None if budget.clock.is_late() => return None,
                None => {
                    self.guesses.give_up(guess);
                    pass.standing.retain(|own| own.1 != holds);
                }
            }
            if budget.is_spent() {
                return None;
            }
        }
        Some(())
    }
}
