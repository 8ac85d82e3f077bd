//! The nets of a circuit under construction: what drives each, and what it is called.

use std::rc::Rc;

use crate::error::{Error, Result};
use crate::flat::{Gate, Net};
use crate::verilog::tree::Range;

/// The number of nets that stand for constant levels.
pub(super) const CONSTANTS: usize = 4;

/// About 2 GB.
const MAX_NETS: usize = 1 << 26;

struct Wire<'t> {
    path: Rc<str>,
    name: &'t str,
    range: Option<Range>,
    first: usize,
}

pub(super) struct Wiring<'t> {
    drivers: Vec<Gate>,
    /// In the order of their nets.
    wires: Vec<Wire<'t>>,
}

impl<'t> Wiring<'t> {
    pub fn new() -> Self {
        Wiring { drivers: vec![Gate::Source; CONSTANTS], wires: Vec::new() }
    }

    pub fn net_count(&self) -> usize {
        self.drivers.len()
    }

    /// A new net with no name.
    pub fn add(&mut self, gate: Gate) -> Result<Net> {
        if self.drivers.len() == MAX_NETS {
            return Err(Error::new(format!(
                "the flattened netlist has over {MAX_NETS} nets and gates"
            )));
        }
        self.drivers.push(gate);
        Ok(Net(self.drivers.len() as u32 - 1))
    }

    pub fn add_wire(
        &mut self,
        path: &Rc<str>,
        name: &'t str,
        range: Option<Range>,
    ) -> Result<Vec<Net>> {
        self.wires.push(Wire { path: path.clone(), name, range, first: self.drivers.len() });
        (0..range.map_or(1, Range::width)).map(|_| self.add(Gate::Open)).collect()
    }

    pub fn drive(&mut self, net: Net, gate: Gate) -> Result {
        self.drivers[net.index()] = match (self.drivers[net.index()], gate) {
            (Gate::Open, _) => gate,
            (old @ (Gate::ThreeState { .. } | Gate::Resolve(..)), Gate::ThreeState { .. }) => {
                Gate::Resolve(self.add(old)?, self.add(gate)?)
            }
            _ if net.index() < CONSTANTS => return Err(Error::new("this drives a constant")),
            _ => {
                let name = self.name(net).unwrap_or_default();
                return Err(Error::new(format!("`{name}` has more than one driver")));
            }
        };
        Ok(())
    }

    fn name(&self, net: Net) -> Option<String> {
        let earlier = self.wires.partition_point(|wire| wire.first <= net.index());
        let Wire { path, name, range, first } = self.wires[..earlier].last()?;
        match (range, net.index() - first) {
            (None, 0) => Some(format!("{path}{name}")),
            (Some(range), position) if position < range.width() => {
                Some(format!("{path}{name}[{}]", range.index(position)))
            }
            _ => None,
        }
    }

    /// The gates, each after those that it reads.
    pub fn sorted_gates(&self) -> Result<Vec<(Net, Gate)>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            OnPath,
            Done,
        }
        let mut marks = vec![Mark::New; self.drivers.len()];
        let (mut sorted, mut path) = (Vec::with_capacity(self.drivers.len()), Vec::new());
        for root in 0..self.drivers.len() {
            path.extend((marks[root] == Mark::New).then_some(Net(root as u32)));
            while let Some(&net) = path.last() {
                marks[net.index()] = Mark::OnPath;
                let gate = self.drivers[net.index()];
                match gate
                    .inputs()
                    .into_iter()
                    .flatten()
                    .find(|input| marks[input.index()] != Mark::Done)
                {
                    Some(input) if marks[input.index()] == Mark::OnPath => {
                        return Err(self.loop_error(&path, input));
                    }
                    Some(input) => path.push(input),
                    None => {
                        marks[net.index()] = Mark::Done;
                        sorted.extend((!matches!(gate, Gate::Source)).then_some((net, gate)));
                        path.pop();
                    }
                }
            }
        }
        Ok(sorted)
    }

    fn loop_error(&self, path: &[Net], start: Net) -> Error {
        let cycle = path.iter().skip_while(|&&net| net != start);
        let names: Vec<String> = cycle.filter_map(|&net| self.name(net)).take(8).collect();
        match names.is_empty() {
            true => Error::new("the functions of a cell's pins form a loop"),
            false => {
                Error::new(format!("a combinational loop runs through `{}`", names.join("`, `")))
            }
        }
    }
}
