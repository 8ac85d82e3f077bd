//! `map`, and lambdas, whose bodies are checked in place.

use dslx_diag::Span;
use dslx_hir::{ExprId, ExprKind, Pattern, Statement};
use dslx_syntax::ast;

use super::builtins::Call;
use super::calls::Operand;
use super::{Draft, Want};
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::reach::Test;
use crate::scope::{Entity, Owner};

/// What `map` applies to each element.
enum Mapper<'a> {
    Lambda(&'a ast::Lambda),
    /// With the value that a method is bound to, as in `map(values, scale.apply)`.
    Named {
        callee: Entity<'a>,
        parametrics: &'a [ast::ParametricArg],
        receiver: Option<ExprId>,
    },
}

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
        let ([array, written], span) = (self.arguments(call)?, call.span);
        let what = "the first argument of `map`";
        let element_want =
            call.want.and_then(|want| Some(want.part(self.program.types.as_array(want.ty)?.0)));
        let mut statements = Vec::new();
        let mapper = self.mapper(written, &mut statements)?;
        let declared = self.parameter_of(&mapper)?;
        let (array, ty, shape) = self.array_of(array, declared, what)?;
        let (_, size) = self.require_array(array, what)?;
        let route = if size == 0 { self.route(&None, || Test::Never) } else { None };
        let (element, body) = self.along_undroppable(&route, |checker| {
            checker.scoped(|checker| match mapper {
                Mapper::Lambda(lambda) => {
                    let element = checker.bind_variable(&lambda.params[0].name, ty, Some(&shape));
                    Ok((element, checker.lambda_body(lambda, element_want)?))
                }
                Mapper::Named { callee: Entity::Builtin(name), parametrics, .. } => {
                    let (element, span) = (checker.new_local("", ty, written.span), written.span);
                    let stem = ast::Ident { text: name.into(), span };
                    let arguments = std::slice::from_ref(checker.name_for(element, &stem, span));
                    let call = Call { name, parametrics, arguments, want: None, span };
                    Ok((element, checker.builtin_call(call, None)?))
                }
                Mapper::Named { callee, parametrics, receiver } => {
                    let element = checker.new_local("", ty, written.span);
                    let argument = checker.read_local(element, written.span);
                    let operands = receiver.into_iter().chain([argument]);
                    let operands =
                        operands.map(|value| Operand::Drafted(checker.done(value))).collect();
                    Ok((
                        element,
                        checker.call_entity(
                            callee,
                            parametrics,
                            operands,
                            element_want,
                            [written.span; 2],
                        )?,
                    ))
                }
            })
        })?;
        let shape = self.array_shape(body.shape.clone(), size, false, span)?;
        self.defer(shape, call.want, span, move |checker, want| {
            let (ty, _) = checker.program.types.as_array(want.ty).ok_or(Reported)?;
            let body = checker.finish(body, want.part(ty))?;
            let map = checker.emit(ExprKind::Map { array, element, body }, want.ty, span);
            Ok(checker.sequence(statements, map, span))
        })
    }

    /// A method's receiver is evaluated once, in a new statement.
    fn mapper(
        &mut self,
        written: &'a ast::Expr,
        statements: &mut Vec<Statement>,
    ) -> Checked<Mapper<'a>> {
        Ok(match &written.without_parens().kind {
            ast::ExprKind::Lambda(lambda) => {
                self.require_count("the lambda", lambda.params.len(), 1, None, written.span)?;
                Mapper::Lambda(lambda)
            }
            ast::ExprKind::Field { base, name } => {
                let (ty, receiver) = self.receiver(base)?;
                let receiver = receiver.map(|value| {
                    let local = self.keep(value, statements);
                    self.read_local(local, base.span)
                });
                Mapper::Named { callee: self.method(ty, name)?, parametrics: &[], receiver }
            }
            _ => {
                let (callee, parametrics) = self.resolve_callee(written)?;
                Mapper::Named { callee, parametrics, receiver: None }
            }
        })
    }

    /// The type of the parameter that takes an element, if no parametric can affect it.
    fn parameter_of(&mut self, mapper: &Mapper<'a>) -> Checked<Option<Want>> {
        let (callable, receiver) = match mapper {
            Mapper::Lambda(lambda) => return self.annotated_type(lambda.params[0].ty.as_ref()),
            Mapper::Named { callee: Entity::Function(callable), receiver, .. } => {
                (callable, receiver)
            }
            Mapper::Named { .. } => return Ok(None),
        };
        let owner = match callable.owner {
            Owner::None => None,
            Owner::Instance(ty) => Some(ty),
            Owner::Generic(_) => return Ok(None),
        };
        match &callable.function.params[usize::from(receiver.is_some())..] {
            [only] if callable.def.parametrics().is_empty() => {
                let (mut frame, _) = self.member_frame(callable.def, owner);
                let ty = self.within(&mut frame, |checker| checker.resolve_type(&only.ty))?;
                Ok(Some(Want::because(ty, only.span, "the parameter is declared here")))
            }
            _ => Ok(None),
        }
    }
}
