//! The entry points for constants and functions, and the cache of compiled code.

use dslx_bits::{FormatPreference, Value};
use dslx_diag::{Diagnostic, Span};
use dslx_hir::{ExprId, ExprKind, FunctionId, Program};

use crate::bytecode::Code;
use crate::compile::Compiler;
use crate::execute::Meters;
use crate::thread::{Owner, Stop, Thread, misplaced};
use crate::{Failure, Observer};

/// How to run code.
#[derive(Clone, Debug)]
pub struct Options {
    /// Whether an index out of range, a lossy `checked_cast` or an enum value with no name
    /// fails. Otherwise they do what hardware does.
    pub checks_ranges: bool,
    /// The highest verbosity of trace that reaches the observer, if any does.
    pub trace_verbosity: Option<u32>,
    /// For numbers in failures, and in traces that ask for no format.
    pub format: FormatPreference,
    /// Whether to count what is reached: see [`Evaluator::times_reached`].
    pub coverage: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            checks_ranges: true,
            trace_verbosity: None,
            format: FormatPreference::Default,
            coverage: false,
        }
    }
}

/// The result of [`Evaluator::constant`].
#[derive(Clone, Debug)]
pub struct Constant {
    /// What the expression evaluates to.
    pub value: Value,
    /// The first `+`, `-` or `*` that wrapped around, leaving out those in called functions.
    pub rollover: Option<Span>,
}

/// Runs the code of one program, which may grow between calls. A function is compiled when it is
/// first called.
#[derive(Debug, Default)]
pub struct Evaluator {
    pub(crate) options: Options,
    pub(crate) codes: Vec<Code>,
    pub(crate) meters: Meters,
    /// For each function, by its index, where its code is.
    compiled: Vec<Option<usize>>,
    /// Kept between runs for its allocations.
    thread: Thread,
}

impl Evaluator {
    /// A step limit that stops a constant within a few seconds.
    pub const DEFAULT_STEP_LIMIT: u64 = 100_000_000;

    /// An evaluator that has compiled nothing yet.
    pub fn new(options: Options) -> Evaluator {
        Evaluator { options, ..Evaluator::default() }
    }

    /// Changes [`Options::checks_ranges`] for later runs.
    pub fn set_checks_ranges(&mut self, checks_ranges: bool) {
        self.options.checks_ranges = checks_ranges;
    }

    /// Evaluates an expression within `step_limit` steps, each about one operation on one word.
    ///
    /// The error has the code `RUNTIME_VALUE` if the expression uses a variable that it does not
    /// bind, and `STEP_LIMIT` past the limit.
    pub fn constant(
        &mut self,
        program: &Program,
        expr: ExprId,
        step_limit: u64,
    ) -> Result<Constant, Diagnostic> {
        self.begin(program, step_limit);
        if let ExprKind::Literal(value) = &program[expr].kind {
            return Ok(Constant { value: value.clone(), rollover: None });
        }
        // Index 0 is for code that runs only once.
        self.reserve_scratch_code();
        self.codes[0] = Compiler::new(program, &self.options).constant(expr)?;
        let value = self.run(program, 0, [], &mut ()).map_err(|failure| failure.diagnostic)?;
        Ok(Constant {
            value,
            rollover: self.meters.first_rollover.take().map(|origin| program[origin].span),
        })
    }

    /// Calls a function, with no step limit. The arguments must have its parameters' types.
    pub fn call(
        &mut self,
        program: &Program,
        function: FunctionId,
        arguments: &[Value],
        observer: &mut dyn Observer,
    ) -> Result<Value, Failure> {
        let code = self.function_code(program, function)?;
        self.begin(program, u64::MAX);
        let watched = observer.call(function, arguments);
        let result = self.run(program, code, arguments.iter().cloned(), observer)?;
        if watched {
            observer.returned(function, &result)?;
        }
        Ok(result)
    }

    /// With [`Options::coverage`], how often a function's body, a statement, a block's result, a
    /// branch or a loop's body has been reached.
    pub fn times_reached(&self, expr: ExprId) -> u64 {
        self.meters.counts.get(expr.as_u32() as usize).copied().unwrap_or(0)
    }

    /// Adds what another evaluator has reached in the same program.
    pub fn add_coverage(&mut self, other: &Evaluator) {
        let (counts, more) = (&mut self.meters.counts, &other.meters.counts);
        counts.resize(counts.len().max(more.len()), 0);
        counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
    }

    /// What [`Evaluator::constant`] last left of its step limit.
    pub fn steps_left(&self) -> u64 {
        self.meters.steps_left
    }

    pub(crate) fn begin(&mut self, program: &Program, step_limit: u64) {
        self.meters.steps_left = step_limit;
        self.meters.first_rollover = None;
        if self.options.coverage {
            self.meters.counts.resize(program.exprs().len(), 0);
        }
    }

    fn run(
        &mut self,
        program: &Program,
        code: usize,
        arguments: impl IntoIterator<Item = Value>,
        observer: &mut dyn Observer,
    ) -> Result<Value, Failure> {
        let mut thread = std::mem::take(&mut self.thread);
        thread.slots.clear();
        thread.slots.extend(arguments);
        thread.start(code);
        let stop = thread.resume(self, program, Owner::Caller(observer));
        self.thread = thread;
        match stop? {
            Stop::Returned(value) => Ok(value),
            Stop::Request(request, _) => Err(misplaced(program, request)),
            Stop::Waits => unreachable!("a caller has no channels"),
        }
    }

    fn reserve_scratch_code(&mut self) {
        if self.codes.is_empty() {
            self.codes.push(Code::default());
        }
    }

    pub(crate) fn add_code(&mut self, code: Code) -> usize {
        self.reserve_scratch_code();
        self.codes.push(code);
        self.codes.len() - 1
    }

    #[inline]
    pub(crate) fn function_code(
        &mut self,
        program: &Program,
        function: FunctionId,
    ) -> Result<usize, Diagnostic> {
        let index = function.as_u32() as usize;
        if let Some(&Some(code)) = self.compiled.get(index) {
            return Ok(code);
        }
        let code = Compiler::new(program, &self.options).function(&program[function])?;
        let code = self.add_code(code);
        self.compiled.resize(program.functions().len(), None);
        self.compiled[index] = Some(code);
        Ok(code)
    }
}
