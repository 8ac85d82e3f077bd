//! One pass over a module's syntax, for what does not depend on types.
//!
//! It reaches what checking does not: a parametric function that is never instantiated, and the branch
//! that a `const if` leaves out. So it also reports names that are not defined.

mod bindings;
mod imports;
mod state_writes;
mod style;
mod walk;

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_syntax::ast::{self, ExprKind, ItemKind, PatternKind, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::attributes::is_for_tests;
use crate::checker::Checker;
use crate::expr::{BUILTIN_NAMES, names_in, shorthands_in};
use crate::scope::{Def, Entity, Scope};
use bindings::Remedy;
pub(crate) use walk::Node;

/// The names that one pattern or `const` binds. Using one of them is using the group.
struct Group<'a> {
    names: Vec<&'a ast::Ident>,
    used: bool,
}

struct Linter<'a, 'c> {
    checker: &'c mut Checker<'a>,
    /// For each name, its index in `groups`.
    scope: Scope<'a, usize>,
    groups: Vec<Group<'a>>,
    /// For the names that an underscore would not rightly mend, should they go unused.
    remedies: FxHashMap<Span, Remedy>,
    /// The names of the module's items that are used.
    used_items: FxHashSet<Span>,
    /// The struct whose `impl` is being read.
    owner: Option<Def<'a>>,
    /// Where upstream says nothing of an unused name, saying so would fail a build that it passes.
    reports_unused: bool,
    /// There, `()` is the list of a proc's members, which is worth writing out.
    in_config: bool,
    /// Inside a function or proc that is converted to IR even when tests are not.
    in_design: bool,
    /// Those of the current function.
    fail_labels: FxHashMap<&'a [u8], Span>,
}

impl<'a> Checker<'a> {
    pub fn lint(&mut self, tree: &'a ast::Module) {
        let has_syntax_errors = self.modules[self.frame.module].has_syntax_errors;
        let mut linter = Linter {
            checker: self,
            scope: Scope::default(),
            groups: Vec::new(),
            remedies: FxHashMap::default(),
            used_items: FxHashSet::default(),
            owner: None,
            reports_unused: false,
            in_config: false,
            in_design: false,
            fail_labels: FxHashMap::default(),
        };
        for item in &tree.items {
            linter.in_design = !is_for_tests(item)
                && match &item.kind {
                    ItemKind::Function(function) => function.parametrics.is_empty(),
                    ItemKind::Proc(definition) => definition.parametrics.is_empty(),
                    _ => false,
                };
            linter.scoped(|linter| linter.item(item, tree, true));
        }
        if !has_syntax_errors {
            linter.report_unused();
            linter.report_unused_imports(tree);
        }
    }
}

