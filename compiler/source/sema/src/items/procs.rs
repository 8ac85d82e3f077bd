//! Procs that are written with `config`, `init` and `next`.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{
    Builtin, ExprId, ExprKind, Function, FunctionId, Member, Parameter, Parametric, Pattern, Proc,
    ProcId, StateElement, Statement, TypeId,
};
use dslx_syntax::ast::{self, ItemKind};

use crate::attributes::is_for_tests;
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::expr::Want;
use crate::scope::{Context, Def, Entity, Frame};

/// One instance of a proc, while its functions are checked.
struct Parts<'a, 'p> {
    def: Def<'a>,
    parametrics: &'p [Parametric],
    members: Vec<(&'a ast::Ident, Member)>,
    state: Vec<(&'a ast::Ident, StateElement)>,
    explicit_state: bool,
}

impl<'a> Checker<'a> {
    pub fn proc_instance(
        &mut self,
        def: Def<'a>,
        parametrics: Vec<Parametric>,
        at: Span,
    ) -> Checked<ProcId> {
        let key = (def.span(), None, parametrics);
        if let Some(known) = self.instances.procs.get(&key) {
            return *known;
        }
        let mut frame = self.frame_with(def, &key.2);
        let excuses = self.reach.excuses;
        let result = self.enter_item(def, &key.2, at, |checker| {
            checker.within(&mut frame, |checker| checker.check_proc(def, &key.2))
        });
        if self.reach.excuses == excuses {
            self.instances.procs.insert(key, result);
        }
        result
    }

    pub(super) fn check_proc_alias(&mut self, alias: &'a ast::ProcAlias) -> Checked<Entity<'a>> {
        let target = &alias.target;
        match self.resolve_path(target)? {
            Entity::Proc(def, None) => {
                let parametrics = self.bind_parametrics(
                    &mut Frame::new(def.module),
                    def,
                    &target.args,
                    &[],
                    target.span,
                )?;
                Ok(Entity::Proc(def, Some(parametrics.into())))
            }
            bound @ Entity::Proc(..) => {
                self.refuse_parametrics(&target.args, "a proc alias").map(|()| bound)
            }
            other => {
                if !self.struct_def_of(&other).is_some_and(Def::is_proc_struct) {
                    return self.wrong_entity(target.span, &other, "a proc");
                }
                self.entity_type(&other, &target.args, target.span).map(Entity::Type)
            }
        }
    }

    fn check_proc(&mut self, def: Def<'a>, parametrics: &[Parametric]) -> Checked<ProcId> {
        let ItemKind::Proc(definition) = &def.item.kind else { return Err(Reported) };
        let members = self.check_proc_items(definition);
        // The parser has reported a function that is missing.
        let [config, init, next] =
            ["config", "init", "next"].map(|name| definition.function(name).ok_or(Reported));
        let (config, init, next) = (config?, init?, next?);
        let explicit_state = self.has_feature(def.module, "explicit_state_access");
        let (token, state) = self.state_parameters(next, explicit_state)?;
        let state = check_all(state.iter().map(|element| {
            let ty = self.resolve_type(&element.ty)?;
            self.refuse_channels(ty, element.ty.span, "a proc's state")?;
            Ok((
                &element.name,
                StateElement { name: element.name.to_string(), ty, span: element.name.span },
            ))
        }));
        let parts = Parts { def, parametrics, members: members?, state: state?, explicit_state };
        let config = self.scoped(|checker| checker.check_config(&parts, config, init));
        let next = self.scoped(|checker| checker.check_next(&parts, next, token));
        Ok(self.add_proc(Proc {
            module: def.module,
            name: def.name.to_string(),
            span: def.span(),
            public: def.item.is_public,
            parametrics: parametrics.to_vec(),
            members: parts.members.into_iter().map(|(_, member)| member).collect(),
            state: parts.state.into_iter().map(|(_, element)| element).collect(),
            config: config?,
            next: next?,
            explicit_state,
            test_only: is_for_tests(def.item),
        }))
    }

    pub(super) fn add_proc(&mut self, proc: Proc) -> ProcId {
        self.warn_of_repeated_writes(&proc);
        self.program.add_proc(proc)
    }

    /// Binds the proc's constants and aliases, and gives its members.
    fn check_proc_items(
        &mut self,
        definition: &'a ast::Proc,
    ) -> Checked<Vec<(&'a ast::Ident, Member)>> {
        let mut members = Vec::new();
        let unique = self.refuse_repeats(definition.members().map(|member| &member.name));
        for item in &definition.items {
            // What fails here is bound as broken, so the proc's functions can still be checked.
            let _ = match &item.kind {
                ItemKind::Const(constant) => {
                    let entity = self.check_const(constant);
                    self.bind_checked(&constant.name, entity)
                }
                ItemKind::TypeAlias(alias) => {
                    let entity = self.check_alias(alias);
                    self.bind_checked(&alias.name, entity)
                }
                ItemKind::ConstAssert(assertion) => self.const_assert(assertion),
                ItemKind::Function(_) => {
                    self.check_item_attributes(item);
                    Ok(())
                }
                ItemKind::Member(member) => {
                    members.push(
                        self.check_member(member, &item.attributes)
                            .map(|checked| (&member.name, checked)),
                    );
                    Ok(())
                }
                _ => Ok(()),
            };
        }
        unique.and(check_all(members))
    }

    pub(super) fn check_member(
        &mut self,
        member: &'a ast::Field,
        attributes: &[ast::Attribute],
    ) -> Checked<Member> {
        let ty = self.resolve_type(&member.ty)?;
        Ok(Member {
            name: member.name.to_string(),
            ty,
            span: member.name.span,
            attributes: self.port_attributes(attributes)?,
        })
    }

    /// The parameters of `next`: the token of retired syntax, and the state.
    fn state_parameters(
        &mut self,
        next: &'a ast::Function,
        explicit_state: bool,
    ) -> Checked<(Option<&'a ast::Field>, &'a [ast::Field])> {
        self.refuse_repeats(next.params.iter().map(|parameter| &parameter.name))?;
        match &next.params[..] {
            all if explicit_state || all.len() <= 1 => Ok((None, all)),
            [token, _] if matches!(token.ty.kind, ast::TypeKind::Token) => {
                Ok((Some(token), &next.params[1..]))
            }
            _ => {
                let diagnostic = Diagnostic::new(
                    codes::INVALID_PROC,
                    next.name.span,
                    "`next` takes one parameter, the proc's state",
                );
                self.fail(diagnostic.help("put the parts in a tuple or struct, or use `#![feature(explicit_state_access)]`"))
            }
        }
    }

    /// One function that gives the members, from `config`, and then the initial state, from `init`.
    fn check_config(
        &mut self,
        parts: &Parts<'a, '_>,
        config: &'a ast::Function,
        init: &'a ast::Function,
    ) -> Checked<FunctionId> {
        let span = config.name.span;
        let state_types: Vec<TypeId> = parts.state.iter().map(|(_, element)| element.ty).collect();
        let state_type =
            if let [only] = state_types[..] { only } else { self.tuple_type(state_types, span)? };
        let state_span = parts.state.first().map_or(init.name.span, |(name, _)| name.span);
        let initial = self.check_body(
            init,
            Want::because(state_type, state_span, "`init` gives the first value of this state"),
        );

        self.frame.context = Context::Config;
        let parameters = self.bind_parameters(&config.params);
        let members_type =
            self.tuple_type(parts.members.iter().map(|(_, member)| member.ty).collect(), span)?;
        let members = self.check_body(
            config,
            Want::because(
                members_type,
                parts.def.span(),
                "`config` gives a tuple of this proc's members",
            ),
        );
        let (members, initial) = (
            self.or_broken(members, members_type, span),
            self.or_broken(initial, state_type, span),
        );

        let mut statements = Vec::new();
        let mut values = self.unpack(members, parts.members.len(), &mut statements);
        match parts.state.len() {
            1 => values.push(initial),
            count => values.extend(self.unpack(initial, count, &mut statements)),
        }
        let body = self.tuple_after(statements, values, span)?;
        Ok(self.add_proc_function(parts.def, parts.parametrics, &config.name, parameters?, body))
    }

    /// The members of a tuple or struct, which a new statement keeps.
    pub fn unpack(
        &mut self,
        whole: ExprId,
        count: usize,
        statements: &mut Vec<Statement>,
    ) -> Vec<ExprId> {
        let span = self.program[whole].span;
        let local = self.keep(whole, statements);
        let member = |index| {
            let base = self.read_local(local, span);
            self.field(base, index, span)
        };
        (0..count).map(member).collect()
    }

    pub fn tuple_after(
        &mut self,
        statements: Vec<Statement>,
        values: Vec<ExprId>,
        span: Span,
    ) -> Checked<ExprId> {
        let ty =
            self.tuple_type(values.iter().map(|value| self.type_of(*value)).collect(), span)?;
        let tuple = self.emit(ExprKind::Tuple(values), ty, span);
        Ok(self.sequence(statements, tuple, span))
    }

    fn check_next(
        &mut self,
        parts: &Parts<'a, '_>,
        next: &'a ast::Function,
        token: Option<&'a ast::Field>,
    ) -> Checked<FunctionId> {
        let span = next.name.span;
        self.frame.context = Context::Next;
        let mut parameters = Vec::new();
        for (name, member) in &parts.members {
            let local = self.new_local(name.as_str(), member.ty, name.span);
            self.bind(name, Entity::Local(local));
            parameters.push(Parameter { local, sv_type: None });
        }
        let mut statements = Vec::new();
        if let Some(token) = token {
            let value = self.builtin(Builtin::Join, Vec::new(), TypeId::TOKEN, token.span);
            statements.push(self.bind_to(&token.name, value));
        }
        let result = match &parts.state[..] {
            [(name, state)] if !parts.explicit_state => {
                let current =
                    self.emit(ExprKind::ReadState { element: 0, label: None }, state.ty, name.span);
                statements.push(self.bind_to(name, current));
                let value = self.check_body(
                    next,
                    Want::because(state.ty, name.span, "`next` gives the next value of this state"),
                );
                value.map(|value| {
                    self.emit(
                        ExprKind::WriteState { element: 0, value, label: None },
                        TypeId::UNIT,
                        span,
                    )
                })
            }
            elements => {
                for (index, (name, element)) in (0..).zip(elements) {
                    self.bind(name, Entity::State(index, element.ty));
                }
                self.check_body(
                    next,
                    Want::because(
                        TypeId::UNIT,
                        span,
                        "this `next` gives nothing: it sets its state with `write`",
                    ),
                )
            }
        };
        let result = self.or_broken(result, TypeId::UNIT, span);
        let body = self.sequence(statements, result, span);
        Ok(self.add_proc_function(parts.def, parts.parametrics, &next.name, parameters, body))
    }

    fn bind_to(&mut self, name: &'a ast::Ident, value: ExprId) -> Statement {
        let local = self.new_local(name.as_str(), self.type_of(value), name.span);
        self.bind(name, Entity::Local(local));
        Statement { pattern: Pattern::Bind(local), value }
    }

    pub(super) fn add_proc_function(
        &mut self,
        def: Def<'a>,
        parametrics: &[Parametric],
        name: &ast::Ident,
        parameters: Vec<Parameter>,
        body: ExprId,
    ) -> FunctionId {
        let function = self.function_of(def, parametrics, parameters, body);
        self.program.add_function(Function {
            name: name.to_string(),
            span: name.span,
            owner: Some(def.name.to_string()),
            ..function
        })
    }
}
