//! One way to run one form of the function.

use dslx_bits::Value;
use dslx_eval::{CompiledBatch, Compiler, Failure, FunctionEvaluator, Samples, Tiering};
use dslx_frame::{Context, Result};
use dslx_ir::{FuncId, Package};

pub(super) struct Engine<'p> {
    /// What a miscompare calls it.
    pub name: String,
    pub package: &'p Package,
    function: FuncId,
    pub compiler: Option<&'p dyn Compiler>,
    /// Whether it is an error if the compiler fails. Otherwise the function is interpreted.
    must_compile: bool,
    batch: Option<Box<dyn CompiledBatch>>,
}

/// An engine's state on one thread.
pub(super) struct Runner<'e> {
    pub evaluator: FunctionEvaluator<'e>,
    pub samples: Option<Box<dyn Samples + 'e>>,
}

impl<'p> Engine<'p> {
    pub fn interpreter(name: String, package: &'p Package, function: FuncId) -> Self {
        Engine { name, package, function, compiler: None, must_compile: false, batch: None }
    }

    pub fn compiled(self, compiler: &'p dyn Compiler, must_compile: bool) -> Self {
        Engine { compiler: Some(compiler), must_compile, ..self }
    }

    /// Runs many samples at once, if the function allows it.
    pub fn batched(self, compiler: &dyn Compiler) -> Self {
        Engine { batch: compiler.batch(self.package, self.function).ok(), ..self }
    }

    pub fn is_batched(&self) -> bool {
        self.batch.is_some()
    }

    pub fn is_native(&self) -> bool {
        self.is_batched() || self.compiler.is_some()
    }

    pub fn start(&self) -> Result<Runner<'_>> {
        let mut evaluator = FunctionEvaluator::new(self.package, self.function);
        if let Some(compiler) = self.compiler {
            let compiled = evaluator.use_compiler(Tiering { compiler, is_eager: true });
            if self.must_compile {
                compiled.context("the JIT failed")?;
            }
        }
        Ok(Runner { evaluator, samples: self.batch.as_ref().map(|batch| batch.samples()) })
    }
}

impl Runner<'_> {
    /// Takes at most a batch of calls, whose results [`Runner::result`] then gives.
    pub fn prepare(&mut self, calls: &[Vec<Value>]) {
        if let Some(samples) = &mut self.samples {
            calls
                .iter()
                .enumerate()
                .for_each(|(sample, arguments)| samples.set_arguments(sample, arguments));
            samples.run();
        }
    }

    pub fn result(
        &mut self,
        sample: usize,
        arguments: &[Value],
    ) -> std::result::Result<Value, Failure> {
        let Some(samples) = &self.samples else { return self.evaluator.run(arguments) };
        // A batch does not know which assertion failed.
        samples.result(sample).ok_or_else(|| {
            let unexplained =
                Failure { message: "only in vectorised code".to_owned(), label: None, pos: None };
            self.evaluator.run(arguments).err().unwrap_or(unexplained)
        })
    }
}
