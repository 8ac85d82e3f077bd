//! Compiles branches and loops.

use dslx_bits::Value;
use dslx_hir::{Arm, BinaryOp, ExprId, ExprKind, Iterable, LocalId, Loop, Pattern, TypeId};

use super::{Compiler, Destination, Source};
use crate::bytecode::{Instruction, Slot, Target};

/// Whether the pattern never needs the whole of a tuple.
fn only_takes_apart(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Wildcard | Pattern::Tuple(_) => true,
        Pattern::Or(alternatives) => alternatives.iter().all(only_takes_apart),
        Pattern::Bind(_) | Pattern::Variant(_) | Pattern::Equals(_) | Pattern::Range { .. } => {
            false
        }
    }
}

impl Compiler<'_> {
    pub(super) fn conditional(
        &mut self,
        expr: ExprId,
        condition: ExprId,
        [then, otherwise]: [ExprId; 2],
        to: &Destination,
    ) {
        let (otherwise_label, end) = (self.new_label(), self.new_label());
        let condition = self.source(condition);
        let condition = self.read(&condition);
        self.emit(expr, Instruction::JumpUnless { condition, target: otherwise_label });
        self.deliver_counted(then, to);
        self.emit(expr, Instruction::Jump(end));
        self.place_label(expr, otherwise_label);
        self.deliver_counted(otherwise, to);
        self.place_label(expr, end);
    }

    pub(super) fn selection(
        &mut self,
        expr: ExprId,
        subject: ExprId,
        arms: &[Arm],
        to: &Destination,
    ) {
        let subject = match &self.program[subject].kind {
            ExprKind::Tuple(members) if arms.iter().all(|arm| only_takes_apart(&arm.pattern)) => {
                Source::Members(self.sources(members))
            }
            _ => self.source(subject),
        };
        let end = self.new_label();
        for (index, arm) in arms.iter().enumerate() {
            let mismatch = self.new_label();
            let is_last = index + 1 == arms.len();
            // With the hardware's meaning the last arm runs even if it does not match, so it binds first.
            if is_last {
                self.bind(expr, &arm.pattern, subject.clone());
            }
            self.test(expr, &arm.pattern, &subject, mismatch);
            if !is_last {
                self.bind(expr, &arm.pattern, subject.clone());
            }
            if let Some(guard) = arm.guard {
                let condition = self.source(guard);
                let condition = self.read(&condition);
                self.emit(expr, Instruction::JumpUnless { condition, target: mismatch });
            }
            if is_last && (!arm.pattern.always_matches() || arm.guard.is_some()) {
                let matched = self.new_label();
                self.emit(expr, Instruction::Jump(matched));
                self.place_label(expr, mismatch);
                self.emit(expr, Instruction::Unmatched);
                self.place_label(expr, matched);
            }

            self.deliver_counted(arm.body, to);
            if !is_last {
                self.emit(expr, Instruction::Jump(end));
                self.place_label(expr, mismatch);
            }
        }
        self.place_label(expr, end);
    }

    /// Jumps to `mismatch` unless `subject` matches.
    fn test(&mut self, origin: ExprId, pattern: &Pattern, subject: &Source, mismatch: Target) {
        match pattern {
            _ if pattern.always_matches() => {}
            Pattern::Wildcard | Pattern::Bind(_) => {}
            Pattern::Tuple(members) => {
                for (index, member) in members.iter().enumerate() {
                    self.test(origin, member, &subject.member(index as u32), mismatch);
                }
            }
            Pattern::Variant(variant) => {
                if let Some(tag) = &variant.tag {
                    let tag = Source::Constant(tag.clone().into());
                    let (left, right) = (self.read(&subject.member(0)), self.read(&tag));
                    self.emit(
                        origin,
                        Instruction::JumpUnlessEqual { left, right, target: mismatch },
                    );
                }
                if !variant.fields.always_matches() {
                    let fields = self.unpack(origin, variant.payload, subject);
                    self.test(origin, &variant.fields, &fields, mismatch);
                }
            }
            Pattern::Equals(value) => {
                let value = self.source(*value);
                let (left, right) = (self.read(subject), self.read(&value));
                self.emit(origin, Instruction::JumpUnlessEqual { left, right, target: mismatch });
            }
            Pattern::Range { low, high, signed } => {
                let (value, bounds) = (self.read(subject), Box::new((low.clone(), high.clone())));
                self.emit(
                    origin,
                    Instruction::JumpUnlessWithin {
                        value,
                        bounds,
                        signed: *signed,
                        target: mismatch,
                    },
                );
            }
            Pattern::Or(alternatives) => {
                let matched = self.new_label();
                for alternative in alternatives {
                    let next = self.new_label();
                    self.test(origin, alternative, subject, next);
                    self.emit(origin, Instruction::Jump(matched));
                    self.place_label(origin, next);
                }
                self.emit(origin, Instruction::Jump(mismatch));
                self.place_label(origin, matched);
            }
        }
    }

    /// Runs `body` `count` times, with a `u32` counter.
    fn repeat(&mut self, origin: ExprId, count: u32, body: impl FnOnce(&mut Self, Source)) {
        if count == 0 {
            return;
        }
        let (counter, top) = (self.new_slot(), self.new_label());
        self.copy(origin, counter, TypeId::U32, &Source::Constant(Value::from_u64(32, 0)));
        self.place_label(origin, top);
        body(self, Source::slot(counter, TypeId::U32));
        self.emit(origin, Instruction::Repeat { counter, count, target: top });
    }

    /// Runs `body` with the index and value of each element of `array`, which is at `source`.
    fn for_each_element(
        &mut self,
        array: ExprId,
        source: &Source,
        body: impl FnOnce(&mut Self, Source, Source),
    ) {
        let (ty, size) =
            self.program.types.as_array(self.program[array].ty).unwrap_or((TypeId::UNIT, 0));
        self.repeat(array, size, |this, counter| {
            let to = this.new_slot();
            let instruction =
                Instruction::Index { to, array: this.read(source), index: this.read(&counter) };
            this.emit_write(array, to, ty, instruction);
            body(this, counter, Source::slot(to, ty));
        });
    }

    pub(super) fn for_loop(&mut self, expr: ExprId, for_loop: &Loop, to: &Destination) {
        let ty = self.program[expr].ty;
        let accumulator = self.destination(&for_loop.accumulator, ty);
        let iteration = |this: &mut Self, element: Source| {
            this.bind(expr, &for_loop.element, element);
            this.bind(expr, &for_loop.accumulator, accumulator.source());
            let next = this.destination(&for_loop.accumulator, ty);
            this.deliver_counted(for_loop.body, &next);
            this.transfer(expr, &accumulator, &next.source());
        };
        match &for_loop.iterable {
            Iterable::Array(array) => {
                let source = self.source(*array);
                self.deliver(for_loop.initial, &accumulator);
                self.for_each_element(*array, &source, |this, _, element| iteration(this, element));
            }
            Iterable::Range { start, count, .. } if start.width() == 32 && start.is_zero() => {
                self.deliver(for_loop.initial, &accumulator);
                self.repeat(expr, *count, iteration);
            }
            Iterable::Range { ty, start, count } => {
                self.deliver(for_loop.initial, &accumulator);
                let slot = self.new_slot();
                self.copy(expr, slot, *ty, &Source::Constant(start.clone().into()));
                self.repeat(expr, *count, |this, _| {
                    let element = Source::slot(slot, *ty);
                    iteration(this, element.clone());
                    let (left, right) = (
                        this.read(&element),
                        this.read(&Source::Constant(Value::from_u64(start.width(), 1))),
                    );
                    this.emit(
                        expr,
                        Instruction::Binary {
                            to: slot,
                            op: BinaryOp::Add,
                            signed: false,
                            left,
                            right,
                        },
                    );
                });
            }
        }
        self.transfer(expr, to, &accumulator.source());
    }

    pub(super) fn map(
        &mut self,
        expr: ExprId,
        array: ExprId,
        element: LocalId,
        body: ExprId,
        to: Slot,
    ) {
        let source = self.source(array);
        let ty = self.program[expr].ty;
        let size = self.program.types.as_array(ty).map_or(0, |(_, size)| size);
        self.charge(expr, &[]);
        let elements = self.read_all(&[Source::Constant(Value::Token)]);
        self.emit_write(expr, to, ty, Instruction::Array { to, elements, size });
        self.for_each_element(array, &source, |this, counter, value| {
            this.locals.insert(element, value);
            let result = Destination::Slot(this.new_slot(), this.program[body].ty);
            this.deliver_counted(body, &result);
            this.update(expr, to, &[counter, result.source()]);
        });
    }
}
