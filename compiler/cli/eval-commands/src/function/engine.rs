//! One way to run one form of the function.

use dslx_bits::Value;
use dslx_eval::{Compiler, Failure, FunctionEvaluator, NativeCode, NativeFunction, Samples};
use dslx_ir::{FuncId, Package};

pub(super) struct Engine<'p> {
    /// What a miscompare calls it.
    pub name: String,
    pub package: &'p Package,
    pub function: FuncId,
    /// It takes over from the interpreter whenever it is ready.
    pub native: Option<NativeFunction>,
    /// Whether that code may run batches.
    pub takes_batches: bool,
    /// For the validator of the inputs.
    pub compiler: Option<&'p dyn Compiler>,
}

/// An engine's state on one thread.
pub(super) struct Runner<'e> {
    pub evaluator: FunctionEvaluator<'e>,
    pub samples: Option<Box<dyn Samples + 'e>>,
    native: Option<&'e NativeFunction>,
    /// What `samples` was last chosen for.
    code: Option<&'e NativeCode>,
}

impl<'p> Engine<'p> {
    pub fn interpreter(name: String, package: &'p Package, function: FuncId) -> Self {
        Engine { name, package, function, native: None, takes_batches: false, compiler: None }
    }

    /// Runs this code and no other.
    pub fn with_code(self, code: NativeCode) -> Self {
        let takes_batches = matches!(code, NativeCode::Batch(_));
        Engine { native: Some(NativeFunction::of(code)), takes_batches, ..self }
    }

    pub fn start(&self) -> Runner<'_> {
        let mut evaluator = FunctionEvaluator::new(self.package, self.function);
        self.native.iter().for_each(|native| evaluator.follow(native.clone()));
        Runner { evaluator, samples: None, native: self.native.as_ref(), code: None }
    }
}

impl Runner<'_> {
    /// Moves to the quickest code that there is by now, and says whether that is new.
    pub fn refresh(&mut self) -> bool {
        let code = self.native.and_then(NativeFunction::quickest);
        let is_new = code.map(std::ptr::from_ref) != self.code.map(std::ptr::from_ref);
        if is_new {
            self.code = code;
            self.samples = match code {
                Some(NativeCode::Batch(batch)) => Some(batch.samples()),
                _ => None,
            };
        }
        is_new
    }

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
