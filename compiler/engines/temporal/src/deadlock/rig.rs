//! Generated hardware in a machine, with neighbours that keep to the handshakes.

use std::collections::BTreeMap;

use dslx_bits::{Type, Value};
use dslx_ir::{
    BlockId, ChannelKind, Direction, LinkId, NodeId, Op, PortId, PortKind, Pos, source_channel_name,
};
use dslx_prove::Domain;

use super::Hardware;
use super::contents::declare_contents;
use super::control::{control_of_fifo, control_of_proc};
use crate::design::Design;
use crate::waveform::Signal;
use crate::{BlockWires, Machine, PowerOn};

/// What the neighbours choose in one cycle: a value for each of [`Rig::choices`].
pub(super) type Choice = Vec<Value>;

/// What they choose from some cycle on, each for a number of cycles.
pub(super) type Script = Vec<(Choice, usize)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Send,
    Receive,
    Poll,
}

/// A send or receive of one instance, on a streaming channel.
pub(super) struct Operation {
    pub instance: usize,
    pub link: LinkId,
    pub action: Action,
    pub pos: Option<Pos>,
    /// Whether it is in every activation.
    pub is_certain: bool,
    /// The instance at the other end, if there is one.
    pub peer: Option<usize>,
    pub waits: NodeId,
    pub moves: NodeId,
}

/// A channel that leads into the top.
pub(super) struct Inlet {
    pub name: String,
    /// Absent for a single value.
    pub is_taken: Option<NodeId>,
    pub value: NodeId,
}

/// Where a script has got to: 0 until it starts, and then the number of its cycle, from 1.
struct Player<'a> {
    script: &'a Script,
    place: NodeId,
}

pub(super) struct Rig {
    pub machine: Machine,
    /// With no script, these are all the inputs of the machine.
    pub choices: Vec<NodeId>,
    /// Every input is on offer, with zeros, and every output is taken.
    pub willing: Choice,
    /// By choice, whether it is a valid or a ready signal.
    pub is_handshake: Vec<bool>,
    /// With no script, these are all the registers of the machine.
    pub state: Vec<NodeId>,
    /// Whether the script has not started, and whether this is its last cycle.
    pub is_free: NodeId,
    pub is_last: NodeId,
    pub inlets: Vec<Inlet>,
    pub operations: Vec<Operation>,
    /// By instance, the registers that decide what it sends and receives. `None` if a single-value channel has a say.
    pub control: Vec<Option<Vec<NodeId>>>,
    /// Those of each FIFO, without the values that it holds.
    pub fifos: BTreeMap<LinkId, Vec<NodeId>>,
    pub depths: BTreeMap<LinkId, u32>,
    pub signals: Vec<Signal>,
}

impl Rig {
    /// With a script, the neighbours may start on it in any cycle, and are free again after it. The error names a limit.
    pub fn new(
        hardware: Hardware,
        design: &Design,
        script: Option<&Script>,
    ) -> Result<Rig, String> {
        let mut machine = Machine::new();
        let (is_free, is_last) = (machine.builder.bool(true), machine.builder.bool(false));
        let (choices, willing, is_handshake, state, inlets) = Default::default();
        let (operations, control, fifos, depths, signals) = Default::default();
        let mut rig = Rig {
            machine,
            choices,
            willing,
            is_handshake,
            state,
            is_free,
            is_last,
            inlets,
            operations,
            control,
            fifos,
            depths,
            signals,
        };
        let player = script.map(|script| rig.player(script));
        let wires = rig.connect(hardware, player.as_ref())?;
        rig.observe(hardware, design, &wires)?;
        Ok(rig)
    }

