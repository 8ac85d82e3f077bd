//! Looks for a proc that waits for ever on one that keeps running.
//!
//! That is a fault only if the neighbours can do nothing about it, which no single run shows. So they are given a
//! *script*, and the question is whether a wait can outlast it, wherever it starts. If one does, a second search either
//! proves that the wait is endless or finds what ends it, and that is added to the script.

use dslx_bits::Value;
use dslx_ir::NodeId;

use super::rig::{Action, Choice, Rig, Script};
use super::{Finding, History, Search};
use crate::tuning::{LONGEST_SCRIPT, MOST_SCRIPTS, ROUNDS_FOR_A_SCRIPT, SCRIPT_CYCLES_PER_PROC};
use crate::{Safety, check_safety_by_any_run};

impl Search<'_> {
    /// It relies on there being no deadlock of procs that have stopped. The error is why it gave up.
    pub(super) fn starvation(&self, plain: &mut Rig) -> Result<Finding, String> {
        let suspects =
            Vec::from_iter(plain.operations.iter().map(|own| plain.may_starve(self.design, own)));
        if !self.is_fault(plain, &suspects) {
            return Ok(Finding::Nothing);
        }
        let stages = self.hardware.output.schedules.iter().map(|own| own.1.stage_count() as usize);
        let patience = stages.max().unwrap_or(1) + SCRIPT_CYCLES_PER_PROC * self.design.paths.len();
        let mut script = vec![(plain.willing.clone(), patience)];
        let (mut undecided, limits) = (suspects.clone(), self.limits.at_most(ROUNDS_FOR_A_SCRIPT));
        for _ in 0..MOST_SCRIPTS {
            let mut rig = Rig::new(self.hardware, self.design, Some(&script))?;
            let outlasts = outlasts(&mut rig, &suspects);
            let has_fault = rig.has_fault(self.design, &outlasts);
            let bad = rig.machine.builder.and(rig.is_last, has_fault);
            let run = match check_safety_by_any_run(&rig.machine, bad, &[], &limits) {
                Safety::Proved => return Ok(Finding::Nothing),
                Safety::Unknown { .. } => break,
                Safety::Refuted(run) => run,
            };
            let (mut history, waits) = History::of(&rig, &run, &outlasts);
            undecided.clone_from(&waits);
            let start = history.choices.len();
            match self.confirm(plain, &mut history, waits, &limits) {
                Some(waits) if self.is_fault(plain, &waits) => {
                    return Ok(Finding::Deadlock(history, waits));
                }
                Some(_) => extend(&mut script, plain, &history.choices[start..], patience),
                None => break,
            }
            if script.iter().map(|own| own.1).sum::<usize>() > LONGEST_SCRIPT {
                break;
            }
        }
        // With more time, this could have been a deadlock.
        if limits.clock.is_late() {
            return Err(format!(
                "{}; no procs can stop for good, but one might starve",
                limits.clock.gave_up()
            ));
        }
        Ok(Finding::Undecided(undecided))
    }
}

/// By operation, whether it has waited in all of the script so far. A poll has if it was tried and its proc moved nothing.
fn outlasts(rig: &mut Rig, suspects: &[bool]) -> Vec<NodeId> {
    let throughout = |rig: &mut Rig, holds: NodeId| {
        let (m, is_free) = (&mut rig.machine, rig.is_free);
        let has_held = m.flag("has_held");
        let still_holds = m.builder.and(has_held, holds);
        let next = m.builder.or(is_free, still_holds);
        m.set_next(has_held, next);
        still_holds
    };
    let each = |at: usize| {
        let (instance, action, waits) = {
            let operation = &rig.operations[at];
            (operation.instance, operation.action, operation.waits)
        };
        match action {
            _ if !suspects[at] => rig.machine.builder.bool(false),
            Action::Send | Action::Receive => throughout(rig, waits),
            Action::Poll => {
                let [rests, is_silent] =
                    [waits, rig.moves(instance)].map(|own| rig.machine.builder.not(own));
                let [has_rested, was_silent] = [rests, is_silent].map(|own| throughout(rig, own));
                rig.machine.but_not(was_silent, has_rested)
            }
        }
    };
    (0..suspects.len()).map(each).collect()
}

/// Adds what has ended one wait. To end its like too, the values that it used are then kept on offer for a while.
fn extend(script: &mut Script, rig: &Rig, escape: &[Choice], patience: usize) {
    const MOST_KEPT: usize = 2;
    let mut kept = Vec::new();
    for choice in escape {
        let willing = choice.iter().zip(&rig.is_handshake);
        let willing = Choice::from_iter(
            willing.map(|(own, &is)| if is { Value::from_bool(true) } else { own.clone() }),
        );
        if kept.len() < MOST_KEPT && willing != rig.willing && !kept.contains(&willing) {
            kept.push(willing);
        }
    }
    let length: usize = script.iter().map(|own| own.1).sum();
    script.extend(
        escape.chunk_by(|left, right| left == right).map(|own| (own[0].clone(), own.len())),
    );
    match kept.is_empty() {
        true => script.push((rig.willing.clone(), length)),
        false => script.extend(kept.into_iter().map(|choice| (choice, patience))),
    }
}
