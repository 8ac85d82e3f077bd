//! Instances of functions and methods.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, Function, FunctionId, LocalId, Parameter, Parametric, TypeId};
use dslx_syntax::ast;

use crate::attributes::is_for_tests;
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::expr::Want;
use crate::scope::{Callable, Context, Def, Entity, Frame};

impl Callable<'_> {
    pub fn takes_self(&self) -> bool {
        self.function.params.first().is_some_and(|parameter| parameter.name.text == "self")
    }
}

impl<'a> Checker<'a> {
    /// The instance of a function that has no parametrics of its own.
    pub fn plain_function(
        &mut self,
        callable: Callable<'a>,
        owner: Option<TypeId>,
        at: Span,
    ) -> Checked<FunctionId> {
        self.function_instance(callable, owner, Vec::new(), at)
    }

    pub fn function_instance(
        &mut self,
        callable: Callable<'a>,
        owner: Option<TypeId>,
        own: Vec<Parametric>,
        at: Span,
    ) -> Checked<FunctionId> {
        let def = callable.def;
        let key = (def.span(), owner, own);
        if let Some(known) = self.instances.functions.get(&key) {
            return *known;
        }
        let (mut frame, mut parametrics) = self.member_frame(def, owner);
        for (declared, parametric) in def.parametrics().iter().zip(&key.2) {
            frame.scope.bind(&declared.name, Entity::of_argument(&parametric.argument));
        }
        parametrics.extend_from_slice(&key.2);
        let excuses = self.reach.excuses;
        let result = self.enter_item(def, &parametrics, at, |checker| {
            checker.check_function(callable, frame, &parametrics)
        });
        if self.reach.excuses == excuses {
            self.instances.functions.insert(key, result);
        }
        result
    }

    fn check_function(
        &mut self,
        callable: Callable<'a>,
        mut frame: Frame<'a>,
        parametrics: &[Parametric],
    ) -> Checked<FunctionId> {
        let Callable { def, function, .. } = callable;
        let owner = frame.owner.and_then(|owner| self.instances.struct_def(owner));
        self.within(&mut frame, |checker| {
            let mut declared = &function.params[..];
            let mut parameters = Vec::new();
            if let Some(ty) = checker.frame.owner.filter(|_| owner.is_some_and(Def::is_proc_struct))
            {
                checker.frame.context =
                    if callable.takes_self() { Context::Next } else { Context::Config };
                if callable.takes_self() {
                    parameters = checker.bind_proc_self(&declared[0].name, ty);
                    declared = &declared[1..];
                }
            }
            if owner.is_none() && def.item.attribute("test").is_some() {
                checker.frame.context = Context::Test;
            }
            let declared = checker.bind_parameters(declared);
            let result = function
                .return_type
                .as_ref()
                .map_or(Ok(TypeId::UNIT), |annotation| checker.resolve_type(annotation));
            let want = result.map(|ty| match &function.return_type {
                Some(annotation) => {
                    Want::because(ty, annotation.span, "expected because of this return type")
                }
                None => Want::because(ty, def.span(), "this function has no return type"),
            });
            let body = want.and_then(|want| checker.check_body(function, want));
            parameters.extend(declared?);
            let body = checker.or_broken(body, result?, def.span());
            let instance = Function {
                owner: owner.map(|owner| owner.name.to_string()),
                result_sv_type: function
                    .return_type
                    .as_ref()
                    .and_then(|annotation| checker.sv_type_of(annotation, checker.type_of(body))),
                extern_verilog: checker.string_attribute(&def.item.attributes, "extern_verilog"),
                test_only: is_for_tests(def.item)
                    || owner.is_some_and(|owner| is_for_tests(owner.item)),
                ..checker.function_of(def, parametrics, parameters, body)
            };
            let id = checker.program.add_function(instance);
            checker.note_function(def.span(), id);
            Ok(id)
        })
    }

    /// A function with the name of `def`, and nothing special about it.
    pub(super) fn function_of(
        &self,
        def: Def<'a>,
        parametrics: &[Parametric],
        parameters: Vec<Parameter>,
        body: ExprId,
    ) -> Function {
        Function {
            module: def.module,
            name: def.name.to_string(),
            owner: None,
            span: def.span(),
            public: def.item.is_public,
            parametrics: parametrics.to_vec(),
            parameters,
            result: self.type_of(body),
            result_sv_type: None,
            body,
            effects: self.facts(body).effects,
            extern_verilog: None,
            test_only: is_for_tests(def.item),
        }
    }

    pub(super) fn bind_parameters(
        &mut self,
        parameters: &'a [ast::Field],
    ) -> Checked<Vec<Parameter>> {
        let unique = self.refuse_repeats(parameters.iter().map(|parameter| &parameter.name));
        let bound = check_all(parameters.iter().map(|parameter| {
            let checked = self.resolve_type(&parameter.ty).map(|ty| Parameter {
                local: self.new_local(parameter.name.as_str(), ty, parameter.name.span),
                sv_type: self.sv_type_of(&parameter.ty, ty),
            });
            self.bind(
                &parameter.name,
                checked.as_ref().map_or(Entity::Broken, |checked| Entity::Local(checked.local)),
            );
            checked
        }));
        unique.and(bound)
    }

    pub(super) fn check_body(
        &mut self,
        function: &'a ast::Function,
        want: Want,
    ) -> Checked<ExprId> {
        let Some(body) = self.modules[self.frame.module].tree.body(function) else {
            return self.error(
                codes::WRONG_KIND_OF_NAME,
                function.name.span,
                format!("`{}` has no body", function.name),
            );
        };
        body.diagnostics.iter().for_each(|diagnostic| self.report(diagnostic.clone()));
        if body.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Reported);
        }
        let draft = self.draft_block(&body.block, Some(want))?;
        self.finish(draft, want)
    }

    pub fn parameter_locals(&self, function: FunctionId) -> Vec<LocalId> {
        self.program[function].parameters.iter().map(|parameter| parameter.local).collect()
    }
}
