//! `start..end`, which is a constant array unless a loop runs over it.

use dslx_bits::{Bits, Value};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes, catalogue::warning};
use dslx_hir::{ExprId, TypeId};
use dslx_syntax::ast;

use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, Reported};
use crate::scope::Entity;
use crate::tuning::RANGE_ELEMENTS_PER_UNIT;

/// `count` consecutive numbers.
#[derive(Clone)]
pub(crate) struct Range {
    pub ty: TypeId,
    pub start: Bits,
    pub count: u32,
    /// Of an element: an untyped number if nothing gave the bounds a type.
    pub shape: Shape,
}

impl Range {
    pub fn values(&self) -> impl Iterator<Item = Value> + use<> {
        let start = self.start.clone();
        (0..self.count).map(move |offset| {
            Value::Bits(start.add(&Bits::from_u64(start.width(), offset.into())))
        })
    }
}

impl<'a> Checker<'a> {
    pub(super) fn range(
        &mut self,
        bounds: [&'a ast::Expr; 2],
        inclusive: bool,
        element: Option<Want>,
        span: Span,
    ) -> Checked<Range> {
        let (drafts, shape) = self.draft_pair(bounds, element)?;
        let want = match (&shape, element) {
            (_, Some(want)) => want,
            // The count must not depend on how narrow the literals in `0..(2 * 4)` are.
            (Shape::Number { signed, arithmetic: true, width: ..32 }, None) => {
                Want::new(if *signed { TypeId::S32 } else { TypeId::U32 })
            }
            _ => Want::new(self.natural_type(&shape, span)?),
        };
        let Some((signed, width)) = self.program.types.as_bits(want.ty) else {
            return self.wrong_kind(span, "the bounds of a range", "of a bits type", want.ty);
        };
        let [start, end] = drafts.map(|draft| {
            let bound = self.finish(draft, want)?;
            Ok(self.evaluate(bound, "a range's bound")?.bits().clone())
        });
        let (start, end): (Bits, Bits) = (start?, end?);
        let distance = end.resize(width + 1, signed).sub(&start.resize(width + 1, signed));
        if distance.msb() {
            let [start, end] = [start, end]
                .map(|bound| self.program.types.display_value(want.ty, &Value::Bits(bound)));
            return self.error(
                codes::OUT_OF_BOUNDS,
                span,
                format!("this range starts at `{start}`, after its end at `{end}`"),
            );
        }
        let Ok(count) =
            u32::try_from(distance.to_u64_saturating().saturating_add(inclusive.into()))
        else {
            return self.error(
                codes::OUT_OF_BOUNDS,
                span,
                "the length of this range does not fit in a `u32`",
            );
        };
        if count == 0 {
            self.warn_of_empty_range(span);
        }
        let shape = match shape {
            Shape::Number { arithmetic: false, .. } if element.is_none() => shape,
            _ => Shape::Fixed(want.ty),
        };
        Ok(Range { ty: want.ty, start, count, shape })
    }

    /// What `value` stands for if it is, or names, a range that is too long to be built as an array.
    pub fn huge_range(
        &mut self,
        value: &'a ast::Expr,
        annotation: Option<&'a ast::Type>,
    ) -> Checked<Option<Entity<'a>>> {
        let value = value.without_parens();
        let is_named =
            matches!(value.kind, ast::ExprKind::Path(_)) && self.instances.has_huge_range;
        if !is_named && !matches!(value.kind, ast::ExprKind::Range { .. }) {
            return Ok(None);
        }
        let (element, size) = match annotation.map(|annotation| &annotation.kind) {
            None => (None, None),
            Some(ast::TypeKind::Array { element, size }) => {
                (self.annotated_type(Some(element))?, Some(self.dimension(size)?))
            }
            Some(_) => return Ok(None),
        };
        let range = match &value.kind {
            ast::ExprKind::Range { start, end, inclusive } => {
                self.range([start, end], *inclusive, element, value.span)?.into()
            }
            _ => match self.resolve_reference(value).transpose()? {
                Some((Entity::HugeRange(range), _)) => range,
                _ => return Ok(None),
            },
        };
        let fits = size.is_none_or(|size| size == u64::from(range.count))
            && element.is_none_or(|element| element.ty == range.ty);
        let is_huge = fits && range.count > self.options.limits.max_array_size;
        self.instances.has_huge_range |= is_huge;
        Ok(is_huge.then_some(Entity::HugeRange(range)))
    }

    /// In code that is instantiated or unrolled, an empty range is just one of the cases.
    pub(super) fn warn_of_empty_range(&mut self, span: Span) {
        if !self.is_generic() {
            self.report(Diagnostic::new(warning::EMPTY_RANGE_LITERAL, span, "this range is empty"));
        }
    }

    pub(super) fn range_array(
        &mut self,
        bounds: [&'a ast::Expr; 2],
        inclusive: bool,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let element =
            want.and_then(|want| Some(want.part(self.program.types.as_array(want.ty)?.0)));
        let range = self.range(bounds, inclusive, element, span)?;
        let shape = self.array_shape(range.shape.clone(), range.count, false, span)?;
        self.defer(shape, want, span, move |checker, want| {
            let (element, _) = checker.program.types.as_array(want.ty).ok_or(Reported)?;
            let [own, wanted] = [range.ty, element].map(|ty| checker.program.types.as_bits(ty));
            let Some((own, wanted)) =
                own.zip(wanted).filter(|(own, wanted)| super::literals::holds(*wanted, *own))
            else {
                return checker.mismatch(span, want.part(element), &Shape::Fixed(range.ty));
            };
            checker.range_literal(
                &Range { ty: element, start: range.start.resize(wanted.1, own.0), ..range },
                span,
            )
        })
    }

    pub(super) fn range_literal(&mut self, range: &Range, span: Span) -> Checked<ExprId> {
        let ty = self.array_type(range.ty, range.count.into(), span)?;
        self.spend((range.count / RANGE_ELEMENTS_PER_UNIT).into(), span)?;
        Ok(self.literal(Value::array(range.values()), ty, span))
    }
}
