//! Builds the block of each proc: its ports, FIFOs, RAM adapters and children, around its own logic.

use dslx_bits::{Type, Value};
use dslx_diag::catalogue::hardware;
use dslx_diag::{Message, Place};
use dslx_ir::{
    Block, BlockId, Channel, ChannelKind, Direction, FifoConfig, FlopKind, InstanceId,
    InstanceKind, Name, NodeId, Package, PortKind, PrimaryMap, ProcId, Provenance, SecondaryMap,
    source_name,
};
use dslx_schedule::Schedule;
use dslx_verilog::Namespace;
use rustc_hash::FxHashMap;

use super::fifo::{self, BUSY_PORT};
use super::loops::LoopFinder;
use super::queue::Transit;
use super::shell::{End, Link, Shell, first_use};
use super::terminal::Terminal;
use super::{activation, ports, queue};
use crate::draft::{BlockDraft, Pin};
use crate::reports::{Interface, Timing};
use crate::{IDLE_PORT, Options, Probes, Ram};

pub struct Assembler<'a> {
    package: &'a Package,
    shells: &'a [Shell],
    top: ProcId,
    options: &'a Options,
    messages: &'a mut Vec<Message>,
    blocks: PrimaryMap<BlockId, Block>,
    of_proc: SecondaryMap<ProcId, Option<BlockId>>,
    timings: SecondaryMap<BlockId, Option<Timing>>,
    fifos: FxHashMap<(Type, FifoConfig, Vec<Value>), BlockId>,
    modules: Namespace,
    top_name: String,
    loops: LoopFinder,
    /// The channels inside the latest block, by their FIFOs.
    channels: Vec<(InstanceId, Channel)>,
    probes: SecondaryMap<BlockId, Option<Probes>>,
}

/// A RAM's adapter, and the ports that it passes on to the top.
pub struct Adapter<'a> {
    pub ram: &'a Ram,
    block: BlockId,
    /// The name at the adapter, the direction and the type of each.
    pub pins: Vec<(String, PortKind, Type)>,
    /// The end of each of `Ram::channels`.
    pub ends: Vec<usize>,
}

