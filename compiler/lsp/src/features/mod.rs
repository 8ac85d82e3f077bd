//! The answers to requests about a document.

mod completion;
pub mod diagnostics;
mod formatting;
mod hover;
mod navigation;
mod rename;
pub mod symbols;

use std::path::Path;

use dslx_diag::Span;
use lsp_server::ErrorCode;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::analysis::Analysis;
use crate::workspace::Workspace;

pub struct Failure(pub ErrorCode, pub String);

pub type Answer = Result<Value, Failure>;

pub struct Query<'a> {
    pub workspace: &'a Workspace,
    pub path: &'a Path,
    pub analysis: &'a Analysis,
    pub params: &'a Value,
}

impl<'a> Query<'a> {
    fn param<T: Deserialize<'a>>(&self, name: &str) -> Result<T, Failure> {
        T::deserialize(&self.params[name])
            .map_err(|error| Failure(ErrorCode::InvalidParams, format!("`{name}`: {error}")))
    }

    /// The name at the cursor, and its definition. In `Point { x }` that is the variable's.
    fn target(&self) -> Result<Option<(Span, Span)>, Failure> {
        let analysis = self.analysis;
        Ok(analysis.name_at(self.param("position")?).and_then(|name| {
            let definitions = analysis.names().of(name).iter().copied();
            Some((
                name,
                definitions
                    .min_by_key(|&definition| rename::is_struct_field(analysis, definition))?,
            ))
        }))
    }
}

pub fn named(method: &str) -> Option<fn(&Query) -> Answer> {
    Some(match method.strip_prefix("textDocument/")? {
        "codeAction" => diagnostics::fixes,
        "completion" => completion::complete,
        "definition" => navigation::definition,
        "documentHighlight" => navigation::highlights,
        "documentSymbol" => symbols::in_document,
        "formatting" => formatting::format,
        "hover" => hover::hover,
        "prepareRename" => rename::prepare,
        "references" => navigation::references,
        "rename" => rename::rename,
        _ => return None,
    })
}

pub fn capabilities() -> Value {
    const INCREMENTAL: u32 = 2;
    json!({
        "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        "completionProvider": {"triggerCharacters": [".", ":"]},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": {"prepareProvider": true},
        "workspaceSymbolProvider": true,
    })
}
