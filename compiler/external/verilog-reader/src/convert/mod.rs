//! Builds a block from a netlist, from its outputs backwards, so that logic which nothing reads is left out.

mod instances;
mod memories;
mod operators;
mod order;
mod registers;
mod selects;
mod signals;

use std::collections::VecDeque;

use dslx_bits::{Type, Value};
use dslx_ir::{Block, BlockId, Builder, NodeId, Op, Package, PortKind, RegisterId, Top};
use rustc_hash::FxHashMap;

use crate::elaborate::Files;
use crate::netlist::{Bit, Cell, Named, Netlist, Port, Wire};
use crate::{Module, Undefined};
use instances::is_instance;
use memories::Memory;

/// The kind of the cell that stands for an input port, or for an output of an instance.
const INPUT: &str = "$input";

/// Indexes `Converter::cells`.
type CellId = usize;

/// Which bit of which cell's output a net is.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Driver {
    cell: CellId,
    offset: u32,
}

/// State that has been read, and whose next value is still to be built.
enum Unwritten {
    Register(CellId, RegisterId),
    Memory(usize, RegisterId),
}

/// The modules that have been converted.
struct Design {
    package: Package,
    modules: FxHashMap<String, (BlockId, Vec<Undefined>)>,
    is_fifo_reset_active_low: bool,
}

struct Converter<'a> {
    files: &'a Files<'a>,
    design: &'a Design,
    clock: Option<Bit>,
    block: Block,
    builder: Builder,
    cells: Vec<(String, Cell)>,
    /// The output of each cell that has been built.
    built: Vec<Option<NodeId>>,
    drivers: FxHashMap<u32, Driver>,
    wires: Vec<(String, Wire)>,
    /// The wires that start with each net.
    wires_from: FxHashMap<u32, Vec<usize>>,
    memories: Vec<Memory>,
    unwritten: VecDeque<Unwritten>,
    initial_values: Vec<(RegisterId, Value)>,
    /// Each is a `Param` until the end, when those that are still used become ports.
    undefined: Vec<(NodeId, String)>,
    /// The cell being built, for messages.
    current: Option<CellId>,
}

pub fn convert(
    top: &str,
    Named(mut netlists): Named<Netlist>,
    files: &Files,
    is_fifo_reset_active_low: bool,
) -> Result<Module, String> {
    netlists.retain(|(_, netlist)| netlist.attributes.blackbox.is_none());
    let (package, modules) = (Package::new(top), FxHashMap::default());
    let mut design = Design { package, modules, is_fifo_reset_active_low };
    loop {
        // Each module comes after those that it instantiates.
        let is_ready = |(_, netlist): &(String, Netlist)| {
            let is_waiting = |cell: &Cell| netlists.iter().any(|(name, _)| *name == cell.kind);
            !netlist.cells.0.iter().any(|(_, cell)| is_instance(cell) && is_waiting(cell))
        };
        let next = (netlists.iter().position(is_ready))
            .ok_or_else(|| format!("`{top}` is empty, or a black box"))?;
        let (name, netlist) = netlists.remove(next);
        let mut converter = Converter::new(&name, files, &design);
        converter.convert(netlist)?;
        let initial_values = std::mem::take(&mut converter.initial_values);
        let (block, undefined) = converter.finish();
        let block = design.package.blocks.push(block);
        if name == top {
            design.package.top = Some(Top::Block(block));
            return Ok(Module { package: design.package, block, undefined, initial_values });
        }
        design.modules.insert(name, (block, undefined));
    }
}

