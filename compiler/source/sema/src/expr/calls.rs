//! Calls of functions and methods.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, ExprKind, FunctionId, TypeId};
use dslx_syntax::ast;

use super::builtins::Call;
use super::signatures::builtin_usage;
use super::{Draft, Shape, Want};

use crate::checker::{Checked, Checker, Reported, check_all};
use crate::inference::Evidence;
use crate::journal::Callee;
use crate::report::counted;
use crate::scope::{Callable, Entity, Frame, Owner};

/// An argument is checked as late as can be, so that it may know the type of its parameter.
pub(super) enum Operand<'a> {
    Written(&'a ast::Expr),
    Drafted(Draft<'a>),
}

pub(super) fn written(arguments: &[ast::Expr]) -> impl Iterator<Item = Operand<'_>> {
    arguments.iter().map(Operand::Written)
}

impl<'a> Checker<'a> {
    pub(super) fn call(
        &mut self,
        callee: &'a ast::Expr,
        arguments: &'a [ast::Expr],
        label: Option<&ast::Ident>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        if let (ast::ExprKind::Lambda(lambda), None) = (&callee.without_parens().kind, label) {
            return self.call_lambda(lambda, arguments, want, span);
        }

        let resolved =
            self.resolve_callee(callee).inspect_err(|_| self.check_orphans(arguments))?;
        match (resolved, label) {
            ((Entity::Builtin(name), parametrics), _) => {
                self.builtin_call(Call { name, parametrics, arguments, want, span }, label)
            }
            (_, Some(label)) => self.misplaced_label(label),
            ((entity, parametrics), None) => {
                let operands = written(arguments).collect();
                self.call_entity(entity, parametrics, operands, want, [callee.span, span])
            }
        }
    }

