//! Builds each cell after those that it reads within a cycle, and finds the loops.

use dslx_ir::NodeId;
use rustc_hash::FxHashSet;

use super::{CellId, Converter, Driver, INPUT};
use crate::netlist::{Bit, Cell, Named};

/// The most wires of a loop that a message names.
const MOST_WIRES_SHOWN: usize = 6;

impl Converter<'_> {
    /// The value of a signal, and all the logic that leads to it.
    pub(super) fn build(&mut self, signal: &[Bit]) -> Result<NodeId, String> {
        let outer = self.current;
        while let Some(cycle) = self.build_drivers(signal)? {
            // A word may depend on itself although none of its bits does, as in a chain of carries.
            let words = Vec::from_iter(cycle.iter().copied().filter(|&id| self.is_bitwise(id)));
            if words.is_empty() {
                return Err(self.describe_loop(&cycle));
            }
            words.into_iter().for_each(|id| self.split(id));
        }
        self.current = outer;
        Ok(self.word(signal))
    }

    /// Stops at the first loop, and gives its cells. It has a stack of its own, since logic can be deep.
    fn build_drivers(&mut self, signal: &[Bit]) -> Result<Option<Vec<CellId>>, String> {
        let mut stack = self.unbuilt(signal.iter());
        let (mut path, mut on_path) = (Vec::new(), FxHashSet::default());
        while let Some(&id) = stack.last() {
            if self.built[id].is_some() {
                stack.pop();
                continue;
            }
            let missing = self.unbuilt(inputs(&self.cells[id].1));
            if missing.is_empty() {
                self.build_cell(id)?;
                if on_path.remove(&id) {
                    path.pop();
                }
            } else if on_path.insert(id) {
                path.push(id);
                stack.extend(missing);
            } else {
                return Ok(Some(path.into_iter().skip_while(|&other| other != id).collect()));
            }
        }
        Ok(None)
    }

    fn unbuilt<'s>(&self, bits: impl Iterator<Item = &'s Bit>) -> Vec<CellId> {
        let drivers = bits.filter_map(|&bit| Some(self.driver(bit)?.cell));
        let mut cells = Vec::from_iter(drivers.filter(|&cell| self.built[cell].is_none()));
        cells.dedup();
        cells
    }

    fn build_cell(&mut self, id: CellId) -> Result<(), String> {
        self.current = Some(id);
        let cell = self.cells[id].1.clone();
        let node = match &*cell.kind {
            INPUT => return Err(format!("the clock `{}` is also used as data", self.cells[id].0)),
            "$dff" | "$adff" | "$aldff" => self.read_register(id, &cell)?,
            "$memrd" | "$memrd_v2" => self.read_memory(&cell)?,
            "$mux" => {
                let [condition, on_true, on_false] =
                    ["S", "B", "A"].map(|port| self.word(cell.port(port)));
                self.mux(condition, on_true, on_false)
            }
            "$pmux" => self.case(&cell),
            _ => self.operator(&cell).ok_or_else(|| self.describe_unsupported(&cell))?,
        };
        let name = self.wires_of(cell.output()).next().map(|(name, _)| name.clone());
        if let Some(name) = name {
            self.builder.suggest_name(node, name);
        }
        self.built[id] = Some(node);
        Ok(())
    }

    /// Whether the cell has several bits, each of which depends only on the same bit of the operands.
    fn is_bitwise(&self, id: CellId) -> bool {
        let cell = &self.cells[id].1;
        let kinds = ["$not", "$pos", "$buf", "$and", "$or", "$xor", "$xnor", "$mux"];
        cell.output().len() > 1 && kinds.contains(&&*cell.kind)
    }

    /// Puts a cell for each bit in the place of a bitwise one.
    fn split(&mut self, id: CellId) {
        let whole = self.cells[id].1.clone();
        for (at, &output) in whole.output().iter().enumerate() {
            let part = |(port, signal): &(String, Vec<Bit>)| {
                let is_repeated = port == "S" || whole.flag("A_SIGNED");
                let bit = signal.get(at).or(signal.last().filter(|_| is_repeated));
                (port.clone(), vec![bit.copied().unwrap_or(Bit::Zero)])
            };
            let connections = Named(whole.connections.0.iter().map(part).collect());
            if let Bit::Net(net) = output {
                self.drivers.insert(net, Driver { cell: self.cells.len(), offset: 0 });
            }
            let (kind, attributes) = (whole.kind.clone(), whole.attributes.clone());
            let cell = Cell { kind, attributes, connections, parameters: Named::default() };
            self.cells.push((String::new(), cell));
            self.built.push(None);
        }
    }

    fn describe_loop(&self, cycle: &[CellId]) -> String {
        let outputs = cycle.iter().filter_map(|&id| self.cells[id].1.output().first());
        let names = outputs.filter_map(|&bit| self.wire_with(bit)).take(MOST_WIRES_SHOWN);
        let mut names = Vec::from_iter(names.map(|name| format!("`{name}`")));
        names.dedup();
        let place = self.place_of(&self.cells[cycle[0]].1);
        format!("there is a combinational loop{place}, through {}", names.join(", "))
    }

    fn describe_unsupported(&self, cell: &Cell) -> String {
        let wire = self.describe(cell.output().first().copied().unwrap_or(Bit::Undefined));
        let what = match &*cell.kind {
            "$dlatch" | "$adlatch" | "$dlatchsr" | "$sr" => "a latch".to_owned(),
            "$dffsr" => "a register with several asynchronous resets".to_owned(),
            "$tribuf" => "a tri-state driver".to_owned(),
            "$pow" => "a power".to_owned(),
            kind => format!("a cell of the kind `{kind}`"),
        };
        format!("{wire}{} is {what}, which is not supported", self.place_of(cell))
    }
}

/// The bits that a cell's output follows within a cycle.
fn inputs(cell: &Cell) -> impl Iterator<Item = &Bit> {
    let output = cell.output_name();
    let is_input = move |port: &str| match output {
        "Q" => matches!(port, "ARST" | "ALOAD" | "AD"),
        "DATA" => port == "ADDR",
        _ => port != output,
    };
    cell.connections.0.iter().filter(move |(port, _)| is_input(port)).flat_map(|(_, bits)| bits)
}
