//! Checks a whole module, and lists its items and tests.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{
    Direction, FunctionId, Item, ItemKind, ModuleId, Proc, ProcId, Test, TestKind, TypeId, TypeKind,
};
use dslx_syntax::ast;

use crate::Root;
use crate::checker::{Checked, Checker};
use crate::scope::{Def, Entity, Frame};

impl<'a> Checker<'a> {
    pub fn check_root(&mut self, root: &Root) -> ModuleId {
        let (tree, diagnostics) = self.parse(root.file, false);
        self.apply_module_attributes(tree);
        let errors: Vec<Span> = diagnostics
            .iter()
            .filter(|found| found.is_error())
            .filter_map(Diagnostic::span)
            .collect();
        let module = self.add_module(&root.name, tree, diagnostics);
        self.reports.mute_echoes(&tree.items, &errors);
        self.load_imports(module);
        self.frame = Frame::new(module);
        for item in &tree.items {
            self.check_item_attributes(item);
            // Each item stands alone, and has reported its own faults.
            let _ = match (&item.kind, item.name()) {
                (ast::ItemKind::ConstAssert(assertion), _) => self.const_assert(assertion),
                (ast::ItemKind::Impl(block), _) => self.check_impl(block),
                (ast::ItemKind::Use(tree), _) => tree
                    .leaves()
                    .iter()
                    .flat_map(|path| path.last())
                    .try_for_each(|name| self.resolve_name(name).map(drop)),
                (_, Some(name)) => self.list_item(Def { module, item, name }),
                (_, None) => Ok(()),
            };
        }
        for top in &self.options.tops {
            let _ = self.instantiate_top(module, top);
        }
        self.lint(tree);
        module
    }

    fn list_item(&mut self, def: Def<'a>) -> Checked<()> {
        let entity = self.resolve_item(def, None, def.span())?;
        self.note_name(def.span(), def.span(), &entity);
        let has_defaults = def.parametrics().iter().all(|parametric| parametric.default.is_some());
        let kind = match entity.settled().clone() {
            Entity::Proc(_, None) if has_defaults && def.item.attribute("test_proc").is_some() => {
                let parametrics =
                    self.bind_parametrics(&mut Frame::new(def.module), def, &[], &[], def.span())?;
                ItemKind::Proc(self.proc_instance(def, parametrics, def.span())?)
            }
            _ if !def.parametrics().is_empty() => {
                self.refuse_repeats(def.parametrics().iter().map(|parametric| &parametric.name))?;
                self.refuse_repeated_variants(def)?;
                ItemKind::Parametric
            }
            Entity::Generic(_) => ItemKind::Parametric,
            Entity::Function(callable) => {
                ItemKind::Function(self.plain_function(callable, None, def.span())?)
            }
            Entity::Constant(ty, value) => ItemKind::Constant { ty, value },
            Entity::Proc(target, parametrics) => {
                let proc = self.proc_instance(
                    target,
                    parametrics.as_deref().unwrap_or_default().to_vec(),
                    def.span(),
                )?;
                ItemKind::Proc(self.under_name(proc, def))
            }
            Entity::Type(ty) if self.is_proc_type(ty) => match self.default_proc(ty, def.span())? {
                Some(proc) => ItemKind::Proc(self.under_name(proc, def)),
                None => ItemKind::Type(ty),
            },
            Entity::Type(ty) => ItemKind::Type(ty),
            Entity::Alias(ty, _) => {
                let through = if let ast::ItemKind::TypeAlias(alias) = &def.item.kind {
                    self.alias_in(&alias.ty)
                } else {
                    None
                };
                ItemKind::Alias {
                    ty,
                    through,
                    sv_type: self.string_attribute(&def.item.attributes, "sv_type"),
                }
            }
            _ => return Ok(()),
        };
        let test = self.check_fuzz_test(def, &kind).and(self.test_of(def, &kind));
        let (name, span) = (def.name.to_string(), def.span());
        let module = self.program.module_mut(def.module);
        module.items.push(Item { name: name.clone(), span, public: def.item.is_public, kind });
        module.tests.extend(test?.map(|kind| Test { name, span, kind }));
        Ok(())
    }

