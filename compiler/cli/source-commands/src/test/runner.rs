//! Gives the tests their engines and their threads.

use std::thread;

use dslx_diag::{SourceMap, Style};
use dslx_frame::{Result, message_style};
use dslx_hir::{Program, Test};
use dslx_interp::Evaluator;
use dslx_testing::{
    Engine, IrBackend, IrEngine, Log, Outcome, Recording, Settings, SourceEngine, Stimulus,
    run_test,
};

use super::console::{Message, Transcript};
use super::pool::{Desk, Report, run_in_order};
use super::{Plan, Software};

pub(super) struct Runner<'a> {
    pub program: &'a Program,
    pub sources: &'a SourceMap,
    pub tests: Vec<&'a Test>,
    pub settings: Settings,
    pub recording: Recording,
    pub stimulus: Stimulus<'a>,
}

/// What a test leaves behind.
pub(super) struct Ending {
    pub outcome: Outcome,
    pub waveform: Option<String>,
}

impl Runner<'_> {
    /// Gives `read` the reports of the tests in their order. The result has the counts for coverage.
    pub fn run(
        &self,
        plan: Plan<'_>,
        threads: usize,
        read: &mut dyn FnMut(Report<Ending>) -> Result,
    ) -> Result<Evaluator> {
        let count = self.tests.len();
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        let threads = if threads == 0 && count > 1 { cores() } else { threads }.min(count);
        if let (Plan::Software(software), 2..) = (plan, threads) {
            let work = |desk: Desk<Ending>| {
                let serve =
                    |engine: &mut dyn Engine| desk.serve(|at, send| self.run_one(at, engine, send));
                self.with_engine(Plan::Software(software), serve).1
            };
            let evaluators = run_in_order(count, threads, work, &mut *read)?;
            let add = |mut all: Evaluator, other: Evaluator| {
                all.add_coverage(&other);
                all
            };
            if let Some(all) = evaluators.into_iter().reduce(add) {
                return Ok(all);
            }
        }
        let (result, evaluator) = self.with_engine(plan, |engine| {
            (0..count).try_for_each(|at| {
                // Only an ending can fail to be read.
                let ending =
                    self.run_one(at, engine, &mut |message| _ = read(Report::Message(message)));
                read(Report::Ended(ending))
            })
        });
        result.map(|()| evaluator)
    }

    fn with_engine<T>(
        &self,
        plan: Plan<'_>,
        work: impl FnOnce(&mut dyn Engine) -> T,
    ) -> (T, Evaluator) {
        let on_ir = |backend| IrEngine::new(self.program, self.sources, self.settings, backend);
        let compared = match plan {
            Plan::Software(Software::Ir(backend)) => {
                return (work(&mut on_ir(backend as &dyn IrBackend)), Evaluator::default());
            }
            Plan::Software(Software::Source { compare }) => {
                compare.map(|backend| backend as &dyn IrBackend)
            }
            Plan::Verilog(backend) => Some(backend),
        };
        let mut engine = SourceEngine::new(self.program, self.settings, self.recording);
        if let Some(backend) = compared {
            engine.compare_with(Box::new(on_ir(backend)));
        }
        (work(&mut engine), engine.into_evaluator())
    }

    fn run_one(&self, at: usize, engine: &mut dyn Engine, send: &mut dyn FnMut(Message)) -> Ending {
        let test = self.tests[at];
        let mut transcript = Transcript::start(test, self.sources, send);
        let result = run_test(self.program, test, engine, self.stimulus, &mut transcript);
        engine.take_traffic().iter().for_each(|traffic| transcript.notice(&traffic.to_string()));
        let outcome = match result {
            Ok(()) => {
                transcript.pass();
                Outcome::Passed
            }
            Err(diagnostic) => {
                transcript.fail(test, &diagnostic.render(self.sources, message_style()));
                Outcome::Failed {
                    headline: diagnostic.message.clone(),
                    details: diagnostic.render(self.sources, Style::Plain),
                }
            }
        };
        Ending { outcome, waveform: engine.take_waveform() }
    }
}
