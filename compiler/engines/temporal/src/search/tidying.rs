//! Makes a failing run easier to read. Each lane of a simulation tries another change to it.

use super::simulation::{advance, evaluate, everywhere, input_number, work_per_step};
use crate::system::{System, Trace};
use crate::tuning::TIDYING_WORK;

/// For each step, the lanes that fail in it for the first time.
fn failures(
    system: &System,
    start: &[bool],
    steps: usize,
    inputs: impl Fn(usize) -> Vec<u64>,
) -> Vec<u64> {
    let (mut state, mut alive) = (Vec::from_iter(start.iter().copied().map(everywhere)), u64::MAX);
    let step = |step| {
        let values = evaluate(system, &state, &inputs(step));
        alive &= system.constraint.value(&values);
        let failing = alive & system.bad.value(&values);
        alive &= !failing;
        advance(system, &mut state, &values, u64::MAX);
        failing
    };
    (0..steps).map(step).collect()
}

/// How many simulations of the whole trace there is time for.
fn trials(system: &System, trace: &Trace) -> u64 {
    TIDYING_WORK / (work_per_step(system) * trace.inputs.len() as u64)
}

/// Drops the steps after the first bad one.
pub(super) fn end_at_failure(system: &System, trace: &mut Trace) {
    let inputs = |step: usize| trace.inputs[step].iter().copied().map(everywhere).collect();
    let failing = failures(system, &trace.start, trace.inputs.len(), inputs);
    if let Some(last) = failing.iter().position(|&lanes| lanes != 0) {
        trace.inputs.truncate(last + 1);
    }
}

/// Deletes stretches of steps, ever shorter ones, as long as the run still fails.
pub(super) fn delete_steps(system: &System, mut trace: Trace) -> Trace {
    let mut size = trace.inputs.len() / 2;
    for trial in 0..trials(system, &trace) as usize {
        size = size.min(trace.inputs.len() - 1);
        if size == 0 {
            break;
        }
        let steps = trace.inputs.len() - size;
        let first_deleted = |lane: usize| (lane * steps + trial % steps) / 64;
        let inputs = |step: usize| {
            let has_skipped =
                (0..64).fold(0, |all, lane| all | u64::from(first_deleted(lane) <= step) << lane);
            let pairs = trace.inputs[step].iter().zip(&trace.inputs[step + size]);
            pairs
                .map(|(&own, &later)| {
                    everywhere(own) & !has_skipped | everywhere(later) & has_skipped
                })
                .collect()
        };
        let failing = failures(system, &trace.start, steps, inputs);
        match failing.iter().position(|&lanes| lanes != 0) {
            Some(last) => {
                let first = first_deleted(failing[last].trailing_zeros() as usize);
                trace.inputs.drain(first..first + size);
                trace.inputs.truncate(last + 1);
            }
            None => size /= 2,
        }
    }
    trace
}

/// Clears the inputs that the failure does not need: first each in all steps, and then in each step.
pub(super) fn clear_inputs(system: &System, mut trace: Trace) -> Trace {
    let steps = trace.inputs.len();
    let stretches = std::iter::once(0..steps).chain((0..steps).map(|step| step..step + 1));
    let mut changes =
        stretches.flat_map(|own| system.input_words.iter().map(move |word| (own.clone(), word)));
    let mut batch = Vec::new();
    for _ in 0..trials(system, &trace) {
        let has_effect = |(stretch, word): &(std::ops::Range<usize>, &Vec<_>)| {
            let is_set =
                |step: usize| word.iter().any(|&lit| trace.inputs[step][input_number(system, lit)]);
            stretch.clone().any(is_set)
        };
        batch.extend(changes.by_ref().filter(has_effect).take(64 - batch.len()));
        if batch.is_empty() {
            break;
        }
        // Each lane makes one change more than the lane before it.
        let inputs = |step: usize| {
            let mut inputs = Vec::from_iter(trace.inputs[step].iter().copied().map(everywhere));
            for (lane, (_, word)) in
                batch.iter().enumerate().filter(|(_, own)| own.0.contains(&step))
            {
                word.iter().for_each(|&lit| inputs[input_number(system, lit)] &= (1 << lane) - 1);
            }
            inputs
        };
        let harmless =
            failures(system, &trace.start, steps, inputs)[steps - 1].trailing_ones() as usize;
        for (stretch, word) in batch.drain(..(harmless + 1).min(batch.len())).take(harmless) {
            for step in stretch {
                word.iter().for_each(|&lit| trace.inputs[step][input_number(system, lit)] = false);
            }
        }
    }
    trace
}
