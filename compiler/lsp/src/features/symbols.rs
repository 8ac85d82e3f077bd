//! The outline of a document, and the search of all outlines.

use dslx_diag::SourceMap;
use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, OneOf, WorkspaceSymbol,
};

use super::{Answer, Query};
use crate::analysis::Analysis;
use crate::outline::{Kind, Symbol, outline};
use crate::protocol::range_of;
use crate::workspace::Workspace;

const MAX_MATCHES: usize = 1000;

fn is_listed(symbol: &&Symbol) -> bool {
    !matches!(symbol.kind, Kind::Import | Kind::Use | Kind::Parametric)
}

pub fn in_document(
    query: &Query,
    _: DocumentSymbolParams,
) -> Answer<Option<DocumentSymbolResponse>> {
    Ok(Some(tree(query.analysis, query.analysis.outline(query.analysis.root)).into()))
}

fn tree(analysis: &Analysis, symbols: &[Symbol]) -> Vec<DocumentSymbol> {
    // The type has no default, so its retired field has to be named.
    #[allow(deprecated)]
    let node = |symbol: &Symbol| DocumentSymbol {
        name: format!("{}{}", if symbol.kind == Kind::Impl { "impl " } else { "" }, symbol.name),
        kind: symbol.kind.codes().0,
        range: analysis.range(symbol.span),
        selection_range: analysis.range(symbol.name.span),
        children: Some(tree(analysis, &symbol.children)),
        detail: None,
        tags: None,
        deprecated: None,
    };
    symbols.iter().filter(is_listed).map(node).collect()
}

/// The symbols whose names have the letters of `wanted` in order, in either case.
pub fn search(workspace: &Workspace, wanted: &str) -> Vec<WorkspaceSymbol> {
    let matches = |symbol: &Symbol| {
        let mut letters = symbol.name.text.chars();
        symbol.kind != Kind::Impl
            && wanted.chars().all(|next| letters.any(|letter| letter.eq_ignore_ascii_case(&next)))
    };
    let mut found = Vec::new();
    for path in workspace.files() {
        let Some(text) = workspace.text(&path) else { continue };
        let sources = SourceMap::new();
        let file = sources.add("", text);
        for item in outline(file, sources.text(file)).iter().filter(is_listed) {
            let members = item
                .children
                .iter()
                .filter(is_listed)
                .map(|member| (member, Some(item.name.as_str())));
            for (symbol, container) in
                [(item, None)].into_iter().chain(members).filter(|(symbol, _)| matches(symbol))
            {
                let location = Location {
                    uri: workspace.uri(&path),
                    range: range_of(sources.file(file), symbol.name.span),
                };
                found.push(WorkspaceSymbol {
                    name: symbol.name.to_string(),
                    kind: symbol.kind.codes().0,
                    location: OneOf::Left(location),
                    container_name: container.map(str::to_owned),
                    tags: None,
                    data: None,
                });
            }
        }
        if found.len() >= MAX_MATCHES {
            break;
        }
    }
    found
}
