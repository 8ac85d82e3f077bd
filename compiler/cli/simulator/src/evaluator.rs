//! Runs DSLX tests on generated Verilog.
//!
//! A function becomes a pipeline, and gets the arguments that the tests give it. A test proc stays in the
//! IR interpreter, and the procs that it spawns become hardware, behind channels that stall at random.

use dslx_bits::Value;
use dslx_codegen::verilog::{self, Dialect};
use dslx_codegen::{Generator, Options, Output, ResetOptions};
use dslx_eval::{Blocked, Events, Failure, ProcRuntime, TraceMessage, Transfer};
use dslx_ir::{
    ChannelInterface, ChannelKind, ChannelRef, Direction, FlopKind, FuncId, LinkId, Network, Op, Package, Proc, ProcId,
    ProcInstantiation, ProcScope, Top,
};
use dslx_schedule::{OnUnmetClock, Throughput};
use dslx_testing::{IrBackend, IrFunction, IrProcs};

use crate::{Bench, ChannelIndex, Design, Error, FunctionBench, ProcBench, Simulator};

const FUNCTION_STAGES: u32 = 2;
const PROC_CLOCK_PERIOD_PS: u64 = 1000;
const STALL_PERCENT: u32 = 25;
/// How long the hardware runs before the test proc gets its next turn, if no value moves.
const CYCLES_PER_TICK: u64 = 64;
/// Hardware that moves no value for this long is taken to be stuck.
const PATIENCE_CYCLES: u64 = 20_000;

/// A design that cannot be built or simulated fails its test.
pub struct VerilogBackend {
    /// Picks the stalls.
    pub seed: u64,
}

impl IrBackend for VerilogBackend {
    fn name(&self) -> &'static str {
        "the generated Verilog"
    }

    fn function(&self, mut package: Package, function: FuncId) -> Result<Box<dyn IrFunction>, String> {
        package.top = Some(Top::Function(function));
        let options = Options {
            generator: Generator::stages(FUNCTION_STAGES),
            input_valid_signal: Some("arguments_are_valid".into()),
            output_valid_signal: Some("result_is_valid".into()),
            ..options()
        };
        let hardware = generate(package, &options);
        Ok(Box::new(Function { hardware, bench: None }))
    }

    fn procs<'p>(&self, package: &'p Package, top: ProcId) -> Result<Box<dyn IrProcs + 'p>, String> {
        let mut test = ProcRuntime::new(package, top)?;
        test.run_top_only();
        let hardware = Children::start(package, top, test.network(), self.seed);
        Ok(Box::new(Procs { test, hardware, busy_ticks: 0 }))
    }
}

fn options() -> Options {
    Options {
        reset: Some(ResetOptions { data_path: false, ..ResetOptions::new("rst") }),
        verilog: verilog::Options { dialect: Dialect::Verilog2005, fifo_module: String::new(), ..Default::default() },
        ..Options::default()
    }
}

fn generate(mut package: Package, options: &Options) -> Result<Output, Failure> {
    // The user's own modules are not at hand, so their DSLX bodies stand in.
    package.functions.values_mut().for_each(|function| function.attributes.foreign = None);
    let cannot = |error: &dyn std::fmt::Display| plain_failure(format!("cannot generate Verilog: {error}"));
    dslx_opt::optimise(&mut package, &dslx_opt::Options::default()).map_err(|error| cannot(&error))?;
    dslx_codegen::generate(package, options).map_err(|error| cannot(&error))
}

fn design(hardware: &Output) -> Design<'_> {
    Design { is_system_verilog: false, ..Design::new(&hardware.verilog.text, &hardware.signature) }
}

fn plain_failure(message: String) -> Failure {
    Failure { message, label: None, pos: None }
}

/// Finds a failed assertion's place in the source.
fn failure(hardware: &Output, error: Error) -> Failure {
    let Error::Assertion { label, message } = error else { return plain_failure(error.to_string()) };
    let mut nodes = hardware.package.blocks.values().flat_map(|block| block.graph.iter());
    let found = nodes.find_map(|(_, node)| match &node.op {
        Op::Assert(assertion) if assertion.label.as_ref().is_none_or(|own| *own == label) && assertion.message.starts_with(&message) => {
            Some(Failure { message: assertion.message.clone(), label: assertion.label.clone(), pos: node.pos })
        }
        _ => None,
    });
    found.unwrap_or(Failure { message, label: Some(label), pos: None })
}

fn traces(bench: &mut Bench) -> impl Iterator<Item = TraceMessage> {
    bench.take_log().into_iter().map(|message| TraceMessage { message, verbosity: 0, pos: None })
}

struct Function {
    hardware: Result<Output, Failure>,
    /// A failed assertion ends a simulation, so the next call starts another.
    bench: Option<FunctionBench>,
}

