//! A block that is being built.

mod block_roms;

use std::ops::{Deref, DerefMut};

use dslx_bits::{Type, Value};
use dslx_diag::{Message, Place, catalogue};
use dslx_ir::{
    Assertion, Block, Builder, Instance, InstanceId, InstanceKind, Name, NodeId, NodeMap, Op,
    Operands, PortId, PortKind, Register, RegisterId, Reset, SecondaryMap,
};
use dslx_verilog::{Dialect, Namespace, is_port_name};

use crate::{Options, Probe};

/// Derefs to the builder of its graph.
pub struct BlockDraft<'a> {
    pub options: &'a Options,
    pub block: Block,
    pub probes: Vec<Probe>,
    builder: Builder,
    /// Of ports, registers and instances.
    names: Namespace,
    inputs: SecondaryMap<PortId, Option<NodeId>>,
    reset: Option<NodeId>,
    clock_enable: Option<NodeId>,
    /// Kept back, so that they can be sorted by their enables.
    loads: Vec<(Op, Operands)>,
}

#[derive(Clone, Copy)]
pub struct Flop {
    id: RegisterId,
    pub value: NodeId,
}

/// One signal at the edge of the block's own logic.
#[derive(Clone, Debug)]
pub enum Pin {
    Port(PortId),
    Instance(InstanceId, Name),
    /// A handshake signal that the protocol lacks. It reads as true.
    Absent,
}

impl Deref for BlockDraft<'_> {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.builder
    }
}

impl DerefMut for BlockDraft<'_> {
    fn deref_mut(&mut self) -> &mut Builder {
        &mut self.builder
    }
}

