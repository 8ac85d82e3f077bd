//! One run of a proc's `next`, and its use of state.

use dslx_bits::{Type, Value};
use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_hir::{Direction, ExprId, TypeId};
use dslx_ir::{ChannelRef, EntityRef, Graph, Name, NodeId, Op, Proc, StateId};
use rustc_hash::FxHashMap;

use super::Body;
use super::peeks::{Held, Lookahead};
use crate::Result;

/// The IR's name for each channel end that a proc holds, by its handle, direction and payload.
pub type Ends = FxHashMap<(usize, Direction, TypeId), ChannelRef>;

pub struct Activation {
    pub(super) ends: Ends,
    state: Vec<Element>,
    pub(super) held: Vec<Held>,
    /// The channels that have been peeked at, in that order.
    pub(super) peeked: Vec<ChannelRef>,
}

/// How far an activation has got with one state element.
struct Element {
    value: NodeId,
    /// Of the first labelled read. One node serves all reads.
    read_label: Option<Name>,
    writes: Vec<Write>,
}

struct Write {
    value: NodeId,
    predicate: NodeId,
    label: Option<Name>,
    span: Span,
}

impl Body<'_, '_> {
    /// The graph of one activation of `source`, whose state `proc` declares, and the channels that it
    /// peeks at. Without a lookahead, a peek becomes a receive.
    pub fn activation(
        mut self,
        source: &dslx_hir::Proc,
        members: &[Value],
        proc: &Proc,
        ends: Ends,
        lookaheads: &[Lookahead],
    ) -> Result<(Graph, Vec<ChannelRef>)> {
        let state = proc.state.iter().zip(&source.state).map(|((state, element), declared)| {
            let op = Op::StateRead { state, label: None };
            let value =
                self.at(declared.span, |body| body.builder.node(op, &[], element.ty.clone()));
            self.builder.suggest_name(value, element.name.as_str());
            Element { value, read_label: None, writes: Vec::new() }
        });
        let state = state.collect();
        let held = lookaheads.iter().map(|&place| self.read_lookahead(place, proc)).collect();
        self.activation = Some(Activation { ends, state, held, peeked: Vec::new() });
        self.has_effects = true;

        let next = &self.program[source.next];
        for (parameter, member) in next.parameters.iter().zip(members) {
            let value = self.constant(member.clone(), self.program[parameter.local].ty);
            self.bind_local(parameter.local, value);
        }
        self.expr(next.body)?;

        let Activation { mut state, held, peeked, .. } =
            self.activation.take().expect("it was set above");
        held.into_iter().for_each(|held| self.write_lookahead(held));
        for (index, element) in state.iter_mut().enumerate() {
            self.commit(StateId::new(index), std::mem::take(&mut element.writes));
        }
        let mut graph = self.take_graph();
        for (index, element) in state.into_iter().enumerate() {
            graph.node_mut(element.value).op =
                Op::StateRead { state: StateId::new(index), label: element.read_label };
        }
        let effectful = &self.converter.effectful;
        graph.retain_reached(|_, node| {
            node.op.has_side_effect()
                || node.op.is_source()
                || node.op.callee().is_some_and(|callee| effectful[callee])
        });
        Ok((graph, peeked))
    }

    /// Emits the writes so that only the last one that is reached takes effect.
    fn commit(&mut self, state: StateId, writes: Vec<Write>) {
        let mut none_later = self.builder.bool(true);
        for Write { value, predicate, label, span } in writes.into_iter().rev() {
            let fires = self.builder.and(predicate, none_later);
            if self.truth(fires) != Some(false) {
                let operands = self.predicated(&[value], fires);
                self.at(span, |body| {
                    body.builder.node(Op::NextValue { state, label }, &operands, Type::unit())
                });
            }
            let skipped = self.builder.not(predicate);
            none_later = self.builder.and(none_later, skipped);
        }
    }

    pub(super) fn read_state(
        &mut self,
        index: u32,
        label: Option<&str>,
        span: Span,
    ) -> Result<NodeId> {
        let element = self.state_element(index, span)?;
        element.read_label = element.read_label.take().or(label.map(Name::from));
        Ok(element.value)
    }

    pub(super) fn write_state(
        &mut self,
        index: u32,
        value: ExprId,
        label: Option<&str>,
        span: Span,
    ) -> Result<NodeId> {
        let write = Write {
            value: self.expr(value)?,
            predicate: self.active,
            label: label.map(Name::from),
            span,
        };
        self.state_element(index, span)?.writes.push(write);
        Ok(self.unit())
    }

    fn state_element(&mut self, index: u32, span: Span) -> Result<&mut Element> {
        Ok(&mut self.activation.as_mut().ok_or_else(|| outside_proc(span))?.state[index as usize])
    }

    /// `operands`, and then the predicate unless it always holds.
    pub(super) fn predicated(&self, operands: &[NodeId], predicate: NodeId) -> Vec<NodeId> {
        operands
            .iter()
            .copied()
            .chain((self.truth(predicate) != Some(true)).then_some(predicate))
            .collect()
    }
}

pub(super) fn outside_proc(span: Span) -> Diagnostic {
    Diagnostic::new(
        catalogue::lower::OUTSIDE_PROC,
        span,
        "only a proc's `next` can use channels and state",
    )
}