impl<'a> Linter<'a, '_> {
    fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let (mark, reports_unused) = (self.scope.mark(), self.reports_unused);
        work(self);
        self.scope.truncate(mark);
        self.reports_unused = reports_unused;
    }

    fn bind(&mut self, names: Vec<&'a ast::Ident>, may_go_unused: bool) {
        let _ = self.checker.refuse_repeats(names.iter().copied());
        for name in &names {
            self.checker.note_name(name.span, name.span, &Entity::Broken);
            // With an underscore, it would hide another variable.
            if !may_go_unused
                && self.reports_unused
                && self.scope.get(&format!("_{name}")).is_some()
            {
                self.remedies.entry(name.span).or_insert(Remedy::None);
            }
            self.scope.bind(name, self.groups.len());
        }
        self.groups.push(Group { names, used: may_go_unused || !self.reports_unused });
    }

    fn item(&mut self, item: &'a ast::Item, tree: &'a ast::Module, is_top_level: bool) {
        match &item.kind {
            ItemKind::Const(constant) => {
                self.checker.lint_constant_name(&constant.name);
                self.all(constant.ty.iter().map(Node::Type).chain([Node::Expr(&constant.value)]));
            }
            ItemKind::TypeAlias(alias) => self.visit(Node::Type(&alias.ty)),
            ItemKind::ConstAssert(assertion) => self.visit(Node::Expr(&assertion.condition)),
            ItemKind::Member(member) => self.visit(Node::Type(&member.ty)),
            ItemKind::Struct(definition) | ItemKind::ProcStruct(definition) => {
                self.parametrics(&definition.parametrics);
                for field in &definition.fields {
                    if matches!(item.kind, ItemKind::Struct(_)) {
                        self.checker.lint_field_name(&field.name);
                    }
                    self.visit(Node::Type(&field.ty));
                }
            }
            ItemKind::Function(function) => {
                if is_top_level {
                    self.checker.lint_function_name(item, &function.name);
                    self.reports_unused = ["test", "quickcheck", "fuzz_test"]
                        .iter()
                        .all(|name| item.attribute(name).is_none());
                }
                self.function(function, tree);
            }
            ItemKind::Proc(definition) => self.proc(definition, tree),
            ItemKind::Impl(block) => {
                self.owner = self.checker.visible_item(&block.target.segments[0]);
                let parametrics = self.owner.map_or(&[][..], Def::parametrics);
                self.bind(parametrics.iter().map(|parametric| &parametric.name).collect(), true);
                block
                    .items
                    .iter()
                    .for_each(|member| self.scoped(|linter| linter.item(member, tree, false)));
                self.owner = None;
            }
            ItemKind::Import(_)
            | ItemKind::Use(_)
            | ItemKind::Enum(_)
            | ItemKind::ProcAlias(_)
            | ItemKind::Trait(_) => {}
        }
    }

    fn proc(&mut self, definition: &'a ast::Proc, tree: &'a ast::Module) {
        self.parametrics(&definition.parametrics);
        let (functions, others): (Vec<_>, Vec<_>) =
            definition.items.iter().partition(|item| matches!(item.kind, ItemKind::Function(_)));
        for item in others {
            self.item(item, tree, false);
            self.bind(
                item.name()
                    .filter(|_| !matches!(item.kind, ItemKind::Member(_)))
                    .into_iter()
                    .collect(),
                true,
            );
        }
        for item in functions {
            self.scoped(|linter| {
                if item.name().is_some_and(|name| name.text == "next") {
                    linter.bind(definition.members().map(|member| &member.name).collect(), true);
                }
                linter.reports_unused = true;
                linter.in_config = item.name().is_some_and(|name| name.text == "config");
                linter.item(item, tree, false);
                linter.in_config = false;
            });
        }
    }

    fn parametrics(&mut self, parametrics: &'a [ast::Parametric]) {
        for parametric in parametrics {
            let mut inherited = self.owner.into_iter().flat_map(Def::parametrics);
            if let Some(hidden) = inherited.find(|other| other.name.text == parametric.name.text) {
                let message = format!(
                    "`{}` hides the parametric of the same name of its type",
                    parametric.name
                );
                self.checker.report(
                    Diagnostic::new(codes::HIDDEN_PARAMETRIC, parametric.name.span, message)
                        .secondary(hidden.name.span, "this is the other, and the two may differ")
                        .help("remove it to use the type's, or give it another name"),
                );
            }
            self.all(
                [Node::Type(&parametric.ty)]
                    .into_iter()
                    .chain(parametric.default.as_ref().map(Node::from)),
            );
            self.bind(vec![&parametric.name], true);
        }
    }

    fn function(&mut self, function: &'a ast::Function, tree: &'a ast::Module) {
        self.fail_labels.clear();
        self.parametrics(&function.parametrics);
        let _ =
            self.checker.refuse_repeats(function.params.iter().map(|parameter| &parameter.name));
        for parameter in &function.params {
            self.visit(Node::Type(&parameter.ty));
            self.bind(vec![&parameter.name], true);
        }
        self.all(function.return_type.as_ref().map(Node::Type));
        self.all(tree.body(function).map(|body| Node::Block(&body.block)));
    }

    fn all(&mut self, nodes: impl IntoIterator<Item = Node<'a>>) {
        nodes.into_iter().for_each(|node| self.visit(node));
    }

    fn parts(&mut self, node: Node<'a>) {
        node.for_each_part(&mut |part| self.visit(part));
    }

    fn visit(&mut self, node: Node<'a>) {
        match node {
            Node::Expr(expr) => self.expr(expr),
            Node::Block(block) => {
                self.checker.lint_statements(block);
                if !self.in_config {
                    self.checker.lint_block_result(block);
                }
                self.scoped(|linter| linter.parts(node));
            }
            Node::Path(path) => {
                let name = &path.segments[0];
                if !self.mark_used(name) && !BUILTIN_NAMES.contains(&name.as_str()) {
                    let _ = self.checker.unknown_name::<()>(name, self.scope.names().collect());
                }
                if self.scope.get(name.as_str()).is_none() {
                    self.item_use(path);
                }
                self.parts(node);
            }
            Node::Statement(statement) => {
                self.parts(node);
                match statement {
                    Statement::Let(binding) => self.bind(names_in(&binding.pattern), false),
                    Statement::TypeAlias(alias) => self.bind(vec![&alias.name], true),
                    Statement::Const(constant) => {
                        self.checker.lint_constant_name(&constant.name);
                        self.bind(vec![&constant.name], false);
                    }
                    Statement::ConstAssert(_) | Statement::Expr(_) => {}
                }
            }
            Node::Type(ast::Type { kind: ast::TypeKind::Path(path), .. })
                if self.names_no_type(path) =>
            {
                let _ = self.checker.named_type(path);
            }
            Node::Pattern(ast::Pattern { kind: PatternKind::Struct { fields, .. }, .. }) => {
                self.checker.note_field_labels(
                    fields.iter().map(|field| (field.name.span, field.pattern.span)),
                );
                self.parts(node);
            }
            Node::Pattern(ast::Pattern { kind: PatternKind::Shorthand(name), .. }) => {
                self.remedies.insert(name.span, Remedy::Wildcard);
            }
            Node::Type(_) | Node::Pattern(_) => self.parts(node),
        }
    }

    fn names_no_type(&self, path: &ast::Path) -> bool {
        let name = path
            .as_ident()
            .filter(|name| self.scope.get(name.as_str()).is_none() && self.owner.is_none());
        name.and_then(|name| self.checker.visible_item(name)).is_some_and(|def| {
            matches!(
                def.item.kind,
                ItemKind::Const(_) | ItemKind::Function(_) | ItemKind::Import(_)
            )
        })
    }

    /// Looks at the item of this module, or of an imported one, that a path names.
    fn item_use(&mut self, path: &ast::Path) {
        let Some(mut def) = self.checker.visible_item(&path.segments[0]) else { return };
        if let (ItemKind::Import(_), Some(name)) = (&def.item.kind, path.segments.get(1)) {
            let Ok(Entity::Module(module)) = self.checker.resolve_import(def) else { return };
            let Ok(member) = self.checker.public_item(module, name) else { return };
            def = member;
        }
        let is_test_only =
            ["cfg", "test_proc"].iter().any(|name| def.item.attribute(name).is_some());
        if self.in_design && is_test_only && !matches!(def.item.kind, ItemKind::Import(_)) {
            let message = format!("`{}` is only for tests, but this is not a test", def.name);
            self.checker.report(
                Diagnostic::new(codes::TEST_ONLY_ITEM, path.span, message)
                    .secondary(def.span(), "it is defined here")
                    .help("if only tests use this code, mark it `#[cfg(test)]` too"),
            );
        }
    }

    /// Whether the name is defined.
    fn mark_used(&mut self, name: &ast::Ident) -> bool {
        let Some(binding) = self.scope.get(name.as_str()) else {
            let member =
                self.owner.and_then(|owner| self.checker.impl_member(owner, name.as_str()));
            let item = self.checker.visible_item(name).or(member);
            self.used_items.extend(item.map(Def::span));
            return item
                .inspect(|item| self.checker.note_name(name.span, item.span(), &Entity::Broken))
                .is_some();
        };
        self.groups[binding.meaning].used = true;
        self.checker.note_name(name.span, binding.name.span, &Entity::Broken);
        true
    }

    fn expr(&mut self, expr: &'a ast::Expr) {
        self.checker.lint_expr(expr);
        match &expr.kind {
            ExprKind::Match(matching) => {
                self.expr(&matching.subject);
                let _ = self.checker.refuse_repeated_arms(&matching.arms);
                for (index, arm) in matching.arms.iter().enumerate() {
                    self.scoped(|linter| linter.arm(arm, index + 1 == matching.arms.len()));
                }
            }
            ExprKind::For(for_loop) => {
                self.all(
                    for_loop
                        .ty
                        .iter()
                        .map(Node::Type)
                        .chain([Node::Pattern(&for_loop.pattern)])
                        .chain([&for_loop.iterable, &for_loop.init].map(Node::Expr)),
                );
                self.scoped(|linter| {
                    linter.bind(names_in(&for_loop.pattern), false);
                    linter.reports_unused &= for_loop.kind == ast::ForKind::Plain;
                    linter.visit(Node::Block(&for_loop.body));
                });
            }
            ExprKind::Lambda(lambda) => self.scoped(|linter| {
                linter.reports_unused = false;
                linter.bind(lambda.params.iter().map(|parameter| &parameter.name).collect(), true);
                let outer_labels = std::mem::take(&mut linter.fail_labels);
                linter.parts(Node::Expr(expr));
                linter.fail_labels = outer_labels;
            }),
            ExprKind::Struct(literal) => {
                self.checker.note_field_labels(
                    literal.fields.iter().map(|field| (field.name.span, field.value.span)),
                );
                self.parts(Node::Expr(expr));
            }
            ExprKind::Macro(call) => {
                let _ = self.checker.check_macro_spelling(call, expr.span);
                if call.name.text == "fail!" {
                    self.fail_label(call);
                }
                self.parts(Node::Expr(expr));
            }
            _ => self.parts(Node::Expr(expr)),
        }
    }

    fn arm(&mut self, arm: &'a ast::Arm, is_last: bool) {
        self.all(arm.patterns.iter().map(Node::Pattern));
        let shorthands: Vec<Span> = arm.patterns.iter().flat_map(shorthands_in).collect();
        let mut names: Vec<_> = arm.patterns.iter().flat_map(names_in).collect();
        names.retain(|name| shorthands.contains(&name.span) || !self.mark_used(name));
        for name in names.iter().filter(|name| !shorthands.contains(&name.span)) {
            let hides_arms = !is_last && arm.guard.is_none() && arm.patterns[0].span == name.span;
            self.remedies
                .extend(self.remedy_in_match(name, hides_arms).map(|remedy| (name.span, remedy)));
        }
        if arm.patterns.len() > 1 && self.checker.refuse_names_in_alternatives(&names).is_err() {
            return;
        }
        self.bind(names, false);
        if let Some(guard) = &arm.guard {
            self.checker.require_feature("match_guards", "a guard on an arm", guard.span);
            self.expr(guard);
        }
        self.expr(&arm.value);
    }

    fn fail_label(&mut self, call: &'a ast::Macro) {
        let Some(ast::Expr { kind: ExprKind::String(label), span, .. }) = call.args.first() else {
            return;
        };
        if let Some(first) = self.fail_labels.insert(label, *span) {
            let diagnostic = Diagnostic::new(
                codes::INVALID_LABEL,
                *span,
                "each `fail!` in a function needs a label of its own",
            );
            self.checker.report(diagnostic.secondary(first, "it is first used here"));
        }
    }
}