    /// A proc alias is a top of its own, under the alias's name.
    fn under_name(&mut self, proc: ProcId, def: Def<'a>) -> ProcId {
        if self.program[proc].span == def.span() {
            return proc;
        }
        let (name, public) = (def.name.to_string(), def.item.is_public);
        self.program.add_proc(Proc {
            module: def.module,
            name,
            span: def.span(),
            public,
            parametrics: Vec::new(),
            ..self.program[proc].clone()
        })
    }

    fn check_impl(&mut self, block: &'a ast::Impl) -> Checked<()> {
        let target = &block.target;
        let entity = self.resolve_path(target)?;
        let Some(def) = self.struct_def_of(&entity).filter(|def| {
            target.segments.len() == 1
                && def.name.text == target.segments[0].text
                && def.module == self.frame.module
        }) else {
            return self.error(
                codes::WRONG_KIND_OF_NAME,
                target.span,
                "an `impl` must name a struct, sum type or proc that this module defines",
            );
        };
        let declared: Vec<&str> =
            def.parametrics().iter().map(|parametric| parametric.name.as_str()).collect();
        let written: Vec<&str> =
            target.args.iter().map(|argument| self.sources.snippet(argument.span())).collect();
        if !declared.starts_with(&written) {
            let diagnostic = Diagnostic::new(
                codes::WRONG_PARAMETRICS,
                target.span,
                "an `impl` must repeat the names of its struct's parametrics",
            );
            let parametrics = if declared.is_empty() {
                String::new()
            } else {
                format!("<{}>", declared.join(", "))
            };
            return self.fail(diagnostic.fix(
                "write them as they are declared",
                target.span,
                format!("{}{parametrics}", def.name),
            ));
        }
        for (item, name) in block.items.iter().filter_map(|item| Some((item, item.name()?))) {
            self.check_item_attributes(item);
            if let Some(attribute) =
                ["test", "quickcheck", "fuzz_test"].iter().find_map(|name| item.attribute(name))
            {
                self.report(Diagnostic::new(
                    codes::INVALID_TEST,
                    attribute.span,
                    "a test cannot stand in an `impl`",
                ));
            }
            let Some(owner) = entity.as_type() else { continue };
            let member = Def { module: def.module, item, name };
            if let Ok(Entity::Function(callable)) =
                self.resolve_item(member, Some(owner), name.span)
                && member.parametrics().is_empty()
            {
                let _ = self.plain_function(callable, Some(owner), name.span);
            }
        }
        Ok(())
    }

    fn test_of(&mut self, def: Def<'a>, kind: &ItemKind) -> Checked<Option<TestKind>> {
        let Some(attribute) =
            ["test", "test_proc", "quickcheck"].iter().find_map(|name| def.item.attribute(name))
        else {
            return Ok(None);
        };
        let requirement = match (kind, attribute.name.as_str()) {
            (ItemKind::Parametric, _) => "a test cannot have parametrics",
            (ItemKind::Function(function), "test") => {
                let instance = &self.program[*function];
                if instance.parameters.is_empty()
                    && instance.result == TypeId::UNIT
                    && attribute.args.is_empty()
                {
                    return self.test_function(def, *function).map(Some);
                }
                "a `#[test]` takes no arguments and gives no result"
            }
            (ItemKind::Function(function), "quickcheck") => {
                if self.program[*function].result == TypeId::BOOL {
                    return Ok(Some(TestKind::Quickcheck {
                        function: *function,
                        cases: self.quickcheck_cases(attribute)?,
                    }));
                }
                "a `#[quickcheck]` function must give a `bool`"
            }
            (ItemKind::Proc(proc), "test" | "test_proc") => {
                if self.takes_only_terminator(self.program[*proc].config) {
                    return Ok(Some(TestKind::Proc {
                        proc: *proc,
                        expected_fail_label: self.expected_fail_label(attribute)?,
                    }));
                }
                "a test proc is configured with one `chan<bool> out`, on which it sends its verdict"
            }
            (ItemKind::Type(_), _) if def.is_proc_struct() => "a test proc needs a constructor",
            // The attribute itself has been refused.
            _ => return Ok(None),
        };
        self.fail(
            Diagnostic::new(codes::INVALID_TEST, def.span(), requirement)
                .secondary(attribute.span, "it is marked as a test here"),
        )
    }

    fn takes_only_terminator(&self, config: FunctionId) -> bool {
        let terminator = TypeKind::Channel { payload: TypeId::BOOL, direction: Direction::Out };
        matches!(self.parameter_locals(config)[..], [only] if self.program[self.program[only].ty] == terminator)
    }
}