impl IrFunction for Function {
    fn run(&mut self, arguments: &[Value]) -> (Result<Value, Failure>, Events) {
        let mut events = Events::default();
        let result = self.hardware.as_ref().map_err(Failure::clone).and_then(|hardware| {
            let started = self.bench.take().map_or_else(|| FunctionBench::start(Simulator::Icarus, &design(hardware)), Ok);
            let mut function = started.map_err(|error| failure(hardware, error))?;
            let results = function.run(&[arguments.to_vec()]);
            events.traces.extend(traces(&mut function.bench));
            self.bench = results.is_ok().then_some(function);
            results.map(|mut results| results.remove(0)).map_err(|error| failure(hardware, error))
        });
        (result, events)
    }
}

/// The procs that a test spawns, with a port for every channel that they are given.
struct Children {
    hardware: Output,
    bench: ProcBench,
    ports: Vec<(ChannelIndex, LinkId, Direction)>,
    quiet_cycles: u64,
}

impl Children {
    fn start(package: &Package, test: ProcId, network: &Network, seed: u64) -> Result<Children, Failure> {
        let outer = package.procs[test].scope.as_ref().ok_or_else(|| plain_failure("the test's channels are not scoped to procs".into()))?;
        let (mut scope, mut links) = (ProcScope::default(), Vec::new());
        for child in &outer.instantiations {
            let port = |&arg| {
                let end: &ChannelInterface = &outer.interfaces[arg];
                links.push(network.instances[0].link(ChannelRef::Interface(arg)));
                let name = format!("{}_{}", end.name, links.len());
                scope.add_port(ChannelInterface { kind: ChannelKind::Streaming, ..ChannelInterface::new(name, end.ty.clone(), end.direction) })
            };
            let args = child.args.iter().map(port).collect();
            scope.instantiations.push(ProcInstantiation { args, ..child.clone() });
        }
        let mut package = package.clone();
        let top = package.procs.push(Proc { scope: Some(scope), ..Proc::new("spawned_by_the_test") });
        package.top = Some(Top::Proc(top));
        let scheduling = dslx_schedule::Options {
            clock_period_ps: Some(PROC_CLOCK_PERIOD_PS),
            on_unmet_clock: OnUnmetClock::UseShortestPeriod,
            worst_case_throughput: Throughput::Unbounded,
            ..Default::default()
        };
        let options = Options { generator: Generator::Pipeline(Box::new(scheduling)), input_flops: FlopKind::Skid, ..options() };
        let hardware = generate(package, &options)?;
        let mut bench = ProcBench::start(Simulator::Icarus, &design(&hardware), seed).map_err(|error| failure(&hardware, error))?;
        bench.stall_percent = STALL_PERCENT;
        let direction = |is_output| if is_output { Direction::Send } else { Direction::Receive };
        let ports = bench.channels().zip(links).map(|((channel, _, is_output), link)| (channel, link, direction(is_output))).collect();
        Ok(Children { hardware, bench, ports, quiet_cycles: 0 })
    }

    fn run(&mut self, test: &mut ProcRuntime) -> Result<(), Failure> {
        for &(channel, link, _) in self.ports.iter().filter(|port| port.2 == Direction::Receive) {
            std::iter::from_fn(|| test.pop(link)).for_each(|value| self.bench.push(channel, value));
        }
        for _ in 0..CYCLES_PER_TICK {
            self.quiet_cycles += 1;
            if self.bench.cycle().map_err(|error| failure(&self.hardware, error))? {
                self.quiet_cycles = 0;
                break;
            }
        }
        for &(channel, link, _) in self.ports.iter().filter(|port| port.2 == Direction::Send) {
            std::iter::from_fn(|| self.bench.pop(channel)).for_each(|value| test.push(link, value));
        }
        Ok(())
    }
}

struct Procs<'p> {
    test: ProcRuntime<'p>,
    hardware: Result<Children, Failure>,
    busy_ticks: u64,
}

impl IrProcs for Procs<'_> {
    fn network(&self) -> &Network {
        self.test.network()
    }

    fn record_transfers(&mut self) {
        self.test.record_transfers();
    }

    fn tick(&mut self) -> Result<bool, Failure> {
        let hardware = self.hardware.as_mut().map_err(|failure| failure.clone())?;
        hardware.run(&mut self.test)?;
        let is_busy = hardware.quiet_cycles < PATIENCE_CYCLES;
        self.busy_ticks += u64::from(is_busy);
        Ok(self.test.tick()? || is_busy)
    }

    fn activity(&self) -> u64 {
        self.test.activity() + self.busy_ticks
    }

    fn pop(&mut self, link: LinkId) -> Option<Value> {
        self.test.pop(link)
    }

    fn blocked(&self) -> Vec<Blocked> {
        self.test.blocked().into_iter().filter(|blocked| blocked.instance == 0).collect()
    }

    fn take_events(&mut self) -> Events {
        let mut events = self.test.take_events();
        events.traces.extend(self.hardware.iter_mut().flat_map(|hardware| traces(&mut hardware.bench.bench)));
        events
    }

    fn take_transfers(&mut self) -> Vec<Transfer> {
        self.test.take_transfers()
    }
}
