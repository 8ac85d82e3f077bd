//! `for` and `map`.
//!
//! A body becomes a function of its own, so that the IR is no larger than the source. One that
//! touches channels or state cannot, and is unrolled.

use dslx_bits::{Bits, Type};
use dslx_hir::{Builtin, Expr, ExprId, ExprKind, Iterable, LocalId, Loop, Pattern};
use dslx_ir::{NodeId, Op};
use rustc_hash::FxHashSet;

use super::Body;
use crate::Result;
use crate::converter::{Callee, needs_a_proc};

/// What the body of a loop takes from around it.
#[derive(Default)]
struct Needs {
    /// The outer variables that it reads, with their values.
    variables: Vec<(LocalId, NodeId)>,
    /// It asserts, traces or covers.
    token: bool,
    /// It uses channels or state.
    proc: bool,
}

/// What a loop runs over.
enum Sequence<'a> {
    Numbers { start: &'a Bits },
    Elements(NodeId),
}

impl<'a> Body<'_, 'a> {
    pub(super) fn for_loop(&mut self, for_loop: &'a Loop, expr: &Expr) -> Result<NodeId> {
        let (sequence, count) = match &for_loop.iterable {
            Iterable::Range { start, count, .. } => (Sequence::Numbers { start }, *count),
            Iterable::Array(array) => {
                let array = self.expr(*array)?;
                (Sequence::Elements(array), self.size(array))
            }
        };
        let mut accumulator = self.expr(for_loop.initial)?;
        if count > 1 {
            let needs = self.needs(for_loop.body);
            if !needs.proc {
                return self.counted_for(for_loop, &sequence, count, accumulator, &needs);
            }
        }
        for index in 0..count {
            self.expand(expr.span)?;
            let element = match sequence {
                Sequence::Numbers { start } => {
                    self.builder.bits(start.add(&Bits::from_u64(start.width(), index.into())))
                }
                Sequence::Elements(array) => self.element(array, index),
            };
            accumulator = self.iteration(for_loop, element, accumulator)?;
        }
        Ok(accumulator)
    }

    fn iteration(
        &mut self,
        for_loop: &Loop,
        element: NodeId,
        accumulator: NodeId,
    ) -> Result<NodeId> {
        self.bind(&for_loop.element, element);
        self.bind(&for_loop.accumulator, accumulator);
        self.expr(for_loop.body)
    }

    fn counted_for(
        &mut self,
        for_loop: &Loop,
        sequence: &Sequence,
        count: u32,
        initial: NodeId,
        needs: &Needs,
    ) -> Result<NodeId> {
        let initial =
            if needs.token { self.builder.tuple(&[self.token, initial]) } else { initial };
        let carried = self.builder.ty(initial).clone();
        let mut operands = vec![initial];
        let (index_name, index_width) = match sequence {
            Sequence::Numbers { start } if start.is_zero() => {
                (self.name_in(&for_loop.element, "index"), start.width())
            }
            Sequence::Numbers { start } => ("index", start.width()),
            Sequence::Elements(_) => ("index", u32::BITS),
        };
        let carry_name =
            if needs.token { "carry" } else { self.name_in(&for_loop.accumulator, "carry") };

        let (name, pos, active) =
            (self.outlined_name("counted_for"), self.builder.pos(), self.active);
        let mut inner = Body::new(self.converter, name);
        inner.builder.set_pos(pos);
        let index = inner.param(index_name, Type::Bits(index_width));
        let mut accumulator = inner.param(carry_name, carried.clone());
        if needs.token {
            inner.token = inner.builder.tuple_index(accumulator, 0);
            accumulator = inner.builder.tuple_index(accumulator, 1);
            inner.active = inner.param("__activated", Type::BOOL);
            inner.has_effects = true;
            operands.push(active);
        }
        let element = match *sequence {
            Sequence::Numbers { start } if start.is_zero() => index,
            Sequence::Numbers { start } => {
                let start = inner.builder.bits(start.clone());
                inner.builder.binary(Op::Add, index, start)
            }
            Sequence::Elements(array) => {
                operands.push(array);
                let array = inner.param("elements", self.builder.ty(array).clone());
                inner.builder.array_index(array, &[index])
            }
        };
        operands.extend(inner.capture(&self.builder, needs));
        let next = inner.iteration(for_loop, element, accumulator)?;
        let result = if needs.token { inner.with_implicit_token(next) } else { next };

        let op = Op::CountedFor {
            body: inner.finish_function(result),
            trip_count: count.into(),
            stride: 1,
        };
        let last = self.builder.node(op, &operands, carried);
        Ok(if needs.token { self.split_off_token(last) } else { last })
    }

    pub(super) fn map(
        &mut self,
        array: ExprId,
        element: LocalId,
        body: ExprId,
        expr: &Expr,
    ) -> Result<NodeId> {
        let array = self.expr(array)?;
        let needs = self.needs(body);
        let outlined = match needs.proc || self.size(array) < 2 {
            true => None,
            false => Some(self.mapped_function(element, body, &needs)?),
        };
        if let Some((callee, captured)) = &outlined
            && !callee.takes_token
            && captured.is_empty()
        {
            return Ok(self.builder.node(Op::Map(callee.id), &[array], self.layout(expr.ty)));
        }
        let mut results = Vec::new();
        for index in 0..self.size(array) {
            self.expand(expr.span)?;
            let value = self.element(array, index);
            results.push(match &outlined {
                Some((callee, captured)) => {
                    self.invoke(*callee, &[&[value], captured.as_slice()].concat())
                }
                None => {
                    self.bind_local(element, value);
                    self.expr(body)?
                }
            });
        }
        Ok(self.array(results, expr.ty))
    }

    /// A function of one element, and the further arguments that it takes.
    fn mapped_function(
        &mut self,
        element: LocalId,
        body: ExprId,
        needs: &Needs,
    ) -> Result<(Callee, Vec<NodeId>)> {
        if let ExprKind::Call { function, arguments } = &self.program[body].kind
            && let [argument] = arguments[..]
            && matches!(self.program[argument].kind, ExprKind::Local(local) if local == element)
            && self.program[*function].extern_verilog.is_none()
        {
            return Ok((self.converter.function(*function)?, Vec::new()));
        }
        let name = self.outlined_name("map");
        let mut inner = Body::new(self.converter, name);
        if needs.token {
            inner.take_implicit_token();
        }
        inner.param_for(element);
        let captured = inner.capture(&self.builder, needs);
        let value = inner.expr(body)?;
        let result = if needs.token { inner.with_implicit_token(value) } else { value };
        Ok((Callee { id: inner.finish_function(result), takes_token: needs.token }, captured))
    }

    /// Brings outer variables in: constants as they are, and the rest as parameters. Gives the
    /// arguments for those.
    fn capture(&mut self, outer: &dslx_ir::Builder, needs: &Needs) -> Vec<NodeId> {
        let mut arguments = Vec::new();
        for &(local, value) in &needs.variables {
            if let Some(constant) = outer.graph().as_literal(value) {
                let constant = self.constant(constant.clone(), self.program[local].ty);
                self.bind_local(local, constant);
            } else {
                self.param_for(local);
                arguments.push(value);
            }
        }
        arguments
    }

    fn needs(&self, body: ExprId) -> Needs {
        let mut needs = Needs::default();
        // Variables bound inside may still have a value from an earlier unrolled iteration.
        let mut seen = FxHashSet::default();
        let mut pending = vec![body];
        while let Some(id) = pending.pop() {
            let expr = &self.program[id];
            expr.kind.for_each_binding(&mut |local| _ = seen.insert(local));
            expr.kind.for_each_child(&mut |child| pending.push(child));
            needs.proc |= self.program.types.contains_channel(expr.ty);
            match &expr.kind {
                ExprKind::Local(local) if seen.insert(*local) => {
                    needs.variables.extend(self.locals.get(local).map(|&value| (*local, value)));
                }
                ExprKind::Call { function, .. } => {
                    needs.token |= self.program[*function].effects.reports
                        || self.converter.options.force_implicit_token;
                    needs.proc |= needs_a_proc(self.program, &self.program[*function]);
                }
                ExprKind::Assert { .. }
                | ExprKind::Fail { .. }
                | ExprKind::Cover { .. }
                | ExprKind::Trace { .. }
                | ExprKind::Builtin { builtin: Builtin::AssertThat(_), .. } => needs.token = true,
                ExprKind::ReadState { .. } | ExprKind::WriteState { .. } => needs.proc = true,
                _ => {}
            }
        }
        needs.variables.sort_unstable();
        needs
    }

    fn outlined_name(&mut self, kind: &str) -> String {
        self.outlined += 1;
        self.converter.names.claim(format!("__{}_{kind}_{}_body", self.name, self.outlined - 1))
    }

    fn name_in(&self, pattern: &Pattern, otherwise: &'a str) -> &'a str {
        match pattern {
            Pattern::Bind(local) if !self.program[*local].name.is_empty() => {
                &self.program[*local].name
            }
            _ => otherwise,
        }
    }
}
