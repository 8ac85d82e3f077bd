//! Tries a property on many arguments, and shrinks one that breaks it.

mod domain;
mod shrink;

use dslx_bits::Bits;
use dslx_diag::{Diagnostic, catalogue::interp as codes};
use dslx_hir::{FunctionId, Program, QuickcheckCases};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{Engine, Log, Stopped};
use domain::Domain;

/// An exhaustive quickcheck may have up to two to this power cases.
const MOST_EXHAUSTIVE_BITS: u32 = 32;

/// What picks a quickcheck's random cases.
#[derive(Clone, Copy, Debug)]
pub struct Stimulus {
    pub seed: u64,
    /// Whether to favour zero, the extremes and equal arguments over a uniform choice.
    pub corner_cases: bool,
}

pub(crate) struct Quickcheck<'a> {
    program: &'a Program,
    function: FunctionId,
    domain: Domain<'a>,
    engine: &'a mut dyn Engine,
}

impl<'a> Quickcheck<'a> {
    pub fn new(program: &'a Program, function: FunctionId, engine: &'a mut dyn Engine) -> Self {
        let types =
            program[function].parameters.iter().map(|parameter| program[parameter.local].ty);
        Quickcheck {
            program,
            function,
            domain: Domain::new(&program.types, types.collect()),
            engine,
        }
    }

    pub fn run(
        mut self,
        cases: QuickcheckCases,
        stimulus: Stimulus, log: &mut dyn Log,
    ) -> Result<(), Diagnostic> {
        let count = match cases {
            _ if self.domain.size() == Some(0) => 0,
            QuickcheckCases::Random(count) => count,
            QuickcheckCases::Exhaustive => self.exhaustive_count()?,
        };
        let mut random = self.generator(stimulus.seed);
        for index in 0..count {
            let case = match cases {
                QuickcheckCases::Random(_) => self.domain.random(stimulus.corner_cases, &mut random),
                QuickcheckCases::Exhaustive => self.domain.nth(index),
            };
            match self.evaluate(&case, &mut ()) {
                Ok(true) => {}
                Err(Stopped::Unsupported(diagnostic)) => return Err(diagnostic),
                Ok(false) | Err(Stopped::Failed(_)) => {
                    let diagnostic = self
                        .report(case, log)
                        .note(format!("found at case {} of {count}", index + 1));
                    return Err(if cases == QuickcheckCases::Exhaustive {
                        diagnostic
                    } else {
                        diagnostic.help(format!("repeat this run with `--seed={}`", stimulus.seed))
                    });
                }
            }
        }
        Ok(())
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
    fn generator(&self, seed: u64) -> ChaCha8Rng {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let name = self.program[self.function].name.bytes();
        random.set_stream(
            name.fold(0, |hash: u64, byte| hash.wrapping_mul(31).wrapping_add(byte.into())),
        );
        random
    }

    fn evaluate(&mut self, case: &[Bits], log: &mut dyn Log) -> Result<bool, Stopped> {
        Ok(self.engine.call_property(self.function, &self.domain.arguments(case), log)?.is_true())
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
