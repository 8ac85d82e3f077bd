//! Runs two designs on the interpreters. Nothing is refuted but by what is seen here.

mod counterexample;
mod hardware;
mod polls;
mod procs;

use dslx_bits::Bits;
use dslx_ir::Direction;
use dslx_prove::Limits;

use crate::logic::Dice;
use crate::source::fields;
use crate::subject::{Kind, Subject};
use crate::tuning::{CYCLES_PER_VALUE, DRAINING_CYCLES, RANDOM_RUNS};
pub use counterexample::{Counterexample, Fault};

/// What the neighbours of a design do.
#[derive(Clone)]
pub struct Stimulus {
    /// By channel. An output's are not used.
    pub streams: Vec<Vec<Bits>>,
    /// Whether zeros follow them for ever.
    pub is_endless: bool,
    /// How often a neighbour stalls, until the streams are over. It also seeds the stalls.
    pub stall_percent: u64,
    /// For so many cycles at the start, no output is taken.
    pub jam: usize,
}

/// What one channel did in a run.
#[derive(Clone, Default)]
struct History {
    /// Each value, with the cycle in which an input was first on offer or an output was taken.
    values: Vec<(usize, Bits)>,
    /// The cycles in which the neighbour stalled.
    stalls: Vec<usize>,
    /// It is certain that no more values come, since the design is back in a state that it has had.
    is_over: bool,
}

impl Stimulus {
    fn value(&self, channel: usize, at: usize, width: u32) -> Option<Bits> {
        self.streams[channel].get(at).cloned().or(self.is_endless.then(|| Bits::zero(width)))
    }

    /// The most cycles that the streams get.
    fn cycles(&self) -> usize {
        self.jam + CYCLES_PER_VALUE * (1 + self.streams.iter().map(Vec::len).max().unwrap_or(0))
    }

    fn all_cycles(&self) -> usize {
        self.cycles() + DRAINING_CYCLES
    }
}

/// Finds a state that repeats, by keeping one at distances that double.
struct Lasso<T> {
    kept: Option<(T, Vec<usize>)>,
    steps: usize,
}

impl<T: PartialEq> Lasso<T> {
    fn new() -> Lasso<T> {
        Lasso { kept: None, steps: 0 }
    }

    /// If the state is the kept one, marks the channels that have been quiet since, and returns true.
    fn closes(&mut self, state: T, histories: &mut [History]) -> bool {
        if let Some((_, counts)) = self.kept.as_ref().filter(|(kept, _)| *kept == state) {
            histories
                .iter_mut()
                .zip(counts)
                .for_each(|(each, &count)| each.is_over = each.values.len() == count);
            return true;
        }
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.kept = Some((state, histories.iter().map(|each| each.values.len()).collect()));
        }
        false
    }
}

fn run(subject: &Subject, stimulus: &Stimulus, limits: Limits) -> Option<Vec<History>> {
    match &subject.kind {
        Kind::Procs { top, links, .. } => procs::run(subject, *top, links, stimulus, limits),
        Kind::Hardware { top, terminals, levels, .. } => {
            hardware::run(&subject.package, *top, terminals, levels, stimulus, limits)
        }
    }
}

/// Whether a run can show that the two differ. If one polls, two runs that differ may both be right.
pub fn can_judge(subjects: [&Subject; 2], hardware_polls: bool) -> bool {
    match subjects.map(|subject| &subject.kind) {
        [Kind::Hardware { .. }, Kind::Hardware { .. }] => !hardware_polls,
        [Kind::Procs { elaborated, .. }, Kind::Hardware { .. }]
        | [Kind::Hardware { .. }, Kind::Procs { elaborated, .. }]
            if elaborated.instances.len() == 1 =>
        {
            true
        }
        _ => !subjects.iter().any(|subject| subject.polls()),
    }
}

