//! Procs that are written as a struct with an `impl`.
//!
//! Fields that hold channels are the proc's members, and the others are its state. A function without
//! `self` that gives `Self` is a constructor; one with `self` takes the members in its place.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{
    ExprKind, Field, Function, FunctionId, Parameter, Proc, ProcId, StateElement, TypeId,
};
use dslx_syntax::ast::{self, ItemKind};

use crate::attributes::is_for_tests;
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::scope::{Def, Entity};

impl<'a> Checker<'a> {
    pub fn is_proc_type(&self, ty: TypeId) -> bool {
        self.instances.struct_def(ty).is_some_and(Def::is_proc_struct)
    }

    /// The fields that hold channels and those that do not, each with its index among all.
    fn split_fields(&self, ty: TypeId) -> [Vec<(usize, Field)>; 2] {
        let fields = self
            .as_struct(ty)
            .into_iter()
            .flat_map(|definition| definition.fields.iter().cloned().enumerate());
        let (channels, state) =
            fields.partition(|(_, field)| self.program.types.contains_channel(field.ty));
        [channels, state]
    }

    fn channel_parameters(&mut self, ty: TypeId) -> Vec<Parameter> {
        let [channels, _] = self.split_fields(ty);
        channels
            .iter()
            .map(|(_, field)| Parameter {
                local: self.new_local(&field.name, field.ty, field.span),
                sv_type: None,
            })
            .collect()
    }

    /// Binds `self`, and gives the parameters that stand for it.
    pub(super) fn bind_proc_self(&mut self, name: &'a ast::Ident, ty: TypeId) -> Vec<Parameter> {
        let parameters = self.channel_parameters(ty);
        self.frame.channels = parameters.iter().map(|parameter| parameter.local).collect();
        self.bind(name, Entity::ProcSelf(ty));
        parameters
    }

    /// What `self.name` stands for.
    pub fn proc_field(&mut self, ty: TypeId, name: &ast::Ident) -> Checked<Entity<'a>> {
        let index = self.field_index(ty, name)?;
        let [channels, state] = self.split_fields(ty);
        if let Some(position) = channels.iter().position(|(field, _)| *field == index) {
            return Ok(Entity::Local(self.frame.channels[position]));
        }
        let position = state.iter().position(|(field, _)| *field == index).ok_or(Reported)?;
        Ok(Entity::State(position as u32, state[position].1.ty))
    }

    /// The proc that a constructor makes.
    pub fn constructed_proc(&mut self, constructor: FunctionId, at: Span) -> Checked<ProcId> {
        if let Some(known) = self.instances.procs_by_constructor.get(&constructor) {
            return *known;
        }
        let ty = self.program[constructor].result;
        let def = self.instances.struct_def(ty).ok_or(Reported)?;
        let (mut frame, _) = self.member_frame(def, Some(ty));
        let excuses = self.reach.excuses;
        let result =
            self.within(&mut frame, |checker| checker.check_proc_struct(def, ty, constructor, at));
        if self.reach.excuses == excuses {
            self.instances.procs_by_constructor.insert(constructor, result);
        }
        result
    }

    fn check_proc_struct(
        &mut self,
        def: Def<'a>,
        ty: TypeId,
        constructor: FunctionId,
        at: Span,
    ) -> Checked<ProcId> {
        let [channels, state] = self.split_fields(ty);
        let members = check_all(channels.iter().map(|(index, _)| {
            self.check_member(&def.fields()[*index], &def.fields()[*index].attributes)
        }))?;
        let order: Vec<usize> = channels.iter().chain(&state).map(|(index, _)| *index).collect();
        let config = self.reordering_config(constructor, &order)?;
        let next = self.next_method(def, ty, at)?;
        Ok(self.add_proc(Proc {
            module: def.module,
            name: def.name.to_string(),
            span: def.span(),
            public: def.item.is_public,
            parametrics: self.program[constructor].parametrics.clone(),
            members,
            state: state
                .into_iter()
                .map(|(_, Field { name, ty, span, .. })| StateElement { name, ty, span })
                .collect(),
            config,
            next,
            explicit_state: true,
            test_only: is_for_tests(def.item),
        }))
    }

    /// A function that calls the constructor and gives its fields in `order`.
    fn reordering_config(
        &mut self,
        constructor: FunctionId,
        order: &[usize],
    ) -> Checked<FunctionId> {
        let original = self.program[constructor].clone();
        let span = original.span;
        let copy = |parameter: &Parameter| Parameter {
            local: self.program.add_local(self.program[parameter.local].clone()),
            ..parameter.clone()
        };
        let parameters: Vec<Parameter> = original.parameters.iter().map(copy).collect();
        let arguments =
            parameters.iter().map(|parameter| self.read_local(parameter.local, span)).collect();
        let call =
            self.emit(ExprKind::Call { function: constructor, arguments }, original.result, span);
        let mut statements = Vec::new();
        let fields = self.unpack(call, order.len(), &mut statements);
        let body =
            self.tuple_after(statements, order.iter().map(|index| fields[*index]).collect(), span)?;
        Ok(self.program.add_function(Function {
            parameters,
            result: self.type_of(body),
            body,
            ..original
        }))
    }

    /// A proc without `next` only connects others.
    fn next_method(&mut self, def: Def<'a>, ty: TypeId, at: Span) -> Checked<FunctionId> {
        let Some(member) = self.impl_member(def, "next") else {
            let (parameters, body) = (self.channel_parameters(ty), self.unit(def.span()));
            let parametrics = self.member_frame(def, Some(ty)).1;
            return Ok(self.add_proc_function(
                def,
                &parametrics,
                &ast::Ident { text: "next".into(), span: def.span() },
                parameters,
                body,
            ));
        };
        if let Entity::Function(next) = self.resolve_item(member, Some(ty), at)?
            && next.takes_self()
            && next.function.params.len() == 1
            && next.function.parametrics.is_empty()
        {
            let function = self.plain_function(next, Some(ty), at)?;
            if self.program[function].result == TypeId::UNIT {
                return Ok(function);
            }
        }
        self.fail(Diagnostic::new(
            codes::INVALID_PROC,
            member.span(),
            "a proc's `next` must be `fn next(self)`, with no result",
        ))
    }

    /// The proc that `new`, or else the first constructor, makes. `None` if there is no constructor.
    pub(super) fn default_proc(&mut self, ty: TypeId, at: Span) -> Checked<Option<ProcId>> {
        let def = self.instances.struct_def(ty).ok_or(Reported)?;
        let mut members: Vec<Def> = self
            .impl_names(def)
            .into_iter()
            .filter_map(|name| self.impl_member(def, name))
            .collect();
        members.retain(|member| {
            matches!(member.item.kind, ItemKind::Function(_)) && member.parametrics().is_empty()
        });
        members.sort_by_key(|member| (member.name.text != "new", member.span().start));
        for member in members {
            if let Entity::Function(callable) = self.resolve_item(member, Some(ty), at)?
                && !callable.takes_self()
            {
                let function = self.plain_function(callable, Some(ty), at)?;
                if self.program[function].result == ty {
                    return self.constructed_proc(function, at).map(Some);
                }
            }
        }
        Ok(None)
    }
}
