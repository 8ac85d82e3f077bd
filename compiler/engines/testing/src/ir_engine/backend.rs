//! What runs converted IR: the IR interpreter here, or native code in a program that has LLVM.

use dslx_bits::Value;
use dslx_eval::{Blocked, Events, Failure, FunctionEvaluator, ProcRuntime, Transfer};
use dslx_interp::WaitCause;
use dslx_ir::{FuncId, LinkId, Network, Package, Pos, ProcId};

use crate::Traffic;

/// An error is a message for the user.
pub trait IrBackend {
    /// For messages: "the IR interpreter".
    fn name(&self) -> &'static str;

    /// Prepares a function for many runs.
    fn function(&self, package: Package, function: FuncId) -> Result<Box<dyn IrFunction>, String>;

    /// Prepares the network of procs under `top`.
    fn procs<'p>(&self, package: &'p Package, top: ProcId)
    -> Result<Box<dyn IrProcs + 'p>, String>;
}

/// An IR function that is ready to run.
pub trait IrFunction {
    /// Its result or its failure, and all that it traced and covered.
    fn run(&mut self, arguments: &[Value]) -> (Result<Value, Failure>, Events);

    /// False if the last run failed before the function began, as when its Verilog does not compile.
    fn has_started(&self) -> bool {
        true
    }
}

/// Each method means what it does on [`ProcRuntime`].
#[allow(missing_docs, reason = "each method is described on `ProcRuntime`")]
pub trait IrProcs {
    fn network(&self) -> &Network;
    fn record_transfers(&mut self);
    fn tick(&mut self) -> Result<bool, Failure>;
    fn activity(&self) -> u64;
    fn pop(&mut self, link: LinkId) -> Option<Value>;
    fn blocked(&self) -> Vec<Blocked>;
    fn take_events(&mut self) -> Events;
    fn take_transfers(&mut self) -> Vec<Transfer>;

    /// False if `tick` fails because the procs could not be started, as when their Verilog does not compile.
    fn has_started(&self) -> bool {
        true
    }

    /// For procs that run as hardware, which `blocked` does not cover: those that a full FIFO has stopped.
    fn stalls(&self) -> Vec<Stall> {
        Vec::new()
    }

    /// What has moved through the FIFOs of each piece of hardware.
    fn traffic(&self) -> Vec<Traffic> {
        Vec::new()
    }
}

/// A send or receive of hardware that has stopped.
pub struct Stall {
    /// The path of the proc, from the top of that hardware.
    pub instance: String,
    /// The path of the channel, likewise.
    pub channel: String,
    /// The proc's first operation on that channel.
    pub pos: Option<Pos>,
    /// What keeps it waiting.
    pub cause: WaitCause,
}

/// The backend that needs no LLVM.
pub struct IrInterpreter;

impl IrBackend for IrInterpreter {
    fn name(&self) -> &'static str {
        "the IR interpreter"
    }

    fn function(&self, package: Package, function: FuncId) -> Result<Box<dyn IrFunction>, String> {
        Ok(Box::new(InterpretedFunction { package, function }))
    }

    fn procs<'p>(
        &self,
        package: &'p Package,
        top: ProcId,
    ) -> Result<Box<dyn IrProcs + 'p>, String> {
        Ok(Box::new(ProcRuntime::new(package, top)?))
    }
}

struct InterpretedFunction {
    package: Package,
    function: FuncId,
}

impl IrFunction for InterpretedFunction {
    fn run(&mut self, arguments: &[Value]) -> (Result<Value, Failure>, Events) {
        let mut evaluator = FunctionEvaluator::new(&self.package, self.function);
        (evaluator.run(arguments), evaluator.take_events())
    }
}

impl IrProcs for ProcRuntime<'_> {
    fn network(&self) -> &Network {
        ProcRuntime::network(self)
    }

    fn record_transfers(&mut self) {
        ProcRuntime::record_transfers(self)
    }

    fn tick(&mut self) -> Result<bool, Failure> {
        ProcRuntime::tick(self)
    }

    fn activity(&self) -> u64 {
        ProcRuntime::activity(self)
    }

    fn pop(&mut self, link: LinkId) -> Option<Value> {
        ProcRuntime::pop(self, link)
    }

    fn blocked(&self) -> Vec<Blocked> {
        ProcRuntime::blocked(self)
    }

    fn take_events(&mut self) -> Events {
        ProcRuntime::take_events(self)
    }

    fn take_transfers(&mut self) -> Vec<Transfer> {
        ProcRuntime::take_transfers(self)
    }
}
