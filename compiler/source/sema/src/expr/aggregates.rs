//! Tuple and array literals.

use dslx_bits::Value;
use dslx_diag::{Span, catalogue::sema as codes};
use dslx_hir::{ExprId, ExprKind, TypeId, TypeKind};
use dslx_syntax::ast;

use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, Reported, check_all};

impl<'a> Checker<'a> {
    pub(super) fn tuple(
        &mut self,
        members: &'a [ast::Expr],
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let want = want.filter(|want| matches!(&self.program[want.ty], TypeKind::Tuple(types) if types.len() == members.len()));
        let drafts = check_all(members.iter().enumerate().map(|(index, member)| match want {
            Some(want) => {
                self.expect(member, self.member_want(want, index)?).map(|member| self.done(member))
            }
            None => self.draft(member, None),
        }))?;
        let shape =
            self.tuple_shape(drafts.iter().map(|draft| draft.shape.clone()).collect(), span)?;
        self.defer(shape, want, span, move |checker, want| {
            checker.finish_record(drafts, want, span)
        })
    }

    pub(super) fn member_want(&self, want: Want, index: usize) -> Checked<Want> {
        self.program.types.member(want.ty, index).map(|ty| want.part(ty)).ok_or(Reported)
    }

    /// A tuple or struct of the wanted type, from one draft for each member.
    pub(super) fn finish_record(
        &mut self,
        drafts: Vec<Draft<'a>>,
        want: Want,
        span: Span,
    ) -> Checked<ExprId> {
        let members = check_all(
            drafts
                .into_iter()
                .enumerate()
                .map(|(index, draft)| self.finish(draft, self.member_want(want, index)?)),
        )?;
        Ok(match self.literal_values(&members) {
            Some(values) => self.literal(Value::tuple(values), want.ty, span),
            None => self.emit(ExprKind::Tuple(members), want.ty, span),
        })
    }

    fn literal_values(&self, exprs: &[ExprId]) -> Option<Vec<Value>> {
        let value = |expr: &ExprId| match &self.program[*expr].kind {
            ExprKind::Literal(value) if !self.facts(*expr).broken => Some(value.clone()),
            _ => None,
        };
        exprs.iter().map(value).collect()
    }

    pub(super) fn array(
        &mut self,
        elements: &'a [ast::Expr],
        fill: bool,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let count = elements.len() as u32;
        let element_want =
            want.and_then(|want| Some(want.part(self.program.types.as_array(want.ty)?.0)));
        let (drafts, element) = match (elements.is_empty(), element_want) {
            (true, _) if fill => {
                return self.error(
                    codes::CANNOT_INFER,
                    span,
                    "`...` repeats the element before it, and there is none",
                );
            }
            (true, None) => (Vec::new(), Shape::Guess(TypeId::UNIT)),
            _ => self.draft_alike(elements, element_want)?,
        };
        let shape = self.array_shape(element, count, fill, span)?;
        self.defer(shape, want, span, move |checker, want| {
            let (element, size) = checker.program.types.as_array(want.ty).ok_or(Reported)?;
            let elements = check_all(
                drafts.into_iter().map(|draft| checker.finish(draft, want.part(element))),
            )?;
            // A large array of one value is left to be made only if it is used.
            Ok(match checker.literal_values(&elements).filter(|_| size == count) {
                Some(values) => checker.literal(Value::array(values), want.ty, span),
                None => checker.emit(ExprKind::Array(elements), want.ty, span),
            })
        })
    }
}
