//! Unary and binary operators.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{BinaryOp, ExprId, ExprKind, TypeId, TypeKind, UnaryOp};
use dslx_syntax::ast::{self, BinaryOp as Op};

use super::draft::Alike;
use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker};
use crate::reach::Test;

type Operands<'a> = [&'a ast::Expr; 2];

fn operation(op: Op) -> BinaryOp {
    match op {
        Op::Mul => BinaryOp::Multiply,
        Op::Div => BinaryOp::Divide,
        Op::Rem => BinaryOp::Modulo,
        Op::Add => BinaryOp::Add,
        Op::Sub => BinaryOp::Subtract,
        Op::Concat => BinaryOp::Concat,
        Op::Shl => BinaryOp::ShiftLeft,
        Op::Shr => BinaryOp::ShiftRight,
        Op::And | Op::LogicalAnd => BinaryOp::And,
        Op::Or | Op::LogicalOr => BinaryOp::Or,
        Op::Xor => BinaryOp::Xor,
        Op::Eq => BinaryOp::Equal,
        Op::Ne => BinaryOp::NotEqual,
        Op::Lt => BinaryOp::Less,
        Op::Le => BinaryOp::LessEqual,
        Op::Gt => BinaryOp::Greater,
        Op::Ge => BinaryOp::GreaterEqual,
    }
}

/// Marks an untyped number as one whose value depends on the width that it is given.
fn width_sensitive(shape: Shape) -> Shape {
    match shape {
        Shape::Number { signed, width, .. } => Shape::Number { signed, width, arithmetic: true },
        other => other,
    }
}

impl<'a> Checker<'a> {
    /// Keeps `want` only if an operator could give it, so that a wrong one is blamed on the whole expression.
    fn numeric(&self, want: Option<Want>) -> Option<Want> {
        want.filter(|want| self.program.types.as_bits(want.ty).is_some())
    }

    fn require_number(&mut self, shape: &Shape, span: Span, symbol: &str) -> Checked<()> {
        match shape {
            Shape::Number { .. } => Ok(()),
            Shape::Fixed(ty) if self.program.types.as_bits(*ty).is_some() => Ok(()),
            _ => {
                let message = format!(
                    "`{symbol}` needs a bits type, but this is {}",
                    self.describe_shape(shape)
                );
                let diagnostic = Diagnostic::new(codes::INVALID_OPERAND, span, message);
                let is_enum = matches!(shape, Shape::Fixed(ty) if matches!(self.program[*ty], TypeKind::Enum(_)));
                self.fail(if is_enum {
                    diagnostic.help("cast the enum to its underlying type with `as`")
                } else {
                    diagnostic
                })
            }
        }
    }

    pub(super) fn unary(
        &mut self,
        op: ast::UnaryOp,
        operand: &'a ast::Expr,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let (op, symbol) =
            if op == ast::UnaryOp::Not { (UnaryOp::Not, "!") } else { (UnaryOp::Negate, "-") };
        let operand = self.draft(operand, self.numeric(want))?;
        self.require_number(&operand.shape, operand.span, symbol)?;
        self.defer(width_sensitive(operand.shape.clone()), want, span, move |checker, want| {
            let operand = checker.finish(operand, want)?;
            Ok(checker.emit(ExprKind::Unary { op, operand }, want.ty, span))
        })
    }

