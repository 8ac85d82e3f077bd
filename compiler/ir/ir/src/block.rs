//! Blocks: one Verilog module each, with ports, registers and instances.

use cranelift_entity::{PrimaryMap, entity_impl};
use dslx_bits::{Type, Value};

use crate::{Attributes, ChannelKind, Direction, FifoConfig, FlopKind, FuncId, Graph, Package};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(u32);
entity_impl!(BlockId, "block");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PortId(u32);
entity_impl!(PortId, "port");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegisterId(u32);
entity_impl!(RegisterId, "reg");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(u32);
entity_impl!(InstanceId, "instance");

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub name: String,
    pub graph: Graph,
    /// In the module's order. Each data port has exactly one `InputPort` or `OutputPort` node.
    pub ports: PrimaryMap<PortId, Port>,
    pub registers: PrimaryMap<RegisterId, Register>,
    pub instances: PrimaryMap<InstanceId, Instance>,
    pub reset: Option<Reset>,
    pub channel_ports: Vec<ChannelPorts>,
    pub provenance: Option<Provenance>,
    /// The module's signature, as a text proto.
    pub signature: Option<String>,
    pub attributes: Attributes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortKind {
    Clock,
    Input,
    Output,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub kind: PortKind,
    /// `bits[1]` for a clock.
    pub ty: Type,
    pub sv_type: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    pub name: String,
    pub ty: Type,
    pub reset_value: Option<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reset {
    pub port: PortId,
    pub asynchronous: bool,
    pub active_low: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub name: String,
    pub kind: InstanceKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InstanceKind {
    Block(BlockId),
    /// Inputs `rst`, `push_valid`, `push_data` and `pop_ready`; outputs `push_ready`, `pop_valid` and `pop_data`.
    Fifo {
        ty: Type,
        config: FifoConfig,
        channel: Option<String>,
    },
    /// Inputs `rst` and `push_data`; output `pop_data`.
    DelayLine {
        ty: Type,
        latency: u32,
        channel: Option<String>,
    },
    /// The inputs are the function's parameters and the output is `return`. `x.0` names a field of a tuple.
    Extern(FuncId),
}

/// The ports that carry one channel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChannelPorts {
    pub name: String,
    pub ty: Type,
    pub direction: Direction,
    pub kind: ChannelKind,
    pub flop: FlopKind,
    pub data: Option<PortId>,
    pub valid: Option<PortId>,
    pub ready: Option<PortId>,
    pub stage: Option<u32>,
}

/// The function or proc that a block was made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Provenance {
    pub name: String,
    /// `function` or `proc`.
    pub kind: String,
}

impl Block {
    pub fn new(name: impl Into<String>) -> Block {
        Block { name: name.into(), ..Block::default() }
    }

    pub fn add_port(&mut self, name: impl Into<String>, kind: PortKind, ty: Type) -> PortId {
        self.ports.push(Port { name: name.into(), kind, ty, sv_type: None })
    }

    pub fn port_named(&self, name: &str) -> Option<PortId> {
        self.ports.iter().find(|(_, port)| port.name == name).map(|(id, _)| id)
    }

    pub fn clock(&self) -> Option<PortId> {
        self.ports.iter().find(|(_, port)| port.kind == PortKind::Clock).map(|(id, _)| id)
    }
}

impl InstanceKind {
    /// The direction and type of a port of the instance.
    pub fn port(&self, package: &Package, name: &str) -> Option<(PortKind, Type)> {
        use PortKind::{Input, Output};
        match (self, name) {
            (InstanceKind::Block(id), _) => {
                let block = &package.blocks[*id];
                block
                    .port_named(name)
                    .map(|port| (block.ports[port].kind, block.ports[port].ty.clone()))
            }
            (InstanceKind::Extern(id), _) => {
                let function = &package.functions[*id];
                let mut path = name.split('.');
                let root = path.next()?;
                let (kind, whole) =
                    match (0..function.params.len()).find(|&at| function.param_name(at) == root) {
                        Some(at) => (Input, function.graph.ty(function.params[at])),
                        None if root == "return" => (Output, function.result_type()),
                        None => return None,
                    };
                let field = path.try_fold(whole, |ty, index| match ty {
                    Type::Tuple(fields) => fields.get(index.parse::<usize>().ok()?),
                    _ => None,
                })?;
                Some((kind, field.clone()))
            }
            (_, "rst") | (InstanceKind::Fifo { .. }, "push_valid" | "pop_ready") => {
                Some((Input, Type::Bits(1)))
            }
            (InstanceKind::Fifo { .. }, "push_ready" | "pop_valid") => {
                Some((Output, Type::Bits(1)))
            }
            (InstanceKind::Fifo { ty, .. } | InstanceKind::DelayLine { ty, .. }, "push_data") => {
                Some((Input, ty.clone()))
            }
            (InstanceKind::Fifo { ty, .. } | InstanceKind::DelayLine { ty, .. }, "pop_data") => {
                Some((Output, ty.clone()))
            }
            _ => None,
        }
    }
}
