//! Built-in functions that take arrays apart and put them together.

use dslx_diag::{Span, catalogue::sema as codes};
use dslx_hir::{Builtin, ExprId, Statement, TypeId, TypeKind};
use dslx_syntax::ast;

use super::Want;
use super::builtins::Call;
use crate::checker::{Checked, Checker, check_all};

impl<'a> Checker<'a> {
    pub(super) fn update(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [array, index, value] = self.arguments(call)?;
        let mut statements = Vec::new();
        let what = call.role("an index");
        let (array, indices) =
            (self.follow(array, call.want), self.indices(index, &what, &mut statements));
        let (mut array, indices) = (array?, indices?);
        let ty = self.type_of(array);
        let mut element = ty;
        for _ in &indices {
            let Some((inner, _)) = self.program.types.as_array(element) else {
                let wanted = if indices.len() == 1 {
                    "an array".to_owned()
                } else {
                    format!("an array of {} dimensions", indices.len())
                };
                return self.wrong_kind(
                    call.arguments[0].span,
                    &call.role("the first argument"),
                    &wanted,
                    ty,
                );
            };
            element = inner;
        }
        let value = self.expect(
            value,
            Want::because(
                element,
                call.arguments[0].span,
                "expected to match the elements of this",
            ),
        )?;
        if indices.is_empty() {
            // With no index, the element is the whole array.
            self.require_array(array, &call.role("the first argument"))?;
            let value = self.sequence(statements, value, call.span);
            return Ok(self.after(array, value, call.span));
        }
        if !statements.is_empty() {
            let mut first = Vec::new();
            let local = self.keep(array, &mut first);
            (array, statements) = (self.read_local(local, call.span), [first, statements].concat());
        }
        let updated = self.builtin(
            Builtin::ArrayUpdate,
            [vec![array], indices, vec![value]].concat(),
            ty,
            call.span,
        );
        Ok(self.sequence(statements, updated, call.span))
    }

    /// One index, or a tuple of them.
    fn indices(
        &mut self,
        expr: &'a ast::Expr,
        what: &str,
        statements: &mut Vec<Statement>,
    ) -> Checked<Vec<ExprId>> {
        if let ast::ExprKind::Tuple(members) = &expr.without_parens().kind {
            return check_all(members.iter().map(|member| self.position(member, what)));
        }
        let draft = self.draft(expr, None)?;
        let index = self.settle_or(draft, TypeId::U32)?;
        let indices = match &self.program[self.type_of(index)] {
            TypeKind::Tuple(members) => self.unpack(index, members.len(), statements),
            _ => vec![index],
        };
        check_all(
            indices.into_iter().map(|index| self.require_unsigned(index, what).map(|_| index)),
        )
    }

    pub(super) fn array_slice(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let [array, start, model] = self.arguments(call)?;
        let (array, start) = (self.infer(array), self.position(start, &call.role("the start")));
        let (array, start) = (array?, start?);
        let (element, size) = self.require_array(array, &call.role("the first argument"))?;
        let element = Want::because(
            element,
            call.arguments[0].span,
            "expected to match the elements of this",
        );
        let model = match (&model.kind, call.want) {
            (ast::ExprKind::Array { fill: true, .. }, Some(want)) => self.expect(model, want)?,
            _ => self.array_of(model, Some(element), &call.role("the last argument"))?.0,
        };
        let (_, wanted_size) = self.require_array(model, &call.role("the last argument"))?;
        if size == 0 && wanted_size > 0 {
            return self.error(
                codes::OUT_OF_BOUNDS,
                call.span,
                "cannot slice elements out of an empty array",
            );
        }
        let ty = self.array_type(element.ty, wanted_size.into(), call.span)?;
        let slice = self.builtin(Builtin::ArraySlice, vec![array, start], ty, call.span);
        Ok(self.after(model, slice, call.span))
    }

    pub(super) fn zip(&mut self, call: Call<'a>) -> Checked<ExprId> {
        let arguments: [_; 2] = self.arguments(call)?;
        let pair =
            call.want.and_then(|want| Some(want.part(self.program.types.as_array(want.ty)?.0)));
        let [left, right] = [0, 1].map(|index| {
            let element = pair.and_then(|pair| self.member_want(pair, index).ok());
            self.array_of(arguments[index], element, &call.role("an argument"))
                .map(|(array, ..)| array)
        });
        self.pair_up(left?, right?, call.span)
    }

    pub(super) fn pair_up(&mut self, left: ExprId, right: ExprId, span: Span) -> Checked<ExprId> {
        let what = "an argument of `zip`";
        let ((first, size), (second, other_size)) =
            (self.require_array(left, what)?, self.require_array(right, what)?);
        if size != other_size {
            return self.error(codes::TYPE_MISMATCH, span, format!("`zip` needs arrays of one size, but these have {size} and {other_size} elements"));
        }
        let pair = self.tuple_type(vec![first, second], span)?;
        let ty = self.array_type(pair, size.into(), span)?;
        Ok(self.builtin(Builtin::Zip, vec![left, right], ty, span))
    }
}