impl<'a> Assembler<'a> {
    pub fn new(
        package: &'a Package,
        shells: &'a [Shell],
        options: &'a Options,
        messages: &'a mut Vec<Message>,
    ) -> Assembler<'a> {
        let top = shells.last().expect("the top has a shell").proc;
        let mut modules = Namespace::default();
        let top_name =
            modules.claim(options.module_name.as_ref().unwrap_or(&package.procs[top].name), "_");
        let (blocks, of_proc, timings, fifos, loops, channels) = Default::default();
        Assembler {
            package,
            shells,
            top,
            options,
            messages,
            blocks,
            of_proc,
            timings,
            fifos,
            modules,
            top_name,
            loops,
            channels,
            probes: SecondaryMap::new(),
        }
    }

    pub fn finish(self) -> (PrimaryMap<BlockId, Block>, Interface) {
        let timing = self.of_proc[self.top].and_then(|block| self.timings[block]);
        (
            self.blocks,
            Interface {
                timing,
                inner_timing: self.timings,
                channels: self.channels,
                probes: self.probes,
            },
        )
    }

    /// Takes each proc after its children.
    pub fn add(&mut self, shell: &Shell, schedule: Option<&Schedule>) -> Result<(), Message> {
        let (options, proc, is_top) =
            (self.options, &self.package.procs[shell.proc], shell.proc == self.top);
        let name = if is_top { self.top_name.clone() } else { self.modules.claim(&proc.name, "_") };
        let mut draft = BlockDraft::new(name, options.has_clock(), options);
        draft.block.provenance = Some(Provenance { name: proc.name.clone(), kind: "proc".into() });
        let rams = options.rams.iter().filter(|_| is_top);
        let adapters = rams
            .map(|ram| self.adapter(ram, shell))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|text| Message::new(hardware::BAD_RAM, text))?;
        let mut ends: Vec<(End, Option<Terminal>)> =
            shell.ends.iter().map(|end| (end.clone(), None)).collect();

        let mut notes = Vec::new();
        let outer = ports::add(&mut draft, shell, &adapters, is_top, &mut notes)?;
        self.messages.extend(notes.into_iter().filter(|_| is_top));
        let users = shell.users(&proc.graph);
        for (end, mut ports) in outer.channels {
            ports.stage =
                users[end].first().zip(schedule).map(|(&user, schedule)| schedule.stage(user));
            ends[end].1 = Some(Terminal::of_ports(&ports));
            draft.block.channel_ports.push(ports);
        }
        let mut holders = Vec::new();
        for (adapter, pins) in adapters.iter().zip(outer.ram_pins) {
            holders.push(connect_ram(&mut draft, adapter, &pins, &mut ends));
        }
        self.channels.clear();
        for link in &shell.channels {
            let fifo = self.fifo(&mut draft, shell, link)?;
            holders.push(fifo);
            ends[link.sender].1 = Some(Terminal::of_side(fifo, "push"));
            ends[link.receiver].1 = Some(Terminal::of_side(fifo, "pop"));
        }
        let mut activity = self.spawn_children(&mut draft, shell, &mut ends);
        activity.extend(activation::build(&mut draft, self.package, shell, &ends, schedule)?);
        if let Some(idle) = outer.idle {
            activity.extend(holders.into_iter().map(|holder| has_value(&mut draft, holder)));
            let is_busy = draft.any(activity);
            let is_idle = draft.not(is_busy);
            draft.drive(&Pin::Port(idle), is_idle);
        }
        let (block, operations) = draft.finish_with_probes();
        let block = self.blocks.push(block);
        self.probes[block] =
            options.has_probes.then(|| Probes { operations, fifos: self.channels.clone() });
        self.of_proc[shell.proc] = Some(block);
        let flops = [options.input_flops, options.output_flops];
        self.timings[block] = schedule.map(|schedule| Timing {
            latency: schedule.stage_count() - 1
                + Transit::of(&flops.map(queue::buffer).concat()).latency,
            interval: schedule.worst_case_throughput,
        });
        if self.channels.is_empty() && is_top {
            return Ok(());
        }
        self.loops
            .add(block, &self.blocks[block])
            .map_err(|signals| self.describe_loop(shell, &signals))
    }

    /// For a block that instantiates nothing.
    fn add_leaf(&mut self, block: Block) -> BlockId {
        let id = self.blocks.push(block);
        self.loops.add(id, &self.blocks[id]).expect("a loop needs an instance");
        id
    }

    fn adapter(&mut self, ram: &'a Ram, shell: &Shell) -> Result<Adapter<'a>, String> {
        let find = |(name, _, direction): (&str, _, Direction)| {
            let alike = || {
                shell.ports.iter().copied().filter(|&port| shell.ends[port].direction == direction)
            };
            alike().find(|&port| shell.ends[port].name == name).ok_or_else(|| {
                let known: Vec<&str> = alike().map(|port| shell.ends[port].name.as_str()).collect();
                let verb = if direction == Direction::Send { "sends" } else { "receives" };
                format!(
                    "the RAM `{}` needs a channel `{name}` on which the top {verb}; it has: {}",
                    ram.name,
                    known.join(", ")
                )
            })
        };
        let ends = ram.channels().map(find).collect::<Result<Vec<usize>, String>>()?;
        let types: Vec<Type> = ends.iter().map(|&end| shell.ends[end].ty.clone()).collect();
        let module = self.modules.claim(&format!("{}_{}_adapter", self.top_name, ram.name), "_");
        let (block, first_pin) = ram.adapter(module, &types, self.options)?;
        let pins = block
            .ports
            .values()
            .skip(first_pin)
            .map(|port| (port.name.clone(), port.kind, port.ty.clone()))
            .collect();
        Ok(Adapter { ram, block: self.add_leaf(block), pins, ends })
    }

    fn fifo(
        &mut self,
        draft: &mut BlockDraft,
        shell: &Shell,
        link: &Link,
    ) -> Result<InstanceId, Message> {
        let (options, channel) = (self.options, &link.channel);
        let (name, ty, config) = (&channel.name, &channel.ty, fifo::config(channel, options));
        let is_streaming = channel.kind == ChannelKind::Streaming;
        let initial = if is_streaming { &channel.initial_values[..] } else { &[] };
        let wrapper = if let Some(own) = &channel.fifo_wrapper {
            own
        } else if ty.flat_width() > 0 {
            &options.verilog.fifo_module
        } else {
            &options.verilog.nodata_fifo_module
        };
        let instance_name = format!("{}_fifo", name.trim_start_matches('_'));

        let instance =
            if is_streaming && options.has_clock() && !wrapper.is_empty() && initial.is_empty() {
                let instance = draft.instance(
                    &instance_name,
                    InstanceKind::Fifo {
                        ty: ty.clone(),
                        config,
                        wrapper: channel.fifo_wrapper.clone(),
                        channel: Some(name.clone()),
                    },
                );
                let reset = draft.reset_level();
                draft.drive(&Pin::Instance(instance, "rst".into()), reset);
                instance
            } else {
                let stores = queue::fifo(config, initial);
                let in_source = shell.ends[link.sender].source_name(self.package);
                fifo::check(&in_source, config.depth, &stores, options).map_err(|error| {
                    error.at(self.place_of(shell, link.sender), "it is sent on here")
                })?;
                let key = (ty.clone(), config, initial.to_vec());
                let block = self.fifos.get(&key).copied().unwrap_or_else(|| {
                    let module = self.modules.claim(
                        &format!("{}_fifo_{}x{}", self.top_name, config.depth, ty.flat_width()),
                        "_",
                    );
                    self.add_leaf(fifo::block(module, ty, &stores, options))
                });
                self.fifos.insert(key, block);
                let instance = draft.instance(&instance_name, InstanceKind::Block(block));
                if !stores.is_empty() {
                    draft.pass_controls(instance);
                }
                instance
            };
        self.channels
            .push((instance, Channel { fifo: is_streaming.then_some(config), ..channel.clone() }));
        Ok(instance)
    }

    /// Gives each child the terminals of its channels. Returns whether each is busy, if they say.
    fn spawn_children(
        &self,
        draft: &mut BlockDraft,
        shell: &Shell,
        ends: &mut [(End, Option<Terminal>)],
    ) -> Vec<NodeId> {
        let mut activity = Vec::new();
        for child in &shell.children {
            let id = self.of_proc[child.proc].expect("children come first");
            let (block, instance) =
                (&self.blocks[id], draft.instance(&child.name, InstanceKind::Block(id)));
            draft.pass_controls(instance);
            for (&arg, ports) in child.args.iter().zip(&block.channel_ports) {
                let (end, outer) = &mut ends[arg];
                let outer = outer.take().expect("an end has one owner");
                let inner = Terminal::of_child(instance, block, ports);
                let (source, sink) =
                    if end.direction == Direction::Send { (inner, outer) } else { (outer, inner) };
                source.connect(draft, &sink, &end.ty);
            }
            if self.options.add_idle_output {
                let is_idle = draft.read(&Pin::Instance(instance, IDLE_PORT.into()), &Type::BOOL);
                activity.push(draft.not(is_idle));
            }
        }
        activity
    }

    fn place_of(&self, shell: &Shell, end: usize) -> Option<Place> {
        self.package.place(first_use(self.package, self.shells, shell, end))
    }

    fn describe_loop(&self, shell: &Shell, signals: &[(InstanceId, Name)]) -> Message {
        let describe = |(instance, port): &(InstanceId, Name)| {
            let link =
                &shell.channels[self.channels.iter().position(|(fifo, _)| fifo == instance)?];
            let (signal, name) =
                (port.rsplit('_').next()?, shell.ends[link.sender].source_name(self.package));
            let driver = if signal == "ready" { link.receiver } else { link.sender };
            Some((format!("the {signal} signal of `{name}`"), self.place_of(shell, driver)))
        };
        let steps = Vec::from_iter(signals.iter().filter_map(describe));
        let round =
            Vec::from_iter(steps.iter().chain(steps.first()).map(|(step, _)| step.as_str()));
        let remedy = match signals.iter().any(|(_, port)| &**port == "push_ready") {
            true => {
                "a depth of 1 or more with `register_push_outputs=true`, or use --flop_inputs_kind=skid"
            }
            false => "a depth of 1 or more with `bypass=false`, or use --flop_inputs",
        };
        let proc = source_name(&self.package.procs[shell.proc].name);
        let text = format!("the channels of `{proc}` form a combinational loop");
        let error = Message::new(hardware::COMBINATIONAL_LOOP, text)
            .note(round.join(" depends on "))
            .help(format!("give one of these channels {remedy}"));
        steps
            .into_iter()
            .fold(error, |error, (step, place)| error.at(place, format!("drives {step}")))
    }
}

