//! Which ports of a module make up its channels.

use dslx_ir::{Block, ChannelPorts, Direction, PortId, PortKind};

/// The endings of the data, valid and ready ports on the two sides of a FIFO.
pub const FIFO_SUFFIXES: [&str; 3] = ["_data", "_valid", "_ready"];

/// The ports of one channel, by name.
#[derive(Clone, Debug)]
pub struct Terminal {
    pub name: String,
    /// As the module sees it.
    pub direction: Direction,
    pub width: u32,
    /// A value with no bits may have no port.
    pub data: Option<String>,
    pub valid: String,
    pub ready: String,
}

/// An input that is constant, but for the reset.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Level {
    pub port: String,
    pub in_reset: bool,
    pub running: bool,
}

impl Terminal {
    pub fn ports(&self) -> impl Iterator<Item = &String> {
        self.data.iter().chain([&self.valid, &self.ready])
    }

    /// The same ports of an instance, as the logic around it sees them.
    pub fn seen_from_outside(&self, instance: &str) -> Terminal {
        let path = |port: &String| format!("{instance}.{port}");
        Terminal {
            name: self.name.clone(),
            direction: match self.direction {
                Direction::Send => Direction::Receive,
                Direction::Receive => Direction::Send,
            },
            width: self.width,
            data: self.data.as_ref().map(path),
            valid: path(&self.valid),
            ready: path(&self.ready),
        }
    }
}

/// The channels that have both a valid and a ready signal: those given, or else those that the ports' names suggest.
pub fn terminals(block: &Block, given: &[ChannelPorts], suffixes: [&str; 3]) -> Vec<Terminal> {
    let terminal = |name: &str, data: Option<PortId>, valid: PortId, ready: PortId| {
        let name_of = |port: PortId| block.ports[port].name.clone();
        Terminal {
            name: name.to_owned(),
            direction: match block.ports[valid].kind {
                PortKind::Output => Direction::Send,
                _ => Direction::Receive,
            },
            width: data.map_or(0, |data| block.ports[data].ty.flat_width()),
            data: data.map(name_of),
            valid: name_of(valid),
            ready: name_of(ready),
        }
    };
    if !given.is_empty() {
        let whole =
            |each: &ChannelPorts| Some(terminal(&each.name, each.data, each.valid?, each.ready?));
        return given.iter().filter_map(whole).collect();
    }
    let by_name = |valid: PortId, [data_end, valid_end, ready_end]: [&str; 3]| {
        let port = &block.ports[valid];
        let name = port.name.strip_suffix(valid_end).filter(|_| port.ty.flat_width() == 1)?;
        let ready = block.port_named(&format!("{name}{ready_end}"))?;
        // A name that is a keyword gets an underscore.
        let data =
            ["", "_"].iter().find_map(|tail| block.port_named(&format!("{name}{data_end}{tail}")));
        let data = data.filter(|&data| block.ports[data].kind == port.kind);
        let is_answer =
            block.ports[ready].kind != port.kind && block.ports[ready].ty.flat_width() == 1;
        is_answer.then(|| terminal(name, data, valid, ready))
    };
    let either = |port| by_name(port, suffixes).or_else(|| by_name(port, FIFO_SUFFIXES));
    block.ports.keys().filter_map(either).collect()
}
