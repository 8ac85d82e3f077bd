//! `map`, and lambdas, whose bodies are checked in place.

use dslx_diag::Span;
use dslx_hir::{ExprKind, LocalId, Pattern, Statement};
use dslx_syntax::ast;

use super::builtins::Call;
use super::calls::Operand;
use super::{Draft, Want};
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::scope::{Callable, Entity, Frame, Owner};

impl<'a> Checker<'a> {
    pub(super) fn call_lambda(
        &mut self,
        lambda: &'a ast::Lambda,
        arguments: &'a [ast::Expr],
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        self.require_count("this lambda", lambda.params.len(), arguments.len(), None, span)?;
        self.refuse_repeats(lambda.params.iter().map(|parameter| &parameter.name))?;
        let values =
            check_all(lambda.params.iter().zip(arguments).map(|(parameter, argument)| {
                let draft = self.draft_annotated(argument, parameter.ty.as_ref(), None)?;
                let shape = draft.shape.clone();
                Ok((self.settle(draft)?, shape))
            }))?;
        let mut statements = Vec::new();
        let body = self.scoped(|checker| {
            for (parameter, (value, shape)) in lambda.params.iter().zip(values) {
                let pattern = Pattern::Bind(checker.bind_variable(
                    &parameter.name,
                    checker.type_of(value),
                    Some(&shape),
                ));
                checker.constants.define(&pattern, value);
                statements.push(Statement { pattern, value });
            }
            checker.lambda_body(lambda, want)
        })?;
        self.defer(body.shape.clone(), want, span, move |checker, want| {
            let body = checker.finish(body, want)?;
            Ok(checker.sequence(statements, body, span))
        })
    }

    fn lambda_body(&mut self, lambda: &'a ast::Lambda, want: Option<Want>) -> Checked<Draft<'a>> {
        self.draft_annotated(&lambda.body, lambda.return_type.as_ref(), want)
    }

    pub(super) fn map(&mut self, call: Call<'a>) -> Checked<Draft<'a>> {
        let ([array, mapper], span) = (self.arguments(call)?, call.span);
        let what = "the first argument of `map`";
        let element_want =
            call.want.and_then(|want| Some(want.part(self.program.types.as_array(want.ty)?.0)));
        let (array, element, body) =
            if let ast::ExprKind::Lambda(lambda) = &mapper.without_parens().kind {
                self.require_count("the lambda", lambda.params.len(), 1, None, mapper.span)?;
                let parameter = &lambda.params[0];
                let declared = self.annotated_type(parameter.ty.as_ref())?;
                let (array, ty, shape) = self.array_of(array, declared, what)?;
                self.scoped(|checker| {
                    let element = checker.bind_variable(&parameter.name, ty, Some(&shape));
                    Ok((array, element, checker.lambda_body(lambda, element_want)?))
                })?
            } else {
                let (callee, parametrics) = self.resolve_callee(mapper)?;
                let declared = if let Entity::Function(callable) = callee {
                    self.sole_parameter(callable)?
                } else {
                    None
                };
                let (array, ty, _) = self.array_of(array, declared, what)?;
                let element = self.new_local("", ty, mapper.span);
                (array, element, self.apply(callee, parametrics, element, mapper)?)
            };
        let (_, size) = self.require_array(array, what)?;
        let shape = self.array_shape(body.shape.clone(), size, false, span)?;
        self.defer(shape, call.want, span, move |checker, want| {
            let (ty, _) = checker.program.types.as_array(want.ty).ok_or(Reported)?;
            let body = checker.finish(body, want.part(ty))?;
            Ok(checker.emit(ExprKind::Map { array, element, body }, want.ty, span))
        })
    }

    /// The type of a function's one parameter, if no parametric can affect it.
    fn sole_parameter(&mut self, callable: Callable<'a>) -> Checked<Option<Want>> {
        match (&callable.function.params[..], callable.owner) {
            ([only], Owner::None) if callable.def.parametrics().is_empty() => {
                let ty = self.within(&mut Frame::new(callable.def.module), |checker| {
                    checker.resolve_type(&only.ty)
                })?;
                Ok(Some(Want::because(ty, only.span, "the parameter is declared here")))
            }
            _ => Ok(None),
        }
    }

    /// Calls the function that `map` is given on one element.
    fn apply(
        &mut self,
        callee: Entity<'a>,
        parametrics: &'a [ast::ParametricArg],
        element: LocalId,
        mapper: &ast::Expr,
    ) -> Checked<Draft<'a>> {
        let span = mapper.span;
        let argument = self.read_local(element, span);
        let result = match callee {
            Entity::Function(callable) => self.invoke(
                callable,
                parametrics,
                vec![Operand::Drafted(self.done(argument))],
                span,
                span,
            )?,
            Entity::Builtin(name) => self.unary_builtin(
                Call { name, parametrics, arguments: &[], want: None, span },
                argument,
            )?,
            other => return self.wrong_entity(span, &other, "a function"),
        };
        Ok(self.done(result))
    }
}
