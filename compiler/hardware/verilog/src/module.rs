//! A Verilog module as a tree: nets with one operator each, and the statements around them.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use dslx_bits::Bits;
use dslx_ir::{Name, Origin, Pos};

use crate::signal::{Piece, Signal};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NetId(u32);
entity_impl!(NetId, "net");

#[derive(Debug, Default)]
pub struct Module {
    pub name: String,
    pub ports: Vec<Port>,
    pub nets: PrimaryMap<NetId, Net>,
    /// In the order of the text. Each net is declared before its first use.
    pub items: Vec<Item>,
    pub clock: Option<NetId>,
    pub reset: Option<Reset>,
}

#[derive(Debug)]
pub struct Port {
    pub net: NetId,
    pub name: String,
    pub is_output: bool,
    pub sv_type: Option<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Reset {
    pub net: NetId,
    pub asynchronous: bool,
    pub active_low: bool,
}

#[derive(Debug)]
pub struct Net {
    pub width: u32,
    pub driver: Driver,
    /// From the source. A net with a name is never written in place.
    pub name: Option<Name>,
    /// What to call the net if it has no name.
    pub role: &'static str,
    /// The expression that the net helps to compute, if the optimiser has rebuilt that from smaller operations.
    pub origin: Option<Arc<Origin>>,
    pub pos: Option<Pos>,
}

#[derive(Debug)]
pub enum Driver {
    Port,
    /// An instance, or the user's own text.
    Statement,
    /// Not a net, but a name in the same scope: of an instance or an assertion.
    Label,
    Register(Box<Register>),
    /// An array of words, each as wide as the net. Only `Operator::Word` reads it.
    Memory(Box<Memory>),
    /// A function that gives words as wide as the net. Only `Operator::Lookup` calls it.
    Table(Box<Table>),
    Logic(Operator, Vec<Signal>),
}

#[derive(Debug)]
pub struct Memory {
    pub words: u32,
    /// Of two writes to one word, the later wins.
    pub writes: Vec<MemoryWrite>,
    /// A reset signal during which nothing need be written.
    pub pause: Option<Signal>,
}

#[derive(Debug)]
pub struct MemoryWrite {
    pub enable: Signal,
    pub address: Signal,
    pub value: Signal,
}

#[derive(Debug)]
pub struct Table {
    /// The label of the function's parameter.
    pub index: NetId,
    /// An index past the end gives the last.
    pub words: Vec<Bits>,
}

#[derive(Debug, Default)]
pub struct Register {
    /// The reset signal, and the value that it loads.
    pub reset: Option<(Signal, Bits)>,
    /// Each value, with its load enable.
    pub writes: Vec<(Signal, Option<Signal>)>,
}

/// Stored residual data has digests of these, so a new one goes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Copy,
    Not,
    /// Negation or a reduction.
    Prefix(&'static str),
    /// Between two or more operands.
    Infix(&'static str),
    /// A comparison of two operands that are read as signed.
    SignedInfix(&'static str),
    ArithmeticShift,
    /// `condition, if_true, if_false`
    Mux,
    /// `net, start`, as wide as the result.
    PartSelect,
    /// `memory, address`
    Word,
    /// `table, index`
    Lookup,
    /// Its operands may be narrower than the result. Only the assignment to its own wire extends them, so it is never
    /// part of a larger expression.
    SignedProduct,
}

#[derive(Debug)]
pub enum Item {
    Declare(NetId),
    /// The clocked assignment of a register or a memory.
    Update(NetId),
    Assign {
        port: NetId,
        /// The port's own type, to cast the value to.
        sv_type: Option<String>,
        value: Signal,
        pos: Option<Pos>,
    },
    Instance(Instance),
    Text(Text),
    Check(Check),
}

#[derive(Debug)]
pub struct Instance {
    pub id: dslx_ir::InstanceId,
    pub module: String,
    pub label: NetId,
    pub parameters: Vec<(&'static str, u32)>,
    pub inputs: Vec<(String, Signal)>,
    pub outputs: Vec<(String, NetId)>,
}

/// The user's own Verilog, with our names filled in.
#[derive(Debug)]
pub struct Text {
    pub parts: Vec<Part>,
    pub pos: Option<Pos>,
}

#[derive(Debug)]
pub enum Part {
    Verbatim(String),
    Read(Signal),
    Drive(Signal),
    Label(NetId),
}

/// A statement for simulation alone.
#[derive(Debug)]
pub struct Check {
    pub condition: Signal,
    pub kind: CheckKind,
    pub pos: Option<Pos>,
}

#[derive(Debug)]
pub enum CheckKind {
    Assert {
        label: NetId,
        message: String,
    },
    CustomAssert(Vec<Part>),
    Cover {
        label: NetId,
    },
    /// One line of output.
    Trace(Vec<Printed>),
}

/// A part of a trace's line.
#[derive(Debug)]
pub enum Printed {
    /// The format is `$display`'s, not yet quoted. Each value has a flag that says it is signed.
    Format { format: String, values: Vec<(Signal, bool)> },
    /// The parts of the case that the selector equals, as for the name of an enum's value.
    Choice { selector: Signal, cases: Vec<(Bits, Vec<Printed>)>, otherwise: Vec<Printed> },
}

impl Printed {
    pub fn for_each_signal(&self, visit: &mut impl FnMut(&Signal)) {
        match self {
            Printed::Format { values, .. } => values.iter().for_each(|(value, _)| visit(value)),
            Printed::Choice { selector, cases, otherwise } => {
                visit(selector);
                let parts = cases.iter().flat_map(|(_, parts)| parts).chain(otherwise);
                parts.for_each(|part| part.for_each_signal(visit));
            }
        }
    }
}

impl Module {
    pub fn whole(&self, net: NetId) -> Signal {
        Piece::Slice { net, start: 0, width: self.nets[net].width }.into()
    }

    /// The net, if the signal is all of one net.
    pub fn as_net(&self, signal: &Signal) -> Option<NetId> {
        match *signal.as_piece()? {
            Piece::Slice { net, width, .. } if width == self.nets[net].width => Some(net),
            _ => None,
        }
    }
}
