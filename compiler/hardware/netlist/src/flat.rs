//! A flat circuit of one-bit gates and storage.

use crate::Level;
use crate::storage::Storage;

/// One bit of wire. The first four are the constant levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Net(pub u32);

impl Net {
    pub const LOW: Net = Net::constant(Level::Low);
    pub const HIGH: Net = Net::constant(Level::High);
    pub const UNKNOWN: Net = Net::constant(Level::Unknown);

    pub const fn constant(level: Level) -> Net {
        Net(level as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Gate {
    /// Nothing drives the net yet.
    Open,
    /// A constant, an input port or a stored bit.
    Source,
    Copy(Net),
    Not(Net),
    And(Net, Net),
    Or(Net, Net),
    Xor(Net, Net),
    ThreeState {
        off: Net,
        data: Net,
    },
    /// Two three-state drivers of one wire.
    Resolve(Net, Net),
}

impl Gate {
    pub fn inputs(self) -> [Option<Net>; 2] {
        match self {
            Gate::Open | Gate::Source => [None, None],
            Gate::Copy(a) | Gate::Not(a) => [Some(a), None],
            Gate::And(a, b) | Gate::Or(a, b) | Gate::Xor(a, b) | Gate::Resolve(a, b) => {
                [Some(a), Some(b)]
            }
            Gate::ThreeState { off, data } => [Some(off), Some(data)],
        }
    }

    pub fn renamed(self, new: impl Fn(Net) -> Net) -> Gate {
        match self {
            Gate::Open | Gate::Source => self,
            Gate::Copy(a) => Gate::Copy(new(a)),
            Gate::Not(a) => Gate::Not(new(a)),
            Gate::And(a, b) => Gate::And(new(a), new(b)),
            Gate::Or(a, b) => Gate::Or(new(a), new(b)),
            Gate::Xor(a, b) => Gate::Xor(new(a), new(b)),
            Gate::Resolve(a, b) => Gate::Resolve(new(a), new(b)),
            Gate::ThreeState { off, data } => Gate::ThreeState { off: new(off), data: new(data) },
        }
    }

    pub fn evaluate(self, levels: &[Level]) -> Level {
        let level = |net: Net| levels[net.index()];
        match self {
            Gate::Open => Level::Floating,
            Gate::Source => Level::Unknown,
            Gate::Copy(a) => level(a),
            Gate::Not(a) => !level(a),
            Gate::And(a, b) => level(a) & level(b),
            Gate::Or(a, b) => level(a) | level(b),
            Gate::Xor(a, b) => level(a) ^ level(b),
            Gate::Resolve(a, b) => level(a).resolve(level(b)),
            Gate::ThreeState { off, data } => {
                level(off).choose(Level::Floating, level(data).sensed())
            }
        }
    }
}

/// A port of the top module, or a pin of a cell.
#[derive(Clone)]
pub struct Port {
    /// As the netlist or the library spells it.
    pub name: String,
    /// From the most significant.
    pub(crate) nets: Vec<Net>,
}

impl Port {
    /// In bits.
    pub fn width(&self) -> usize {
        self.nets.len()
    }
}

/// An instance of a cell whose pins can be read.
pub struct Probe {
    /// With the instances around it, as in `adder.g12`.
    pub name: String,
    /// One bit each.
    pub pins: Vec<Port>,
}

/// A module with all its instances expanded into gates and stored bits.
pub struct FlatNetlist {
    /// In the order of the module's header, as are the outputs.
    pub inputs: Vec<Port>,
    /// The top module's.
    pub outputs: Vec<Port>,
    /// The instances that were asked for by name.
    pub probes: Vec<Probe>,
    pub(crate) net_count: usize,
    /// Each after the gates that it reads. Sources are left out.
    pub(crate) gates: Vec<(Net, Gate)>,
    pub(crate) storage: Vec<Storage>,
}

impl FlatNetlist {
    /// Whether there are flip-flops or latches.
    pub fn has_state(&self) -> bool {
        !self.storage.is_empty()
    }
}
