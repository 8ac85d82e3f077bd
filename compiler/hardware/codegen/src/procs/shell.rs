//! What surrounds a proc's own logic: its ports, the channels that it declares, and the procs that it spawns.
//!
//! With channels of package scope, the top declares every inner channel and spawns every other proc.

use std::collections::BTreeMap;

use dslx_bits::Type;
use dslx_diag::Message;
use dslx_diag::catalogue::hardware;
use dslx_ir::{
    Channel, ChannelId, ChannelInterface, ChannelKind, ChannelOps, ChannelRef, Direction,
    EntityRef, FlopKind, FlowControl, Graph, Node, NodeId, Op, Package, Pos, Proc, ProcId,
    ProcScope, SecondaryMap, source_channel_name, source_name,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Options;

#[derive(Clone)]
pub struct Shell {
    pub proc: ProcId,
    /// The other fields hold indices into this.
    pub ends: Vec<End>,
    pub ports: Vec<usize>,
    pub channels: Vec<Link>,
    pub children: Vec<Child>,
    by_reference: FxHashMap<(ChannelRef, Direction), usize>,
}

/// One end of a channel.
#[derive(Clone)]
pub struct End {
    pub name: String,
    pub ty: Type,
    pub direction: Direction,
    pub is_streaming: bool,
    pub has_ready: bool,
    /// Whether an activation of the proc uses this end once at most.
    pub is_exclusive: bool,
    /// What stands between this end and the proc's own logic.
    pub flop: FlopKind,
    /// Whether, in some instance of the proc, the channel is a port of the top.
    pub leads_outside: bool,
}

/// A channel with both ends inside.
#[derive(Clone)]
pub struct Link {
    pub channel: Channel,
    pub sender: usize,
    pub receiver: usize,
}

#[derive(Clone)]
pub struct Child {
    pub name: String,
    pub proc: ProcId,
    /// The end for each of its ports.
    pub args: Vec<usize>,
    /// Of the spawn.
    pub pos: Option<Pos>,
}

/// The channel end that a send or receive uses.
fn reference(node: &Node) -> Option<(ChannelRef, Direction)> {
    let direction =
        if matches!(node.op, Op::Send { .. }) { Direction::Send } else { Direction::Receive };
    Some((node.op.channel()?, direction))
}

impl End {
    /// The start of the names of this end's own signals.
    pub fn label(&self) -> &str {
        self.name.trim_start_matches('_')
    }

    pub fn source_name(&self, package: &Package) -> String {
        source_channel_name(&package.name, &self.name)
    }

    /// `channel` is the declaration, where the proc can see it.
    fn new(interface: &ChannelInterface, channel: Option<&Channel>, options: &Options) -> End {
        let is_streaming = interface.kind == ChannelKind::Streaming;
        let (stated, by_flags) = match interface.direction {
            Direction::Receive => {
                (channel.and_then(|channel| channel.input_flop_kind), options.input_flops)
            }
            Direction::Send => {
                (channel.and_then(|channel| channel.output_flop_kind), options.output_flops)
            }
        };
        let stated = stated.or(Some(interface.flop_kind).filter(|&kind| kind != FlopKind::None));
        let by_flags = if is_streaming || options.flop_single_value_channels {
            by_flags
        } else {
            FlopKind::None
        };
        let flow_control = channel.map_or(interface.flow_control, |channel| channel.flow_control);
        End {
            name: interface.name.clone(),
            ty: interface.ty.clone(),
            direction: interface.direction,
            is_streaming,
            has_ready: is_streaming && flow_control != FlowControl::ValidData,
            is_exclusive: false,
            leads_outside: false,
            flop: if options.has_clock() { stated.unwrap_or(by_flags) } else { FlopKind::None },
        }
    }
}

/// The top's shell and those of the procs under it, each after its children.
pub fn shells(package: &Package, top: ProcId, options: &Options) -> Result<Vec<Shell>, Message> {
    let mut shells = match package.procs[top].scope {
        Some(_) => proc_scope_shells(package, top, options)?,
        None => package_scope_shells(package, top, options)?,
    };
    for shell in &shells {
        check_owners(package, &shells, shell)?;
    }
    let mut outer_ports = FxHashSet::default();
    for shell in shells.iter_mut().rev() {
        for (at, &port) in shell.ports.iter().enumerate() {
            shell.ends[port].leads_outside =
                shell.proc == top || outer_ports.contains(&(shell.proc, at));
        }
        for child in &shell.children {
            let outer =
                child.args.iter().enumerate().filter(|(_, arg)| shell.ends[**arg].leads_outside);
            outer_ports.extend(outer.map(|(at, _)| (child.proc, at)));
        }
    }
    Ok(shells)
}

/// Where the source first sends or receives on an end, in this proc or in one that it spawns.
pub fn first_use(package: &Package, shells: &[Shell], shell: &Shell, end: usize) -> Option<Pos> {
    let graph = &package.procs[shell.proc].graph;
    let own =
        graph.iter().find_map(|(_, node)| node.pos.filter(|_| shell.end_of(node) == Some(end)));
    own.or_else(|| shell.children.iter().find_map(|child| use_by(package, shells, child, end)))
}

fn use_by(package: &Package, shells: &[Shell], child: &Child, end: usize) -> Option<Pos> {
    let port = child.args.iter().position(|&arg| arg == end)?;
    let inner = shells.iter().find(|inner| inner.proc == child.proc)?;
    first_use(package, shells, inner, inner.ports[port])
}

/// A channel end is one set of wires, so it belongs to the proc itself or to one port of one child.
fn check_owners(package: &Package, shells: &[Shell], shell: &Shell) -> Result<(), Message> {
    let graph = &package.procs[shell.proc].graph;
    let mut owners = vec![Vec::new(); shell.ends.len()];
    for child in &shell.children {
        child.args.iter().for_each(|&end| owners[end].push(child));
    }
    for (at, (owners, users)) in owners.iter().zip(shell.users(graph)).enumerate() {
        if owners.len() + users.len().min(1) < 2 {
            continue;
        }
        let (end, name) = (&shell.ends[at], |proc: ProcId| source_name(&package.procs[proc].name));
        let mut error = shared_end(&end.source_name(package), end.direction);
        for child in owners {
            let (pos, label) = match child.pos {
                Some(pos) => (Some(pos), format!("this `{}` gets it", name(child.proc))),
                None => {
                    (use_by(package, shells, child, at), format!("`{}` uses it", name(child.proc)))
                }
            };
            error = error.at(package.place(pos), label);
        }
        let own = users.first().and_then(|&user| graph[user].pos);
        error = error.at(package.place(own), format!("`{}` uses it itself", name(shell.proc)));
        let procs = users
            .first()
            .map(|_| shell.proc)
            .into_iter()
            .chain(owners.iter().map(|child| child.proc));
        return Err(
            error.note(format!("they are `{}`", Vec::from_iter(procs.map(name)).join("` and `")))
        );
    }
    Ok(())
}

fn shared_end(channel: &str, direction: Direction) -> Message {
    let verb = if direction == Direction::Send { "send on" } else { "receive from" };
    Message::new(hardware::SHARED_CHANNEL_END, format!("two procs {verb} channel `{channel}`"))
        .help(
            "give each a channel of its own, and add a proc that merges or distributes the values",
        )
}

fn proc_scope_shells(
    package: &Package,
    top: ProcId,
    options: &Options,
) -> Result<Vec<Shell>, Message> {
    let mut is_needed = SecondaryMap::<ProcId, bool>::new();
    is_needed[top] = true;
    let mut shells = Vec::new();
    for (id, proc) in package.procs.iter().rev() {
        if let Some(scope) = proc.scope.as_ref().filter(|_| is_needed[id]) {
            scope.instantiations.iter().for_each(|child| is_needed[child.proc] = true);
            shells.push(Shell::of_scope(package, id, scope, options)?);
        }
    }
    shells.reverse();
    Ok(shells)
}

impl Shell {
    fn new(proc: ProcId) -> Shell {
        let (ends, ports, channels, children, by_reference) = Default::default();
        Shell { proc, ends, ports, channels, children, by_reference }
    }

    /// The end that a node of the proc uses, if it is a send or receive.
    pub fn end_of(&self, node: &Node) -> Option<usize> {
        Some(self.by_reference[&reference(node)?])
    }

    /// The sends or receives on each end, in order.
    pub fn users(&self, graph: &Graph) -> Vec<Vec<NodeId>> {
        let mut users = vec![Vec::new(); self.ends.len()];
        for (id, node) in graph.iter() {
            self.end_of(node).into_iter().for_each(|end| users[end].push(id));
        }
        users
    }

    fn of_scope(
        package: &Package,
        proc: ProcId,
        scope: &ProcScope,
        options: &Options,
    ) -> Result<Shell, Message> {
        let mut shell = Shell::new(proc);
        let mut declared = FxHashMap::default();
        for (id, interface) in scope.interfaces.iter() {
            shell.ends.push(End::new(
                interface,
                interface.channel.map(|id| &scope.channels[id]),
                options,
            ));
            shell.by_reference.insert((ChannelRef::Interface(id), interface.direction), id.index());
            declared.insert((interface.channel, interface.direction), id.index());
        }
        shell.ports = scope.ports.iter().map(|port| port.index()).collect();
        for (id, channel) in scope.channels.iter() {
            let end = |direction| declared.get(&(Some(id), direction)).copied();
            let (sender, receiver) =
                end(Direction::Send).zip(end(Direction::Receive)).ok_or_else(|| {
                    Message::new(
                        hardware::BAD_BLOCK,
                        format!("channel `{}` lacks an end", channel.name),
                    )
                })?;
            shell.channels.push(Link { channel: channel.clone(), sender, receiver });
        }
        for child in &scope.instantiations {
            let args = child.args.iter().map(|arg| arg.index()).collect();
            // A name that only repeats the mangled one is too long to read.
            let mangled = &package.procs[child.proc].name;
            let name = match child.name.strip_prefix(mangled) {
                Some(rest) => format!("{}{rest}", source_name(mangled)),
                None => child.name.clone(),
            };
            shell.children.push(Child { name, proc: child.proc, args, pos: child.pos });
        }
        Ok(shell)
    }

    /// Adds a channel of the package as a port, or with no direction as a link.
    fn add_global(
        &mut self,
        id: ChannelId,
        channel: &Channel,
        direction: Option<Direction>,
        options: &Options,
    ) {
        let mut add = |direction| {
            self.by_reference.insert((ChannelRef::Global(id), direction), self.ends.len());
            self.ends.push(End::new(&channel.end(direction), Some(channel), options));
            self.ends.len() - 1
        };
        if let Some(direction) = direction {
            let port = add(direction);
            self.ports.push(port);
        } else {
            let (sender, receiver) = (add(Direction::Send), add(Direction::Receive));
            self.channels.push(Link { channel: channel.clone(), sender, receiver });
        }
    }
}

/// The channels that a proc uses, by name, each with its direction unless it has both.
fn channels_used<'p>(
    package: &'p Package,
    proc: &Proc,
) -> BTreeMap<&'p str, (ChannelId, Option<Direction>)> {
    let mut used = BTreeMap::new();
    for (channel, direction) in proc.graph.iter().filter_map(|(_, node)| reference(node)) {
        let ChannelRef::Global(id) = channel else { continue };
        let (_, known) =
            used.entry(package.channels[id].name.as_str()).or_insert((id, Some(direction)));
        *known = known.filter(|&known| known == direction);
    }
    used
}

