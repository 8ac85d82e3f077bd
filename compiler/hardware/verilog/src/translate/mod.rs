//! A block's nodes as nets and statements.

mod arithmetic;
mod arrays;
mod checks;
mod custom;
mod fill_order;
mod gates;
mod instances;
mod memories;
mod operations;
mod selects;
mod tables;

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use dslx_diag::{Code, Message, catalogue};
use dslx_ir::{
    Block, InstanceId, Name, Node, NodeId, NodeMap, Op, Origin, Package, PortId, PortKind, Pos,
    RegisterId,
};

use crate::module::{Driver, Item, Module, Net, NetId, Operator, Port, Register, Reset};
use crate::signal::{Piece, Signal};
use crate::thresholds::MOST_COPIED_PIECES;
use crate::{Dialect, Options, is_port_name, layout};

struct Translator<'a> {
    package: &'a Package,
    block: &'a Block,
    options: &'a Options,
    module: Module,
    /// Each node's value, as pieces of the nets behind it.
    values: NodeMap<Signal>,
    /// The wire for a value in many pieces, once something has read all of it.
    wires: NodeMap<Option<Signal>>,
    ports: SecondaryMap<PortId, Option<NetId>>,
    registers: SecondaryMap<RegisterId, Option<NetId>>,
    memories: memories::Memories,
    /// The function of each constant array that has become one.
    tables: NodeMap<Option<NetId>>,
    instances: SecondaryMap<InstanceId, instances::Connections>,
    /// Of the node being translated.
    pos: Option<Pos>,
    role: &'static str,
    origin: Option<&'a Arc<Origin>>,
}

pub fn block(package: &Package, block: &Block, options: &Options) -> Result<Module, Message> {
    let mut translator = Translator {
        package,
        block,
        options,
        module: Module { name: crate::legal_name(&block.name).into_owned(), ..Module::default() },
        values: NodeMap::with_capacity(block.graph.len()),
        wires: NodeMap::with_capacity(block.graph.len()),
        ports: SecondaryMap::new(),
        registers: SecondaryMap::new(),
        memories: memories::Memories::of(block),
        tables: NodeMap::new(),
        instances: SecondaryMap::new(),
        pos: None,
        role: "port",
        origin: None,
    };
    translator.module.nets.reserve(block.graph.len());
    translator.module.items.reserve(block.graph.len());
    translator.declare_ports()?;
    for (id, node) in block.graph.iter() {
        (translator.pos, translator.role) = (node.pos, role(&node.op));
        translator.origin = node.origin.as_ref();
        if translator.memories.holds(id) {
            translator.declare_memory(node);
            continue;
        }
        let value = translator.node(node)?;
        debug_assert_eq!(value.width(), if node.op.has_side_effect() { 0 } else { node.width() });
        translator.name_after(&value, node);
        translator.values[id] = value;
    }
    (translator.pos, translator.origin) = (None, None);
    translator.instantiate_all()?;
    translator.drive_outputs();
    Ok(translator.module)
}

/// What to call a wire that the source did not name.
fn role(op: &Op) -> &'static str {
    match op {
        Op::And | Op::Nand => "all",
        Op::Or | Op::Nor => "any",
        Op::Xor => "mix",
        Op::Not => "inverse",
        Op::Add => "sum",
        Op::Sub => "difference",
        Op::UMul | Op::SMul | Op::UMulp | Op::SMulp => "product",
        Op::Sel { .. } | Op::OneHotSel | Op::PrioritySel => "choice",
        Op::Shll | Op::Shrl | Op::Shra => "shifted",
        Op::ArrayIndex { .. } => "element",
        Op::Assert(_) | Op::Cover { .. } | Op::Trace(_) => "condition",
        _ => op.mnemonic(),
    }
}