impl<'a> BlockDraft<'a> {
    /// A block with no ports but its clock, reset and clock enable.
    pub fn new(name: String, has_clock: bool, options: &'a Options) -> BlockDraft<'a> {
        let (builder, names, inputs, loads) = Default::default();
        let mut draft = BlockDraft {
            options,
            block: Block::new(name),
            probes: Vec::new(),
            builder,
            names,
            inputs,
            reset: None,
            clock_enable: None,
            loads,
        };
        if has_clock {
            draft.port("clk", PortKind::Clock, Type::BOOL);
            if let Some(reset) = &options.reset {
                let port = draft.port(&reset.name, PortKind::Input, Type::BOOL);
                draft.reset = draft.inputs[port];
                draft.block.reset = Some(Reset {
                    port,
                    asynchronous: reset.asynchronous,
                    active_low: reset.active_low,
                });
            }
            if let Some(name) = &options.clock_enable {
                draft.clock_enable = Some(draft.input(name, Type::BOOL));
            }
        }
        draft
    }

    /// The caller sees to it that ports have distinct, legal names.
    pub fn port(&mut self, name: &str, kind: PortKind, ty: Type) -> PortId {
        self.names.reserve(name);
        let port = self.block.add_port(name, kind, ty.clone());
        if kind == PortKind::Input {
            self.inputs[port] = Some(self.builder.node(Op::InputPort(port), &[], ty));
        }
        port
    }

    pub fn input(&mut self, name: &str, ty: Type) -> NodeId {
        let port = self.port(name, PortKind::Input, ty);
        self.port_value(port)
    }

    pub fn port_value(&self, port: PortId) -> NodeId {
        self.inputs[port].expect("the port is an input")
    }

    pub fn output(&mut self, name: &str, value: NodeId) -> PortId {
        let port = self.port(name, PortKind::Output, self.ty(value).clone());
        self.drive(&Pin::Port(port), value);
        port
    }

    pub fn instance(&mut self, name: &str, kind: InstanceKind) -> InstanceId {
        let name = self.claim(name);
        self.block.instances.push(Instance { name, kind })
    }

    /// Connects the reset and the clock enable of an instance of a block that has a clock.
    pub fn pass_controls(&mut self, instance: InstanceId) {
        let options = self.options;
        let reset = self.reset.zip(options.reset.as_ref().map(|reset| &reset.name));
        for (signal, name) in
            reset.into_iter().chain(self.clock_enable.zip(options.clock_enable.as_ref()))
        {
            self.drive(&Pin::Instance(instance, name.as_str().into()), signal);
        }
    }

    /// The condition, in cycles that the clock enable lets count.
    pub fn while_enabled(&mut self, condition: NodeId) -> NodeId {
        self.clock_enable.map_or(condition, |enable| self.and(enable, condition))
    }

    /// The level of the reset port, or one that never resets.
    pub fn reset_level(&mut self) -> NodeId {
        self.reset.unwrap_or_else(|| self.builder.bool(false))
    }

    pub fn read(&mut self, pin: &Pin, ty: &Type) -> NodeId {
        match pin.clone() {
            Pin::Port(port) => self.port_value(port),
            Pin::Instance(instance, port) => {
                self.node(Op::InstantiationOutput { instance, port }, &[], ty.clone())
            }
            Pin::Absent => self.literal(ty.ones(), ty.clone()),
        }
    }

    pub fn drive(&mut self, pin: &Pin, value: NodeId) {
        let (op, value) = match pin.clone() {
            Pin::Port(port) => (Op::OutputPort(port), value),
            Pin::Instance(instance, port) => {
                // The user's FIFO module has no clock enable, so it must see no handshake instead.
                let is_fifo =
                    matches!(self.block.instances[instance].kind, InstanceKind::Fifo { .. });
                let is_held = is_fifo && matches!(&*port, "push_valid" | "pop_ready");
                let value = if is_held { self.while_enabled(value) } else { value };
                (Op::InstantiationInput { instance, port }, value)
            }
            Pin::Absent => return,
        };
        self.node(op, &[value], Type::unit());
    }

    /// A register for state or control, which reset always sets.
    pub fn control_flop(&mut self, name: &str, ty: &Type, initial: Value) -> Flop {
        self.flop(name, ty, Some(initial))
    }

    /// One bit of control, which reset clears.
    pub fn flag(&mut self, name: &str) -> Flop {
        self.control_flop(name, &Type::BOOL, Value::from_bool(false))
    }

    /// A register whose value only matters while some flag says so.
    pub fn data_flop(&mut self, name: &str, ty: &Type) -> Flop {
        let is_reset = self.options.reset.as_ref().is_some_and(|reset| reset.data_path);
        self.flop(name, ty, is_reset.then(|| ty.zero()))
    }

    /// An array of data that reset leaves alone, as a RAM's is.
    pub fn memory(&mut self, name: &str, word: &Type, size: u32) -> Flop {
        self.flop(name, &Type::array(word.clone(), size), None)
    }

    /// Each memory is written in one place, and never during reset.
    pub fn write(&mut self, memory: Flop, address: NodeId, word: NodeId, enable: NodeId) {
        let (updated, enable) =
            (self.array_update(memory.value, word, &[address]), self.while_running(enable));
        let op = Op::RegisterWrite { register: memory.id, has_load_enable: true, has_reset: false };
        self.loads.push((op, [updated, enable].into_iter().collect()));
    }

    fn flop(&mut self, name: &str, ty: &Type, initial: Option<Value>) -> Flop {
        let register = Register {
            name: self.claim(name),
            ty: ty.clone(),
            reset_value: self.reset.and(initial),
        };
        let id = self.block.registers.push(register);
        let value = if ty.flat_width() == 0 {
            self.zero(ty)
        } else {
            self.node(Op::RegisterRead(id), &[], ty.clone())
        };
        Flop { id, value }
    }

    /// Each register is loaded in one place. With no `enable`, that is in every cycle.
    pub fn load(&mut self, flop: Flop, value: NodeId, enable: Option<NodeId>) {
        let enable = enable.map(|enable| self.while_enabled(enable)).or(self.clock_enable);
        let enable = enable.filter(|&enable| !self.is_true(enable));
        let reset = self.reset.filter(|_| self.block.registers[flop.id].reset_value.is_some());
        let op = Op::RegisterWrite {
            register: flop.id,
            has_load_enable: enable.is_some(),
            has_reset: reset.is_some(),
        };
        self.loads.push((op, [value].into_iter().chain(enable).chain(reset).collect()));
    }

    /// Loads with one enable go together, and so share an `if`.
    fn add_loads(&mut self) {
        let mut loads = std::mem::take(&mut self.loads);
        loads.sort_by_key(|(op, operands)| {
            matches!(op, Op::RegisterWrite { has_load_enable: true, .. }).then(|| operands[1])
        });
        for (op, operands) in loads {
            self.node(op, &operands, Type::unit());
        }
    }

    /// Loads a flag so that `set` raises it, and `clear` wins.
    pub fn hold_until(&mut self, flag: Flop, set: NodeId, clear: NodeId) {
        let raised = self.or(flag.value, set);
        let next = self.but_not(raised, clear);
        self.load(flag, next, None);
    }

    pub fn is_true(&self, condition: NodeId) -> bool {
        self.graph().as_literal(condition).is_some_and(Value::is_true)
    }

    pub fn all(&mut self, conditions: impl IntoIterator<Item = NodeId>) -> NodeId {
        let start = self.bool(true);
        conditions.into_iter().fold(start, |all, condition| self.and(all, condition))
    }

    pub fn any(&mut self, conditions: impl IntoIterator<Item = NodeId>) -> NodeId {
        let start = self.bool(false);
        conditions.into_iter().fold(start, |any, condition| self.or(any, condition))
    }

    /// `left & !right`
    pub fn but_not(&mut self, left: NodeId, right: NodeId) -> NodeId {
        if left == right {
            return self.bool(false);
        }
        let not_right = self.not(right);
        self.and(left, not_right)
    }

    /// `!premise | conclusion`
    pub fn implies(&mut self, premise: NodeId, conclusion: NodeId) -> NodeId {
        if premise == conclusion {
            return self.bool(true);
        }
        let not_premise = self.not(premise);
        self.or(not_premise, conclusion)
    }

    /// The value of the first `(condition, value)` whose condition holds, or else of the last.
    pub fn first_of(&mut self, cases: &[(NodeId, NodeId)]) -> NodeId {
        match *cases {
            [(_, only)] => only,
            [(condition, first), (_, second)] => self.mux(condition, first, second),
            _ => {
                let (&(_, default), others) = cases.split_last().expect("there is a case");
                let conditions: Vec<NodeId> = others.iter().rev().map(|case| case.0).collect();
                let values: Vec<NodeId> = others.iter().map(|case| case.1).collect();
                let selector = self.concat(&conditions);
                self.priority_sel(selector, &values, default)
            }
        }
    }

    /// Names new logic, for the reader of the Verilog.
    pub fn named(&mut self, node: NodeId, name: impl Into<Name>) -> NodeId {
        if self[node].op.is_pure() {
            self.suggest_name(node, name);
        }
        node
    }

    /// The condition, except during reset and while the clock enable is low.
    pub fn while_running(&mut self, condition: NodeId) -> NodeId {
        let condition = self.while_enabled(condition);
        match self.reset.zip(self.block.reset) {
            Some((signal, Reset { active_low: true, .. })) => self.and(condition, signal),
            Some((signal, _)) => self.but_not(condition, signal),
            None => condition,
        }
    }

    /// Asserts that `condition` holds whenever `guard` does.
    pub fn assert(&mut self, guard: NodeId, condition: NodeId, assertion: Assertion) {
        let guard = self.while_running(guard);
        let (token, holds) = (self.token(), self.implies(guard, condition));
        if !self.is_true(holds) {
            self.node(Op::Assert(assertion.into()), &[token, holds], Type::Token);
        }
    }

    fn claim(&mut self, name: &str) -> String {
        self.names.claim(&dslx_ir::legal_name(name), "__")
    }

    /// Drops the logic and registers that nothing outside depends on.
    pub fn finish(self) -> Block {
        self.finish_with_probes().0
    }

    /// As `finish`, and where the probes are then.
    pub fn finish_with_probes(mut self) -> (Block, Vec<Probe>) {
        self.set_pos(None);
        let rom_words = self.register_rom_words();
        self.add_loads();
        let (mut block, mut graph) = (self.block, self.builder.finish());
        for (read, register) in rom_words {
            let node = graph.node_mut(read);
            (node.op, node.operands, node.name) =
                (Op::RegisterRead(register), Operands::new(), None);
        }
        let mut writes = SecondaryMap::<RegisterId, Option<NodeId>>::new();
        let mut pending = Vec::from_iter(self.probes.iter().flat_map(|own| [own.waits, own.moves]));
        for (id, node) in graph.iter() {
            match node.op {
                Op::RegisterWrite { register, .. } => writes[register] = Some(id),
                Op::InputPort(_) | Op::InstantiationOutput { .. } => pending.push(id),
                ref op if op.has_side_effect() => pending.push(id),
                _ => {}
            }
        }
        let mut is_live = NodeMap::<bool>::with_capacity(graph.len());
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_live[id], true) {
                pending.extend(&graph[id].operands);
                if let Op::RegisterRead(register) = graph[id].op {
                    pending.extend(writes[register]);
                }
            }
        }
        let mut kept = SecondaryMap::<RegisterId, Option<RegisterId>>::new();
        for (id, register) in std::mem::take(&mut block.registers) {
            if writes[id].is_some_and(|write| is_live[write]) {
                kept[id] = Some(block.registers.push(register));
            }
        }
        let renumbered = graph.retain_reached(|id, _| is_live[id]);
        for signal in self.probes.iter_mut().flat_map(|own| [&mut own.waits, &mut own.moves]) {
            *signal = renumbered[*signal].expect("a probe is live");
        }
        for id in graph.ids() {
            if let Op::RegisterRead(register) | Op::RegisterWrite { register, .. } =
                &mut graph.node_mut(id).op
            {
                *register = kept[*register].expect("every register that is read is loaded");
            }
        }
        (Block { graph, ..block }, self.probes)
    }
}

