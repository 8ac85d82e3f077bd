//! Searches a long quickcheck's cases in native code, on all cores.

use std::ops::{ControlFlow, Range};

use dslx_diag::SourceMap;
use dslx_eval::{
    BATCH_SIZE, CompiledBatch, Compiler, FunctionEvaluator, Sweep, Tiering, break_even_steps,
    estimate_steps,
};
use dslx_hir::{FunctionId, Program, QuickcheckCases};
use dslx_ir::{FuncId, Package, Top};
use dslx_lower::Entry;

use super::cases::Cases;
use super::domain::Domain;
use crate::Log;
use crate::compare::COMPARED_CASES;
use crate::ir_engine::convert;
use crate::tuning::STEPS_PER_CHUNK;

/// What runs the cases of a long quickcheck as native code, on several threads.
#[derive(Clone, Copy)]
pub struct Accelerator<'a> {
    /// The program's text, for the positions in the IR.
    pub sources: &'a SourceMap,
    /// Makes the native code.
    pub compiler: &'a dyn Compiler,
    /// 0 for one on each core.
    pub threads: usize,
}

pub(super) struct NativeProperty<'a> {
    accelerator: Accelerator<'a>,
    package: Package,
    function: FuncId,
    batch: Option<Box<dyn CompiledBatch>>,
    steps: u64,
}

impl<'a> Accelerator<'a> {
    /// Whether a quickcheck has so many cases that native code may take over.
    pub fn is_long(program: &Program, function: FunctionId, cases: QuickcheckCases) -> bool {
        let count = match cases {
            QuickcheckCases::Random(count) => count,
            QuickcheckCases::Exhaustive => Domain::of(program, function, &[]).size().unwrap_or(0),
        };
        count > COMPARED_CASES
    }

    /// `None` if the property does not convert to IR, or if interpreting `count` cases is quicker.
    pub(super) fn compile(
        self,
        program: &Program,
        property: FunctionId,
        count: u64,
    ) -> Option<NativeProperty<'a>> {
        let package = convert(program, self.sources, Entry::Function(property)).ok()?;
        let Some(Top::Function(function)) = package.top else { return None };
        let graph = &package.functions[function].graph;
        let steps = estimate_steps(&package, graph).max(1);
        (steps.saturating_mul(count) > break_even_steps(&package, graph)).then(|| {
            let batch = self.compiler.batch(&package, function).ok();
            NativeProperty { accelerator: self, package, function, batch, steps }
        })
    }
}

impl NativeProperty<'_> {
    /// The first case that fails.
    pub fn search(&self, cases: &Cases<'_>, log: &mut dyn Log) -> Option<u64> {
        let chunk =
            (STEPS_PER_CHUNK / self.steps.max(100)).max(1).next_multiple_of(BATCH_SIZE as u64);
        let sweep = Sweep { count: cases.count, chunk, threads: self.accelerator.threads };
        let read = |done, found: Option<u64>| {
            log.progress(done, cases.count);
            found.map_or(ControlFlow::Continue(()), ControlFlow::Break)
        };
        match &self.batch {
            Some(batch) => sweep.run(|| in_batches(batch.as_ref(), cases), read),
            None => sweep.run(|| self.one_by_one(cases), read),
        }
        .break_value()
    }

    fn one_by_one(&self, cases: &Cases<'_>) -> impl FnMut(Range<u64>) -> Option<u64> {
        let mut evaluator = FunctionEvaluator::new(&self.package, self.function);
        // What cannot be compiled is still interpreted on every core.
        let _ =
            evaluator.use_compiler(Tiering { compiler: self.accelerator.compiler, is_eager: true });
        move |mut range| {
            range.find(|&index| {
                let result = evaluator.run(&cases.domain.arguments(&cases.nth(index)));
                evaluator.take_events();
                !result.is_ok_and(|holds| holds.is_true())
            })
        }
    }
}

fn in_batches(
    batch: &dyn CompiledBatch,
    cases: &Cases<'_>,
) -> impl FnMut(Range<u64>) -> Option<u64> {
    let mut samples = batch.samples();
    move |range| {
        let found = range.clone().step_by(BATCH_SIZE).find_map(|first| {
            cases.fill(first, samples.as_mut());
            samples.run();
            Some(first + samples.first_false()? as u64)
        });
        // The last batch runs past the end.
        found.filter(|index| range.contains(index))
    }
}
