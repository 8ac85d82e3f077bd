//! The outline of a document, and the search of all outlines.

use dslx_diag::SourceMap;
use serde_json::{Value, json};

use super::{Answer, Query};
use crate::analysis::Analysis;
use crate::outline::{Kind, Symbol, outline};
use crate::protocol::{Location, Range};
use crate::workspace::Workspace;

const MAX_MATCHES: usize = 1000;

fn is_listed(symbol: &&Symbol) -> bool {
    !matches!(symbol.kind, Kind::Import | Kind::Use | Kind::Parametric)
}

pub fn in_document(query: &Query) -> Answer {
    Ok(tree(query.analysis, query.analysis.outline(query.analysis.root)))
}

fn tree(analysis: &Analysis, symbols: &[Symbol]) -> Value {
    let node = |symbol: &Symbol| {
        json!({
            "name": format!("{}{}", if symbol.kind == Kind::Impl { "impl " } else { "" }, symbol.name),
            "kind": symbol.kind.codes().0,
            "range": analysis.range(symbol.span),
            "selectionRange": analysis.range(symbol.name.span),
            "children": tree(analysis, &symbol.children),
        })
    };
    symbols.iter().filter(is_listed).map(node).collect()
}

/// The symbols whose names have the letters of `wanted` in order, in either case.
pub fn search(workspace: &Workspace, wanted: &str) -> Value {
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
                    range: Range::of(sources.file(file), symbol.name.span),
                };
                let (name, kind) = (symbol.name.as_str(), symbol.kind.codes().0);
                found.push(json!({"name": name, "kind": kind, "location": location, "containerName": container}));
            }
        }
        if found.len() >= MAX_MATCHES {
            break;
        }
    }
    found.into()
}