/// Legal, distinct names for ports that the design names, next to those that are `fixed`.
/// `place` says where the source declares the port of each index, for the note on a changed name.
pub fn port_names(
    fixed: &[&str],
    wanted: &[String],
    dialect: Dialect,
    place: impl Fn(usize) -> Option<Place>,
    messages: &mut Vec<Message>,
) -> Vec<String> {
    let mut scope = Namespace::default();
    for name in fixed {
        scope.reserve(name);
    }
    // Names that need no change choose first, so that a changed one never takes theirs.
    let is_legal = |name: &str| is_port_name(name, dialect) && dslx_ir::legal_name(name) == name;
    let is_kept = Vec::from_iter(wanted.iter().map(|name| is_legal(name) && scope.reserve(name)));
    let name = |(at, wanted): (usize, &String)| {
        if is_kept[at] {
            return wanted.clone();
        }
        // XLS names its ports from IR text, where a keyword of the IR has a `_` before it.
        let in_ir = dslx_ir::legal_name(wanted);
        let name = scope.claim(&in_ir, "_");
        let cause = match is_port_name(wanted, dialect) {
            _ if is_legal(wanted) => "another port has that name",
            true => "that is a keyword of the IR",
            false => "Verilog does not allow that name",
        };
        let text = format!("the port for `{wanted}` is `{name}`, since {cause}");
        messages.push(Message::new(catalogue::hardware::PORT_RENAMED, text).at(place(at), ""));
        name
    };
    wanted.iter().enumerate().map(name).collect()
}