fn package_scope_shells(
    package: &Package,
    top: ProcId,
    options: &Options,
) -> Result<Vec<Shell>, Message> {
    let alone = |id: ProcId| {
        let (mut shell, used) = (Shell::new(id), channels_used(package, &package.procs[id]));
        for &(channel, direction) in used.values() {
            shell.add_global(channel, &package.channels[channel], direction, options);
        }
        (shell, used)
    };
    if !options.multi_proc {
        return Ok(vec![alone(top).0]);
    }
    let others = package.procs.iter().filter(|&(id, proc)| id != top && proc.scope.is_none());
    let children: Vec<_> = others.map(|(id, _)| alone(id)).collect();

    let mut owners = FxHashMap::default();
    for (shell, used) in &children {
        owners.extend(
            used.values()
                .filter(|(_, direction)| direction.is_none())
                .map(|(id, _)| (*id, shell.proc)),
        );
    }
    let mut outer = Shell::new(top);
    let mut channels: Vec<_> =
        package.channels.iter().filter(|(id, _)| !owners.contains_key(id)).collect();
    channels.sort_by_key(|(_, channel)| &channel.name);
    for (id, channel) in channels {
        let direction = match channel.ops {
            ChannelOps::SendOnly => Some(Direction::Send),
            ChannelOps::ReceiveOnly => Some(Direction::Receive),
            ChannelOps::SendReceive => None,
        };
        outer.add_global(id, channel, direction, options);
    }
    let end = |outer: &Shell, &(id, direction): &(ChannelId, Option<Direction>)| {
        let found =
            outer.by_reference.get(&(ChannelRef::Global(id), direction.unwrap_or(Direction::Send)));
        found.copied().ok_or_else(|| {
            let name = source_channel_name(&package.name, &package.channels[id].name);
            shared_end(&name, direction.unwrap_or(Direction::Send))
        })
    };
    for used in channels_used(package, &package.procs[top]).values() {
        end(&outer, used)?;
    }
    let mut shells = Vec::new();
    for (shell, used) in children {
        let ports = used.values().filter(|(_, direction)| direction.is_some());
        let args = ports.map(|used| end(&outer, used)).collect::<Result<_, _>>()?;

        outer.children.push(Child {
            name: format!("{}_inst", source_name(&package.procs[shell.proc].name)),
            proc: shell.proc,
            args,
            pos: None,
        });
        shells.push(shell);
    }
    shells.push(outer);
    Ok(shells)
}