    pub(super) fn binary(
        &mut self,
        op: Op,
        op_span: Span,
        operands: Operands<'a>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let checked = match op {
            Op::Concat => return self.concatenation(operands, want, span),
            Op::Shl | Op::Shr => return self.shift(op, operands, want, span),
            Op::LogicalAnd | Op::LogicalOr => {
                let want = Want::because(TypeId::BOOL, op_span, "this operator takes `bool`s");
                let left = self.expect(operands[0], want);
                // Where the left side decides, as in `N > 8 && x > 256`, the right is a dead branch.
                let holds = left.ok().and_then(|left| self.route(&None, || Test::Holds(left)));
                let route =
                    if op == Op::LogicalAnd { holds } else { self.route(&holds, || Test::Always) };
                let right = self.along(&route, |checker| checker.expect(operands[1], want))?;
                let right = right.unwrap_or_else(|| self.zero_bits(TypeId::BOOL, span));
                self.emit_binary(operation(op), left?, right, TypeId::BOOL, span)
            }
            _ if op.is_comparison() => {
                let [left, right] = self.same_typed(operands)?;
                let shape = Shape::Fixed(self.type_of(left));
                if !matches!(op, Op::Eq | Op::Ne) {
                    self.require_number(&shape, operands[0].span, op.symbol())?;
                }
                self.refuse_channels(self.type_of(left), operands[0].span, "a comparison")?;
                self.emit_binary(operation(op), left, right, TypeId::BOOL, span)
            }
            _ => return self.arithmetic(op, operands, want, span),
        };
        Ok(self.done(checked))
    }

    pub(super) fn emit_binary(
        &mut self,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        self.emit(ExprKind::Binary { op, left, right }, ty, span)
    }

    /// Drafts two expressions of one type. `hint` serves only where the first has no type of its own.
    pub(super) fn draft_pair(
        &mut self,
        [left, right]: Operands<'a>,
        hint: Option<Want>,
    ) -> Checked<([Draft<'a>; 2], Shape)> {
        let mut alike = Alike::new(None, "expected to match this");
        let left = self.draft(left, hint).and_then(|draft| alike.add(self, draft));
        let right = self.draft(right, alike.want.or(hint)).and_then(|draft| alike.add(self, draft));
        Ok(([left?, right?], alike.shape()))
    }

    /// Checks two expressions that must decide their one type between them.
    pub(super) fn same_typed(&mut self, operands: Operands<'a>) -> Checked<[ExprId; 2]> {
        let ([left, right], shape) = self.draft_pair(operands, None)?;
        let ty = self.settled_type(&shape, left.span.to(right.span))?;
        let left = self.finish(left, Want::because(ty, right.span, "expected to match this"));
        let right =
            self.finish(right, Want::because(ty, operands[0].span, "expected to match this"));
        Ok([left?, right?])
    }

    fn arithmetic(
        &mut self,
        op: Op,
        operands: Operands<'a>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        // An untyped operand follows a typed one, so that a wrong result type is reported as such.
        let hint =
            self.numeric(want).filter(|_| !matches!(operands[0].kind, ast::ExprKind::Integer(_)));
        let ([left, right], shape) = self.draft_pair(operands, hint)?;
        self.require_number(&left.shape, left.span, op.symbol())?;
        self.require_number(&right.shape, right.span, op.symbol())?;
        let shape =
            if matches!(op, Op::Add | Op::Sub | Op::Mul) { width_sensitive(shape) } else { shape };
        self.defer(shape, want, span, move |checker, want| {
            let [left, right] = [left, right].map(|operand| checker.finish(operand, want));
            Ok(checker.emit_binary(operation(op), left?, right?, want.ty, span))
        })
    }

    fn shift(
        &mut self,
        op: Op,
        [value, amount]: Operands<'a>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let value = self.draft(value, self.numeric(want));
        let right = self
            .infer(amount)
            .and_then(|right| self.require_unsigned(right, "a shift amount").map(|_| right));
        let (value, right) = (value?, right?);
        self.require_number(&value.shape, value.span, op.symbol())?;
        let shape =
            if op == Op::Shl { width_sensitive(value.shape.clone()) } else { value.shape.clone() };
        // In generic code, the same shift may well suit another instance.
        let is_generic = self.is_generic();
        self.defer(shape, want, span, move |checker, want| {
            let left = checker.finish(value, want)?;
            if let (
                ast::ExprKind::Integer(_) | ast::ExprKind::Typed { .. },
                ExprKind::Literal(distance),
            ) = (&amount.without_parens().kind, &checker.program[right].kind)
                && !is_generic
                && distance.bits().to_u64_saturating() > checker.program.types.bit_count(want.ty)
            {
                let message =
                    format!("this shifts {} by more than its width", checker.quote(want.ty));
                return checker.fail(
                    Diagnostic::new(codes::OUT_OF_BOUNDS, amount.span, message)
                        .help("widen the value first, with `as`"),
                );
            }
            Ok(checker.emit_binary(operation(op), left, right, want.ty, span))
        })
    }

    /// The width of an expression that must have an unsigned bits type.
    pub(super) fn require_unsigned(&mut self, expr: ExprId, what: &str) -> Checked<u32> {
        match self.program.types.as_bits(self.type_of(expr)) {
            Some((false, width)) => Ok(width),
            _ => {
                self.wrong_kind(self.program[expr].span, what, "unsigned bits", self.type_of(expr))
            }
        }
    }

    fn concatenation(
        &mut self,
        operands: Operands<'a>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let [left, right] = operands.map(|operand| self.draft(operand, None));
        let (left, right) = (left?, right?);
        let (Some((element, left_size)), Some((other, right_size))) =
            (self.array_parts(&left.shape), self.array_parts(&right.shape))
        else {
            let [left, right] = [left, right].map(|operand| self.settle(operand));
            let (left, right) = (left?, right?);
            let what = "an operand of `++`, unless both are arrays,";
            let width = u64::from(self.require_unsigned(left, what)?)
                + u64::from(self.require_unsigned(right, what)?);
            let ty = self.bits_type(false, width, span)?;
            let joined = self.emit_binary(BinaryOp::Concat, left, right, ty, span);
            return Ok(self.done(joined));
        };
        let element = self.join(element, &other, span)?;
        let shape = self.array_shape(element, left_size.saturating_add(right_size), false, span)?;
        self.defer(shape, want, span, move |checker, want| {
            let element =
                checker.program.types.as_array(want.ty).map_or(want.ty, |(element, _)| element);
            let [left, right] = [(left, left_size), (right, right_size)].map(|(operand, size)| {
                let ty = checker.array_type(element, size.into(), span)?;
                checker.finish(
                    operand,
                    Want::new(ty).note("the arrays that `++` joins have one element type"),
                )
            });
            Ok(checker.emit_binary(BinaryOp::Concat, left?, right?, want.ty, span))
        })
    }

    /// The element and size of an array whose size is known.
    pub(super) fn array_parts(&self, shape: &Shape) -> Option<(Shape, u32)> {
        match shape {
            Shape::Fixed(ty) => self
                .program
                .types
                .as_array(*ty)
                .map(|(element, size)| (Shape::Fixed(element), size)),
            Shape::Array { element, size, open: false } => Some(((**element).clone(), *size)),
            _ => None,
        }
    }
}
