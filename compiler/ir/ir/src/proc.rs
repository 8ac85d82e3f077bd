//! Procs: graphs that run again and again, with state and channels.

use cranelift_entity::{PrimaryMap, entity_impl};
use dslx_bits::{Type, Value};

use crate::{
    Attributes, Channel, ChannelId, ChannelKind, ChannelRef, Direction, FlopKind, FlowControl,
    Graph, Package, Pos, Strictness,
};

/// Indexes `Package::procs`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ProcId(u32);
entity_impl!(ProcId, "proc");

/// Indexes `Proc::state`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StateId(u32);
entity_impl!(StateId, "state");

/// Indexes `ProcScope::interfaces`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InterfaceId(u32);
entity_impl!(InterfaceId, "interface");

/// A graph that runs again and again. Each run is an *activation*.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proc {
    pub name: String,
    pub graph: Graph,
    /// An element that no `NextValue` writes in an activation keeps its value.
    pub state: PrimaryMap<StateId, StateElement>,
    /// Present when channels are scoped to procs rather than to the package.
    pub scope: Option<ProcScope>,
    pub attributes: Attributes,
}

/// A value that a proc keeps from one activation to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateElement {
    pub name: String,
    pub ty: Type,
    /// What the first activation reads.
    pub init: Value,
}

/// The channels and children of a proc whose channels are its own, rather than the package's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProcScope {
    /// Every channel end that the proc can name: its ports, and both ends of each channel that it declares.
    pub interfaces: PrimaryMap<InterfaceId, ChannelInterface>,
    /// The ends that the parent supplies, in order.
    pub ports: Vec<InterfaceId>,
    /// Those that the proc declares, for itself and its children.
    pub channels: PrimaryMap<ChannelId, Channel>,
    pub instantiations: Vec<ProcInstantiation>,
}

/// One end of a channel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChannelInterface {
    pub name: String,
    pub ty: Type,
    pub direction: Direction,
    pub kind: ChannelKind,
    pub strictness: Strictness,
    pub flow_control: FlowControl,
    pub flop_kind: FlopKind,
    /// The scope's own channel, or `None` for a port.
    pub channel: Option<ChannelId>,
}

/// One `spawn`: a child, and the channel ends that it gets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProcInstantiation {
    pub name: String,
    pub proc: ProcId,
    /// The parent's interface for each of the child's ports.
    pub args: Vec<InterfaceId>,
    /// Of the `spawn`. IR text has no place for it.
    pub pos: Option<Pos>,
}

impl ChannelInterface {
    /// A streaming, ready/valid end with no other attribute.
    pub fn new(name: impl Into<String>, ty: Type, direction: Direction) -> ChannelInterface {
        ChannelInterface {
            name: name.into(),
            ty,
            direction,
            kind: ChannelKind::default(),
            strictness: Strictness::default(),
            flow_control: FlowControl::default(),
            flop_kind: FlopKind::default(),
            channel: None,
        }
    }
}

impl ProcScope {
    /// Appends an end that the parent supplies.
    pub fn add_port(&mut self, interface: ChannelInterface) -> InterfaceId {
        let id = self.interfaces.push(interface);
        self.ports.push(id);
        id
    }

    /// Declares a channel, and returns its send end and its receive end.
    pub fn add_channel(&mut self, channel: Channel) -> (InterfaceId, InterfaceId) {
        let id = self.channels.next_key();
        let mut end = |direction| {
            self.interfaces.push(ChannelInterface { channel: Some(id), ..channel.end(direction) })
        };
        let ends = (end(Direction::Send), end(Direction::Receive));
        self.channels.push(channel);
        ends
    }
}

impl Channel {
    /// One end of this channel, with its attributes.
    pub fn end(&self, direction: Direction) -> ChannelInterface {
        ChannelInterface {
            kind: self.kind,
            strictness: self.strictness,
            flow_control: self.flow_control,
            ..ChannelInterface::new(self.name.clone(), self.ty.clone(), direction)
        }
    }
}

/// What both kinds of channel scope say about the channel of a send or receive.
#[derive(Clone, Copy, Debug)]
pub struct ChannelView<'a> {
    pub name: &'a str,
    pub ty: &'a Type,
    pub kind: ChannelKind,
    pub strictness: Strictness,
    pub flow_control: FlowControl,
}

impl Proc {
    /// A proc with no nodes, no state and no scope.
    pub fn new(name: impl Into<String>) -> Proc {
        Proc { name: name.into(), ..Proc::default() }
    }

    /// Looks up the channel of one of this proc's sends or receives.
    pub fn channel<'a>(&'a self, package: &'a Package, channel: ChannelRef) -> ChannelView<'a> {
        match channel {
            ChannelRef::Global(id) => {
                let Channel { name, ty, kind, strictness, flow_control, .. } =
                    &package.channels[id];
                ChannelView {
                    name,
                    ty,
                    kind: *kind,
                    strictness: *strictness,
                    flow_control: *flow_control,
                }
            }
            ChannelRef::Interface(id) => {
                let scope = self.scope.as_ref().expect("only a proc with a scope has interfaces");
                let ChannelInterface { name, ty, kind, strictness, flow_control, .. } =
                    &scope.interfaces[id];
                ChannelView {
                    name,
                    ty,
                    kind: *kind,
                    strictness: *strictness,
                    flow_control: *flow_control,
                }
            }
        }
    }
}
