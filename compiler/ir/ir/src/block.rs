//! Blocks: one Verilog module each, with ports, registers and instances.

use cranelift_entity::{PrimaryMap, entity_impl};
use dslx_bits::{Type, Value};

use crate::{Attributes, ChannelKind, Direction, FifoConfig, FlopKind, FuncId, Graph, Package};

/// Indexes `Package::blocks`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(u32);
entity_impl!(BlockId, "block");

/// Indexes `Block::ports`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PortId(u32);
entity_impl!(PortId, "port");

/// Indexes `Block::registers`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegisterId(u32);
entity_impl!(RegisterId, "reg");

/// Indexes `Block::instances`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(u32);
entity_impl!(InstanceId, "instance");

/// One Verilog module: a graph of combinational logic between ports, registers and instances.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub name: String,
    pub graph: Graph,
    /// In the module's order. Each data port has exactly one `InputPort` or `OutputPort` node.
    pub ports: PrimaryMap<PortId, Port>,
    pub registers: PrimaryMap<RegisterId, Register>,
    pub instances: PrimaryMap<InstanceId, Instance>,
    /// Absent if no register has a reset value.
    pub reset: Option<Reset>,
    /// Which ports make up each channel, if the block was made from a proc.
    pub channel_ports: Vec<ChannelPorts>,
    pub provenance: Option<Provenance>,
    /// The module's signature, as a text proto.
    pub signature: Option<String>,
    pub attributes: Attributes,
}

/// A block has at most one clock, which no node reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortKind {
    Clock,
    Input,
    Output,
}

/// A port of a block. One with no bits is left out of the Verilog.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub kind: PortKind,
    /// `bits[1]` for a clock.
    pub ty: Type,
    /// The SystemVerilog type to declare it with, in place of a flat vector.
    pub sv_type: Option<String>,
}

/// Holds a value from one cycle to the next. `RegisterRead` and `RegisterWrite` nodes connect it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    pub name: String,
    pub ty: Type,
    /// What it loads while the block's reset is active. Without one, it ignores the reset.
    pub reset_value: Option<Value>,
}

/// How a block's reset port acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reset {
    pub port: PortId,
    /// It acts without a clock edge.
    pub asynchronous: bool,
    pub active_low: bool,
}

/// Something inside a block, connected by `InstantiationInput` and `InstantiationOutput` nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub name: String,
    pub kind: InstanceKind,
}

/// What an instance is of, which fixes the names of its ports.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InstanceKind {
    /// Another block, with that block's ports.
    Block(BlockId),
    /// Inputs `rst`, `push_valid`, `push_data` and `pop_ready`; outputs `push_ready`, `pop_valid` and `pop_data`.
    Fifo {
        ty: Type,
        config: FifoConfig,
        /// The user's Verilog module for it, in place of the code generator's default.
        wrapper: Option<String>,
        channel: Option<String>,
    },
    /// Inputs `rst` and `push_data`; output `pop_data`.
    DelayLine { ty: Type, latency: u32, channel: Option<String> },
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
    /// The buffer between the ports and the pipeline.
    pub flop: FlopKind,
    pub data: Option<PortId>,
    pub valid: Option<PortId>,
    pub ready: Option<PortId>,
    /// The pipeline stage that uses the channel.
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
    /// A block with no ports and no nodes.
    pub fn new(name: impl Into<String>) -> Block {
        Block { name: name.into(), ..Block::default() }
    }

    /// Appends a port. The caller adds its node.
    pub fn add_port(&mut self, name: impl Into<String>, kind: PortKind, ty: Type) -> PortId {
        self.ports.push(Port { name: name.into(), kind, ty, sv_type: None })
    }

    /// Searches all the ports.
    pub fn port_named(&self, name: &str) -> Option<PortId> {
        self.ports.iter().find(|(_, port)| port.name == name).map(|(id, _)| id)
    }

    /// Absent in a combinational block.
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
