//! Conversions between types.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, ExprKind, TypeId};
use dslx_syntax::ast;

use super::Want;
use crate::checker::{Checked, Checker};

impl<'a> Checker<'a> {
    pub(super) fn cast(
        &mut self,
        value: &'a ast::Expr,
        annotation: &'a ast::Type,
        span: Span,
    ) -> Checked<ExprId> {
        let (operand, to) = (self.draft(value, None), self.resolve_type(annotation));
        let (operand, to) = (operand?, to?);
        // `[1, 2] as u8[2]` can only mean that the literal has this type.
        if operand.fixed_type().is_none()
            && self.program.types.as_scalar(to).is_none()
            && !matches!(operand.shape, super::Shape::Number { .. })
        {
            return self
                .finish(operand, Want::because(to, annotation.span, "expected because of this"));
        }
        let operand = self.settle(operand)?;
        let from = self.type_of(operand);
        let types = &self.program.types;
        let is_bits = |ty| types.as_bits(ty).is_some();
        let is_flat_array = |ty| types.as_array(ty).is_some_and(|(element, _)| is_bits(element));
        let between =
            |one: &dyn Fn(TypeId) -> bool| (is_bits(from) && one(to)) || (one(from) && is_bits(to));
        let joins_array_and_bits = between(&is_flat_array);
        let reason = if from == to || between(&|ty| types.as_scalar(ty).is_some()) {
            return Ok(self.convert(operand, to, span));
        } else if between(&|ty| types.as_sum(ty).is_some()) {
            "a sum type is converted with `to_bits()`, and back with `#[derive(FromBits)]`"
                .to_owned()
        } else if !joins_array_and_bits {
            "`as` converts among bits types, between bits and an enum, and between bits and an array of bits".to_owned()
        } else if types.bit_count(from) == types.bit_count(to) {
            return Ok(self.convert(operand, to, span));
        } else {
            format!(
                "one has {} bits and the other {}, and they must be equal",
                types.bit_count(from),
                types.bit_count(to)
            )
        };
        let message = format!("cannot cast {} to {}", self.quote(from), self.quote(to));
        let diagnostic = Diagnostic::new(codes::INVALID_CAST, span, message).note(reason);
        if joins_array_and_bits {
            self.refuse_widths(diagnostic, to, span)
        } else {
            self.fail(diagnostic)
        }
    }

    /// A cast that is known to be allowed.
    pub(super) fn convert(&mut self, value: ExprId, to: TypeId, span: Span) -> ExprId {
        if self.type_of(value) == to { value } else { self.emit(ExprKind::Cast(value), to, span) }
    }
}