    fn player<'a>(&mut self, script: &'a Script) -> Player<'a> {
        let (m, length) = (&mut self.machine, script.iter().map(|own| own.1 as u64).sum::<u64>());
        let width = length.ilog2() + 1;
        let place = m.register("place", &Type::Bits(width), Some(Value::from_u64(width, 0)));
        let [zero, one, last] = [0, 1, length].map(|number| m.builder.uint(width, number));
        (self.is_free, self.is_last) =
            (m.builder.binary(Op::Eq, place, zero), m.builder.binary(Op::Eq, place, last));
        let starts = m.input("starts", &Type::BOOL);
        let (stays, further) =
            (m.but_not(self.is_free, starts), m.builder.binary(Op::Add, place, one));
        let is_idle = m.builder.or(stays, self.is_last);
        let next = m.builder.mux(is_idle, zero, further);
        m.set_next(place, next);
        Player { script, place }
    }

    fn choose(&mut self, player: Option<&Player>, ty: &Type, is_handshake: bool) -> NodeId {
        let (m, number) = (&mut self.machine, self.choices.len());
        let mut choice = m.input("choice", ty);
        if let Some(Player { script, place }) = player {
            let (mut scripted, mut first) = (None, 1);
            for (values, cycles) in *script {
                let value = m.builder.literal(values[number].clone(), ty.clone());
                let bound = m.builder.uint(m.builder.width(*place), first);
                let has_begun = m.builder.binary(Op::UGe, *place, bound);
                scripted = Some(
                    scripted.map_or(value, |earlier| m.builder.mux(has_begun, value, earlier)),
                );
                first += *cycles as u64;
            }
            choice =
                scripted.map_or(choice, |scripted| m.builder.mux(self.is_free, choice, scripted));
        }
        self.choices.push(choice);
        self.willing.push(if is_handshake { ty.ones() } else { ty.zero() });
        self.is_handshake.push(is_handshake);
        choice
    }

    fn connect(
        &mut self,
        hardware: Hardware,
        player: Option<&Player>,
    ) -> Result<BlockWires, String> {
        let (package, top) = (&hardware.output.package, hardware.output.top);
        let block = &package.blocks[top];
        let (mut inputs, mut offers) = (Vec::<(PortId, NodeId)>::new(), Vec::new());
        for channel in &block.channel_ports {
            if channel.direction == Direction::Send {
                inputs.extend(
                    channel.ready.map(|port| (port, self.choose(player, &Type::BOOL, true))),
                );
                continue;
            }
            let name = source_channel_name(&package.name, &channel.name);
            let chosen = self.choose(player, &channel.ty, false);
            let mut value =
                self.machine.confine(chosen, hardware.domains.get(&name).unwrap_or(&Domain::Any));
            let mut is_offered = channel.valid.map(|_| self.choose(player, &Type::BOOL, true));
            // An offer stands until it is taken.
            let mut standing = None;
            if let Some(is_new) = is_offered.filter(|_| channel.ready.is_some()) {
                let m = &mut self.machine;
                let (stands, held) =
                    (m.flag("stands"), m.register("held", &channel.ty, Some(channel.ty.zero())));
                (is_offered, value) =
                    (Some(m.builder.or(stands, is_new)), m.builder.mux(stands, held, value));
                self.state.extend([stands, held]);
                standing = Some((stands, held));
            }
            inputs.extend(channel.data.map(|port| (port, value)));
            inputs.extend(channel.valid.zip(is_offered));
            offers.push((channel, Inlet { name, is_taken: is_offered, value }, standing));
        }
        for (id, port) in block.ports.iter().filter(|(_, port)| port.kind == PortKind::Input) {
            if Some(port.name.as_str()) == hardware.clock_enable {
                inputs.push((id, self.machine.builder.bool(true)));
            } else if block.reset.is_none_or(|reset| reset.port != id)
                && inputs.iter().all(|own| own.0 != id)
            {
                inputs.push((id, self.choose(player, &port.ty, false)));
            }
        }
        let m = &mut self.machine;
        let wires = m.add_block(package, top, "", &inputs, PowerOn::Any)?;
        self.state.extend(wires.registers.iter().map(|register| register.1));
        for (channel, mut inlet, standing) in offers {
            let is_ready = channel.ready.and_then(|port| wires.ports[port]);
            if let Some(((is_offered, is_ready), (stands, held))) =
                inlet.is_taken.zip(is_ready).zip(standing)
            {
                let (is_refused, nothing) =
                    (m.but_not(is_offered, is_ready), m.builder.zero(&channel.ty));
                let kept = m.builder.mux(is_refused, inlet.value, nothing);
                m.set_next(stands, is_refused);
                m.set_next(held, kept);
                inlet.is_taken = Some(m.builder.and(is_offered, is_ready));
            }
            self.inlets.push(inlet);
        }
        Ok(wires)
    }

    /// Finds the probes and the registers of each instance and each FIFO.
    fn observe(
        &mut self,
        hardware: Hardware,
        design: &Design,
        wires: &BlockWires,
    ) -> Result<(), String> {
        let (package, probes) = (&hardware.output.package, &hardware.output.probes);
        let registers =
            BTreeMap::from_iter(wires.registers.iter().map(|(name, node)| (name.as_str(), *node)));
        declare_contents(&mut self.machine, &registers);
        let find = |prefix: &str, names: Vec<String>| {
            Vec::from_iter(names.iter().map(|name| registers[format!("{prefix}{name}").as_str()]))
        };
        let mut scopes = scopes_of_procs(hardware, wires);
        for (instance, own) in design.network.instances.iter().enumerate() {
            let proc = design.proc(instance);
            let is_its = |block: BlockId| {
                package.blocks[block].provenance.as_ref().is_some_and(|own| own.name == proc.name)
            };
            let at = scopes.iter().position(|&scope| is_its(wires.scopes[scope].block));
            let at = at.ok_or_else(|| {
                format!("the hardware has no module for `{}`", design.paths[instance])
            })?;
            let scope = &wires.scopes[scopes.remove(at)];
            let (block, first) = (&package.blocks[scope.block], self.operations.len());
            let probes = probes[scope.block]
                .as_ref()
                .ok_or("the hardware was generated without its probes")?;
            for probe in &probes.operations {
                let node = &proc.graph[probe.operation];
                let link = own.link(node.op.channel().expect("a probe is of a send or receive"));
                let (action, peers) = match node.op {
                    Op::Receive { blocking: true, .. } => (Action::Receive, &design.senders[link]),
                    Op::Receive { .. } => (Action::Poll, &design.senders[link]),
                    _ => (Action::Send, &design.receivers[link]),
                };
                let [waits, moves] = [probe.waits, probe.moves]
                    .map(|own| scope.nodes[own].expect("every node is flattened"));
                let (pos, is_certain, peer) =
                    (node.pos, node.predicate().is_none(), peers.first().copied());
                if design.network.links[link].kind == ChannelKind::Streaming {
                    self.operations.push(Operation {
                        instance,
                        link,
                        action,
                        pos,
                        is_certain,
                        peer,
                        waits,
                        moves,
                    });
                }
            }
            let can_spin = !self.operations[first..]
                .iter()
                .any(|own| own.is_certain && own.action != Action::Poll);
            self.control.push(
                control_of_proc(block, probes, can_spin).map(|names| find(&scope.prefix, names)),
            );
            for (fifo, channel) in &probes.fifos {
                let is_declared = |&link: &LinkId| {
                    design.network.links[link].name == channel.name
                        && design.is_inner(link)
                        && design.owners[link].is_none_or(|owner| owner == instance)
                };
                let (link, fifo) =
                    (design.network.links.keys().find(is_declared), &block.instances[*fifo]);
                let registers = find(
                    &format!("{}{}::", scope.prefix, fifo.name),
                    control_of_fifo(package, fifo),
                );
                self.fifos.extend(link.map(|link| (link, registers)));
                self.depths.extend(link.zip(channel.fifo.map(|fifo| fifo.depth)));
            }
        }

        let top = &package.blocks[hardware.output.top].name;
        let path = |name: &str| {
            Vec::from_iter([top.as_str()].into_iter().chain(name.split("::")).map(str::to_owned))
        };
        self.signals.extend(wires.registers.iter().map(|(name, node)| (path(name), *node)));
        for scope in &wires.scopes {
            let block = &package.blocks[scope.block];
            for (id, node) in block.graph.iter() {
                if let (Op::InputPort(port) | Op::OutputPort(port), Some(wire)) =
                    (&node.op, scope.nodes[id])
                {
                    self.signals.push((
                        path(&format!("{}{}", scope.prefix, block.ports[*port].name)),
                        wire,
                    ));
                }
            }
        }
        Ok(())
    }
}

/// Each before those under it, and those before its next sibling: the order in which a network lists its instances.
fn scopes_of_procs(hardware: Hardware, wires: &BlockWires) -> Vec<usize> {
    let ancestry = |&scope: &usize| {
        let upwards = std::iter::successors(Some(scope), |&own| {
            wires.scopes[own].parent.map(|parent| parent.0)
        });
        Vec::from_iter(Vec::from_iter(upwards).into_iter().rev())
    };
    let is_proc = |&scope: &usize| {
        hardware.output.package.blocks[wires.scopes[scope].block].provenance.is_some()
    };
    let mut scopes = Vec::from_iter((0..wires.scopes.len()).filter(is_proc));
    scopes.sort_by_cached_key(ancestry);
    scopes
}
