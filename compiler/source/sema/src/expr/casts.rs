//! Conversions between types.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{BinaryOp, ExprId, ExprKind, TypeId, TypeKind};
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
        let reason = if from == to || between(&|ty| types.as_scalar(ty).is_some()) {
            return Ok(self.convert(operand, to, span));
        } else if !between(&is_flat_array) {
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
        self.fail(
            Diagnostic::new(
                codes::INVALID_CAST,
                span,
                format!("cannot cast {} to {}", self.quote(from), self.quote(to)),
            )
            .note(reason),
        )
    }

    /// A cast that is known to be allowed.
    pub(super) fn convert(&mut self, value: ExprId, to: TypeId, span: Span) -> ExprId {
        if self.type_of(value) == to { value } else { self.emit(ExprKind::Cast(value), to, span) }
    }

    /// All the bits of a value as one unsigned number, the first part being the most significant.
    pub(super) fn flatten(&mut self, value: ExprId, span: Span) -> Checked<ExprId> {
        let from = self.type_of(value);
        let to = self.bits_type(false, self.program.types.bit_count(from), span)?;
        self.spend(1, span)?;
        let count = match self.program[from].clone() {
            TypeKind::Bits { .. } | TypeKind::Enum(_) => return Ok(self.convert(value, to, span)),
            TypeKind::Token | TypeKind::Channel { .. } => {
                return self.error(
                    codes::INVALID_CAST,
                    span,
                    format!("{} has no bits", self.quote(from)),
                );
            }
            TypeKind::Array { element, size } => {
                let element = self.new_local("", element, span);
                let read = self.read_local(element, span);
                let body = self.flatten(read, span)?;
                let ty = self.array_type(self.type_of(body), size.into(), span)?;
                let flat = self.emit(ExprKind::Map { array: value, element, body }, ty, span);
                return Ok(self.convert(flat, to, span));
            }
            TypeKind::Tuple(members) => members.len(),
            TypeKind::Struct(id) => self.program.types[id].fields.len(),
        };
        let mut statements = Vec::new();
        let parts = self.unpack(value, count, &mut statements);
        let parts =
            parts.into_iter().map(|part| self.flatten(part, span)).collect::<Checked<Vec<_>>>()?;
        let joined = if parts.is_empty() {
            self.number(0, to, span)
        } else {
            self.concatenate(&parts, span)
        };
        Ok(self.sequence(statements, joined, span))
    }

    /// A balanced tree, since back ends recurse over it.
    fn concatenate(&mut self, parts: &[ExprId], span: Span) -> ExprId {
        if let [only] = parts {
            return *only;
        }
        let (high, low) = parts.split_at(parts.len() / 2);
        let (high, low) = (self.concatenate(high, span), self.concatenate(low, span));
        let width = [high, low]
            .iter()
            .map(|part| self.program.types.bit_count(self.type_of(*part)) as u32)
            .sum();
        let ty = self.program.types.bits(false, width);
        self.emit_binary(BinaryOp::Concat, high, low, ty, span)
    }
}
