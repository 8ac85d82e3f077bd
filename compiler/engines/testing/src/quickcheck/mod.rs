//! Tries a property on many arguments, and shrinks one that breaks it.

mod cases;
mod domain;
mod native;
mod shrink;

use std::ops::ControlFlow;
use std::time::Instant;

use dslx_bits::Bits;
use dslx_diag::{Diagnostic, Span, catalogue::interp as codes};
use dslx_eval::RandomStream;
use dslx_hir::{FunctionId, FuzzDomain, Program, QuickcheckCases, TypeId};

use crate::compare::COMPARED_CASES;
use crate::tuning::{
    LEAST_TO_JUDGE_PACE, LEAST_TO_START_AGAIN, MOST_EXHAUSTIVE_BITS, MOST_TIMED_CASES,
};
use crate::{Engine, Log, Recording, Settings, SourceEngine, Stopped};
use cases::{Cases, Order};
use domain::Domain;
pub use native::Accelerator;
use native::{Acceleration, time_left};

/// What picks a quickcheck's random cases.
#[derive(Clone, Copy)]
pub struct Stimulus<'a> {
    /// The same seed gives the same cases.
    pub seed: u64,
    /// Whether to favour zero, the extremes and equal arguments over a uniform choice.
    pub corner_cases: bool,
    /// Takes over a long run. The cases are the same with it and without.
    pub accelerator: Option<Accelerator<'a>>,
}

/// The failure of a property that has no arguments to try, and would otherwise pass whatever it says.
pub fn no_cases(program: &Program, property: FunctionId) -> Diagnostic {
    let function = &program[property];
    let message = format!("`{}` has no cases, so it checks nothing", function.name);
    let parameters = function.parameters.iter().map(|parameter| &program[parameter.local]);
    parameters.filter(|local| !program.types.has_values(local.ty)).fold(
        Diagnostic::new(codes::NO_CASES, function.span, message),
        |diagnostic, local| {
            diagnostic.secondary(
                local.span,
                format!("`{}` has no values", program.types.display(local.ty)),
            )
        },
    )
}

/// Whether a quickcheck is worth a program that has an [`Accelerator`]. Unless that is to be eager, this times a few cases.
pub fn is_long_quickcheck(
    program: &Program,
    property: FunctionId,
    cases: QuickcheckCases,
    is_eager: bool,
) -> bool {
    let domain = Domain::of(program, property, &[]);
    let (count, order) = match cases {
        _ if domain.size() == Some(0) => return false,
        QuickcheckCases::Random(count) => (count, Order::Uniform(RandomStream::new(0))),
        QuickcheckCases::Exhaustive => (domain.size().unwrap_or(0), Order::Exhaustive),
    };
    if count <= COMPARED_CASES || is_eager {
        return count > COMPARED_CASES;
    }
    let mut engine = SourceEngine::new(program, Settings::default(), Recording::default());
    let cases = Cases { domain: &domain, order, count };
    let mut quickcheck = Quickcheck::new(program, property, &mut engine);
    // The run itself tries other cases, and reports any failure. The first also compiles the bytecode.
    let _ = quickcheck.holds(&cases.nth(0));
    let (start, mut done) = (Instant::now(), 0);
    while done == 0 || (done < MOST_TIMED_CASES && start.elapsed() < LEAST_TO_JUDGE_PACE) {
        done += 1;
        let _ = quickcheck.holds(&cases.nth(done));
    }
    time_left(start.elapsed().div_f64(done as f64), 0, count) > LEAST_TO_START_AGAIN
}

fn first_unknown(limits: &[FuzzDomain]) -> Option<Span> {
    limits.iter().find_map(|limit| match limit {
        FuzzDomain::Unknown(span) => Some(*span),
        FuzzDomain::Members(members) => first_unknown(members),
        FuzzDomain::Any | FuzzDomain::Range { .. } | FuzzDomain::OneOf(_) => None,
    })
}

pub(crate) struct Quickcheck<'a> {
    program: &'a Program,
    function: FunctionId,
    domain: Domain<'a>,
    engine: &'a mut dyn Engine,
}

impl<'a> Quickcheck<'a> {
    pub fn new(program: &'a Program, function: FunctionId, engine: &'a mut dyn Engine) -> Self {
        Quickcheck { program, function, domain: Domain::of(program, function, &[]), engine }
    }

    /// Draws the arguments from the domains of a `#[fuzz_test]`.
    pub fn within(self, limits: &[FuzzDomain]) -> Result<Self, Diagnostic> {
        match first_unknown(limits) {
            Some(span) => {
                Err(Diagnostic::new(codes::CANNOT_RUN, span, "this domain has no known values")
                    .help("write a range, or an array of constants, of the parameter's type"))
            }
            None => {
                Ok(Quickcheck { domain: Domain::of(self.program, self.function, limits), ..self })
            }
        }
    }

