//! Sends and receives.
//!
//! An IR operation is wired to one channel. Where the source picks the channel at run time, there is
//! an operation for each that it might pick.

use std::collections::BTreeSet;

use dslx_bits::{Type, Value};
use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_hir::{CHANNEL_HANDLE_WIDTH, Expr, ExprId, Receive, Send};
use dslx_ir::{ChannelRef, NodeId, Op};
use rustc_hash::FxHashSet;

use super::Body;
use super::activation::outside_proc;
use crate::Result;

/// A channel that an expression might give, and the condition that it does.
struct Candidate {
    channel: ChannelRef,
    is_picked: NodeId,
}

impl Body<'_, '_> {
    pub(super) fn send(&mut self, send: &Send, span: Span) -> Result<NodeId> {
        let token = self.expr(send.token)?;
        let candidates = self.candidates(send.channel, span)?;
        let condition = self.condition(send.condition)?;
        let value = self.expr(send.value)?;
        let mut tokens = Vec::new();
        for Candidate { channel, is_picked } in candidates {
            let predicate = self.predicate(condition, is_picked);
            let operands = self.predicated(&[token, value], predicate);
            tokens.push(self.builder.node(Op::Send { channel }, &operands, Type::Token));
        }
        Ok(self.builder.after_all(&tokens))
    }

    pub(super) fn receive(&mut self, receive: &Receive, expr: &Expr) -> Result<NodeId> {
        let token = self.expr(receive.token)?;
        let candidates = self.candidates(receive.channel, expr.span)?;
        let condition = self.condition(receive.condition)?;
        let default = receive.default.map(|default| self.expr(default)).transpose()?;
        let (mut picks, mut results) = (Vec::new(), Vec::new());
        for Candidate { channel, is_picked } in candidates {
            let predicate = self.predicate(condition, is_picked);
            let ty = self.layout(expr.ty);
            let held = self.receive_through_lookahead(receive, channel, [token, predicate], &ty);
            results.push(held.unwrap_or_else(|| {
                let op = Op::Receive { channel, blocking: receive.blocking };
                self.builder.node(op, &self.predicated(&[token], predicate), ty)
            }));
            picks.push(is_picked);
        }
        picks.reverse();
        let received = self.choose(&results, &mut |body, results| {
            let selector = body.builder.concat(&picks);
            body.builder.one_hot_sel(selector, results)
        });

        // The IR's own default is zero.
        let is_zero =
            |node: &NodeId| self.builder.graph().as_literal(*node).is_some_and(Value::is_zero);
        let Some(default) = default.filter(|default| !is_zero(default)) else {
            return Ok(received);
        };
        let count = if receive.blocking { 2 } else { 3 };
        let mut parts: Vec<NodeId> =
            (0..count).map(|index| self.builder.tuple_index(received, index)).collect();
        parts[1] = self.builder.mux(parts.get(2).copied().unwrap_or(condition), parts[1], default);
        Ok(self.builder.tuple(&parts))
    }

    fn condition(&mut self, condition: Option<ExprId>) -> Result<NodeId> {
        match condition {
            Some(condition) => self.expr(condition),
            None => Ok(self.builder.bool(true)),
        }
    }

    fn predicate(&mut self, condition: NodeId, is_picked: NodeId) -> NodeId {
        let wanted = self.builder.and(self.active, condition);
        self.builder.and(wanted, is_picked)
    }

    /// At least one, and exactly one of them is picked.
    fn candidates(&mut self, channel: ExprId, span: Span) -> Result<Vec<Candidate>> {
        let handle = self.expr(channel)?;
        let (payload, direction) =
            self.program.types.as_channel(self.program.type_of(channel)).expect("it is a channel");
        let ends = &self.activation.as_ref().ok_or_else(|| outside_proc(span))?.ends;
        let mut candidates = Vec::new();
        for number in self.constants_behind(handle) {
            let Some(&channel) = ends.get(&(number as usize, direction, payload)) else { continue };
            let number = self.builder.uint(CHANNEL_HANDLE_WIDTH, number);
            candidates.push(Candidate {
                channel,
                is_picked: self.builder.binary(Op::Eq, handle, number),
            });
        }
        if candidates.is_empty() {
            let message = "this is not one of the proc's channels";
            return Err(Diagnostic::new(
                catalogue::lower::NOT_CONVERTIBLE,
                self.program[channel].span,
                message,
            ));
        }
        Ok(candidates)
    }

    /// The numbers that selects and aggregates can pass on to `node`.
    fn constants_behind(&self, node: NodeId) -> BTreeSet<u64> {
        let (mut numbers, mut seen, mut pending) =
            (BTreeSet::new(), FxHashSet::default(), vec![node]);
        while let Some(id) = pending.pop() {
            let node = &self.builder[id];
            let sources = match &node.op {
                Op::Literal(value) => {
                    let handles = value
                        .leaves()
                        .into_iter()
                        .filter(|leaf| leaf.width() == CHANNEL_HANDLE_WIDTH);
                    numbers.extend(handles.map(|handle| handle.to_u64_saturating()));
                    continue;
                }
                Op::Sel { .. } | Op::OneHotSel | Op::PrioritySel | Op::Gate => &node.operands[1..],
                Op::ArrayIndex { .. } | Op::ArraySlice | Op::TupleIndex(_) => &node.operands[..1],
                Op::ArrayUpdate { .. } => &node.operands[..2],
                Op::Array | Op::ArrayConcat | Op::Tuple => &node.operands[..],
                _ => continue,
            };
            pending.extend(sources.iter().filter(|&&source| seen.insert(source)));
        }
        numbers
    }
}
