//! Loads modules, and indexes the names that they declare.

use cranelift_entity::PrimaryMap;
use dslx_diag::catalogue::syntax::{SYNTAX_LIMIT, UNCLOSED_DELIMITER};
use dslx_diag::{Diagnostic, FileId, Span, catalogue::sema as codes};
use dslx_hir::{Module, ModuleId};
use dslx_syntax::ast::{self, ItemKind};
use rustc_hash::FxHashMap;

use crate::checker::{Checked, Checker, Reported};
use crate::limits::exceeded;
use crate::report::{defined_twice, starts_within};
use crate::scope::{Def, Entity};

#[derive(Default)]
pub(crate) struct Modules<'a> {
    indexes: PrimaryMap<ModuleId, ModuleIndex<'a>>,
    by_path: FxHashMap<String, Checked<ModuleId>>,
    /// The imports being loaded, outermost first.
    loading: Vec<(String, Span)>,
}

pub(crate) struct ModuleIndex<'a> {
    pub tree: &'a ast::Module,
    pub names: FxHashMap<&'a str, Def<'a>>,
    /// The members of the `impl` of each struct, by the struct's name.
    pub impls: FxHashMap<&'a str, FxHashMap<&'a str, Def<'a>>>,
    /// The full path of each name that a `use` binds.
    used_paths: FxHashMap<&'a str, Vec<&'a ast::Ident>>,
    pub has_syntax_errors: bool,
    /// A syntax error may have swallowed a declaration, so a missing name may be no more than its echo.
    pub may_lack_items: bool,
}

impl<'a> std::ops::Index<ModuleId> for Modules<'a> {
    type Output = ModuleIndex<'a>;

    fn index(&self, id: ModuleId) -> &ModuleIndex<'a> {
        &self.indexes[id]
    }
}

fn dotted<'a>(path: impl IntoIterator<Item = &'a ast::Ident>) -> String {
    path.into_iter().map(ast::Ident::as_str).collect::<Vec<_>>().join(".")
}

fn is_confined_to_a_body(error: &Diagnostic, items: &[ast::Item]) -> bool {
    let Some(span) =
        error.span().filter(|_| ![UNCLOSED_DELIMITER, SYNTAX_LIMIT].contains(&error.code))
    else {
        return false;
    };
    items.iter().any(|item| match &item.kind {
        ItemKind::Function(function) => {
            function.body.as_ref().is_some_and(|body| starts_within(span, body.span))
        }
        ItemKind::Impl(block) => is_confined_to_a_body(error, &block.items),
        ItemKind::Proc(proc) => is_confined_to_a_body(error, &proc.items),
        _ => false,
    })
}

impl<'a> Checker<'a> {
    pub fn parse(&mut self, file: FileId, lazy_bodies: bool) -> (&'a ast::Module, Vec<Diagnostic>) {
        let options = dslx_syntax::Options {
            lazy_bodies,
            max_nesting: self.options.limits.max_nesting_depth,
        };
        let parsed = dslx_syntax::parse(file, self.sources.file(file).shared_text(), options);
        (self.arenas.trees.alloc(parsed.module), parsed.diagnostics)
    }

    pub fn add_module(
        &mut self,
        name: &str,
        tree: &'a ast::Module,
        syntax_diagnostics: Vec<Diagnostic>,
    ) -> ModuleId {
        let module = self.program.add_module(Module {
            name: name.to_owned(),
            file: tree.file,
            items: Vec::new(),
            tests: Vec::new(),
            fuzz_domains: Vec::new(),
        });
        let mut index = ModuleIndex {
            tree,
            names: FxHashMap::with_capacity_and_hasher(tree.items.len(), Default::default()),
            impls: FxHashMap::default(),
            used_paths: FxHashMap::default(),
            has_syntax_errors: syntax_diagnostics.iter().any(Diagnostic::is_error),
            may_lack_items: syntax_diagnostics
                .iter()
                .any(|found| found.is_error() && !is_confined_to_a_body(found, &tree.items)),
        };
        syntax_diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
        for item in &tree.items {
            match &item.kind {
                ItemKind::Use(tree) => {
                    for path in tree.leaves() {
                        let name = path[path.len() - 1];
                        self.declare(&mut index.names, Def { module, item, name });
                        index.used_paths.entry(name.as_str()).or_insert(path);
                    }
                }
                ItemKind::Impl(block) => {
                    let members = index.impls.entry(block.target.segments[0].as_str()).or_default();
                    for (item, name) in
                        block.items.iter().filter_map(|item| Some((item, item.name()?)))
                    {
                        self.declare(members, Def { module, item, name });
                    }
                }
                _ => item
                    .name()
                    .into_iter()
                    .for_each(|name| self.declare(&mut index.names, Def { module, item, name })),
            }
        }
        for item in tree.items.iter().filter(|item| matches!(item.kind, ItemKind::Struct(_))) {
            if let Some((text, attribute)) = self
                .string_attribute(&item.attributes, "fuzz_domain")
                .zip(item.attribute("fuzz_domain"))
            {
                let name = self
                    .arenas
                    .names
                    .alloc(ast::Ident { text: text.into(), span: attribute.args[0].span });
                self.declare(&mut index.names, Def { module, item, name });
            }
        }
        self.modules.indexes.push(index)
    }

