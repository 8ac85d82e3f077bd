//! Assertions, covers and traces.

use std::sync::Arc;

use dslx_bits::{FormatPreference, Type};
use dslx_diag::Span;
use dslx_hir::{ExprId, Format, FormatPiece, TypeId, TypeKind};
use dslx_ir::{Assertion, FormatStep, NodeId, Op, Trace};

use super::Body;
use super::spelling::{Speller, brackets, label, number_format, prefix};
use crate::Result;

/// The most names and fields in one trace. Past that, as for a RAM of enums, it prints numbers.
const MOST_SPELLED: usize = 1 << 14;

/// A trace and its data operands, as they are put together.
struct Message {
    trace: Trace,
    data: Vec<NodeId>,
    /// What is left of [`MOST_SPELLED`].
    room: usize,
}

impl Body<'_, '_> {
    /// Fails if control gets here and `holds` is false. The source wrote it as `form`. Gives `()`.
    pub(super) fn assert(
        &mut self,
        holds: NodeId,
        form: &str,
        label: Option<&str>,
        span: Span,
    ) -> NodeId {
        let inactive = self.builder.not(self.active);
        let fine = self.builder.or(inactive, holds);
        if self.converter.options.emit_assert && self.truth(fine) != Some(true) {
            let message =
                format!("Assertion failure via {form} @ {}", self.converter.describe(span));
            let op = Op::Assert(Arc::new(Assertion { message, label: label.map(str::to_owned) }));
            self.reports.push(self.builder.node(op, &[self.token, fine], Type::Token));
        }
        self.unit()
    }

    pub(super) fn fail(&mut self, label: &str, fallback: ExprId, span: Span) -> Result<NodeId> {
        let fallback = self.expr(fallback)?;
        let never = self.builder.bool(false);
        self.assert(never, "fail!", Some(label), span);
        Ok(fallback)
    }

    pub(super) fn cover(&mut self, label: &str, condition: ExprId) -> Result<NodeId> {
        let condition = self.expr(condition)?;
        if self.converter.options.emit_cover && self.truth(self.active) != Some(false) {
            let hit = self.builder.and(self.active, condition);
            self.builder.node(Op::Cover { label: label.into() }, &[hit], Type::unit());
        }
        Ok(self.unit())
    }

    pub(super) fn trace(&mut self, format: &Format, verbosity: u32) -> Result<NodeId> {
        let mut message = Message {
            trace: Trace { steps: Vec::new(), verbosity },
            data: Vec::new(),
            room: MOST_SPELLED,
        };
        for piece in &format.pieces {
            match piece {
                FormatPiece::Text(text) => message.trace.push_text(text),
                FormatPiece::Argument { value, preference } => {
                    let node = self.expr(*value)?;
                    self.write_value(&mut message, node, self.program.type_of(*value), *preference);
                }
            }
        }
        if self.converter.options.emit_trace && self.truth(self.active) != Some(false) {
            let operands = [&[self.token, self.active], message.data.as_slice()].concat();
            let token =
                self.builder.node(Op::Trace(Arc::new(message.trace)), &operands, Type::Token);
            self.reports.push(token);
        }
        Ok(self.unit())
    }

    /// Spells a value out as the DSLX interpreter prints it, since IR knows no signs or field names.
    fn write_value(
        &mut self,
        message: &mut Message,
        value: NodeId,
        ty: TypeId,
        preference: FormatPreference,
    ) {
        let types = &self.program.types;
        let Some((open, count, close)) = brackets(types, ty) else {
            return match types[ty] {
                TypeKind::Token | TypeKind::Channel { .. } => {
                    message.trace.push_text(&types.display(ty))
                }
                _ => self.write_number(message, value, ty, preference),
            };
        };
        message.trace.push_text(&open);
        for index in 0..count {
            message.trace.push_text(&label(types, ty, index));
            let part = self.member(value, index as u32);
            self.write_value(
                message,
                part,
                types.member(ty, index).expect("the index is in range"),
                preference,
            );
        }
        message.trace.push_text(close);
    }

    fn write_number(
        &mut self,
        message: &mut Message,
        value: NodeId,
        ty: TypeId,
        preference: FormatPreference,
    ) {
        let types = &self.program.types;
        if self.width(ty) == 0 {
            return message.trace.push_text(&types.trace_value(
                ty,
                &types.layout(ty).zero(),
                preference,
            ));
        }
        let format = number_format(types, ty, preference);
        let pieces = prefix(types, ty).and_then(|prefix| {
            message.trace.push_text(&prefix);
            let mut speller = Speller { types, format: preference, room: message.room };
            let pieces = speller.after_prefix(ty, 0);
            message.room = speller.room;
            pieces
        });
        message.data.push(self.pack(value));
        message.trace.steps.push(match pieces {
            Some(pieces) => FormatStep::Spelled(format, pieces),
            None => FormatStep::Value(format),
        });
    }
}
