//! Built-in functions of bit vectors.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{BinaryOp, Builtin, ExprId, ExprKind, TypeId};
use dslx_syntax::ast;

use super::builtins::Call;
use super::literals::holds;
use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, check_all};

impl<'a> Checker<'a> {
    /// `if x == 0 { 0 } else { width - clz(x - 1) }`.
    pub(super) fn ceiling_log2(&mut self, argument: ExprId, width: u32, span: Span) -> ExprId {
        let ty = self.type_of(argument);
        let mut statements = Vec::new();
        let local = self.keep(argument, &mut statements);
        let [tested, decreased] = [(); 2].map(|()| self.read_local(local, span));
        let [zero, then, one, all] =
            [0, 0, 1, width].map(|number| self.number(number.into(), ty, span));
        let condition = self.emit_binary(BinaryOp::Equal, tested, zero, TypeId::BOOL, span);
        let less = self.emit_binary(BinaryOp::Subtract, decreased, one, ty, span);
        let zeros = self.builtin(Builtin::LeadingZeros, vec![less], ty, span);
        let otherwise = self.emit_binary(BinaryOp::Subtract, all, zeros, ty, span);
        let result = self.emit(ExprKind::If { condition, then, otherwise }, ty, span);
        self.sequence(statements, result, span)
    }

    pub(super) fn conversion(&mut self, call: Call<'a>, argument: ExprId) -> Checked<ExprId> {
        let (own, ty, span) = (self.type_of(argument), self.type_parametric(call)?, call.span);
        let from =
            self.require_bits(own, self.program[argument].span, &call.role("the argument"))?;
        let to = self.require_bits(ty, call.parametrics[0].span(), &call.role("the type"))?;
        match call.name {
            "checked_cast" => Ok(self.builtin(Builtin::CheckedCast, vec![argument], ty, span)),
            "decode" if to.0 => {
                self.wrong_kind(call.parametrics[0].span(), &call.role("the type"), "unsigned", ty)
            }
            "decode" => self
                .require_unsigned(argument, &call.role("the argument"))
                .map(|_| self.builtin(Builtin::Decode, vec![argument], ty, span)),
            _ if holds(to, from) => Ok(self.convert(argument, ty, span)),
            _ => {
                let diagnostic = Diagnostic::new(
                    codes::INVALID_CAST,
                    span,
                    format!("{} does not hold every value of {}", self.quote(ty), self.quote(own)),
                );
                let diagnostic = diagnostic.help("use `checked_cast` or `as` to narrow");
                self.refuse_widths(diagnostic, ty, span)
            }
        }
    }

    pub(super) fn one_hot(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [value, priority] = self.arguments(call)?;
        let value = self.follow_sized(value, None);
        let condition = self.expect(priority, Want::new(TypeId::BOOL));
        let (value, condition, span) = (value?, condition?, call.span);
        let width = self.require_unsigned(value, &call.role("the first argument"))?;
        let ty = self.bits_type(false, u64::from(width) + 1, span)?;
        if let Some(priority) = self.try_evaluate(condition) {
            return Ok(self.builtin(
                Builtin::OneHot { lsb_priority: !priority.bits().is_zero() },
                vec![value],
                ty,
                span,
            ));
        }
        let mut statements = Vec::new();
        let local = self.keep(value, &mut statements);
        let [then, otherwise] = [true, false].map(|lsb_priority| {
            let value = self.read_local(local, span);
            self.builtin(Builtin::OneHot { lsb_priority }, vec![value], ty, span)
        });
        let chosen = self.emit(ExprKind::If { condition, then, otherwise }, ty, span);
        Ok(self.sequence(statements, chosen, span))
    }

    pub(super) fn select(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let (builtin, [selector, cases], default) = match call.name {
            "one_hot_sel" => (Builtin::OneHotSelect, self.arguments(call)?, None),
            _ => self.arguments(call).map(|[selector, cases, default]| {
                (Builtin::PrioritySelect, [selector, cases], Some(default))
            })?,
        };
        let default = default.map(|default| self.draft(default, call.want)).transpose()?;
        let of_default = default.as_ref().and_then(|default| {
            Some(Want::because(default.fixed_type()?, default.span, "expected to match this"))
        });
        let (array, ty, _) =
            self.array_of(cases, of_default.or(call.want), &call.role("the cases"))?;
        let (_, count) = self.require_array(array, &call.role("the cases"))?;
        self.require_bits(ty, cases.span, &call.role("each case"))?;
        let selector_type = self.bits_type(false, count.into(), cases.span)?;
        let mut arguments = vec![
            self.expect(
                selector,
                Want::because(
                    selector_type,
                    cases.span,
                    "the selector has one bit for each of these",
                ),
            )?,
            array,
        ];
        arguments.extend(
            default
                .map(|default| {
                    self.finish(default, Want::because(ty, cases.span, "expected to match these"))
                })
                .transpose()?,
        );
        Ok(self.builtin(builtin, arguments, ty, call.span))
    }

