//! Where results go.
//!
//! A tuple that is taken apart as soon as it is made, as a loop's accumulator usually is, is never
//! built: each of its members has a slot of its own.

use dslx_hir::{ExprId, ExprKind, Pattern, TypeId};

use super::{Compiler, Source};
use crate::bytecode::{Instruction, Slot};

pub(super) enum Destination {
    Slot(Slot, TypeId),
    Members(Vec<Destination>),
}

impl Destination {
    /// Where the value is once it has arrived.
    pub fn source(&self) -> Source {
        match self {
            Destination::Slot(slot, ty) => Source::slot(*slot, *ty),
            Destination::Members(members) => {
                Source::Members(members.iter().map(Destination::source).collect())
            }
        }
    }
}

impl Compiler<'_> {
    /// New slots for a value of type `ty`, split as far as `pattern` splits it.
    pub(super) fn destination(&mut self, pattern: &Pattern, ty: TypeId) -> Destination {
        let Pattern::Tuple(members) = pattern else {
            return Destination::Slot(self.new_slot(), ty);
        };
        let member = |(index, pattern)| self.destination(pattern, self.member_type(ty, index));
        Destination::Members(members.iter().enumerate().map(member).collect())
    }

    fn member_type(&self, ty: TypeId, index: usize) -> TypeId {
        self.program.types.member(ty, index).expect("a pattern has the shape of its type")
    }

    /// Computes `expr` into `to`, which `expr` must not read.
    pub(super) fn deliver(&mut self, expr: ExprId, to: &Destination) {
        let first_free = self.next_slot;
        match (&self.program[expr].kind, to) {
            (ExprKind::Block { statements, result }, _) => {
                for statement in statements {
                    self.count(statement.value);
                    let value = self.source_for(&statement.pattern, statement.value);
                    self.bind(statement.value, &statement.pattern, value);
                }
                self.deliver_counted(*result, to);
            }
            (ExprKind::If { condition, then, otherwise }, _) => {
                self.conditional(expr, *condition, [*then, *otherwise], to)
            }
            (ExprKind::Match { subject, arms }, _) => self.selection(expr, *subject, arms, to),
            (ExprKind::For(for_loop), _) => self.for_loop(expr, for_loop, to),
            (ExprKind::Tuple(members), Destination::Members(places)) => {
                members.iter().zip(places).for_each(|(&member, to)| self.deliver(member, to))
            }
            (_, Destination::Slot(slot, _)) => self.compute_into(expr, *slot),
            (_, Destination::Members(_)) => {
                let from = self.source(expr);
                self.transfer(expr, to, &from);
            }
        }
        self.next_slot = first_free;
    }

    /// As [`Self::deliver`], for a body, branch or result, which coverage counts.
    pub(super) fn deliver_counted(&mut self, expr: ExprId, to: &Destination) {
        self.count(expr);
        self.deliver(expr, to);
    }

    fn count(&mut self, expr: ExprId) {
        if self.options.coverage {
            self.emit(expr, Instruction::Count);
        }
    }

    /// Computes a value that `pattern` is about to take apart.
    fn source_for(&mut self, pattern: &Pattern, expr: ExprId) -> Source {
        let node = &self.program[expr];
        match (pattern, &node.kind) {
            (Pattern::Tuple(patterns), ExprKind::Tuple(members)) => Source::Members(
                patterns
                    .iter()
                    .zip(members)
                    .map(|(pattern, &member)| self.source_for(pattern, member))
                    .collect(),
            ),
            (Pattern::Tuple(_), ExprKind::Receive(receive)) => self.receive(expr, receive),
            (
                Pattern::Tuple(_),
                ExprKind::Block { .. }
                | ExprKind::If { .. }
                | ExprKind::Match { .. }
                | ExprKind::For(_),
            ) => {
                let to = self.destination(pattern, node.ty);
                self.deliver(expr, &to);
                to.source()
            }
            _ => self.source(expr),
        }
    }

    /// Copies a value, taking it apart or putting it together as needed.
    pub(super) fn transfer(&mut self, origin: ExprId, to: &Destination, from: &Source) {
        match (to, from) {
            (Destination::Members(places), _) => {
                for (index, to) in places.iter().enumerate() {
                    self.transfer(origin, to, &from.member(index as u32));
                }
            }
            (&Destination::Slot(to, ty), Source::Members(members)) => {
                let whole = |(index, member): (usize, &Source)| {
                    let Source::Members(_) = member else { return member.clone() };
                    let inner = Destination::Slot(self.new_slot(), self.member_type(ty, index));
                    self.transfer(origin, &inner, member);
                    inner.source()
                };
                let members: Vec<Source> = members.iter().enumerate().map(whole).collect();
                let members = self.read_all(&members);
                self.emit_write(origin, to, ty, Instruction::Tuple { to, members });
            }
            (&Destination::Slot(to, ty), _) => self.copy(origin, to, ty, from),
        }
    }
}
