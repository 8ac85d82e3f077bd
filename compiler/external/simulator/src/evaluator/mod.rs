//! Runs DSLX tests on Verilog.
//!
//! A function gets the arguments that the tests give it. A test proc stays in the IR interpreter, and
//! the procs that it spawns become hardware, behind channels that stall at random.

mod procs;

use std::cell::Cell;
use std::path::PathBuf;

use dslx_bits::Value;
use dslx_eval::{Events, Failure, TraceMessage};
use dslx_ir::{FuncId, Op, Package, ProcId, Top};
use dslx_protos::ModuleSignatureProto;
use dslx_testing::{IrBackend, IrFunction, IrInterpreter, IrProcs};

use crate::{Bench, Error, Fifo, FunctionBench, ModuleUnderTest, Simulator};

/// Verilog for one function or proc, generated or given by the user.
#[derive(Clone, Debug)]
pub struct Hardware {
    /// The text of its modules.
    pub verilog: String,
    /// Otherwise it is read as Verilog-2005.
    pub is_system_verilog: bool,
    /// Describes the top module.
    pub signature: ModuleSignatureProto,
    /// Known only for Verilog that was generated.
    pub fifos: Vec<Fifo>,
}

/// A design that cannot be built or simulated fails its test.
pub struct VerilogBackend<'a> {
    /// Gives the hardware for a package's top.
    pub build: &'a dyn Fn(Package) -> Result<Hardware, String>,
    /// Whether the function or proc with this name in IR is to be hardware.
    pub is_top: &'a dyn Fn(&str) -> bool,
    /// What runs the hardware.
    pub simulator: Simulator,
    /// Verilog that the design uses. With none, the DSLX bodies of foreign functions stand in.
    pub libraries: &'a [PathBuf],
    /// How often, out of 100 cycles, each channel stalls.
    pub stall_percent: u32,
    /// Picks the stalls.
    pub seed: u64,
    /// Set once a test has needed any hardware.
    pub is_used: Cell<bool>,
}

impl IrBackend for VerilogBackend<'_> {
    fn name(&self) -> &'static str {
        "the Verilog"
    }

    fn function(&self, package: Package, function: FuncId) -> Result<Box<dyn IrFunction>, String> {
        if !self.is_wanted(&package.functions[function].name) {
            return IrInterpreter.function(package, function);
        }
        let hardware = self.hardware(&package, Top::Function(function));
        let (simulator, libraries) = (self.simulator, self.libraries.to_vec());
        Ok(Box::new(Function {
            package,
            hardware,
            simulator,
            libraries,
            bench: None,
            has_started: false,
        }))
    }

    fn procs<'p>(
        &self,
        package: &'p Package,
        top: ProcId,
    ) -> Result<Box<dyn IrProcs + 'p>, String> {
        Ok(Box::new(procs::Procs::start(self, package, top)?))
    }
}

impl VerilogBackend<'_> {
    fn is_wanted(&self, mangled: &str) -> bool {
        (self.is_top)(mangled)
    }

    fn hardware(&self, package: &Package, top: Top) -> Result<Hardware, Failure> {
        self.is_used.set(true);
        let mut package = Package { top: Some(top), ..package.clone() };
        if self.libraries.is_empty() {
            // The user's own modules are not at hand, so their DSLX bodies stand in.
            package.functions.values_mut().for_each(|function| function.attributes.foreign = None);
        }
        (self.build)(package)
            .map_err(|error| plain_failure(format!("cannot generate Verilog: {error}")))
    }
}

impl Hardware {
    fn design<'a>(&'a self, libraries: &'a [PathBuf]) -> ModuleUnderTest<'a> {
        let is_system_verilog = self.is_system_verilog;
        ModuleUnderTest {
            is_system_verilog,
            libraries,
            fifos: &self.fifos,
            ..ModuleUnderTest::new(&self.verilog, &self.signature)
        }
    }
}

fn plain_failure(message: String) -> Failure {
    Failure { message, label: None, pos: None }
}

/// Finds a failed assertion's place in the source. Its label may have been changed to suit Verilog.
fn failure(package: &Package, error: Error) -> Failure {
    let Error::Assertion { label, message } = error else {
        return plain_failure(error.to_string());
    };
    let functions = package.functions.values().map(|function| &function.graph);
    let graphs = functions.chain(package.procs.values().map(|proc| &proc.graph));
    let found = graphs.flat_map(|graph| graph.iter()).find_map(|(_, node)| match &node.op {
        Op::Assert(assertion) if assertion.message.lines().next() == Some(&message) => {
            Some(Failure {
                message: assertion.message.clone(),
                label: assertion.label.clone(),
                pos: node.pos,
            })
        }
        _ => None,
    });
    found.unwrap_or(Failure { message, label: Some(label), pos: None })
}

fn traces(bench: &mut Bench) -> impl Iterator<Item = TraceMessage> {
    bench.take_log().into_iter().map(|message| TraceMessage { message, verbosity: 0, pos: None })
}

struct Function {
    package: Package,
    hardware: Result<Hardware, Failure>,
    simulator: Simulator,
    libraries: Vec<PathBuf>,
    /// A failed assertion ends a simulation, so the next call starts another.
    bench: Option<FunctionBench>,
    has_started: bool,
}

impl IrFunction for Function {
    fn run(&mut self, arguments: &[Value]) -> (Result<Value, Failure>, Events) {
        let mut events = Events::default();
        let result = self.hardware.as_ref().map_err(Failure::clone).and_then(|hardware| {
            let start = || FunctionBench::start(self.simulator, &hardware.design(&self.libraries));
            let explain = |error| failure(&self.package, error);
            let mut function = self.bench.take().map_or_else(start, Ok).map_err(explain)?;
            self.has_started = true;
            let results = function.run(&[arguments.to_vec()]);
            events.traces.extend(traces(&mut function.bench));
            self.bench = results.is_ok().then_some(function);
            results.map(|mut results| results.remove(0)).map_err(explain)
        });
        (result, events)
    }

    fn has_started(&self) -> bool {
        self.has_started
    }
}
