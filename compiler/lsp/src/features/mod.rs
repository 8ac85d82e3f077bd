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
use lsp_types::request::{self, Request};
use lsp_types::*;
use serde_json::Value;

use crate::analysis::Analysis;
use crate::workspace::Workspace;

pub struct Failure(pub ErrorCode, pub String);

pub type Answer<T = Value> = Result<T, Failure>;

pub struct Query<'a> {
    pub workspace: &'a Workspace,
    pub path: &'a Path,
    pub analysis: &'a Analysis,
}

impl Query<'_> {
    /// The name at the cursor, and its definition. In `Point { x }` that is the variable's.
    fn target(&self, cursor: Position) -> Option<(Span, Span)> {
        let name = self.analysis.name_at(cursor)?;
        let definitions = self.analysis.names().of(name).iter().copied();
        let is_field = |&definition: &Span| rename::is_struct_field(self.analysis, definition);
        Some((name, definitions.min_by_key(is_field)?))
    }
}

/// Reads the parameters of a request of type `R`, and writes what `feature` makes of them.
pub fn answer<R: Request>(
    params: Value,
    feature: impl FnOnce(R::Params) -> Answer<R::Result>,
) -> Answer {
    let failure = |code| move |error: serde_json::Error| Failure(code, error.to_string());
    let params = serde_json::from_value(params).map_err(failure(ErrorCode::InvalidParams))?;
    serde_json::to_value(feature(params)?).map_err(failure(ErrorCode::InternalError))
}

/// The feature that answers a request about a document.
pub fn named(method: &str) -> Option<fn(&Query, Value) -> Answer> {
    macro_rules! table {
        ($($request:ident => $feature:path,)*) => {
            match method {
                $(request::$request::METHOD => Some(|query, params| {
                    answer::<request::$request>(params, |params| $feature(query, params))
                }),)*
                _ => None,
            }
        };
    }
    table! {
        CodeActionRequest => diagnostics::fixes,
        Completion => completion::complete,
        DocumentHighlightRequest => navigation::highlights,
        DocumentSymbolRequest => symbols::in_document,
        Formatting => formatting::format,
        GotoDefinition => navigation::definition,
        HoverRequest => hover::hover,
        PrepareRenameRequest => rename::prepare,
        References => navigation::references,
        Rename => rename::rename,
    }
}

pub fn capabilities() -> ServerCapabilities {
    let synchronisation = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
        ..Default::default()
    };
    let completion = CompletionOptions {
        trigger_characters: Some(vec![".".into(), ":".into()]),
        ..Default::default()
    };
    let renaming = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    ServerCapabilities {
        text_document_sync: Some(synchronisation.into()),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        code_action_provider: Some(actions.into()),
        completion_provider: Some(completion),
        definition_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(renaming)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}