fn judge(subjects: [&Subject; 2], stimulus: &Stimulus, limits: Limits) -> Option<Counterexample> {
    if let Some(source) = subjects.iter().position(|subject| subject.polls()) {
        let seen = run(subjects[1 - source], stimulus, limits).filter(|_| stimulus.is_endless)?;
        let (channel, place) = polls::unexplained(subjects[source], stimulus, &seen, limits)?;
        let found = Counterexample::new(subjects, &[seen.clone(), seen], stimulus, channel, place);
        let Fault::Values([value, _]) = found.fault.clone() else { return None };
        return Some(Counterexample {
            fault: Fault::Unexplained { side: 1 - source, value },
            ..found
        });
    }
    let runs = [run(subjects[0], stimulus, limits)?, run(subjects[1], stimulus, limits)?];
    let mut faults = Vec::new();
    for (at, _) in subjects[0]
        .boundary
        .iter()
        .enumerate()
        .filter(|(_, each)| each.direction == Direction::Send)
    {
        let [one, other] = [&runs[0][at], &runs[1][at]];
        let agreed = one
            .values
            .iter()
            .zip(&other.values)
            .take_while(|(one, other)| one.1 == other.1)
            .count();
        let is_missing = |side: usize| {
            // When the inputs end, only hardware is known to have done all that it should.
            runs[side][at].is_over
                && (stimulus.is_endless
                    || (subjects[side].is_hardware() && !subjects[1 - side].is_hardware()))
        };
        match [one, other].map(|history| history.values.get(agreed).is_some()) {
            [true, true] => faults.push((false, agreed, at)),
            [true, false] if is_missing(1) => faults.push((true, agreed, at)),
            [false, true] if is_missing(0) => faults.push((true, agreed, at)),
            _ => {}
        }
    }
    let (_, place, channel) = faults.into_iter().min()?;
    Some(Counterexample::new(subjects, &runs, stimulus, channel, place))
}

/// Tries these values, with nothing stalling.
pub fn replay(
    subjects: [&Subject; 2],
    streams: Vec<Vec<Bits>>,
    limits: Limits,
) -> Option<Counterexample> {
    let stimulus = Stimulus { streams, is_endless: true, stall_percent: 0, jam: 0 };
    let finite = Stimulus { is_endless: false, ..stimulus.clone() };
    judge(subjects, &stimulus, limits).or_else(|| judge(subjects, &finite, limits))
}

/// Tries random values and stalls, in so many runs. Without a difference, it gives the most values that a run had.
pub fn search(
    subjects: [&Subject; 2],
    runs: usize,
    thresholds: Vec<u64>,
    limits: Limits,
) -> Result<Counterexample, usize> {
    let typed = &subjects[usize::from(subjects[0].is_hardware())].boundary;
    let (mut dice, mut longest) = (Dice::new(1, thresholds), 0);
    for (run, (length, stall_percent, jam)) in RANDOM_RUNS.into_iter().enumerate().take(runs) {
        let mut value = |widths: &[u32]| {
            // Every other run has only uniform values, and the rest mostly special ones.
            let lane = if run % 2 == 0 { 0 } else { 16 + dice.below(48) as u32 };
            Bits::concat_all(&Vec::from_iter(
                widths.iter().rev().map(|&width| dice.number(width, lane)),
            ))
        };
        let streams = typed
            .iter()
            .map(|each| fields(&each.ty))
            .map(|widths| (0..length).map(|_| value(&widths)).collect());
        let streams: Vec<Vec<Bits>> = streams.collect();
        for is_endless in [true, false].into_iter().take(if run < 2 { 2 } else { 1 }) {
            let stimulus = Stimulus { streams: streams.clone(), is_endless, stall_percent, jam };
            if let Some(found) = judge(subjects, &stimulus, limits) {
                let calm = Stimulus { stall_percent: 0, jam: 0, ..stimulus };
                return Ok(judge(subjects, &calm, limits).unwrap_or(found));
            }
        }
        if limits.is_late() {
            break;
        }
        longest = longest.max(length);
    }
    Err(longest)
}