    pub(super) fn bit_slice_update(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [subject, start, update] = self.arguments(call)?;
        let arguments = check_all([
            self.follow_sized(subject, call.want),
            self.position(start, &call.role("the start")),
            self.draft(update, None).and_then(|update| self.sized(update)),
        ])?;
        for argument in &arguments {
            self.require_unsigned(*argument, &call.role("each argument"))?;
        }
        let ty = self.type_of(arguments[0]);
        Ok(self.builtin(Builtin::BitSliceUpdate, arguments, ty, call.span))
    }

    /// An argument whose width is part of its meaning, so that an untyped literal will not do.
    fn sized(&mut self, draft: Draft<'a>) -> Checked<ExprId> {
        if matches!(draft.shape, Shape::Number { .. }) {
            return self.fail(
                Diagnostic::new(
                    codes::CANNOT_INFER,
                    draft.span,
                    "the width of this number matters here",
                )
                .help("give it a type, as in `u8:1`"),
            );
        }
        self.settle(draft)
    }

    /// As [`Self::follow`], for an argument whose width changes the result.
    pub(super) fn follow_sized(
        &mut self,
        argument: &'a ast::Expr,
        want: Option<Want>,
    ) -> Checked<ExprId> {
        if want.is_some() || matches!(argument.kind, ast::ExprKind::Path(_)) {
            return self.follow(argument, want);
        }
        self.draft(argument, None).and_then(|draft| self.sized(draft))
    }

    pub(super) fn sign_extend(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [value, model] = self.arguments(call)?;
        let value = self.draft(value, None).and_then(|value| self.sized(value));
        let model = self.draft(model, call.want).and_then(|model| self.sized(model));
        let (value, model, span) = (value?, model?, call.span);
        let (_, width) = self.require_bits(
            self.type_of(value),
            call.arguments[0].span,
            &call.role("each argument"),
        )?;
        self.require_bits(
            self.type_of(model),
            call.arguments[1].span,
            &call.role("each argument"),
        )?;
        let signed = self.program.types.bits(true, width);
        let signed = self.convert(value, signed, span);
        let extended = self.convert(signed, self.type_of(model), span);
        Ok(self.after(model, extended, span))
    }

    pub(super) fn partial_product(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let operands = self.arguments(call)?;
        let [left, right] = self.same_typed(operands)?;
        let (own, signed) = (self.type_of(left), call.name == "smulp");
        let (own_signed, width) =
            self.require_bits(own, operands[0].span, &call.role("each argument"))?;
        if own_signed != signed {
            return self.wrong_kind(
                operands[0].span,
                &call.role("each argument"),
                if signed { "signed" } else { "unsigned" },
                own,
            );
        }
        // Each half alone means nothing, so it is unsigned, unless the place asks for the operands' type.
        let (unsigned, as_operands) =
            (self.program.types.bits(false, width), self.tuple_type(vec![own, own], call.span)?);
        let ty = if call.want.is_some_and(|want| want.ty == as_operands) {
            as_operands
        } else {
            self.tuple_type(vec![unsigned, unsigned], call.span)?
        };
        Ok(self.builtin(Builtin::PartialProduct { signed }, vec![left, right], ty, call.span))
    }

    pub(super) fn add_with_carry(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let (operands, span) = (self.arguments(call)?, call.span);
        let operands = self.same_typed(operands)?;
        let (ty, width) = (
            self.type_of(operands[0]),
            self.require_unsigned(operands[0], &call.role("each argument"))?,
        );
        let wide = self.bits_type(false, u64::from(width) + 1, span)?;
        let [left, right] = operands.map(|operand| self.convert(operand, wide, span));
        let sum = self.emit_binary(BinaryOp::Add, left, right, wide, span);
        let mut statements = Vec::new();
        let sum = self.keep(sum, &mut statements);
        let parts = [(width, TypeId::BOOL), (0, ty)].map(|(start, ty)| {
            let value = self.read_local(sum, span);
            self.emit(ExprKind::Slice { value, start }, ty, span)
        });
        self.tuple_after(statements, parts.to_vec(), span)
    }
}
