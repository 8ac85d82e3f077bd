//! Compiles the expressions that do not branch.

use dslx_bits::Value;
use dslx_hir::{
    BinaryOp, Builtin, ExprId, ExprKind, FunctionId, Pattern, Receive, TypeId, UnaryOp,
};
use smallvec::SmallVec;

use super::{Compiler, Destination, Source};
use crate::bytecode::{Instruction, Slot};
use crate::tuning::{FREE_WORDS, WORDS_PER_ELEMENT};

impl Compiler<'_> {
    /// Computes `expr` if it is not already somewhere.
    pub(super) fn source(&mut self, expr: ExprId) -> Source {
        let node = &self.program[expr];
        match &node.kind {
            ExprKind::Literal(value) => Source::Constant(value.clone()),
            ExprKind::Local(local) => self.locals.get(local).cloned().unwrap_or_else(|| {
                self.free_variable.get_or_insert((expr, *local));
                Source::slot(0, node.ty)
            }),
            ExprKind::Field { base, index } => match &self.program[*base].kind {
                ExprKind::Receive(receive) => self.receive(*base, receive).member(*index),
                _ => self.source(*base).member(*index),
            },
            ExprKind::Send(send) => {
                self.source(send.token);
                let channel = self.source(send.channel);
                let condition = send.condition.map(|condition| self.source(condition));
                let value = self.source(send.value);
                let (channel, value) = (self.read(&channel), self.read(&value));
                let condition = condition.map(|condition| self.read(&condition));
                self.emit(expr, Instruction::Send { channel, condition, value });
                Source::Constant(Value::Token)
            }
            ExprKind::WriteState { element, value, .. }
                if let Some(slot) = self.state_slot(*element) =>
            {
                let from = self.source(*value);
                self.copy(expr, slot, self.program[*value].ty, &from);
                Source::Constant(Value::unit())
            }
            ExprKind::Builtin { builtin: Builtin::Join, arguments } => {
                self.sources(arguments);
                Source::Constant(Value::Token)
            }
            _ => {
                let slot = self.new_slot();
                self.compute_into(expr, slot);
                Source::slot(slot, node.ty)
            }
        }
    }

    pub(super) fn sources(&mut self, exprs: &[ExprId]) -> Vec<Source> {
        exprs.iter().map(|&expr| self.source(expr)).collect()
    }

    /// The members of a receive's tuple, which is not built.
    pub(super) fn receive(&mut self, expr: ExprId, receive: &Receive) -> Source {
        let ty =
            self.program.types.member(self.program[expr].ty, 1).expect("a receive gives a value");
        self.source(receive.token);
        let channel = self.source(receive.channel);
        let others = [receive.condition, receive.default].map(|it| it.map(|it| self.source(it)));
        let (to, channel) = (self.new_slot(), self.read(&channel));
        let [condition, default] = others.map(|it| it.map(|it| self.read(&it)));
        let mut members = vec![Source::Constant(Value::Token), Source::slot(to, ty)];
        let &Receive { blocking, peeks, .. } = receive;
        if !blocking {
            members.push(Source::slot(self.new_slot(), TypeId::BOOL));
        }
        self.emit_write(
            expr,
            to,
            ty,
            Instruction::Receive { to, channel, condition, default, blocking, peeks },
        );
        Source::Members(members)
    }

    /// Binds the variables of a pattern that is known to match.
    pub(super) fn bind(&mut self, origin: ExprId, pattern: &Pattern, source: Source) {
        match pattern {
            Pattern::Bind(local) => {
                self.locals.insert(*local, source);
            }
            Pattern::Tuple(members) => {
                for (index, member) in members.iter().enumerate() {
                    self.bind(origin, member, source.member(index as u32));
                }
            }
            Pattern::Variant(variant) => {
                if variant.fields.binds() {
                    let fields = self.unpack(origin, variant.payload, &source);
                    self.bind(origin, &variant.fields, fields);
                }
            }
            Pattern::Wildcard | Pattern::Equals(_) | Pattern::Range { .. } | Pattern::Or(_) => {}
        }
    }

    /// The fields of a variant, which are a tuple of type `ty`, from the value of a sum type.
    pub(super) fn unpack(&mut self, origin: ExprId, ty: TypeId, sum: &Source) -> Source {
        self.charge_words(origin, self.words(ty));
        let (to, payload) = (self.new_slot(), self.read(&sum.member(1)));
        self.emit_write(origin, to, ty, Instruction::Unpack { to, payload, ty });
        Source::slot(to, ty)
    }

    /// Computes `expr` into `to`, which `expr` must not read.
    pub(super) fn compute_into(&mut self, expr: ExprId, to: Slot) {
        let first_free = self.next_slot;
        let node = &self.program[expr];
        match &node.kind {
            ExprKind::Literal(_)
            | ExprKind::Local(_)
            | ExprKind::Field { .. }
            | ExprKind::Send(_)
            | ExprKind::Builtin { builtin: Builtin::Join, .. } => {
                let from = self.source(expr);
                self.copy(expr, to, node.ty, &from);
            }
            ExprKind::Block { .. }
            | ExprKind::If { .. }
            | ExprKind::Match { .. }
            | ExprKind::For(_) => self.deliver(expr, &Destination::Slot(to, node.ty)),
            ExprKind::Map { array, element, body } => self.map(expr, *array, *element, *body, to),
            ExprKind::Call { function, arguments } => self.call(expr, *function, arguments, to),
            ExprKind::Builtin { builtin: Builtin::ArrayUpdate, arguments } => {
                let sources = self.sources(arguments);
                self.copy(expr, to, node.ty, &sources[0]);
                self.update(expr, to, &sources[1..]);
            }
            ExprKind::ReadState { element, .. } if let Some(slot) = self.state_slot(*element) => {
                self.copy(expr, to, node.ty, &Source::slot(slot, node.ty));
            }
            ExprKind::WriteState { element, .. } if self.state_slot(*element).is_some() => {
                let unit = self.source(expr);
                self.copy(expr, to, TypeId::UNIT, &unit);
            }
            ExprKind::Receive(receive) => {
                let members = self.receive(expr, receive);
                self.transfer(expr, &Destination::Slot(to, node.ty), &members);
            }
            _ => self.operation(expr, to),
        }
        self.next_slot = first_free;
    }

    fn state_slot(&self, element: u32) -> Option<Slot> {
        self.state_slots.get(element as usize).copied().flatten()
    }

    /// Changes the array in `array`, whose type is that of `origin`.
    pub(super) fn update(&mut self, origin: ExprId, array: Slot, indices_and_element: &[Source]) {
        let ty = self.program[origin].ty;
        self.read(&Source::slot(array, ty));
        let operands = self.read_all(indices_and_element);
        self.emit_write(origin, array, ty, Instruction::Update { array, operands });
    }

    fn call(&mut self, expr: ExprId, function: FunctionId, arguments: &[ExprId], to: Slot) {
        let first = self.next_slot;
        let slots: Vec<Source> = arguments
            .iter()
            .map(|&argument| {
                let slot = self.new_slot();
                self.compute_into(argument, slot);
                Source::slot(slot, self.program[argument].ty)
            })
            .collect();
        self.read_all(&slots);
        self.emit_write(
            expr,
            to,
            self.program[expr].ty,
            Instruction::Call { to, function, arguments: first },
        );
    }

    /// An expression that evaluates each of its children and then does one thing.
    fn operation(&mut self, expr: ExprId, to: Slot) {
        let (types, node) = (&self.program.types, &self.program[expr]);
        let mut children = SmallVec::<[ExprId; 4]>::new();
        node.kind.for_each_child(&mut |child| children.push(child));
        let sources = self.sources(&children);
        let signed = children.first().is_some_and(|&child| types.is_signed(self.program[child].ty));
        self.charge(expr, &children);
        if let ExprKind::Binary {
            op: op @ (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply),
            ..
        } = node.kind
            && self.notes_rollover
        {
            let (left, right) = (self.read(&sources[0]), self.read(&sources[1]));
            self.emit(expr, Instruction::NoteRollover { op, signed, left, right });
        }
        let operands = self.read_all(&sources);
        let width = types.as_scalar(node.ty).map_or(0, |(_, width)| width);
        let is_scalar = |expr: ExprId| types.as_scalar(self.program[expr].ty).is_some();
        let instruction = match &node.kind {
            ExprKind::Tuple(_) if operands.is_empty() => {
                Instruction::Copy { to, from: self.read(&Source::Constant(Value::unit())) }
            }
            ExprKind::Tuple(_) => Instruction::Tuple { to, members: operands },
            ExprKind::Array(_) => Instruction::Array {
                to,
                elements: operands,
                size: types.as_array(node.ty).map_or(0, |(_, size)| size),
            },
            ExprKind::Index { .. } => {
                Instruction::Index { to, array: operands[0], index: operands[1] }
            }
            ExprKind::Slice { start, .. } => {
                let start = self.read(&Source::Constant(Value::from_u64(32, (*start).into())));
                Instruction::Slice { to, from: operands[0], start, width }
            }
            ExprKind::DynamicSlice { .. } => {
                Instruction::Slice { to, from: operands[0], start: operands[1], width }
            }
            ExprKind::Binary { op, .. } => {
                Instruction::Binary { to, op: *op, signed, left: operands[0], right: operands[1] }
            }
            ExprKind::Unary { op: UnaryOp::Not, .. } if width <= 64 => {
                let right = self.read(&Source::Constant(Value::from_u64(width, u64::MAX)));
                Instruction::Binary { to, op: BinaryOp::Xor, signed, left: operands[0], right }
            }
            ExprKind::Cast(operand) if is_scalar(*operand) && types.as_bits(node.ty).is_some() => {
                Instruction::Resize { to, from: operands[0], width, signed }
            }
            ExprKind::Trace { .. }
            | ExprKind::NewChannel(_)
            | ExprKind::Spawn { .. }
            | ExprKind::ReadState { .. }
            | ExprKind::WriteState { .. } => Instruction::Request { to, operands },
            ExprKind::Variant { .. }
            | ExprKind::Unary { .. }
            | ExprKind::Cast(_)
            | ExprKind::Builtin { .. }
            | ExprKind::Assert { .. }
            | ExprKind::Fail { .. }
            | ExprKind::Cover { .. } => Instruction::Apply { to, operands },
            ExprKind::Literal(_)
            | ExprKind::Local(_)
            | ExprKind::Field { .. }
            | ExprKind::Block { .. }
            | ExprKind::If { .. }
            | ExprKind::Match { .. }
            | ExprKind::For(_)
            | ExprKind::Map { .. }
            | ExprKind::Send(_)
            | ExprKind::Receive(_)
            | ExprKind::Call { .. } => unreachable!("`compute_into` compiles these itself"),
        };
        self.emit_write(expr, to, node.ty, instruction);
    }

    /// Makes the step limit a limit on time and memory, however large the values are.
    pub(super) fn charge(&mut self, expr: ExprId, children: &[ExprId]) {
        let words = |expr: ExprId| self.words(self.program[expr].ty);
        let cost = match self.program[expr].kind {
            ExprKind::Tuple(_) | ExprKind::Index { .. } => 0,
            ExprKind::Slice { .. } | ExprKind::DynamicSlice { .. } => words(expr),
            ExprKind::Binary {
                op: BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Modulo,
                ..
            } => words(expr).saturating_pow(2) / 4,
            _ => children.iter().map(|&child| words(child)).fold(words(expr), u64::max),
        };
        self.charge_words(expr, cost);
    }

    fn words(&self, ty: TypeId) -> u64 {
        let types = &self.program.types;
        let elements = types.leaf_count(ty).saturating_mul(WORDS_PER_ELEMENT);
        elements.saturating_add(types.bit_count(ty) / 64)
    }

    fn charge_words(&mut self, expr: ExprId, cost: u64) {
        if cost >= FREE_WORDS {
            self.emit(expr, Instruction::Charge(cost));
        }
    }
}