impl Translator<'_> {
    /// An error at the node being translated.
    fn error(&self, code: Code, text: String) -> Message {
        Message::new(code, text).at(self.package.place(self.pos), "")
    }

    fn bad_block(&self, text: String) -> Message {
        self.error(catalogue::hardware::BAD_BLOCK, text)
    }

    fn declare_ports(&mut self) -> Result<(), Message> {
        let block = self.block;
        for (id, port) in block.ports.iter().filter(|(_, port)| port.ty.flat_width() > 0) {
            if !is_port_name(&port.name, self.options.dialect) {
                return Err(self.bad_block(format!(
                    "block `{}` has a port `{}`, which is not a Verilog name",
                    block.name, port.name
                )));
            }
            let net = self.net(port.ty.flat_width(), Driver::Port, Some(port.name.as_str().into()));
            let sv_type =
                port.sv_type.clone().filter(|_| self.options.dialect == Dialect::SystemVerilog);
            let is_output = port.kind == PortKind::Output;
            self.ports[id] = Some(net);
            if sv_type.is_some() && !is_output {
                // Indices into the user's type need not count bits.
                let flat =
                    self.logic(Operator::Copy, port.ty.flat_width(), vec![self.module.whole(net)]);
                self.ports[id] = self.module.as_net(&flat);
                self.suggest_name(&flat, format!("{}_bits", port.name).into());
            }
            self.module.ports.push(Port { net, name: port.name.clone(), is_output, sv_type });
        }
        self.module.clock = block.clock().and_then(|port| self.ports[port]);
        self.module.reset = block.reset.and_then(|reset| {
            Some(Reset {
                net: self.ports[reset.port]?,
                asynchronous: reset.asynchronous,
                active_low: reset.active_low,
            })
        });
        if self.module.clock.is_none() && !block.registers.is_empty() {
            return Err(
                self.bad_block(format!("block `{}` has registers but no clock", block.name))
            );
        }
        Ok(())
    }

    fn node(&mut self, node: &Node) -> Result<Signal, Message> {
        match &node.op {
            Op::OutputPort(_) => {}
            Op::RegisterWrite { register, .. } if self.memories.holds(node.operands[0]) => {
                self.write_memory(*register, node)
            }
            Op::RegisterWrite { register, .. } => self.write_register(*register, node),
            Op::InstantiationInput { instance, port } => {
                self.instance_input(*instance, port, node.operands[0])
            }
            Op::Assert(assertion) => self.assertion(assertion, node.operands[1])?,
            Op::Cover { label } => self.cover(label, node.operands[0]),
            Op::Trace(trace) => self.trace(trace, &node.operands[1..]),
            op if op.callee().is_some() || op.channel().is_some() => {
                let (block, op) = (&self.block.name, op.mnemonic());
                return Err(self.error(
                    catalogue::hardware::NO_HARDWARE_FORM,
                    format!(
                        "block `{block}` has an operation `{op}`, which Verilog has no form for"
                    ),
                ));
            }
            _ if node.width() == 0 => {}
            Op::InputPort(port) => {
                return Ok(self.module.whole(self.ports[*port].expect("the port has bits")));
            }
            Op::RegisterRead(register) => {
                let net = self.register(*register);
                return Ok(self.module.whole(net));
            }
            Op::InstantiationOutput { instance, port } => {
                return Ok(self.instance_output(*instance, port, node.width()));
            }
            _ => return self.operation(node),
        }
        Ok(Signal::default())
    }

    /// Last, where a reader looks for them.
    fn drive_outputs(&mut self) {
        let mut drivers = SecondaryMap::<NetId, Option<&Node>>::new();
        for (_, node) in self.block.graph.iter() {
            if let Op::OutputPort(port) = node.op {
                self.ports[port].into_iter().for_each(|net| drivers[net] = Some(node));
            }
        }
        for at in 0..self.module.ports.len() {
            let Port { net: port, sv_type, .. } = &self.module.ports[at];
            let (port, sv_type) = (*port, sv_type.clone());
            let Some(node) = drivers[port] else { continue };
            let value = self.operand(node.operands[0]);
            match self.instance_wire(node.operands[0], &value).filter(|_| sv_type.is_none()) {
                // The instance can drive the port itself.
                Some(net) => {
                    (self.module.ports[at].net, self.module.nets[net].driver) = (net, Driver::Port)
                }
                None => {
                    self.module.items.push(Item::Assign { port, sv_type, value, pos: node.pos })
                }
            }
        }
        let Module { nets, items, .. } = &mut self.module;
        items.retain(
            |item| !matches!(item, Item::Declare(net) if matches!(nets[*net].driver, Driver::Port)),
        );
    }

    /// The wire of a node's value, if that is an output of an instance and not yet a port.
    fn instance_wire(&self, source: NodeId, value: &Signal) -> Option<NetId> {
        let is_output = matches!(self.block.graph[source].op, Op::InstantiationOutput { .. });
        let net = self.module.as_net(value)?;
        (is_output && matches!(self.module.nets[net].driver, Driver::Statement)).then_some(net)
    }

    fn register(&mut self, id: RegisterId) -> NetId {
        if let Some(net) = self.registers[id] {
            return net;
        }
        let register = &self.block.registers[id];
        let name = Some(register.name.as_str().into());
        let net = self.declare(register.ty.flat_width(), Driver::Register(Box::default()), name);
        *self.registers[id].insert(net)
    }

    fn write_register(&mut self, id: RegisterId, node: &Node) {
        let register = &self.block.registers[id];
        if register.ty.flat_width() == 0 {
            return;
        }
        let net = self.register(id);
        let write =
            (self.operand(node.operands[0]), node.load_enable().map(|enable| self.operand(enable)));
        let reset = node.reset().zip(register.reset_value.as_ref());
        let reset = reset.map(|(signal, value)| (self.operand(signal), layout::flatten(value)));
        let Driver::Register(register) = &mut self.module.nets[net].driver else {
            unreachable!("it was made as one")
        };
        let Register { reset: known_reset, writes } = &mut **register;
        *known_reset = reset;
        writes.push(write);
        // A register with several writes is updated once, when the operands of all are declared.
        if writes.len() > 1 {
            self.module.items.retain(|item| !matches!(item, Item::Update(other) if *other == net));
        }
        self.module.items.push(Item::Update(net));
    }

    fn net(&mut self, width: u32, driver: Driver, name: Option<Name>) -> NetId {
        let (role, origin, pos) = (self.role, self.origin.cloned(), self.pos);
        self.module.nets.push(Net { width, driver, name, role, origin, pos })
    }

    fn declare(&mut self, width: u32, driver: Driver, name: Option<Name>) -> NetId {
        let net = self.net(width, driver, name);
        self.module.items.push(Item::Declare(net));
        net
    }

    fn label(&mut self, name: &str) -> NetId {
        self.net(0, Driver::Label, Some(name.into()))
    }

    fn logic(&mut self, operator: Operator, width: u32, operands: Vec<Signal>) -> Signal {
        let net = self.declare(width, Driver::Logic(operator, operands), None);
        self.module.whole(net)
    }

    /// The signal as all of one net.
    fn on_a_net(&mut self, signal: Signal) -> Signal {
        if signal.is_empty() || self.module.as_net(&signal).is_some() {
            return signal;
        }
        self.logic(Operator::Copy, signal.width(), vec![signal])
    }

    fn suggest_name(&mut self, signal: &Signal, name: Name) {
        if let Some(net) = self.module.as_net(signal) {
            self.module.nets[net].name.get_or_insert(name);
        }
    }

    fn name_after(&mut self, signal: &Signal, node: &Node) {
        if let Some(name) = &node.name {
            self.suggest_name(signal, name.clone());
        }
    }

    /// A node's value for logic that reads all of it: on a wire if it is long or has a name.
    fn operand(&mut self, id: NodeId) -> Signal {
        let (node, value) = (&self.block.graph[id], &self.values[id]);
        let is_short = match value.as_piece() {
            Some(Piece::Constant(bits)) => bits.to_u128().is_some(),
            _ => node.name.is_none() && value.pieces().len() <= 2,
        };
        if is_short { value.clone() } else { self.wire(id) }
    }

    /// A node's value as all of one net.
    fn wire(&mut self, id: NodeId) -> Signal {
        if let Some(wire) = &self.wires[id] {
            return wire.clone();
        }
        let node = &self.block.graph[id];
        let outer = (self.pos, self.role, self.origin);
        (self.pos, self.role, self.origin) = (node.pos, role(&node.op), node.origin.as_ref());
        let wire = self.on_a_net(self.values[id].clone());
        (self.pos, self.role, self.origin) = outer;
        self.name_after(&wire, node);
        self.wires[id].insert(wire).clone()
    }

    /// A node's value for use as a part of another.
    fn part(&mut self, id: NodeId) -> Signal {
        match &self.values[id] {
            value if value.pieces().len() <= MOST_COPIED_PIECES => value.clone(),
            _ => self.wire(id),
        }
    }
}
