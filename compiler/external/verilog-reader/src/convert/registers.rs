//! Flip-flops, and the one clock that they must share.

use dslx_bits::{Type, Value};
use dslx_ir::{NodeId, Op, Register, RegisterId};

use super::instances::is_instance;
use super::{CellId, Converter, Unwritten};
use crate::netlist::{Bit, Cell, Port, as_constant, parse_constant};

impl Converter<'_> {
    /// The clock's place among the ports, if anything has a clock.
    pub(super) fn find_clock(&self, ports: &[(String, Port)]) -> Result<Option<usize>, String> {
        let mut clock = None;
        for (_, cell) in &self.cells {
            let port = match is_instance(cell) {
                true => self.design.clock_port(cell),
                false => (cell.output_name() == "Q" || cell.flag("CLK_ENABLE")).then_some("CLK"),
            };
            let Some(&[edge]) = port.map(|port| cell.port(port)) else { continue };
            let describe = || format!("the clock {}{}", self.describe(edge), self.place_of(cell));
            if !is_instance(cell) && !cell.flag("CLK_POLARITY") {
                return Err(format!(
                    "{} acts on its falling edge, which is not supported",
                    describe()
                ));
            }
            let is_it = |port: &Port| port.direction == "input" && port.bits == [edge];
            let port = (ports.iter().position(|(_, port)| is_it(port)))
                .ok_or_else(|| format!("{} is not an input port of one bit", describe()))?;
            let first = *clock.get_or_insert(port);
            if first != port {
                let (one, other) = (&ports[first.min(port)].0, &ports[first.max(port)].0);
                return Err(format!("it has several clocks, `{one}` and `{other}`"));
            }
        }
        Ok(clock)
    }

    /// A new register, and the node that reads it.
    pub(super) fn add_register(&mut self, name: &str, ty: Type) -> (RegisterId, NodeId) {
        let register = Register { name: name.to_owned(), ty: ty.clone(), reset_value: None };
        let register = self.block.registers.push(register);
        let read = self.builder.unshared(Op::RegisterRead(register), &[], ty);
        self.builder.suggest_name(read, name);
        (register, read)
    }

    pub(super) fn read_register(&mut self, id: CellId, cell: &Cell) -> Result<NodeId, String> {
        let name = self.cells[id].0.clone();
        let (register, stored) = self.add_register(&name, Type::Bits(cell.output().len() as u32));
        let initial = (self.wires_of(cell.output()))
            .find_map(|(_, wire)| as_constant(&parse_constant(wire.attributes.init.as_ref()?)));
        self.initial_values.extend(initial.map(|bits| (register, Value::Bits(bits))));
        self.unwritten.push_back(Unwritten::Register(id, register));
        self.with_asynchronous_reset(cell, stored)
    }

    pub(super) fn next_value(&mut self, id: CellId) -> Result<NodeId, String> {
        let cell = self.cells[id].1.clone();
        self.current = Some(id);
        let data = self.build(cell.port("D"))?;
        self.with_asynchronous_reset(&cell, data)
    }

    fn with_asynchronous_reset(&mut self, cell: &Cell, value: NodeId) -> Result<NodeId, String> {
        let (signal, is_high, reset_value) = match &*cell.kind {
            "$adff" => {
                ("ARST", cell.flag("ARST_POLARITY"), parse_constant(cell.text("ARST_VALUE")))
            }
            "$aldff" => ("ALOAD", cell.flag("ALOAD_POLARITY"), cell.port("AD").to_vec()),
            _ => return Ok(value),
        };
        let (signal, loaded) = (self.word(cell.port(signal)), self.word(&reset_value));
        // Logic in front of either could glitch between two edges, which no cycle would show.
        let node = &self.builder[signal];
        let source = if node.op == Op::Not { &self.builder[node.operands[0]] } else { node };
        let is_fixed = self.builder.graph().as_literal(loaded).is_some()
            || !reset_value.iter().any(|bit| matches!(bit, Bit::Net(_)));
        if !matches!(source.op, Op::InputPort(_) | Op::Literal(_)) || !is_fixed {
            return Err(format!(
                "the asynchronous reset of {}{} must come from an input port, and load a constant",
                self.describe(cell.output()[0]),
                self.place_of(cell)
            ));
        }
        Ok(if is_high { self.mux(signal, loaded, value) } else { self.mux(signal, value, loaded) })
    }
}
