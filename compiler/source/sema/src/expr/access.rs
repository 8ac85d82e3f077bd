//! Fields, indices and slices.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes, catalogue::warning};
use dslx_hir::{ExprId, ExprKind, TypeId, TypeKind};
use dslx_syntax::ast;

use super::{Draft, Shape};
use crate::checker::{Checked, Checker, check_all};
use crate::report::counted;
use crate::scope::Entity;

impl<'a> Checker<'a> {
    /// The proc that `expr` is, if it is `self` in a proc's `impl`.
    pub(super) fn proc_self(&self, expr: &ast::Expr) -> Option<TypeId> {
        let ast::ExprKind::Path(path) = &expr.kind else { return None };
        match self.frame.scope.get(path.as_ident()?.as_str())?.meaning {
            Entity::ProcSelf(ty) => Some(ty),
            _ => None,
        }
    }

    /// What `expr` stands for, if it is `self.field` in a proc's `impl`.
    pub(super) fn proc_place(&mut self, expr: &ast::Expr) -> Option<Checked<Entity<'a>>> {
        let ast::ExprKind::Field { base, name } = &expr.kind else { return None };
        self.proc_self(base).map(|ty| self.proc_field(ty, name))
    }

    pub(super) fn field_access(
        &mut self,
        base: &'a ast::Expr,
        name: &ast::Ident,
        span: Span,
    ) -> Checked<ExprId> {
        let base = self.infer(base)?;
        let index = self.field_index(self.type_of(base), name)?;
        Ok(self.field(base, index, span))
    }

    pub(super) fn tuple_index(
        &mut self,
        base: &'a ast::Expr,
        index: u32,
        span: Span,
    ) -> Checked<Draft<'a>> {
        if let ast::ExprKind::Integer(_) = base.kind {
            let diagnostic =
                Diagnostic::new(codes::INVALID_OPERAND, span, "a number cannot have a fraction");
            return self.fail(
                diagnostic.help("scale it to an integer, or import `fixed_point` or `float32`"),
            );
        }
        let draft = self.draft(base, None)?;
        let shape = match &draft.shape {
            Shape::Tuple(members) => members.get(index as usize).cloned(),
            _ => None,
        };
        let tuple = self.settle(draft)?;
        let ty = self.type_of(tuple);
        let member = match &self.program[ty] {
            TypeKind::Tuple(members) if (index as usize) < members.len() => {
                self.field(tuple, index as usize, span)
            }
            TypeKind::Tuple(members) => {
                let message = format!(
                    "{} has {}, so it has no `.{index}`",
                    self.quote(ty),
                    counted(members.len(), "element")
                );
                return self.error(codes::OUT_OF_BOUNDS, span, message);
            }
            _ => {
                return self.wrong_kind(
                    base.span,
                    &format!("what comes before `.{index}`"),
                    "a tuple",
                    ty,
                );
            }
        };
        match shape {
            Some(shape) => self.widenable(member, &shape),
            None => Ok(self.done(member)),
        }
    }

    /// An unsigned number that is a `u32` unless it says otherwise.
    pub(super) fn position(&mut self, expr: &'a ast::Expr, what: &str) -> Checked<ExprId> {
        let draft = self.draft(expr, None)?;
        let position = match draft.shape {
            Shape::Number { width: 33.., .. } => self.settle(draft)?,
            _ => self.settle_or(draft, TypeId::U32)?,
        };
        self.require_unsigned(position, what).map(|_| position)
    }

    pub(super) fn require_array(&mut self, expr: ExprId, what: &str) -> Checked<(TypeId, u32)> {
        let ty = self.type_of(expr);
        self.program
            .types
            .as_array(ty)
            .map_or_else(|| self.wrong_kind(self.program[expr].span, what, "an array", ty), Ok)
    }

    pub(super) fn index(
        &mut self,
        base: &'a ast::Expr,
        index: &'a ast::Expr,
        span: Span,
    ) -> Checked<Draft<'a>> {
        if let ast::ExprKind::Range { .. } = index.kind {
            let diagnostic =
                Diagnostic::new(codes::INVALID_OPERAND, index.span, "an index cannot be a range");
            return self.fail(
                diagnostic
                    .help("bits are sliced with `x[start:end]`, and an array with `array_slice`"),
            );
        }
        let (draft, position) = (self.draft(base, None), self.position(index, "an index"));
        let (draft, position) = (draft?, position?);
        let parts = self.array_parts(&draft.shape);
        let array = self.settle(draft)?;
        let ty = self.type_of(array);
        if self.program.types.as_bits(ty).is_some() {
            let diagnostic = Diagnostic::new(
                codes::INVALID_OPERAND,
                base.span,
                format!("{} is not an array, and cannot be indexed", self.quote(ty)),
            );
            return self.fail(diagnostic.fix("slice out one bit", index.span.after(), "+:u1"));
        }
        let (element, size) = self.require_array(array, "what is indexed")?;
        // A computed index is let through: it is often out of range only where an `if` guards it.
        let is_plain = matches!(
            index.kind,
            ast::ExprKind::Integer(_) | ast::ExprKind::Typed { .. } | ast::ExprKind::Path(_)
        );
        let known = if is_plain { self.try_evaluate(position) } else { None };
        let is_past_end =
            known.as_ref().is_some_and(|known| known.bits().to_u64_saturating() >= size.into());
        if (size == 0 || is_past_end) && !self.is_unreachable() {
            let index_text = known.map_or("any index".to_owned(), |known| {
                format!("index {}", known.bits().to_string_radix(10))
            });
            return self.error(
                codes::OUT_OF_BOUNDS,
                index.span,
                format!("{index_text} is out of range for {}", self.quote(ty)),
            );
        }
        let element = self.emit(ExprKind::Index { array, index: position }, element, span);
        match parts {
            Some((shape, _)) => self.widenable(element, &shape),
            None => Ok(self.done(element)),
        }
    }

    /// The width of what is sliced, which must be unsigned bits.
    fn sliced_width(&mut self, value: ExprId) -> Checked<u32> {
        let (ty, span) = (self.type_of(value), self.program[value].span);
        let help = match self.program[ty] {
            TypeKind::Bits { signed: true, width } => {
                let unsigned = self.program.types.bits(false, width);
                format!("cast it first, with `as {}`", self.program.types.display(unsigned))
            }
            TypeKind::Array { .. } => {
                "part of an array is `array_slice(array, start, zero!<T[SIZE]>())`".to_owned()
            }
            _ => return self.require_unsigned(value, "what is sliced"),
        };
        let diagnostic =
            Diagnostic::new(codes::INVALID_OPERAND, span, "what is sliced must be unsigned bits");
        self.fail(diagnostic.label(format!("this is {}", self.quote(ty))).help(help))
    }

    pub(super) fn slice(
        &mut self,
        base: &'a ast::Expr,
        start: Option<&'a ast::Expr>,
        end: Option<&'a ast::Expr>,
        span: Span,
    ) -> Checked<ExprId> {
        let value = self.infer(base)?;
        let width = self.sliced_width(value)?;
        let bounds = [(start, 0), (end, width)].map(|(bound, default)| {
            bound.map_or(Ok(default), |bound| self.slice_bound(bound, width))
        });
        let bounds = check_all(bounds)?;
        let number = |bound: Option<&ast::Expr>| match &bound?.kind {
            ast::ExprKind::Integer(integer) => integer.to_u64(),
            _ => None,
        };
        if let (Some(high), Some(low)) = (number(start), number(end))
            && let Some(place) = start.zip(end).map(|(start, end)| start.span.to(end.span))
            && high > low
        {
            let diagnostic = Diagnostic::new(
                codes::REVERSED_SLICE,
                place,
                "this slice has no bits, as it starts after its end",
            );
            self.report(diagnostic.fix(
                "the low bound comes first, and the end is left out",
                place,
                format!("{low}:{}", high.saturating_add(1)),
            ));
        }
        let ty = self.program.types.bits(false, bounds[1].saturating_sub(bounds[0]));
        Ok(self.emit(ExprKind::Slice { value, start: bounds[0] }, ty, span))
    }

    /// A bound as a position within `width` bits. A negative one counts from the top.
    fn slice_bound(&mut self, bound: &'a ast::Expr, width: u32) -> Checked<u32> {
        let draft = self.draft(bound, None)?;
        let expr = self.settle_or(draft, TypeId::S32)?;
        let ty = self.type_of(expr);
        if !matches!(self.program.types.as_bits(ty), Some((true, _))) {
            let diagnostic = Diagnostic::new(
                codes::INVALID_OPERAND,
                bound.span,
                "a slice's bound must be signed, as it may count from the top",
            );
            return self.fail(
                diagnostic
                    .label(format!("this is {}", self.quote(ty)))
                    .help("cast it with `as s32`, or write `x[start+:uN[width]]`"),
            );
        }
        let value = self.evaluate(expr, "a slice's bound")?;
        let bits = value.bits();
        let position = bits.to_i64().unwrap_or(if bits.msb() { i64::MIN } else { i64::MAX });
        Ok((if position < 0 { position + i64::from(width) } else { position })
            .clamp(0, width.into()) as u32)
    }

    pub(super) fn width_slice(
        &mut self,
        base: &'a ast::Expr,
        start: &'a ast::Expr,
        annotation: &'a ast::Type,
        span: Span,
    ) -> Checked<ExprId> {
        let (value, position, ty) = (
            self.infer(base),
            self.position(start, "a slice's start"),
            self.resolve_type(annotation),
        );
        let (value, position, ty) = (value?, position?, ty?);
        let whole = self.sliced_width(value)?;
        let Some((_, width)) = self.program.types.as_bits(ty) else {
            return self.wrong_kind(annotation.span, "the type of a slice", "a bits type", ty);
        };
        if width > whole && self.is_unreachable() {
            return Ok(self.zero_bits(ty, span));
        }
        if width > whole {
            return self.error(
                codes::OUT_OF_BOUNDS,
                annotation.span,
                format!("cannot slice {} out of {whole} bits", counted(width as usize, "bit")),
            );
        }
        let known = match &self.program[position].kind {
            ExprKind::Literal(known) => Some(known.bits().to_u64_saturating()),
            _ if self.warns(warning::WIDTH_SLICE_OUT_OF_RANGE, span) => {
                self.try_evaluate(position).map(|known| known.bits().to_u64_saturating())
            }
            _ => None,
        };
        match known {
            Some(start) if start > u64::from(whole - width) => {
                let message = format!(
                    "{} from bit {start} reach past the end of {whole} bits",
                    counted(width as usize, "bit")
                );
                self.report(
                    Diagnostic::new(warning::WIDTH_SLICE_OUT_OF_RANGE, span, message)
                        .note("the bits past the end are zero"),
                );
            }
            Some(start) if matches!(self.program[position].kind, ExprKind::Literal(_)) => {
                return Ok(self.emit(ExprKind::Slice { value, start: start as u32 }, ty, span));
            }
            _ => {}
        }
        Ok(self.emit(ExprKind::DynamicSlice { value, start: position }, ty, span))
    }
}
