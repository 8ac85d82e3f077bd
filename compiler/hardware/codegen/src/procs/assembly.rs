//! Builds the block of each proc: its ports, FIFOs, RAM adapters and children, around its own logic.

use dslx_bits::{Type, Value};
use dslx_ir::{
    Block, BlockId, Channel, ChannelKind, Direction, FifoConfig, FlopKind, InstanceId,
    InstanceKind, Name, NodeId, Package, PortKind, PrimaryMap, ProcId, Provenance, SecondaryMap,
};
use dslx_schedule::Schedule;
use dslx_verilog::Namespace;
use rustc_hash::FxHashMap;

use super::loops::LoopFinder;
use super::shell::{End, Shell};
use super::terminal::Terminal;
use super::{activation, ports, queue};
use crate::draft::{BlockDraft, Pin};
use crate::reports::Interface;
use crate::{Error, IDLE_PORT, Options, Ram};

/// For a channel that states no depth.
const DEFAULT_FIFO: FifoConfig =
    FifoConfig { depth: 1, bypass: true, register_push_outputs: true, register_pop_outputs: false };
const NO_FIFO: FifoConfig = FifoConfig {
    depth: 0,
    bypass: true,
    register_push_outputs: false,
    register_pop_outputs: false,
};
const DEEPEST_BUILT_FIFO: u32 = 1 << 16;

