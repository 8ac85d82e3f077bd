//! Variables that are never used, and patterns that bind where they seem to compare.
//!
//! In a `match`, a misspelt or unqualified constant is a new variable, which matches everything and
//! goes unused. To offer `_` before its name would silence the one sign of wrong hardware, so that is
//! offered only where the name cannot have been meant as a constant.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes, catalogue::warning, closest};
use dslx_hir::{ModuleId, TypeId, TypeKind};
use dslx_syntax::ast::{self, ItemKind};
use rustc_hash::FxHashMap;

use super::Linter;
use crate::checker::Checker;
use crate::tuning::SHORTEST_MISSPELLING;

/// What to say if a name goes unused.
#[derive(Clone)]
pub(super) enum Remedy {
    Underscore,
    /// `Point { x }` becomes `Point { x: _ }`.
    Wildcard,
    /// It may have been meant to compare, perhaps with the constant or variable of this name.
    Compare(Option<String>),
    /// The name with `_` before it is taken.
    None,
}

impl<'a> Checker<'a> {
    /// Notes a name in a `match` that binds a value of type `ty`, if it is that of a variant or function.
    pub fn note_misleading_binding(&mut self, name: &ast::Ident, ty: TypeId) {
        if !self.reports.policies.contains_key(&name.span.file) {
            return;
        }
        let types = &self.program.types;
        let is_member = match types[ty] {
            TypeKind::Enum(id) => self.instances.variant(id, name.as_str()).is_some(),
            TypeKind::Sum(id) => {
                types[id].variants.iter().any(|variant| variant.name == name.as_str())
            }
            _ => false,
        };
        let function =
            self.visible_item(name).filter(|def| matches!(def.item.kind, ItemKind::Function(_)));
        if !is_member && function.is_none() {
            return;
        }
        let message = format!("`{name}` is a new variable here, so it matches every value");
        let diagnostic = Diagnostic::new(codes::MISLEADING_BINDING, name.span, message);
        let diagnostic = match (types.definition(ty).filter(|_| is_member), function) {
            (Some((module, owner, ..)), _) => match self.prefix_for(module) {
                Some(prefix) => diagnostic.fix(
                    format!("to compare with the member, write `{prefix}{owner}::{name}`"),
                    name.span.before(),
                    format!("{prefix}{owner}::"),
                ),
                None => diagnostic.help(format!("to compare with the member, import `{owner}` and write `{owner}::{name}`")),
            },
            (None, function) => function
                .into_iter()
                .fold(diagnostic, |diagnostic, def| diagnostic.secondary(def.span(), "it hides this function"))
                .help("to compare with a function's result, name that with `const`; to bind, choose another name"),
        };
        self.reports.misleading_bindings.insert(name.span, diagnostic);
    }

    /// What stands before the name of an item of `module`, here. `None` if it is not imported.
    fn prefix_for(&self, module: ModuleId) -> Option<String> {
        if module == self.frame.module {
            return Some(String::new());
        }
        self.modules[self.frame.module].tree.items.iter().find_map(|item| {
            let ItemKind::Import(import) = &item.kind else { return None };
            let is_it =
                import.path.iter().map(ast::Ident::as_str).eq(self.program[module].name.split('.'));
            item.name().filter(|_| is_it).map(|name| format!("{name}::"))
        })
    }
}

impl<'a> Linter<'a, '_> {
    /// For a new name in the pattern of an arm. `hides_arms` if it is all of a pattern that others follow.
    pub(super) fn remedy_in_match(&self, name: &ast::Ident, hides_arms: bool) -> Option<Remedy> {
        let is_capital = name.text.starts_with(|first: char| first.is_ascii_uppercase());
        let items = self.checker.modules[self.checker.frame.module].tree.items.iter();
        let constants = items
            .filter(|item| matches!(item.kind, ItemKind::Const(_)))
            .filter_map(ast::Item::name);
        let constants = constants.map(ast::Ident::as_str);
        let near = constants.clone().find(|later| *later == name.as_str()).or_else(|| {
            let may_be_slip = is_capital || name.text.len() >= SHORTEST_MISSPELLING;
            may_be_slip.then(|| closest(name.as_str(), constants.chain(self.scope.names())))?
        });
        (is_capital || hides_arms || near.is_some())
            .then(|| Remedy::Compare(near.map(str::to_owned)))
    }

    /// Only a name that has been given a type counts, so an uninstantiated function gives no warning.
    pub(super) fn report_unused(&mut self) {
        let unused = self
            .groups
            .iter()
            .filter(|group| !group.used)
            .flat_map(|group| &group.names)
            .filter(|name| !name.text.starts_with('_'));
        let mut types: FxHashMap<Span, Option<TypeId>> =
            unused.clone().map(|name| (name.span, None)).collect();
        if !types.is_empty() {
            for (_, local) in self.checker.program.locals() {
                types.entry(local.span).and_modify(|ty| *ty = Some(local.ty));
            }
        }
        for name in unused {
            let is_constant = self.checker.instances.checked_constants.contains(&name.span);
            let is_checked = is_constant || types[&name.span].is_some_and(|ty| ty != TypeId::TOKEN);
            if !is_checked || !self.checker.warns(warning::UNUSED_DEFINITION, name.span) {
                continue;
            }
            let diagnostic = match self.checker.reports.misleading_bindings.remove(&name.span) {
                Some(mut misleading) => {
                    misleading.code = warning::UNUSED_DEFINITION;
                    misleading
                }
                None => {
                    unused_name(name, self.remedies.get(&name.span).unwrap_or(&Remedy::Underscore))
                }
            };
            self.checker.report(diagnostic);
        }
        for (_, misleading) in std::mem::take(&mut self.checker.reports.misleading_bindings) {
            self.checker.report(misleading);
        }
    }
}

fn unused_name(name: &ast::Ident, remedy: &Remedy) -> Diagnostic {
    let span = name.span;
    let diagnostic =
        Diagnostic::new(warning::UNUSED_DEFINITION, span, format!("`{name}` is never used"));
    match remedy {
        Remedy::Underscore => {
            diagnostic.fix("if that is meant, start its name with `_`", span.before(), "_")
        }
        Remedy::Wildcard => {
            diagnostic.fix("if that is meant, match the field with `_`", span.after(), ": _")
        }
        Remedy::None => {
            diagnostic.help("if that is meant, give it a new name that starts with `_`")
        }
        Remedy::Compare(near) => {
            let diagnostic = diagnostic.label(
                "nothing in scope has this name, so it is a new variable and matches every value",
            );
            match near {
                Some(near) if near != name.as_str() => diagnostic.help(format!("did you mean to compare with `{near}`?")),
                Some(_) => diagnostic.help("to compare with the constant, move its definition above this"),
                None => diagnostic.help("to compare with a constant, write its whole path; only if any value will do, write `_`"),
            }
        }
    }
}
