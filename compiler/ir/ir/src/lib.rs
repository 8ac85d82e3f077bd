//! XLS IR: functions, procs and blocks as graphs in arenas, with a builder, a text form and a verifier.
//!
//! Every graph is acyclic and stored in dependency order. Feedback goes through state elements and registers.
//! Each effect has a [`Turn`], and effects stand in the order of their turns. A node never changes its type, and a
//! package that [`verify`] accepts is safe to hand to every other crate.

mod block;
mod builder;
mod channel;
mod draft;
mod evaluate;
mod graph;
mod mangled;
mod network;
mod op;
mod order;
mod package;
mod proc;
mod shorthand;
mod spelling;
mod text;
mod trace;
mod verify;

pub use block::{
    Block, BlockId, ChannelPorts, Instance, InstanceId, InstanceKind, Port, PortId, PortKind,
    Provenance, Register, RegisterId, Reset,
};
pub use builder::Builder;
pub use channel::{
    Channel, ChannelId, ChannelKind, ChannelOps, ChannelRef, Direction, FifoConfig, FlopKind,
    FlowControl, Keyword, Strictness,
};
pub use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
pub use draft::{Draft, check_type};
pub use evaluate::evaluate;
pub use graph::{Graph, Name, Node, NodeId, NodeMap, Operands, Origin, Pos, Select};
pub use mangled::{is_instance_of, source_channel_name, source_name};
pub use network::{LinkId, Network, ProcInstance};
pub use op::{Assertion, MNEMONICS, Op};
pub use order::{Disorder, Turn, check_rewrite};
pub use package::{Attributes, ForeignFunction, FuncId, Function, Package, Top};
pub use proc::{
    ChannelInterface, ChannelView, InterfaceId, Proc, ProcId, ProcInstantiation, ProcScope,
    StateElement, StateId,
};
pub use shorthand::indexed_type;
pub use spelling::{BitRun, Spelling};
pub use text::{
    Numbering, ParseError, legal_name, node_names, parse, parse_numbered, parse_type, parse_value,
};
pub use trace::{FormatStep, Trace};
pub use verify::{MAX_VALUE_BITS, VerifyError, verify, verify_member};
