//! Elaboration: the running procs and live channels of a design, whichever kind of channel scope it has.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};

use crate::{Channel, ChannelOps, ChannelRef, Direction, Package, ProcId};

/// Instantiation can double the size of a design at every level.
const MAX_INSTANCES: usize = 1 << 20;

/// Indexes `Network::links`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LinkId(u32);
entity_impl!(LinkId, "link");

/// The procs that run under one top, and the queues between them. A proc that is spawned twice has two instances.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Parents precede their children.
    pub instances: Vec<ProcInstance>,
    /// One for each live channel. Those whose `ops` are not `SendReceive` lead out of the design.
    pub links: PrimaryMap<LinkId, Channel>,
}

/// One running copy of a proc.
#[derive(Clone, Debug)]
pub struct ProcInstance {
    pub proc: ProcId,
    /// The top proc's name, then the names of the instantiations that lead here, joined by `::`.
    pub path: String,
    /// By `InterfaceId`.
    bindings: Vec<LinkId>,
}

impl ProcInstance {
    /// The queue that a send or receive of this instance uses.
    pub fn link(&self, channel: ChannelRef) -> LinkId {
        match channel {
            ChannelRef::Global(id) => LinkId::new(id.index()),
            ChannelRef::Interface(id) => self.bindings[id.index()],
        }
    }
}

impl Network {
    /// With channels of package scope every proc runs, whatever `top` is. The error is a message for the user.
    pub fn elaborate(package: &Package, top: ProcId) -> Result<Network, String> {
        let mut network = Network::default();
        let Some(scope) = &package.procs[top].scope else {
            network.links = package.channels.values().cloned().collect();
            for (proc, definition) in package.procs.iter().filter(|(_, proc)| proc.scope.is_none())
            {
                network.instances.push(ProcInstance {
                    proc,
                    path: definition.name.clone(),
                    bindings: Vec::new(),
                });
            }
            return Ok(network);
        };
        let ports = scope.ports.iter().map(|&port| {
            let port = &scope.interfaces[port];
            let ops = if port.direction == Direction::Send {
                ChannelOps::SendOnly
            } else {
                ChannelOps::ReceiveOnly
            };
            network.links.push(Channel {
                kind: port.kind,
                flow_control: port.flow_control,
                strictness: port.strictness,
                ..Channel::new(port.name.clone(), port.ty.clone(), ops)
            })
        });
        let mut pending = vec![(top, package.procs[top].name.clone(), ports.collect::<Vec<_>>())];
        while let Some((proc, path, ports)) = pending.pop() {
            if network.instances.len() == MAX_INSTANCES {
                return Err(format!(
                    "`{}` holds more than {MAX_INSTANCES} proc instances",
                    package.procs[top].name
                ));
            }
            let scope = package.procs[proc]
                .scope
                .as_ref()
                .expect("a proc with a scope only instantiates its like");
            let declared: Vec<LinkId> = scope
                .channels
                .values()
                .map(|channel| network.links.push(channel.clone()))
                .collect();
            let mut bindings: Vec<LinkId> = scope
                .interfaces
                .values()
                .map(|end| end.channel.map_or(LinkId::new(0), |id| declared[id.index()]))
                .collect();
            for (port, link) in scope.ports.iter().zip(ports) {
                bindings[port.index()] = link;
            }
            for child in scope.instantiations.iter().rev() {
                let args = child.args.iter().map(|arg| bindings[arg.index()]).collect();
                pending.push((child.proc, format!("{path}::{}", child.name), args));
            }
            network.instances.push(ProcInstance { proc, path, bindings });
        }
        Ok(network)
    }

    /// The first channel of this name. Those that lead out of a design with scoped channels come first.
    pub fn link_named(&self, name: &str) -> Option<LinkId> {
        self.links.iter().find(|(_, channel)| channel.name == name).map(|(id, _)| id)
    }
}
