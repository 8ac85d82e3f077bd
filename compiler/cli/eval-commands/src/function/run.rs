//! Runs every engine on every input, and compares.

use std::fmt::Write;
use std::ops::{ControlFlow, Range};

use dslx_bits::{FormatPreference, Value};
use dslx_eval::{BATCH_SIZE, Failure, Sweep};
use dslx_frame::{Error, Progress, Result, write_stdout};

use super::engine::{Engine, Runner};
use super::inputs::{Drawer, Inputs};
use crate::describe_failure;

/// A thread's share of the work, in interpreted nodes: a few milliseconds.
const STEPS_PER_CHUNK: u64 = 200_000;
const STEPS_PER_NATIVE_CHUNK: u64 = 5_000_000;

pub(super) struct Evaluation<'a> {
    pub inputs: &'a Inputs,
    pub engines: &'a [Engine<'a>],
    /// None, one for all runs, or one for each.
    pub expected: &'a [Value],
    pub prints_results: bool,
    pub prints_traces: bool,
}

/// What a range of runs prints, up to its first failure.
#[derive(Default)]
struct Output {
    results: String,
    traces: String,
}

struct Worker<'a> {
    evaluation: &'a Evaluation<'a>,
    drawer: Drawer<'a>,
    runners: Vec<Runner<'a>>,
}

impl<'a> Evaluation<'a> {
    /// `steps` is the cost of one run.
    pub fn run(&'a self, steps: u64, threads: usize) -> Result {
        let is_native = self.engines.iter().all(|engine| engine.native.is_some());
        let chunk = (if is_native { STEPS_PER_NATIVE_CHUNK } else { STEPS_PER_CHUNK }
            / steps.max(100))
        .max(1);
        let is_batched = self.engines.iter().any(|engine| engine.takes_batches);
        let chunk = if is_batched { chunk.next_multiple_of(BATCH_SIZE as u64) } else { chunk };
        let (count, mut progress) = (self.inputs.count(), Progress::default());
        let make_worker = || {
            let mut worker = None;
            move |range| {
                let mut output = Output::default();
                let result = self.work(&mut worker, range, &mut output);
                (output, result)
            }
        };
        let read = |done, (output, result): (Output, Result)| {
            if !self.prints_results && !self.prints_traces {
                progress.show(done, count);
            }
            eprint!("{}", output.traces);
            write_stdout(output.results)
                .and(result)
                .map_or_else(ControlFlow::Break, ControlFlow::Continue)
        };
        Sweep { count, chunk, threads }.run(make_worker, read).break_value().map_or(Ok(()), Err)
    }

    fn work(
        &'a self,
        worker: &mut Option<Worker<'a>>,
        range: Range<u64>,
        output: &mut Output,
    ) -> Result {
        let worker = match worker {
            Some(worker) => worker,
            None => worker.insert(Worker {
                evaluation: self,
                drawer: self.inputs.drawer(self.engines[0].compiler),
                runners: self.engines.iter().map(Engine::start).collect(),
            }),
        };
        range.clone().step_by(BATCH_SIZE).try_for_each(|first| {
            worker.run_batch(first..range.end.min(first.saturating_add(BATCH_SIZE as u64)), output)
        })
    }

    fn miscompare(&self, index: u64, arguments: &[Value], sides: [(&str, String); 2]) -> Error {
        let sides = sides.map(|(name, outcome)| format!("\n  {name}: {outcome}")).concat();
        Error::input(format!("Miscompare for input[{index}] \"{}\"{sides}", show_all(arguments)))
    }
}

impl Worker<'_> {
    fn run_batch(&mut self, range: Range<u64>, output: &mut Output) -> Result {
        self.runners.iter_mut().for_each(|runner| _ = runner.refresh());
        if self.passes_unseen(range.start) {
            return Ok(());
        }
        let calls =
            range.clone().map(|index| self.drawer.arguments(index)).collect::<Result<Vec<_>>>()?;
        self.runners.iter_mut().for_each(|runner| runner.prepare(&calls));
        range.zip(calls.iter().enumerate()).try_for_each(|(index, (sample, arguments))| {
            for runner in self.runners.iter_mut().filter(|runner| runner.samples.is_none()) {
                if runner.refresh() {
                    runner.prepare(&calls);
                }
            }
            self.run_one(index, sample, arguments, output)
        })
    }

    /// Where nothing is printed, a batch that agrees and fails no assertion needs no values to be made.
    fn passes_unseen(&mut self, first: u64) -> bool {
        let Evaluation { inputs, expected, prints_results, .. } = self.evaluation;
        let passes = |runner: &mut Runner| {
            runner.samples.as_mut().is_some_and(|samples| {
                inputs.fill(first, samples.as_mut()) && {
                    samples.run();
                    samples.first_failure().is_none()
                }
            })
        };
        if *prints_results || !expected.is_empty() || !self.runners.iter_mut().all(passes) {
            return false;
        }
        let results =
            |at: usize| self.runners[at].samples.as_ref().map(|samples| samples.result_bytes());
        (1..self.runners.len()).all(|at| results(at) == results(0))
    }

    fn run_one(
        &mut self,
        index: u64,
        sample: usize,
        arguments: &[Value],
        output: &mut Output,
    ) -> Result {
        let evaluation = self.evaluation;
        let (reference, others) = (&evaluation.engines[0], &evaluation.engines[1..]);
        let describe =
            |engine: &Engine, outcome: &std::result::Result<Value, Failure>| match outcome {
                Ok(value) => show(value),
                Err(failure) => describe_failure(engine.package, failure),
            };
        let outcome = self.runners[0].result(sample, arguments);
        for trace in self.runners[0]
            .evaluator
            .take_events()
            .traces
            .iter()
            .filter(|_| evaluation.prints_traces)
        {
            writeln!(output.traces, "{}", trace.message)?;
        }
        for (engine, runner) in others.iter().zip(&mut self.runners[1..]) {
            let theirs = runner.result(sample, arguments);
            runner.evaluator.take_events();
            if theirs.as_ref().ok() != outcome.as_ref().ok() {
                return Err(evaluation.miscompare(
                    index,
                    arguments,
                    [
                        (&reference.name, describe(reference, &outcome)),
                        (&engine.name, describe(engine, &theirs)),
                    ],
                ));
            }
        }
        let Ok(result) = &outcome else {
            return Err(Error::input(format!(
                "{}\n  for input[{index}] \"{}\"",
                describe(reference, &outcome),
                show_all(arguments)
            )));
        };
        if evaluation.prints_results {
            writeln!(output.results, "{}", show(result))?;
        }
        match evaluation.expected.get(index as usize).or(evaluation.expected.last()) {
            Some(expected) if expected != result => Err(evaluation.miscompare(
                index,
                arguments,
                [("actual", show(result)), ("expected", show(expected))],
            )),
            _ => Ok(()),
        }
    }
}

fn show(value: &Value) -> String {
    value.format(FormatPreference::Hex)
}

fn show_all(arguments: &[Value]) -> String {
    arguments.iter().map(show).collect::<Vec<_>>().join("; ")
}