pub struct Assembler<'a> {
    package: &'a Package,
    top: ProcId,
    options: &'a Options,
    messages: &'a mut Vec<String>,
    blocks: PrimaryMap<BlockId, Block>,
    of_proc: SecondaryMap<ProcId, Option<BlockId>>,
    fifos: FxHashMap<(Type, FifoConfig, Vec<Value>), BlockId>,
    modules: Namespace,
    top_name: String,
    loops: LoopFinder,
    /// The channels inside the latest block, by their FIFOs.
    channels: Vec<(InstanceId, Channel)>,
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
        top: ProcId,
        options: &'a Options,
        messages: &'a mut Vec<String>,
    ) -> Assembler<'a> {
        let mut modules = Namespace::default();
        let top_name =
            modules.claim(options.module_name.as_ref().unwrap_or(&package.procs[top].name), "_");
        let (blocks, of_proc, fifos, loops, channels) = Default::default();
        Assembler {
            package,
            top,
            options,
            messages,
            blocks,
            of_proc,
            fifos,
            modules,
            top_name,
            loops,
            channels,
        }
    }

    pub fn finish(self) -> (PrimaryMap<BlockId, Block>, Interface) {
        (self.blocks, Interface { timing: None, channels: self.channels })
    }

    /// Takes each proc after its children.
    pub fn add(&mut self, shell: &Shell, schedule: Option<&Schedule>) -> Result<(), Error> {
        let (options, proc, is_top) =
            (self.options, &self.package.procs[shell.proc], shell.proc == self.top);
        let name = if is_top { self.top_name.clone() } else { self.modules.claim(&proc.name, "_") };
        let mut draft = BlockDraft::new(name, options.has_clock(), options);
        draft.block.provenance = Some(Provenance { name: proc.name.clone(), kind: "proc".into() });
        let rams = options.rams.iter().filter(|_| is_top);
        let adapters = rams
            .map(|ram| self.adapter(ram, shell))
            .collect::<Result<Vec<_>, _>>()
            .map_err(Error::Design)?;
        let mut ends: Vec<(End, Option<Terminal>)> =
            shell.ends.iter().map(|end| (end.clone(), None)).collect();

        let mut notes = Vec::new();
        let outer =
            ports::add(&mut draft, shell, &adapters, is_top, &mut notes).map_err(Error::Design)?;
        self.messages.extend(notes.into_iter().filter(|_| is_top));
        let users = shell.users(&proc.graph);
        for (end, mut ports) in outer.channels {
            ports.stage =
                users[end].first().zip(schedule).map(|(&user, schedule)| schedule.stage(user));
            ends[end].1 = Some(Terminal::of_ports(&ports));
            draft.block.channel_ports.push(ports);
        }
        for (adapter, pins) in adapters.iter().zip(outer.ram_pins) {
            connect_ram(&mut draft, adapter, &pins, &mut ends);
        }
        self.channels.clear();
        for link in &shell.channels {
            let fifo = self.fifo(&mut draft, &link.channel)?;
            ends[link.sender].1 = Some(Terminal::of_side(fifo, "push"));
            ends[link.receiver].1 = Some(Terminal::of_side(fifo, "pop"));
        }
        let mut activity = self.spawn_children(&mut draft, shell, &mut ends)?;
        activity.extend(activation::build(&mut draft, self.package, shell, &ends, schedule)?);
        if let Some(idle) = outer.idle {
            let is_busy = draft.any(activity);
            let is_idle = draft.not(is_busy);
            draft.drive(&Pin::Port(idle), is_idle);
        }
        let block = self.blocks.push(draft.finish());
        self.of_proc[shell.proc] = Some(block);
        if self.channels.is_empty() && is_top {
            return Ok(());
        }
        self.loops
            .add(block, &self.blocks[block])
            .map_err(|signals| self.describe_loop(&proc.name, &signals))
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

    fn fifo(&mut self, draft: &mut BlockDraft, channel: &Channel) -> Result<InstanceId, Error> {
        let (options, name, ty) = (self.options, &channel.name, &channel.ty);
        let is_streaming = channel.kind == ChannelKind::Streaming;
        let default = if options.has_clock() { DEFAULT_FIFO } else { NO_FIFO };
        let mut config = if is_streaming { channel.fifo.unwrap_or(default) } else { NO_FIFO };
        config.bypass |= config.depth == 0;
        let initial = if is_streaming { &channel.initial_values[..] } else { &[] };
        let wrapper = if ty.flat_width() > 0 {
            &options.verilog.fifo_module
        } else {
            &options.verilog.nodata_fifo_module
        };
        let instance_name = format!("{}_fifo", name.trim_start_matches('_'));

        let instance =
            if is_streaming && options.has_clock() && !wrapper.is_empty() && initial.is_empty() {
                let instance = draft.instance(
                    &instance_name,
                    InstanceKind::Fifo { ty: ty.clone(), config, channel: Some(name.clone()) },
                );
                let reset = draft.reset_level();
                draft.drive(&Pin::Instance(instance, "rst".into()), reset);
                instance
            } else {
                let stores = queue::fifo(config, initial);
                let problem = match stores.is_empty() {
                    false if !options.has_clock() => {
                        "needs a clock: use --generator=pipeline, or a depth of 0".to_owned()
                    }
                    false if config.depth > DEEPEST_BUILT_FIFO => format!(
                        "is deeper than {DEEPEST_BUILT_FIFO}: supply your own with --fifo_module"
                    ),
                    false if !initial.is_empty() && options.reset.is_none() => {
                        "has initial values, which need a reset: name one with --reset".to_owned()
                    }
                    _ => String::new(),
                };
                if !problem.is_empty() {
                    return Err(Error::Design(format!("the FIFO of channel `{name}` {problem}")));
                }
                let key = (ty.clone(), config, initial.to_vec());
                let block = self.fifos.get(&key).copied().unwrap_or_else(|| {
                    let module = self.modules.claim(
                        &format!("{}_fifo_{}x{}", self.top_name, config.depth, ty.flat_width()),
                        "_",
                    );
                    self.add_leaf(queue::fifo_block(module, ty, &stores, options))
                });
                self.fifos.insert(key, block);
                let instance = draft.instance(&instance_name, InstanceKind::Block(block));
                if !stores.is_empty() {
                    draft.pass_reset(instance);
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
    ) -> Result<Vec<NodeId>, Error> {
        let mut activity = Vec::new();
        for child in &shell.children {
            let id = self.of_proc[child.proc].expect("children come first");
            let (block, instance) =
                (&self.blocks[id], draft.instance(&child.name, InstanceKind::Block(id)));
            draft.pass_reset(instance);
            for (&arg, ports) in child.args.iter().zip(&block.channel_ports) {
                let (end, outer) = &mut ends[arg];
                let outer = outer.take().ok_or_else(|| {
                    Error::Design(format!("two procs use one end of channel `{}`", end.name))
                })?;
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
        Ok(activity)
    }

    fn describe_loop(&self, proc: &str, signals: &[(InstanceId, Name)]) -> Error {
        let describe = |(instance, port): &(InstanceId, Name)| {
            let (_, channel) = self.channels.iter().find(|(fifo, _)| fifo == instance)?;
            Some(format!("the {} signal of `{}`", port.rsplit('_').next()?, channel.name))
        };
        let steps: Vec<String> = signals.iter().filter_map(describe).collect();
        let round: Vec<&str> = steps.iter().chain(steps.first()).map(String::as_str).collect();
        let remedy = match signals.iter().any(|(_, port)| &**port == "push_ready") {
            true => {
                "a depth of 1 or more with `register_push_outputs=true`, or use --flop_inputs_kind=skid"
            }
            false => "a depth of 1 or more with `bypass=false`, or use --flop_inputs",
        };
        Error::Design(format!(
            "the channels of `{proc}` form a combinational loop: {}\nhelp: give one of these channels {remedy}",
            round.join(" depends on ")
        ))
    }
}

fn connect_ram(
    draft: &mut BlockDraft,
    adapter: &Adapter,
    pins: &[Pin],
    ends: &mut [(End, Option<Terminal>)],
) {
    let instance = draft
        .instance(&format!("{}_adapter", adapter.ram.name), InstanceKind::Block(adapter.block));
    draft.pass_reset(instance);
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
}
