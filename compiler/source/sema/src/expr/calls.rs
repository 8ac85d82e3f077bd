//! Calls of functions and methods.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, ExprKind, FunctionId, TypeId};
use dslx_syntax::ast;

use super::builtins::Call;
use super::{Draft, Shape, Want};
use crate::attributes::lists;
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::inference::Evidence;
use crate::report::counted;
use crate::scope::{Callable, Def, Entity, Frame, Owner};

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
        if let Some(zero) = self.derived_default(callee, arguments, span) {
            return zero.map(|zero| self.done(zero));
        }
        let resolved =
            self.resolve_callee(callee).inspect_err(|_| self.check_orphans(arguments))?;
        match (resolved, label) {
            ((Entity::Builtin(name), parametrics), _) => {
                self.builtin_call(Call { name, parametrics, arguments, want, span }, label)
            }
            (_, Some(label)) => self.misplaced_label(label),
            ((Entity::Function(callable), parametrics), None) => {
                let call = self.invoke(
                    callable,
                    parametrics,
                    written(arguments).collect(),
                    callee.span,
                    span,
                )?;
                Ok(self.done(call))
            }
            ((other, _), None) => self.wrong_entity(callee.span, &other, "a function"),
        }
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
        self.fail(match definition {
            Some(definition) => diagnostic.secondary(definition, "it is defined here"),
            None => diagnostic,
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
        if explicit.is_empty() {
            self.note_function(name_span, instance);
        }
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

    fn instance_for(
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
            match operand {
                Operand::Written(expr) => self.expect(expr, want),
                Operand::Drafted(draft) => self.finish(draft, want),
            }
        }))
    }

    pub(super) fn method_call(&mut self, call: &'a ast::MethodCall, span: Span) -> Checked<ExprId> {
        let name = &call.name;
        let (ty, receiver) = match self.proc_self(&call.receiver) {
            Some(ty) => (ty, None),
            None => {
                let receiver =
                    self.infer(&call.receiver).inspect_err(|_| self.check_orphans(&call.args))?;
                (self.type_of(receiver), Some(receiver))
            }
        };
        if let Some(receiver) = receiver.filter(|_| self.lacks_member(ty, name.as_str())) {
            let derives = self
                .instances
                .struct_def(ty)
                .is_none_or(|def| lists(&def.item.attributes, "derive", "ToBits"));
            let spawns = name.text == "spawn" && self.is_proc_type(ty);
            if spawns || (name.text == "to_bits" && derives) {
                self.refuse_parametrics(&call.parametrics, "this method")?;
                self.require_count(&format!("`{name}`"), 0, call.args.len(), None, span)?;
                return if spawns {
                    self.spawn_constructed(receiver, span)
                } else {
                    self.flatten(receiver, span)
                };
            }
        }
        match self.type_member(ty, name)? {
            Entity::Function(callable) if callable.takes_self() => {
                let receiver = receiver.map(|receiver| Operand::Drafted(self.done(receiver)));
                self.invoke(
                    callable,
                    &call.parametrics,
                    receiver.into_iter().chain(written(&call.args)).collect(),
                    name.span,
                    span,
                )
            }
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

    /// `S::default()`, for a struct with `#[derive(Default)]`.
    fn derived_default(
        &mut self,
        callee: &'a ast::Expr,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Option<Checked<ExprId>> {
        let ty = match &callee.kind {
            _ if !arguments.is_empty() => return None,
            ast::ExprKind::TypeMember { ty, name, .. } if name.text == "default" => {
                self.resolve_type(ty).ok()?
            }
            ast::ExprKind::Path(path)
                if path.segments.len() > 1 && path.segments.last()?.text == "default" =>
            {
                let mut owner = path.clone();
                owner.segments.pop();
                self.resolve_path(&owner).ok()?.as_type()?
            }
            _ => return None,
        };
        let derives = |def: Def| lists(&def.item.attributes, "derive", "Default");
        (self.instances.struct_def(ty).is_some_and(derives) && self.lacks_member(ty, "default"))
            .then(|| self.filled(ty, false, span))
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
