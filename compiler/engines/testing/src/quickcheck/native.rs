//! Moves a long quickcheck to native code on all cores, as soon as there is any that is quicker than its engine.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use dslx_diag::SourceMap;
use dslx_eval::{
    BATCH_SIZE, CompiledFunction, Events, NativeCode, NativeFunction, Samples, Sweep, Tiering,
    Workload, estimate_steps,
};
use dslx_hir::{FunctionId, Program};
use dslx_ir::Top;
use dslx_lower::Entry;

use super::cases::Cases;
use crate::Log;
use crate::compare::COMPARED_CASES;
use crate::ir_engine::convert;
use crate::tuning::{LEAST_TO_COMPILE, LEAST_TO_JUDGE_PACE, STEPS_PER_CHUNK};

/// What runs the cases of a long quickcheck as native code, on several threads.
#[derive(Clone, Copy)]
pub struct Accelerator<'a> {
    /// The program's text, for the positions in the IR.
    pub sources: &'a SourceMap,
    /// Makes the native code. If it is eager, that takes over at the first case that it may.
    pub tiering: Tiering<'a>,
    /// 0 for one on each core.
    pub threads: usize,
    /// Held by the quickcheck that is using those threads. Others that run beside it go on in their engines.
    pub turn: &'a Mutex<()>,
}

/// One quickcheck's way from its engine to native code.
pub(super) struct Acceleration<'a> {
    accelerator: Accelerator<'a>,
    program: &'a Program,
    property: FunctionId,
    cases: &'a Cases<'a>,
    stage: Stage,
}

enum Stage {
    /// Nothing is compiled until the engine's pace since this time shows that it would pay.
    Timing(Instant),
    Compiling {
        native: NativeFunction,
        /// How many nodes of IR one case takes.
        steps: u64,
    },
    /// The property does not convert to IR, or does not compile.
    Refused,
}

/// What the cases that native code may take would cost at this pace.
pub(super) fn time_left(pace: Duration, done: u64, count: u64) -> Duration {
    let cases = count.saturating_sub(done.max(COMPARED_CASES));
    Duration::try_from_secs_f64(pace.as_secs_f64() * cases as f64).unwrap_or(Duration::MAX)
}

impl<'a> Acceleration<'a> {
    pub fn new(
        accelerator: Accelerator<'a>,
        program: &'a Program,
        property: FunctionId,
        cases: &'a Cases<'a>,
    ) -> Self {
        Acceleration { accelerator, program, property, cases, stage: Stage::Timing(Instant::now()) }
    }

    /// Called when the engine has passed the cases before `next`. It breaks once native code has searched the rest, with
    /// the first of them that fails.
    pub fn offer(&mut self, next: u64, log: &mut dyn Log) -> ControlFlow<Option<u64>> {
        let is_eager = self.accelerator.tiering.is_eager;
        if let Stage::Timing(start) = self.stage {
            if is_eager && next == COMPARED_CASES {
                self.stage = self.compile(None).unwrap_or(Stage::Refused);
            } else if !is_eager && next.is_power_of_two() && start.elapsed() > LEAST_TO_JUDGE_PACE {
                let pace = start.elapsed().div_f64(next as f64);
                if time_left(pace, next, self.cases.count) > LEAST_TO_COMPILE {
                    self.stage = self.compile(Some(pace)).unwrap_or(Stage::Refused);
                }
            }
        }
        let turn = self.accelerator.turn;
        if let Stage::Compiling { native, steps } = &self.stage
            && next >= COMPARED_CASES
            && native.quickest().is_some()
            && let Some(_turn) = if is_eager { turn.lock().ok() } else { turn.try_lock().ok() }
        {
            return ControlFlow::Break(self.search(native, *steps, next, log));
        }
        ControlFlow::Continue(())
    }

    fn compile(&self, to_beat: Option<Duration>) -> Option<Stage> {
        let Accelerator { sources, tiering, .. } = self.accelerator;
        let package = convert(self.program, sources, Entry::Function(self.property)).ok()?;
        let Some(Top::Function(function)) = package.top else { return None };
        let steps = estimate_steps(&package, &package.functions[function].graph);
        let workload = Workload::Batches { count: self.cases.count - COMPARED_CASES, to_beat };
        let native = NativeFunction::start(tiering, Arc::new(package), function, workload).ok()?;
        Some(Stage::Compiling { native, steps })
    }

    fn search(
        &self,
        native: &NativeFunction,
        steps: u64,
        next: u64,
        log: &mut dyn Log,
    ) -> Option<u64> {
        let (cases, batch) = (self.cases, BATCH_SIZE as u64);
        let start = next / batch * batch;
        let chunk = (STEPS_PER_CHUNK / steps.max(100)).max(1).next_multiple_of(batch);
        let earliest = &AtomicU64::new(u64::MAX);
        let make_worker = || {
            let mut worker = Worker { cases, native, earliest, current: None };
            move |range: Range<u64>| {
                let end = start + range.end;
                let mut firsts = (start + range.start..end).step_by(BATCH_SIZE);
                firsts.find_map(|first| {
                    worker.search(first.max(next)..end.min(first.saturating_add(batch)))
                })
            }
        };
        let read = |done, found: Option<u64>| {
            log.progress(start + done, cases.count);
            found.map_or(ControlFlow::Continue(()), ControlFlow::Break)
        };
        let sweep = Sweep { count: cases.count - start, chunk, threads: self.accelerator.threads };
        sweep.run(make_worker, read).break_value()
    }
}

/// One thread's part of the search.
struct Worker<'a> {
    cases: &'a Cases<'a>,
    native: &'a NativeFunction,
    /// The first failure that any thread has found. No later case matters.
    earliest: &'a AtomicU64,
    current: Option<(&'a NativeCode, Runner<'a>)>,
}

enum Runner<'a> {
    Batch(Box<dyn Samples + 'a>),
    Calls(Box<dyn CompiledFunction>),
}

impl Worker<'_> {
    /// The first case that fails, among some of one batch.
    fn search(&mut self, range: Range<u64>) -> Option<u64> {
        let code = self.native.quickest().expect("the search began with some code");
        self.current.take_if(|(known, _)| !std::ptr::eq(*known, code));
        let (_, runner) = self.current.get_or_insert_with(|| match code {
            NativeCode::Batch(batch) => (code, Runner::Batch(batch.samples())),
            NativeCode::Calls(function) => (code, Runner::Calls(function.share())),
        });
        let (cases, matters) =
            (self.cases, |index: &u64| *index < self.earliest.load(Ordering::Relaxed));
        let found = match runner {
            _ if !matters(&range.start) => None,
            Runner::Batch(samples) => {
                let first = range.start - range.start % BATCH_SIZE as u64;
                cases.fill(first, samples.as_mut());
                samples.run();
                // The last batch runs past the end.
                Some(first + samples.first_false()? as u64).filter(|&index| index < range.end)
            }
            Runner::Calls(function) => range.take_while(matters).find(|&index| {
                let arguments = cases.domain.arguments(&cases.nth(index));
                !function.run(&arguments, &mut Events::default()).is_ok_and(|holds| holds.is_true())
            }),
        };
        found.inspect(|&index| _ = self.earliest.fetch_min(index, Ordering::Relaxed))
    }
}