impl<'a> Converter<'a> {
    fn new(name: &str, files: &'a Files, design: &'a Design) -> Converter<'a> {
        Converter {
            files,
            design,
            clock: None,
            block: Block::new(name),
            builder: Builder::new(),
            cells: Vec::new(),
            built: Vec::new(),
            drivers: FxHashMap::default(),
            wires: Vec::new(),
            wires_from: FxHashMap::default(),
            memories: Vec::new(),
            unwritten: VecDeque::new(),
            initial_values: Vec::new(),
            undefined: Vec::new(),
            current: None,
        }
    }

    fn convert(&mut self, netlist: Netlist) -> Result<(), String> {
        let Netlist { ports: Named(ports), cells, wires, memories, .. } = netlist;
        (self.cells, self.wires) = (cells.0, wires.0);
        self.index_wires();
        let clock = self.find_clock(&ports)?;
        let instances = Vec::from_iter(self.cells.extract_if(.., |(_, cell)| is_instance(cell)));
        self.built.resize(self.cells.len(), None);
        self.add_ports(&ports, clock)?;
        let instances = instances.into_iter().map(|(name, cell)| self.add_instance(name, cell));
        let instances = instances.collect::<Result<Vec<_>, _>>()?;
        self.find_drivers()?;
        self.add_memories(memories)?;
        for (id, (_, port)) in self.block.ports.keys().zip(&ports) {
            if port.direction == "output" {
                let value = self.build(&port.bits)?;
                self.builder.unshared(Op::OutputPort(id), &[value], Type::unit());
            }
        }
        instances.into_iter().try_for_each(|instance| self.connect(instance))?;
        while let Some(state) = self.unwritten.pop_front() {
            let (register, next) = match state {
                Unwritten::Register(cell, register) => (register, self.next_value(cell)?),
                Unwritten::Memory(memory, register) => (register, self.next_contents(memory)?),
            };
            let write = Op::RegisterWrite { register, has_load_enable: false, has_reset: false };
            self.builder.unshared(write, &[next], Type::unit());
        }
        Ok(())
    }

    fn index_wires(&mut self) {
        self.wires.retain(|(_, wire)| wire.hide_name == 0);
        for (at, (_, wire)) in self.wires.iter().enumerate() {
            if let Some(&Bit::Net(first)) = wire.bits.first() {
                self.wires_from.entry(first).or_default().push(at);
            }
        }
    }

    fn add_ports(&mut self, ports: &[(String, Port)], clock: Option<usize>) -> Result<(), String> {
        self.clock = clock.map(|at| ports[at].1.bits[0]);
        for (at, (name, port)) in ports.iter().enumerate() {
            let ty = Type::Bits(port.bits.len() as u32);
            let kind = match &*port.direction {
                "input" if clock == Some(at) => PortKind::Clock,
                "input" => PortKind::Input,
                "output" => PortKind::Output,
                _ => return Err(format!("the port `{name}` is `inout`, which is not supported")),
            };
            let id = self.block.add_port(name, kind, ty.clone());
            if kind == PortKind::Output {
                continue;
            }
            let node = (kind == PortKind::Input).then(|| {
                let node = self.builder.unshared(Op::InputPort(id), &[], ty);
                self.builder.suggest_name(node, &**name);
                node
            });
            self.add_source(name, &port.bits, node);
        }
        Ok(())
    }

    /// Drives a signal from outside the module's own logic. Only the clock has no node.
    fn add_source(&mut self, name: &str, signal: &[Bit], node: Option<NodeId>) {
        let connections = Named(vec![("Y".to_owned(), signal.to_vec())]);
        let cell = Cell { kind: INPUT.into(), connections, ..Cell::default() };
        self.cells.push((name.to_owned(), cell));
        self.built.push(node);
    }

    fn find_drivers(&mut self) -> Result<(), String> {
        for (id, (name, cell)) in self.cells.iter().enumerate() {
            for (offset, &bit) in (0..).zip(cell.output()) {
                let is_alone = match bit {
                    Bit::Net(net) => {
                        self.drivers.insert(net, Driver { cell: id, offset }).is_none()
                    }
                    // Yosys has merged the output with a constant that drives the same wire.
                    _ => false,
                };
                if !is_alone {
                    let wire = match &*cell.kind {
                        INPUT => format!("`{name}`"),
                        _ => self.describe(bit),
                    };
                    return Err(format!("{wire}{} has several drivers", self.place_of(cell)));
                }
            }
        }
        Ok(())
    }

    /// The wires that are exactly this signal.
    fn wires_of<'s>(&'s self, signal: &'s [Bit]) -> impl Iterator<Item = &'s (String, Wire)> {
        let candidates = match signal.first() {
            Some(Bit::Net(first)) => self.wires_from.get(first),
            _ => None,
        };
        let candidates = candidates.into_iter().flatten().map(|&at| &self.wires[at]);
        candidates.filter(move |(_, wire)| wire.bits == signal)
    }

    fn wire_with(&self, bit: Bit) -> Option<&str> {
        let has_net = |wire: &Wire| matches!(bit, Bit::Net(_)) && wire.bits.contains(&bit);
        self.wires.iter().find(|(_, wire)| has_net(wire)).map(|(name, _)| &**name)
    }

    /// For a message.
    fn describe(&self, bit: Bit) -> String {
        self.wire_with(bit).map_or("a wire".to_owned(), |name| format!("`{name}`"))
    }

    /// ` at file:line`, if that is known.
    fn place_of(&self, cell: &Cell) -> String {
        self.files.place(&cell.attributes.src).map(|at| format!(" at {at}")).unwrap_or_default()
    }

    /// A new value that may be anything.
    fn undefined(&mut self, width: u32, cause: &str) -> NodeId {
        let place = self.current.map(|id| self.place_of(&self.cells[id].1)).unwrap_or_default();
        let node = self.builder.unshared(Op::Param, &[], Type::Bits(width));
        self.undefined.push((node, format!("{cause}{place}")));
        node
    }

    fn finish(self) -> (Block, Vec<Undefined>) {
        let (mut block, mut graph) = (self.block, self.builder.finish());
        let renumbered = graph.retain_reached(|_, node| {
            node.op.has_side_effect() || matches!(node.op, Op::InputPort(_))
        });
        let mut prefix = "undefined_".to_owned();
        while block.ports.values().any(|port| port.name.starts_with(&prefix)) {
            prefix.push('_');
        }
        let mut undefined = Vec::new();
        for (node, cause) in self.undefined {
            let Some(node) = renumbered[node] else { continue };
            let name = format!("{prefix}{}", undefined.len());
            let port = block.add_port(name, PortKind::Input, graph.ty(node).clone());
            graph.node_mut(node).op = Op::InputPort(port);
            undefined.push(Undefined { port, cause });
        }
        block.graph = graph;
        (block, undefined)
    }
}
