//! The backend that moves from the IR interpreter to native code.

use std::sync::Arc;

use dslx_bits::Value;
use dslx_eval::{
    CompiledFunction, Events, Failure, FunctionEvaluator, NativeCode, NativeFunction, ProcRuntime,
    Tiering, Workload, break_even_steps, estimate_steps,
};
use dslx_ir::{FuncId, Package, ProcId};

use super::{IrBackend, IrFunction, IrProcs};

/// The backend that interprets IR until compiling it pays, and then until that is done.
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
        let package = Arc::new(package);
        Ok(Box::new(Warming { tiering, runs_left, native: None, code: None, package, function }))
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
    /// Until compiling starts.
    runs_left: u64,
    native: Option<NativeFunction>,
    code: Option<Box<dyn CompiledFunction>>,
    package: Arc<Package>,
    function: FuncId,
}

impl IrFunction for Warming {
    fn run(&mut self, arguments: &[Value]) -> (Result<Value, Failure>, Events) {
        if self.runs_left == 0 && self.native.is_none() {
            let package = self.package.clone();
            self.native =
                NativeFunction::start(self.tiering, package, self.function, Workload::Calls).ok();
        }
        self.runs_left = self.runs_left.saturating_sub(1);
        if let Some(NativeCode::Calls(code)) =
            self.native.as_ref().and_then(NativeFunction::quickest)
        {
            return IrFunction::run(self.code.get_or_insert_with(|| code.share()), arguments);
        }
        let mut evaluator = FunctionEvaluator::new(&self.package, self.function);
        self.native.iter().for_each(|native| evaluator.follow(native.clone()));
        (evaluator.run(arguments), evaluator.take_events())
    }
}
