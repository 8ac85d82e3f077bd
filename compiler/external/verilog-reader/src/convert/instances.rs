//! Instances: of other modules where the hierarchy is kept, and of the FIFO that XLS leaves to its users.

use dslx_bits::Type;
use dslx_ir::{FifoConfig, Instance, InstanceId, InstanceKind, NodeId, Op, PortKind};

use super::signals::resized;
use super::{Converter, Design};
use crate::FIFO_MODULE;
use crate::netlist::{Bit, Cell};

const FIFO_INPUTS: [&str; 4] = ["rst", "push_valid", "push_data", "pop_ready"];
const FIFO_OUTPUTS: [&str; 3] = ["push_ready", "pop_valid", "pop_data"];

/// An instance whose outputs can be read, and whose inputs are still to be driven.
pub struct Unconnected {
    id: InstanceId,
    cell: Cell,
    /// Those of the instantiated block that the Verilog has, with their widths.
    inputs: Vec<(String, u32)>,
}

pub fn is_instance(cell: &Cell) -> bool {
    !cell.kind.starts_with('$') || cell.kind.starts_with("$paramod")
}

impl Design {
    /// The port through which an instance gets its clock.
    pub(super) fn clock_port(&self, cell: &Cell) -> Option<&str> {
        let Some(&(block, _)) = self.modules.get(&cell.kind) else { return Some("clk") };
        let block = &self.package.blocks[block];
        Some(&block.ports[block.clock()?].name)
    }
}

impl Converter<'_> {
    pub(super) fn add_instance(&mut self, name: String, cell: Cell) -> Result<Unconnected, String> {
        let (kind, ports): (_, Vec<&str>) = match self.design.modules.get(&cell.kind) {
            Some((block, undefined)) => {
                let ports = &self.design.package.blocks[*block].ports;
                let own = ports.values().take(ports.len() - undefined.len());
                (InstanceKind::Block(*block), own.map(|port| &*port.name).collect())
            }
            None if cell.kind == FIFO_MODULE && cell.number("Width") > 0 => {
                (fifo(&cell), FIFO_INPUTS.into_iter().chain(FIFO_OUTPUTS).collect())
            }
            None => {
                return Err(format!(
                    "`{name}`{} is an instance of `{}`, which is missing, empty or a black box\n\
                     help: a proof needs the text of every module; give it with --verilog_libraries",
                    self.place_of(&cell),
                    cell.kind
                ));
            }
        };
        let id = self.block.instances.push(Instance { name, kind: kind.clone() });
        let mut inputs = Vec::new();
        for port in ports {
            match kind.port(&self.design.package, port) {
                Some((PortKind::Input, ty)) => inputs.push((port.to_owned(), ty.flat_width())),
                Some((PortKind::Output, ty)) => {
                    let signal = cell.port(port);
                    let signal = &signal[..signal.len().min(ty.flat_width() as usize)];
                    let read = Op::InstantiationOutput { instance: id, port: port.into() };
                    let node = self.builder.unshared(read, &[], ty);
                    self.add_source(port, signal, Some(node));
                }
                _ => {}
            }
        }
        Ok(Unconnected { id, cell, inputs })
    }

    pub(super) fn connect(&mut self, instance: Unconnected) -> Result<(), String> {
        let Unconnected { id, cell, inputs } = instance;
        let is_fifo = !self.design.modules.contains_key(&cell.kind);
        self.current = None;
        for (port, width) in inputs {
            let signal = match cell.port(&port) {
                [] => vec![Bit::Undefined; width as usize],
                &[bit] if self.clock == Some(bit) && !self.is_read(id, &port) => vec![Bit::Zero],
                signal => resized(signal, width as usize, false),
            };
            let mut value = self.build(&signal)?;
            if is_fifo && port == "rst" && self.design.is_fifo_reset_active_low {
                value = self.builder.not(value);
            }
            self.drive(id, &port, value);
        }
        let Some((block, undefined)) = self.design.modules.get(&cell.kind) else { return Ok(()) };
        for each in undefined {
            let port = &self.design.package.blocks[*block].ports[each.port];
            let value = self.undefined(port.ty.flat_width(), &each.cause);
            self.drive(id, &port.name, value);
        }
        Ok(())
    }

    /// A module with no register may still have a port for the clock.
    fn is_read(&self, instance: InstanceId, port: &str) -> bool {
        let InstanceKind::Block(block) = self.block.instances[instance].kind else { return true };
        let block = &self.design.package.blocks[block];
        let (read, uses) = (block.port_named(port).map(Op::InputPort), block.graph.use_counts());
        block.graph.iter().any(|(id, node)| Some(&node.op) == read.as_ref() && uses[id] > 0)
    }

    fn drive(&mut self, instance: InstanceId, port: &str, value: NodeId) {
        let op = Op::InstantiationInput { instance, port: port.into() };
        self.builder.unshared(op, &[value], Type::unit());
    }
}

fn fifo(cell: &Cell) -> InstanceKind {
    let config = FifoConfig {
        depth: cell.number("Depth") as _,
        bypass: cell.flag("EnableBypass"),
        register_push_outputs: cell.flag("RegisterPushOutputs"),
        register_pop_outputs: cell.flag("RegisterPopOutputs"),
    };
    let ty = Type::Bits(cell.number("Width") as u32);
    InstanceKind::Fifo { ty, config, wrapper: None, channel: None }
}
