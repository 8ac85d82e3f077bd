//! The backend that moves from the IR interpreter to native code.

use dslx_bits::Value;
use dslx_eval::{
    CompiledFunction, Events, Failure, FunctionEvaluator, ProcRuntime, Tiering, break_even_steps,
    estimate_steps,
};
use dslx_ir::{FuncId, Package, ProcId};

use super::{IrBackend, IrFunction, IrProcs};

/// The backend that interprets IR until compiling it pays.
pub struct IrJit(pub Tiering<'static>);

impl IrBackend for IrJit {
    fn name(&self) -> &'static str {
        "the JIT"
    }

    fn function(&self, package: Package, function: FuncId) -> Result<Box<dyn IrFunction>, String> {
        let (tiering, definition) = (self.0, &package.functions[function]);
        if tiering.is_eager {
            return Ok(Box::new(tiering.compiler.function(&package, definition)?));
        }
        let runs_left = break_even_steps(&package, &definition.graph)
            / estimate_steps(&package, &definition.graph).max(1);
        Ok(Box::new(Warming { tiering, runs_left: Some(runs_left), code: None, package, function }))
    }

    fn procs<'p>(
        &self,
        package: &'p Package,
        top: ProcId,
    ) -> Result<Box<dyn IrProcs + 'p>, String> {
        let mut runtime = ProcRuntime::new(package, top)?;
        runtime.use_compiler(self.0)?;
        Ok(Box::new(runtime))
    }
}

impl IrFunction for Box<dyn CompiledFunction> {
    fn run(&mut self, arguments: &[Value]) -> (Result<Value, Failure>, Events) {
        let mut events = Events::default();
        (CompiledFunction::run(self.as_mut(), arguments, &mut events), events)
    }
}

struct Warming {
    tiering: Tiering<'static>,
    /// `None` once compiling has been tried.
    runs_left: Option<u64>,
    code: Option<Box<dyn CompiledFunction>>,
    package: Package,
    function: FuncId,
}

impl IrFunction for Warming {
    fn run(&mut self, arguments: &[Value]) -> (Result<Value, Failure>, Events) {
        if self.runs_left == Some(0) {
            self.code = self
                .tiering
                .compiler
                .function(&self.package, &self.package.functions[self.function])
                .ok();
        }
        self.runs_left = self.runs_left.and_then(|runs| runs.checked_sub(1));
        if let Some(code) = &mut self.code {
            return IrFunction::run(code, arguments);
        }
        let mut evaluator = FunctionEvaluator::new(&self.package, self.function);
        (evaluator.run(arguments), evaluator.take_events())
    }
}
