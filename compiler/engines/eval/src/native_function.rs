//! Native code for a function, which gets quicker while its callers go on.

use std::sync::Arc;
use std::time::{Duration, Instant};

use dslx_bits::{Type, Value};
use dslx_ir::{FuncId, Package};

use crate::background::{Background, Mailbox};
use crate::tiering::seconds_to_compile;
use crate::tuning::{
    QUICKEST_SINGLE_CALL, SECONDS_PER_COMPILED_NODE, SECONDS_TO_START, TIMED_RUNS,
};
use crate::{
    BATCH_SIZE, BatchForm, CompiledBatch, CompiledFunction, Compiler, Events, Tiering,
    estimate_steps,
};

/// One form of a function's native code. All forms give the same results.
pub enum NativeCode {
    /// For many calls at once.
    Batch(Box<dyn CompiledBatch>),
    /// For one call at a time, with its traces.
    Calls(Box<dyn CompiledFunction>),
}

/// What a caller has in store for a function.
#[derive(Clone, Copy, Debug)]
pub enum Workload {
    /// Calls that come one by one, or whose traces matter.
    Calls,
    /// Calls that may be made in batches. Each form of code is timed, and only a quicker one is handed over.
    Batches {
        /// How many calls native code may get.
        count: u64,
        /// What one call takes without native code, if that is known.
        to_beat: Option<Duration>,
    },
}

/// The quickest code that there is for a function so far. Compiling stops when the last clone has gone.
#[derive(Clone)]
pub struct NativeFunction(Arc<Background<NativeCode>>);

impl NativeFunction {
    /// Returns at once, unless the tiering is eager. Only then can it fail, with a message for the user.
    pub fn start(
        Tiering { compiler, is_eager }: Tiering<'_>,
        package: Arc<Package>,
        function: FuncId,
        workload: Workload,
    ) -> Result<NativeFunction, String> {
        let job = Job { package, function, workload, is_eager };
        let mut outcome = Ok(());
        let background = if is_eager {
            Background::finished(|mailbox| outcome = job.run(compiler, mailbox))
        } else {
            let compiler = compiler.for_background();
            // What cannot be compiled stays interpreted.
            Background::start(move |mailbox| _ = job.run(compiler.as_ref(), mailbox))
        };
        outcome.map(|()| NativeFunction(Arc::new(background)))
    }

    /// This code, and never any other.
    pub fn of(code: NativeCode) -> NativeFunction {
        NativeFunction(Arc::new(Background::finished(|mailbox| mailbox.deliver(code))))
    }

    /// `None` while there is nothing quicker than the interpreter, which may be for ever.
    pub fn quickest(&self) -> Option<&NativeCode> {
        self.0.latest()
    }
}

struct Job {
    package: Arc<Package>,
    function: FuncId,
    workload: Workload,
    is_eager: bool,
}

impl Job {
    fn run(&self, compiler: &dyn Compiler, mailbox: &Mailbox<NativeCode>) -> Result<(), String> {
        let (package, function) = (&*self.package, &self.package.functions[self.function]);
        let for_calls = seconds_to_compile(package, &function.graph);
        let Workload::Batches { count, to_beat } = self.workload else {
            mailbox.expect_to_take(for_calls);
            mailbox.deliver(NativeCode::Calls(compiler.function(package, function)?));
            return Ok(());
        };
        let to_beat = to_beat.filter(|_| !self.is_eager);
        let mut best = to_beat.map_or(f64::INFINITY, |time| time.as_secs_f64());
        let flat_nodes = estimate_steps(package, &function.graph) as f64;
        let for_lanes = for_calls.max(SECONDS_TO_START + flat_nodes * SECONDS_PER_COMPILED_NODE);
        let could_repay = |best: f64, compiling: f64| {
            let goes_on =
                self.is_eager || (best * count as f64 > compiling && !mailbox.is_abandoned());
            if goes_on {
                mailbox.expect_to_take(compiling);
            }
            goes_on
        };
        // Planes need no LLVM, so they come first, and say whether it is worth starting.
        for form in BatchForm::ALL {
            if (form == BatchForm::Planes || could_repay(best, for_lanes))
                && let Ok(batch) = compiler.batch(package, self.function, form)
            {
                let mut samples = batch.samples();
                let seconds = least_seconds(|| samples.run()) / BATCH_SIZE as f64;
                drop(samples);
                if seconds < best {
                    best = seconds;
                    mailbox.deliver(NativeCode::Batch(batch));
                }
            }
        }
        if best > QUICKEST_SINGLE_CALL && could_repay(best, for_calls) {
            let mut code = match compiler.function(package, function) {
                Err(_) if best.is_finite() => return Ok(()),
                code => code?,
            };
            let zeros: Vec<Value> = function.param_types().map(Type::zero).collect();
            if best.is_infinite()
                || least_seconds(|| _ = code.run(&zeros, &mut Events::default())) < best
            {
                mailbox.deliver(NativeCode::Calls(code));
            }
        }
        Ok(())
    }
}

fn least_seconds(mut run: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        run();
        start.elapsed().as_secs_f64()
    };
    (0..TIMED_RUNS).map(timed).fold(f64::INFINITY, f64::min)
}
