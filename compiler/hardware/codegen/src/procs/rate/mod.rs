//! The rate of a network of procs.
//!
//! Each proc's schedule is the best for that proc alone. But a value that goes round several procs,
//! or down two paths that meet again, makes a loop that none of them can see. `model` finds the slowest
//! such loop. Wherever it passes through a proc, it gets faster if the operation at which it leaves
//! moves a stage earlier against the one at which it enters: going forwards that saves a cycle, and
//! going backwards it makes room for one more value on the way.

mod cycles;
mod model;

use std::borrow::Cow;

use dslx_ir::{Package, Proc};
use dslx_schedule::{Allowance, Gap, Leeway, reschedule};
use rustc_hash::{FxHashMap, FxHashSet};

use self::model::{Loop, Model};
use super::Scheduled;
use super::shell::Shell;
use crate::Options;
use crate::thresholds::MOST_RATE_STEPS;

/// What a better rate may cost each proc. `package` has its arithmetic as the source wrote it,
/// since that is what XLS would schedule. All procs have one clock, so the slowest sets the period.
pub fn allowances(
    package: &Package,
    shells: &[Shell],
    options: &dslx_schedule::Options,
) -> Vec<Option<Allowance>> {
    // Measured delays have nothing to do with these estimates.
    let own = |shell: &Shell| match options.feedback {
        Some(_) => None,
        None => Allowance::of(package, &package.procs[shell.proc], options),
    };
    let own = dslx_parallel::map(shells, |shell| package.procs[shell.proc].graph.len(), own);
    let period_ps = own.iter().flatten().map(|each| each.period_ps).max().unwrap_or(0);
    own.into_iter().map(|each| Some(Allowance { period_ps, ..each? })).collect()
}

/// Speeds up the slowest loop, one stage at a time, until none is slower than a cycle for each value
/// or the slowest cannot be helped. Steps that have gained nothing by then are taken back.
pub fn balance(package: &Package, shells: &[Shell], options: &Options, all: &mut [Scheduled]) {
    let Some(mut model) = Model::new(package, shells, options) else { return };
    let mut refused = FxHashSet::<(usize, Gap)>::default();
    // A proc that refuses one gap is often asked for hundreds more.
    let mut leeways = FxHashMap::<usize, Leeway>::default();
    // The steps since the rate last improved, each with the schedule that it replaced.
    let mut pending = Vec::new();
    let mut best = None;
    for _ in 0..MOST_RATE_STEPS {
        let Some(slowest) = model.slowest_loop(all) else { return };
        if slowest.rate.is_deadlock() {
            if let Some((shell, gap, earlier)) = pending.pop() {
                refused.insert((shell, gap));
                all[shell] = earlier;
            } else if !model.assume_earlier_value(&slowest) {
                return;
            }
            continue;
        }
        if best.is_none_or(|best| slowest.rate.is_faster_than(best)) {
            best = Some(slowest.rate);
            pending.clear();
        }
        let step = wanted_gaps(&slowest, all).into_iter().find_map(|(shell, gap)| {
            let leeway = leeways.get(&shell);
            if refused.contains(&(shell, gap)) || leeway.is_some_and(|it| it.rules_out(gap)) {
                return None;
            }
            let (proc, earlier) = (&package.procs[shells[shell].proc], &all[shell]);
            let schedule = with_gap(package, proc, earlier, gap);
            if schedule.is_none() {
                refused.insert((shell, gap));
                if leeway.is_none() {
                    let loosest = with_free_wiring(earlier).unwrap_or(earlier.options.clone());
                    let leeway = Leeway::of(package, proc, &loosest, &earlier.schedule);
                    leeways.extend(leeway.map(|leeway| (shell, leeway)));
                }
            }
            Some((shell, gap, schedule?))
        });
        if let Some((shell, gap, schedule)) = step {
            pending.push((shell, gap, std::mem::replace(&mut all[shell], schedule)));
            continue;
        }
        pending.drain(..).rev().for_each(|(shell, _, earlier)| all[shell] = earlier);
        best = None;
        if !model.set_aside(&slowest) {
            return;
        }
    }
    pending.into_iter().rev().for_each(|(shell, _, earlier)| all[shell] = earlier);
}

fn with_gap<'a>(
    package: &Package,
    proc: &Proc,
    earlier: &Scheduled<'a>,
    gap: Gap,
) -> Option<Scheduled<'a>> {
    let attempt = |options: Cow<'a, dslx_schedule::Options>| {
        let schedule = reschedule(package, proc, &options, &earlier.schedule, gap)?;
        Some(Scheduled { schedule, options })
    };
    attempt(earlier.options.clone()).or_else(|| attempt(with_free_wiring(earlier)?))
}

/// The wires that the unit model counts may not cost a network its rate, any more than one proc.
fn with_free_wiring<'a>(scheduled: &Scheduled) -> Option<Cow<'a, dslx_schedule::Options>> {
    let options = &*scheduled.options;
    let counts_wires = options.delay_model.is_unit() && !options.wiring_is_free;
    counts_wires
        .then(|| Cow::Owned(dslx_schedule::Options { wiring_is_free: true, ..options.clone() }))
}

/// A gap that is one stage tighter for each pass through a proc. Saving a stage comes before
/// adding one, since that saves registers too.
fn wanted_gaps(slowest: &Loop, all: &[Scheduled]) -> Vec<(usize, Gap)> {
    let tighter = |&(shell, from, to): &(usize, _, _)| {
        let stage = |node| i64::from(all[shell].schedule.stage(node));
        (shell, Gap { from, to, most: stage(to) - stage(from) - 1 })
    };
    let mut gaps = Vec::from_iter(slowest.passes.iter().map(tighter));
    gaps.sort_by_key(|(_, gap)| std::cmp::Reverse(gap.most));
    gaps
}