    fn declare(&mut self, names: &mut FxHashMap<&'a str, Def<'a>>, def: Def<'a>) {
        let first = names.entry(def.name.as_str()).or_insert(def).span();
        if first != def.span() {
            self.report(defined_twice(def.name.as_str(), def.span(), first));
        }
    }

    /// Loads all that a module imports, so that missing files and cycles show even if nothing is used.
    pub fn load_imports(&mut self, module: ModuleId) {
        for item in &self.modules[module].tree.items {
            match &item.kind {
                ItemKind::Import(import) => {
                    let span = import.path[0].span.to(import.path[import.path.len() - 1].span);
                    let _ = self.require_module(&dotted(&import.path), span);
                }
                ItemKind::Use(tree) => {
                    for path in tree.leaves() {
                        let _ = self.used_module(&path);
                    }
                }
                _ => {}
            }
        }
    }

    /// What an `import`, or one name of a `use`, stands for.
    pub fn resolve_import(&mut self, def: Def<'a>) -> Checked<Entity<'a>> {
        if let ItemKind::Import(import) = &def.item.kind {
            return self.require_module(&dotted(&import.path), def.item.span).map(Entity::Module);
        }
        let path = self.modules[def.module].used_paths[def.name.as_str()].clone();
        match self.used_module(&path)? {
            (module, Some(member)) => self.module_member(module, member),
            (module, None) => Ok(Entity::Module(module)),
        }
    }

    /// `use a::b::c` names the module `a.b.c` if there is one, and otherwise the member `c` of `a.b`.
    fn used_module(
        &mut self,
        path: &[&'a ast::Ident],
    ) -> Checked<(ModuleId, Option<&'a ast::Ident>)> {
        let (last, parent) = path.split_last().ok_or(Reported)?;
        let span = path[0].span.to(last.span);
        let whole = dotted(path.iter().copied());
        if parent.is_empty() {
            return Ok((self.require_module(&whole, span)?, None));
        }
        match self.find_module(&whole, span) {
            Ok(module) => Ok((module?, None)),
            Err(_) => Ok((self.require_module(&dotted(parent.iter().copied()), span)?, Some(last))),
        }
    }

    fn require_module(&mut self, path: &str, span: Span) -> Checked<ModuleId> {
        self.find_module(path, span).unwrap_or_else(|cause| {
            self.modules.by_path.insert(path.to_owned(), Err(Reported));
            self.fail(
                Diagnostic::new(codes::MODULE_NOT_FOUND, span, format!("cannot import `{path}`"))
                    .note(cause),
            )
        })
    }

    /// The outer error is the loader's, and has not been reported.
    fn find_module(&mut self, path: &str, span: Span) -> Result<Checked<ModuleId>, String> {
        if let Some(&known) = self.modules.by_path.get(path) {
            return Ok(known);
        }
        if let Some(start) = self.modules.loading.iter().position(|(loading, _)| loading == path) {
            let diagnostic =
                Diagnostic::new(codes::IMPORT_CYCLE, span, format!("`{path}` imports itself"));
            let steps = self.modules.loading[start..].iter().rev();
            let diagnostic = steps.fold(diagnostic, |diagnostic, (path, span)| {
                diagnostic.note_at(*span, format!("`{path}` is imported here"))
            });
            return Ok(
                self.fail(diagnostic.help("move what the modules share into a module of its own"))
            );
        }
        let limit = self.options.limits.max_instantiation_depth;
        if self.modules.loading.len() >= limit as usize {
            return Ok(self.stop(exceeded(
                span,
                "imports nest too deeply".to_owned(),
                "max_instantiation_depth",
                limit.into(),
            )));
        }
        let import = self.loader.load(path, self.sources)?;
        let (tree, diagnostics) = self.parse(import.file, true);
        let module = self.add_module(path, tree, diagnostics);
        if !import.trusted {
            self.modules.loading.push((path.to_owned(), span));
            self.load_imports(module);
            self.modules.loading.pop();
        }
        let result =
            if self.modules[module].has_syntax_errors { Err(Reported) } else { Ok(module) };
        self.modules.by_path.insert(path.to_owned(), result);
        Ok(result)
    }
}