    pub fn run(
        mut self,
        cases: QuickcheckCases,
        stimulus: Stimulus<'_>,
        log: &mut dyn Log,
    ) -> Result<(), Diagnostic> {
        let (count, order) = match cases {
            _ if self.domain.size() == Some(0) => {
                return Err(no_cases(self.program, self.function));
            }
            QuickcheckCases::Exhaustive => (self.exhaustive_count()?, Order::Exhaustive),
            QuickcheckCases::Random(count) if stimulus.corner_cases => {
                (count, Order::Corners(self.stream(stimulus.seed)))
            }
            QuickcheckCases::Random(count) => (count, Order::Uniform(self.stream(stimulus.seed))),
        };
        let domain = self.domain.clone();
        let cases = Cases { domain: &domain, order, count };
        let Some(index) = self.search(&cases, stimulus.accelerator, log)? else { return Ok(()) };
        let diagnostic = self
            .report(cases.nth(index), log)
            .note(format!("found at case {} of {count}", index + 1));
        Err(match order {
            Order::Exhaustive => diagnostic,
            _ => diagnostic.help(format!("repeat this run with `--seed={}`", stimulus.seed)),
        })
    }

    /// The first case that fails.
    fn search(
        &mut self,
        cases: &Cases<'_>,
        accelerator: Option<Accelerator<'_>>,
        log: &mut dyn Log,
    ) -> Result<Option<u64>, Diagnostic> {
        let mut acceleration = accelerator
            .filter(|_| cases.count > COMPARED_CASES)
            .map(|accelerator| Acceleration::new(accelerator, self.program, self.function, cases));
        for index in 0..cases.count {
            if let Some(acceleration) = &mut acceleration
                && let ControlFlow::Break(found) = acceleration.offer(index, log)
            {
                return found.map(|index| self.confirm(cases, index)).transpose();
            }
            if !self.holds(&cases.nth(index))? {
                return Ok(Some(index));
            }
            log.progress(index + 1, cases.count);
        }
        Ok(None)
    }

    fn holds(&mut self, case: &[Bits]) -> Result<bool, Diagnostic> {
        match self.evaluate(case, &mut ()) {
            Err(Stopped::Unsupported(diagnostic)) => Err(diagnostic),
            Err(Stopped::Failed(failure)) if failure.diagnostic.code == codes::CANNOT_RUN => {
                Err(failure.diagnostic)
            }
            result => Ok(result.unwrap_or(false)),
        }
    }

    /// Native code only finds a case: it is the engine that fails it.
    fn confirm(&mut self, cases: &Cases<'_>, index: u64) -> Result<u64, Diagnostic> {
        let (case, function) = (cases.nth(index), &self.program[self.function]);
        if !self.holds(&case)? {
            return Ok(index);
        }
        let message = format!("the JIT and {} disagree on `{}`", self.engine.name(), function.name);
        Err(Diagnostic::new(codes::ENGINES_DISAGREE, function.span, message)
            .note(format!("only the JIT fails for {}", self.describe(&case))))
    }

    fn exhaustive_count(&self) -> Result<u64, Diagnostic> {
        self.domain.size().filter(|&size| size <= 1 << MOST_EXHAUSTIVE_BITS).ok_or_else(|| {
            let function = &self.program[self.function];
            Diagnostic::new(
                codes::TOO_MANY_CASES,
                function.span,
                format!("`{}` has more than 2^{MOST_EXHAUSTIVE_BITS} cases", function.name),
            )
            .help("prove it with `dslx prove`, or replace `exhaustive` with `test_count`")
        })
    }

    /// Each property has a stream of its own, so its cases do not depend on which others run.
    fn stream(&self, seed: u64) -> RandomStream {
        self.program[self.function]
            .name
            .bytes()
            .fold(RandomStream::new(seed), |stream, byte| stream.fork(byte.into()))
    }

    fn evaluate(&mut self, case: &[Bits], log: &mut dyn Log) -> Result<bool, Stopped> {
        let result = self.engine.call_property(self.function, &self.domain.arguments(case), log)?;
        // A fuzzed function may give anything, and then only has to fail no assertion.
        Ok(self.program[self.function].result != TypeId::BOOL || result.is_true())
    }

    /// Shrinks a failing case, runs it again with its traces shown, and describes it.
    fn report(&mut self, found: Vec<Bits>, log: &mut dyn Log) -> Diagnostic {
        let signs = self.domain.signs();
        let smallest = shrink::shrink(found.clone(), &signs, &mut |case| {
            !matches!(self.evaluate(case, &mut ()), Ok(true))
        });
        let (function, arguments) = (&self.program[self.function], self.describe(&smallest));
        let diagnostic = match self.evaluate(&smallest, log) {
            Ok(_) => Diagnostic::new(
                codes::PROPERTY_FALSE,
                function.span,
                format!("`{}` is false for {arguments}", function.name),
            ),
            Err(stopped) => {
                stopped.into_diagnostic().note(format!("`{}` fails for {arguments}", function.name))
            }
        };
        if smallest == found {
            diagnostic
        } else {
            diagnostic.note(format!("shrunk from {}", self.describe(&found)))
        }
    }

    fn describe(&self, case: &[Bits]) -> String {
        let parameters = self.program[self.function]
            .parameters
            .iter()
            .map(|parameter| &self.program[parameter.local]);
        let describe = |(local, value): (&dslx_hir::Local, _)| {
            format!("{} = {}", local.name, self.program.types.display_value(local.ty, &value))
        };
        let described: Vec<String> =
            parameters.zip(self.domain.arguments(case)).map(describe).collect();
        if described.is_empty() { "no arguments".to_owned() } else { described.join(", ") }
    }
}