    /// Calls a function or constructor that is named `at` a place.
    pub(super) fn call_entity(
        &mut self,
        entity: Entity<'a>,
        parametrics: &'a [ast::ParametricArg],
        operands: Vec<Operand<'a>>,
        want: Option<Want>,
        [at, span]: [Span; 2],
    ) -> Checked<Draft<'a>> {
        match entity {
            Entity::Function(callable) => {
                self.invoke(callable, parametrics, operands, at, span).map(|call| self.done(call))
            }
            Entity::Variant(constructor) => {
                self.refuse_variant_parametrics(constructor, parametrics)?;
                self.tuple_variant(constructor, operands, want, span)
            }
            Entity::Derived(method, owner) => {
                self.refuse_parametrics(parametrics, "a derived function")?;
                self.call_derived(method, owner, operands, want, span)
            }
            other => self.wrong_entity(at, &other, "a function"),
        }
    }

    pub(super) fn draft_operand(
        &mut self,
        operand: Operand<'a>,
        want: Option<Want>,
    ) -> Checked<Draft<'a>> {
        match operand {
            Operand::Written(expr) => self.draft(expr, want),
            Operand::Drafted(draft) => Ok(draft),
        }
    }

    pub(super) fn finish_operand(&mut self, operand: Operand<'a>, want: Want) -> Checked<ExprId> {
        let draft = self.draft_operand(operand, Some(want))?;
        self.finish(draft, want)
    }

    pub(super) fn resolve_callee(
        &mut self,
        callee: &'a ast::Expr,
    ) -> Checked<(Entity<'a>, &'a [ast::ParametricArg])> {
        self.resolve_reference(callee).unwrap_or_else(|| match callee.kind {
            ast::ExprKind::Error => Err(Reported),
            _ => self.error(
                codes::WRONG_KIND_OF_NAME,
                callee.span,
                "expected the name of a function, or a lambda",
            ),
        })
    }

    /// Looks for faults in the arguments of a call that has itself failed.
    fn check_orphans(&mut self, arguments: &'a [ast::Expr]) {
        let stands_alone = |argument: &&ast::Expr| {
            matches!(argument.kind, ast::ExprKind::Call { .. } | ast::ExprKind::Binary { .. })
        };
        arguments.iter().filter(stands_alone).for_each(|argument| drop(self.draft(argument, None)));
    }

    pub(super) fn require_count(
        &mut self,
        name: &str,
        expected: usize,
        given: usize,
        definition: Option<Span>,
        span: Span,
    ) -> Checked<()> {
        if expected == given {
            return Ok(());
        }
        let diagnostic = Diagnostic::new(
            codes::WRONG_ARGUMENT_COUNT,
            span,
            format!("{name} takes {}, but is given {given}", counted(expected, "argument")),
        );
        self.fail(match (definition, builtin_usage(name.trim_matches('`'), expected)) {
            (Some(definition), _) => diagnostic.secondary(definition, "it is defined here"),
            (None, Some(usage)) => diagnostic.help(format!("it is called as `{usage}`")),
            (None, None) => diagnostic,
        })
    }

    /// Calls a function. For a proc's method, `operands` lacks `self`.
    pub(super) fn invoke(
        &mut self,
        callable: Callable<'a>,
        explicit: &'a [ast::ParametricArg],
        operands: Vec<Operand<'a>>,
        at: Span,
        span: Span,
    ) -> Checked<ExprId> {
        let Callable { def, function, owner } = callable;
        let on_proc =
            callable.takes_self() && matches!(owner, Owner::Instance(ty) if self.is_proc_type(ty));
        if on_proc
            && !matches!(owner, Owner::Instance(ty) if Some(ty) == self.frame.owner && self.frame.scope.get("self").is_some())
        {
            return self.error(
                codes::INVALID_PROC,
                span,
                "a proc's method can be called only on `self`",
            );
        }
        let parameters = &function.params[usize::from(on_proc)..];
        self.require_count(
            &format!("`{}`", def.name),
            parameters.len(),
            operands.len(),
            Some(def.span()),
            span,
        )?;
        let (instance, operands) =
            if explicit.len() >= def.parametrics().len() && !matches!(owner, Owner::Generic(_)) {
                (self.instance_for(callable, explicit, &[], at)?, operands)
            } else {
                let (drafts, guessable) = self.draft_operands(parameters, operands)?;
                let instance = self.instance_for(
                    callable,
                    explicit,
                    &evidence(parameters, &drafts, &guessable),
                    at,
                )?;
                (instance, drafts.into_iter().map(Operand::Drafted).collect())
            };
        let channels = if on_proc { self.frame.channels.clone() } else { Vec::new() };
        let mut arguments: Vec<ExprId> =
            channels.into_iter().map(|channel| self.read_local(channel, span)).collect();
        arguments.extend(self.pass(instance, arguments.len(), operands)?);
        let name_span = Span::new(
            at.file,
            at.end.saturating_sub(def.name.text.len() as u32).max(at.start),
            at.end,
        );
        if explicit.is_empty() && !at.is_empty() {
            self.note_function(name_span, instance);
        }
        self.journal_call(span, at, || Callee::Function(instance));
        Ok(self.emit(
            ExprKind::Call { function: instance, arguments },
            self.program[instance].result,
            span,
        ))
    }

    /// Also gives, for each, whether its untyped literals may decide a parametric.
    pub(super) fn draft_operands(
        &mut self,
        parameters: &[ast::Field],
        operands: Vec<Operand<'a>>,
    ) -> Checked<(Vec<Draft<'a>>, Vec<bool>)> {
        let drafted =
            check_all(operands.into_iter().enumerate().map(|(index, operand)| match operand {
                Operand::Written(expr) => {
                    let want = parameters.get(index).and_then(|parameter| {
                        let ast::TypeKind::Sized { signed, width } = parameter.ty.kind else {
                            return None;
                        };
                        let ty = self.program.types.bits(signed, width);
                        Some(Want::because(
                            ty,
                            parameter.name.span,
                            "the parameter is declared here",
                        ))
                    });
                    let draft = self.draft(expr, want)?;
                    // The width of a bare number is an accident of its value.
                    let is_bare = matches!(draft.shape, Shape::Number { .. })
                        && !matches!(expr.kind, ast::ExprKind::Path(_));
                    Ok((draft, !is_bare))
                }
                Operand::Drafted(draft) => Ok((draft, true)),
            }))?;
        Ok(drafted.into_iter().unzip())
    }

    pub fn instance_for(
        &mut self,
        callable: Callable<'a>,
        explicit: &'a [ast::ParametricArg],
        evidence: &[Evidence<'a, '_>],
        at: Span,
    ) -> Checked<FunctionId> {
        let def = callable.def;
        let owner = match callable.owner {
            Owner::None => None,
            Owner::Instance(ty) => Some(ty),
            Owner::Generic(owner) => {
                let parametrics =
                    self.bind_parametrics(&mut Frame::new(owner.module), owner, &[], evidence, at)?;
                Some(self.struct_instance(owner, parametrics, at)?)
            }
        };
        if def.parametrics().is_empty() {
            if let Some((first, last)) = explicit.first().zip(explicit.last()) {
                let message = format!("`{}` takes no parametrics, so these are ignored", def.name);
                self.report(Diagnostic::new(
                    codes::IGNORED_PARAMETRICS,
                    first.span().to(last.span()),
                    message,
                ));
            }
            return self.plain_function(callable, owner, at);
        }
        let (mut frame, _) = self.member_frame(def, owner);
        let parametrics = self.bind_parametrics(&mut frame, def, explicit, evidence, at)?;
        self.function_instance(callable, owner, parametrics, at)
    }

    /// Checks operands against the parameters of a function, from the one at `first`.
    pub(super) fn pass(
        &mut self,
        function: FunctionId,
        first: usize,
        operands: Vec<Operand<'a>>,
    ) -> Checked<Vec<ExprId>> {
        check_all(operands.into_iter().zip(first..).map(|(operand, index)| {
            let parameter = &self.program[self.program[function].parameters[index].local];
            let want =
                Want::because(parameter.ty, parameter.span, "the parameter is declared here");
            self.finish_operand(operand, want)
        }))
    }

    pub(super) fn method_call(
        &mut self,
        call: &'a ast::MethodCall,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let (ty, receiver) =
            self.receiver(&call.receiver).inspect_err(|_| self.check_orphans(&call.args))?;
        let name = &call.name;
        if let Some(receiver) = receiver
            && name.text == "spawn"
            && self.is_proc_type(ty)
            && self.lacks_member(ty, "spawn")
        {
            self.refuse_parametrics(&call.parametrics, "this method")?;
            self.require_count("`spawn`", 0, call.args.len(), None, span)?;
            return self.spawn_constructed(receiver, span).map(|spawn| self.done(spawn));
        }
        let method = self.method(ty, name)?;
        if let Entity::Derived(..) = method {
            self.require_count(&format!("`{name}`"), 0, call.args.len(), None, span)?;
        }
        let receiver = receiver.map(|receiver| Operand::Drafted(self.done(receiver)));
        let operands = receiver.into_iter().chain(written(&call.args)).collect();
        self.call_entity(method, &call.parametrics, operands, None, [name.span, span])
    }

    /// The type of what stands before a method's name, and its value unless it is a proc's `self`.
    pub(super) fn receiver(&mut self, expr: &'a ast::Expr) -> Checked<(TypeId, Option<ExprId>)> {
        match self.proc_self(expr) {
            Some(ty) => Ok((ty, None)),
            None => self.infer(expr).map(|value| (self.type_of(value), Some(value))),
        }
    }

    /// The member of a type that takes `self`.
    pub(super) fn method(&mut self, ty: TypeId, name: &ast::Ident) -> Checked<Entity<'a>> {
        match self.type_member(ty, name)? {
            method @ Entity::Derived(super::Derived::ToBits, _) => Ok(method),
            method @ Entity::Function(callable) if callable.takes_self() => Ok(method),
            Entity::Function(callable) => {
                let diagnostic = Diagnostic::new(
                    codes::WRONG_KIND_OF_NAME,
                    name.span,
                    format!("`{name}` takes no `self`, so it is not a method"),
                );
                let owner = self.program.types.display(ty);
                self.fail(
                    diagnostic
                        .secondary(callable.def.span(), "it is defined here")
                        .help(format!("call it as `{owner}::{name}(...)`")),
                )
            }
            other => self.wrong_entity(name.span, &other, "a method"),
        }
    }

    fn lacks_member(&self, ty: TypeId, name: &str) -> bool {
        self.instances.struct_def(ty).and_then(|def| self.impl_member(def, name)).is_none()
    }
}

pub(super) fn evidence<'a, 'd>(
    parameters: &'a [ast::Field],
    drafts: &'d [Draft<'a>],
    guessable: &[bool],
) -> Vec<Evidence<'a, 'd>> {
    let pairs = parameters.iter().zip(drafts).zip(guessable);
    pairs
        .map(|((parameter, draft), &may_guess)| Evidence {
            annotation: &parameter.ty,
            shape: &draft.shape,
            span: draft.span,
            may_guess,
        })
        .collect()
}
