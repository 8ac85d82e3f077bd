//! A test proc in the IR interpreter, with some of the procs under it in simulators.

use dslx_bits::Value;
use dslx_eval::{Blocked, Events, Failure, ProcRuntime, Transfer};
use dslx_ir::{ChannelRef, Direction, LinkId, Network, Package, ProcId, ProcInstance, Top};
use dslx_testing::{IrProcs, Stall, Traffic};

use super::{VerilogBackend, failure, plain_failure, traces};
use crate::{ChannelIndex, Error, ProcBench};

/// How long the hardware runs before the test proc gets its next turn, if no value moves.
const CYCLES_PER_TICK: u64 = 16;
/// Hardware that moves no value for this long is taken to be stuck.
const PATIENCE_CYCLES: u64 = 20_000;

pub struct Procs<'p> {
    package: &'p Package,
    software: ProcRuntime<'p>,
    /// By instance.
    is_software: Vec<bool>,
    modules: Result<Vec<Module>, Failure>,
    quiet_cycles: u64,
    busy_ticks: u64,
}

/// One proc, with all that it spawns.
struct Module {
    /// As in the source.
    name: String,
    bench: ProcBench,
    inputs: Vec<(ChannelIndex, LinkId)>,
    outputs: Vec<(ChannelIndex, LinkId)>,
}

impl<'p> Procs<'p> {
    pub fn start(
        backend: &VerilogBackend,
        package: &'p Package,
        test: ProcId,
    ) -> Result<Procs<'p>, String> {
        let mut software = ProcRuntime::new(package, test)?;
        let (mut roots, mut is_software) = (Vec::<&ProcInstance>::new(), vec![true]);
        for instance in &software.network().instances[1..] {
            let is_under = |root: &&ProcInstance| {
                instance.path.strip_prefix(&root.path).is_some_and(|rest| rest.starts_with("::"))
            };
            let is_inside = roots.last().is_some_and(is_under);
            let is_root = !is_inside && backend.is_wanted(&package.procs[instance.proc].name);
            roots.extend(is_root.then_some(instance));
            is_software.push(!is_inside && !is_root);
        }
        let start = |(number, root)| Module::start(backend, package, root, number);
        let modules = (0..).zip(roots).map(start).collect();
        software.run_only(|instance| is_software[instance]);
        Ok(Procs { package, software, is_software, modules, quiet_cycles: 0, busy_ticks: 0 })
    }
}

impl Module {
    fn start(
        backend: &VerilogBackend,
        package: &Package,
        instance: &ProcInstance,
        number: u64,
    ) -> Result<Module, Failure> {
        let hardware = backend.hardware(package, Top::Proc(instance.proc))?;
        let (design, seed) =
            (hardware.design(backend.libraries), backend.seed.wrapping_add(number));
        let mut bench = ProcBench::start(backend.simulator, &design, seed)
            .map_err(|error| failure(package, error))?;
        bench.stall_percent = backend.stall_percent;
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        let scope =
            package.procs[instance.proc].scope.as_ref().expect("a spawned proc has a scope");
        for &port in &scope.ports {
            let end = &scope.interfaces[port];
            let is_output = end.direction == Direction::Send;
            // With channels of package scope, `_c` is `module__c`.
            let qualified = format!("_{}", end.name);
            let alike = bench.channels().filter(|&(channel, name, sends)| {
                sends == is_output
                    && *bench.channel_type(channel) == end.ty
                    && (name == end.name || name.ends_with(&qualified))
            });
            let (channel, ..) = alike.min_by_key(|(_, name, _)| name.len()).ok_or_else(|| {
                let module = hardware.signature.module_name();
                plain_failure(format!(
                    "module `{module}` has no ports for channel `{}`, of type {}",
                    end.name, end.ty
                ))
            })?;
            let link = instance.link(ChannelRef::Interface(port));
            if is_output { outputs.push((channel, link)) } else { inputs.push((channel, link)) }
        }
        let name = dslx_ir::source_name(&package.procs[instance.proc].name).to_owned();
        Ok(Module { name, bench, inputs, outputs })
    }

    /// Runs until a value moves, and says whether one did.
    fn run(&mut self, software: &mut ProcRuntime) -> Result<bool, Error> {
        for &(channel, link) in &self.inputs {
            std::iter::from_fn(|| software.pop(link))
                .for_each(|value| self.bench.push(channel, value));
        }
        let mut has_moved = false;
        for _ in 0..CYCLES_PER_TICK {
            has_moved = self.bench.cycle()?;
            if has_moved {
                break;
            }
        }
        for &(channel, link) in &self.outputs {
            std::iter::from_fn(|| self.bench.pop(channel))
                .for_each(|value| software.push(link, value));
        }
        Ok(has_moved)
    }
}

impl IrProcs for Procs<'_> {
    fn network(&self) -> &Network {
        self.software.network()
    }

    fn record_transfers(&mut self) {
        self.software.record_transfers();
    }

    fn has_started(&self) -> bool {
        self.modules.is_ok()
    }

    fn tick(&mut self) -> Result<bool, Failure> {
        let modules = self.modules.as_mut().map_err(|failure| failure.clone())?;
        self.quiet_cycles += CYCLES_PER_TICK;
        for module in modules.iter_mut() {
            if module.run(&mut self.software).map_err(|error| failure(self.package, error))? {
                self.quiet_cycles = 0;
            }
        }
        let is_busy = !modules.is_empty() && self.quiet_cycles < PATIENCE_CYCLES;
        self.busy_ticks += u64::from(is_busy);
        Ok(self.software.tick()? || is_busy)
    }

    fn activity(&self) -> u64 {
        self.software.activity() + self.busy_ticks
    }

    fn pop(&mut self, link: LinkId) -> Option<Value> {
        self.software.pop(link)
    }

    fn blocked(&self) -> Vec<Blocked> {
        let mut blocked = self.software.blocked();
        blocked.retain(|blocked| self.is_software[blocked.instance]);
        blocked
    }

    fn stalls(&self) -> Vec<Stall> {
        // While values still move, a full FIFO is only back-pressure.
        let stopped =
            self.modules.iter().flatten().filter(|_| self.quiet_cycles >= PATIENCE_CYCLES);
        stopped.flat_map(|module| module.bench.fifos.stalls()).collect()
    }

    fn traffic(&self) -> Vec<Traffic> {
        let of_module = |module: &Module| Traffic {
            scene: format!("in the Verilog of `{}`", module.name),
            unit: "cycle",
            duration: module.bench.fifos.cycles,
            channels: module.bench.fifos.traffic(),
            activations: Vec::new(),
        };
        self.modules
            .iter()
            .flatten()
            .map(of_module)
            .filter(|traffic| !traffic.channels.is_empty())
            .collect()
    }

    fn take_events(&mut self) -> Events {
        let mut events = self.software.take_events();
        let modules = self.modules.iter_mut().flatten();
        events.traces.extend(modules.flat_map(|module| traces(&mut module.bench.bench)));
        events
    }

    fn take_transfers(&mut self) -> Vec<Transfer> {
        self.software.take_transfers()
    }
}