/// Whether a FIFO or a RAM's adapter holds a value.
fn has_value(draft: &mut BlockDraft, holder: InstanceId) -> NodeId {
    match draft.block.instances[holder].kind {
        InstanceKind::Fifo { config, .. } => fifo::watch(draft, holder, config.depth),
        _ => draft.read(&Pin::Instance(holder, BUSY_PORT.into()), &Type::BOOL),
    }
}

fn connect_ram(
    draft: &mut BlockDraft,
    adapter: &Adapter,
    pins: &[Pin],
    ends: &mut [(End, Option<Terminal>)],
) -> InstanceId {
    let instance = draft
        .instance(&format!("{}_adapter", adapter.ram.name), InstanceKind::Block(adapter.block));
    draft.pass_controls(instance);
    for ((name, kind, ty), outer) in adapter.pins.iter().zip(pins) {
        let inner = Pin::Instance(instance, name.as_str().into());
        let (source, sink) =
            if *kind == PortKind::Output { (&inner, outer) } else { (outer, &inner) };
        let value = draft.read(source, ty);
        draft.drive(sink, value);
    }
    for (&end, (_, side, _)) in adapter.ends.iter().zip(adapter.ram.channels()) {
        ends[end].0.flop = FlopKind::None;
        ends[end].1 = Some(Terminal::of_side(instance, side));
    }
    instance
}
