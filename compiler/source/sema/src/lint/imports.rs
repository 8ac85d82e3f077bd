//! Imports that nothing uses.

use dslx_diag::{Diagnostic, catalogue::sema as codes};
use dslx_syntax::ast::{self, ItemKind};
use dslx_syntax::{TokenKind, tokenize};
use rustc_hash::FxHashSet;

use super::Linter;

/// The names that an `import` or `use` binds.
fn bound_by(item: &ast::Item) -> Vec<&ast::Ident> {
    match &item.kind {
        ItemKind::Import(_) => item.name().into_iter().collect(),
        ItemKind::Use(tree) => {
            tree.leaves().iter().filter_map(|path| path.last().copied()).collect()
        }
        _ => Vec::new(),
    }
}

impl<'a> Linter<'a, '_> {
    pub(super) fn report_unused_imports(&mut self, tree: &'a ast::Module) {
        let imports = tree
            .items
            .iter()
            .flat_map(|item| bound_by(item).into_iter().map(move |name| (item, name)));
        let unused: Vec<_> =
            imports.filter(|(_, name)| !self.used_items.contains(&name.span)).collect();
        if unused.is_empty() {
            return;
        }
        // The linter's walk leaves out traits, enums and the code in attributes, so their words count.
        let mut words = FxHashSet::default();
        for item in &tree.items {
            let is_skipped = matches!(
                item.kind,
                ItemKind::Enum(_)
                    | ItemKind::Trait(_)
                    | ItemKind::ProcAlias(_)
                    | ItemKind::ProcStruct(_)
            );
            let spans = item
                .attributes
                .iter()
                .map(|attribute| attribute.span)
                .chain(is_skipped.then_some(item.span));
            for text in spans.map(|span| tree.source(span)) {
                let tokens = tokenize(text)
                    .filter(|token| matches!(token.kind, TokenKind::Ident | TokenKind::Code));
                words.extend(tokens.flat_map(|token| {
                    text[token.range()].split(|c: char| !c.is_alphanumeric() && c != '_')
                }));
            }
        }
        for (item, name) in unused.into_iter().filter(|(_, name)| !words.contains(name.as_str())) {
            let diagnostic = Diagnostic::new(
                codes::UNUSED_IMPORT,
                name.span,
                format!("`{name}` is imported, but never used"),
            );
            let is_alone = bound_by(item).len() == 1;
            self.checker.report(if is_alone {
                diagnostic.fix("remove it", item.span, "")
            } else {
                diagnostic
            });
        }
    }
}
