//! Renames a definition and its uses, or refuses if that might change what the program means.

use std::collections::HashMap;

use dslx_diag::Span;
use dslx_sema::{BUILTIN_NAMES, FieldLabel};
use dslx_syntax::{TokenKind, tokenize};
use lsp_server::ErrorCode;
use lsp_types::{
    Position, PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit, Uri,
    WorkspaceEdit,
};

use super::navigation::visit_users;
use super::{Answer, Failure, Query};
use crate::analysis::Analysis;
use crate::outline::{Kind, enclosing};

fn refusal(message: String) -> Failure {
    Failure(ErrorCode::RequestFailed, message)
}

/// Not a member of a proc with `config`, `init` and `next`, which `next` sees as a variable.
pub fn is_struct_field(analysis: &Analysis, definition: Span) -> bool {
    let owner = enclosing(analysis.outline(definition.file), definition).next();
    analysis.symbol(definition).is_some_and(|symbol| symbol.kind == Kind::Field)
        && owner
            .is_some_and(|owner| owner.children.iter().all(|child| child.kind != Kind::Function))
}

fn label(analysis: &Analysis, name: Span) -> Option<&FieldLabel> {
    analysis.checked.record.field_labels.iter().find(|label| label.span == name)
}

/// The name at the cursor and its definition, if that may be renamed.
fn target(query: &Query, cursor: Position) -> Result<(Span, Span), Failure> {
    let analysis = query.analysis;
    let (name, definition) =
        query.target(cursor).ok_or_else(|| refusal("there is no name of yours here".to_owned()))?;
    let text = analysis.sources.snippet(name);
    let around: Vec<Kind> = enclosing(analysis.outline(definition.file), definition)
        .map(|symbol| symbol.kind)
        .collect();
    let kind = analysis.symbol(definition).map(|symbol| symbol.kind);
    let is_in_workspace = |path| {
        query.workspace.files().contains(path)
            || query.path.parent() == std::path::Path::parent(path)
    };
    let reason = match (&around[..], kind) {
        _ if text == "self" => "it is a keyword",
        ([Kind::Proc, Kind::Function], Some(_)) => "a proc's functions have fixed names",
        ([Kind::Import | Kind::Use, ..], _) => "it is imported under that name",
        _ if definition.file != analysis.root
            && !analysis.path(definition.file).is_some_and(is_in_workspace) =>
        {
            "it is defined outside the workspace"
        }
        _ => return Ok((name, definition)),
    };
    Err(refusal(format!("cannot rename `{text}`: {reason}")))
}

pub fn prepare(
    query: &Query,
    params: TextDocumentPositionParams,
) -> Answer<Option<PrepareRenameResponse>> {
    let (name, _) = target(query, params.position)?;
    Ok(Some(PrepareRenameResponse::Range(query.analysis.range(name))))
}

// A `Uri` has a cell inside, but its hash is that of its text.
#[allow(clippy::mutable_key_type)]
pub fn rename(query: &Query, params: RenameParams) -> Answer<Option<WorkspaceEdit>> {
    let (name, definition) = target(query, params.text_document_position.position)?;
    let new = params.new_name.as_str();
    let old = query.analysis.sources.snippet(name);
    if new == old {
        return Ok(None);
    }
    let is_one_name = tokenize(new)
        .next()
        .is_some_and(|token| token.kind == TokenKind::Ident && token.range() == (0..new.len()));
    let is_field = is_struct_field(query.analysis, definition);
    if !is_one_name || new == "_" || (!is_field && BUILTIN_NAMES.contains(&new)) {
        return Err(refusal(format!("`{new}` cannot be the name of a definition")));
    }
    let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
    visit_users(query, definition, |analysis, definition, names| {
        check_safety(analysis, definition, &names, new)?;
        for name in names {
            let new_text =
                match (label(analysis, name).is_some_and(|label| label.is_shorthand), is_field) {
                    (false, _) => new.to_owned(),
                    (true, true) => format!("{new}: {old}"),
                    (true, false) => format!("{old}: {new}"),
                };
            if let Some(location) = analysis.location(query.workspace, name) {
                changes
                    .entry(location.uri)
                    .or_default()
                    .push(TextEdit { range: location.range, new_text });
            }
        }
        Ok(())
    })?;
    // A file that is imported under several names is visited for each.
    for edits in changes.values_mut() {
        edits.sort_by_key(|edit| edit.range.start);
        edits.dedup();
    }
    Ok(Some(WorkspaceEdit::new(changes)))
}

/// Refuses if, in this file, the new name may hide or be hidden, or a use may have been missed.
fn check_safety(
    analysis: &Analysis,
    definition: Span,
    uses: &[Span],
    new: &str,
) -> Result<(), Failure> {
    let (old, outline) = (analysis.sources.snippet(definition), analysis.outline(analysis.root));
    let item_around = |span: Span| enclosing(analysis.outline(span.file), span).next();
    let is_item = item_around(definition).is_some_and(|item| item.name.span == definition);
    let is_field = is_struct_field(analysis, definition);
    let is_local = analysis.symbol(definition).is_none_or(|symbol| symbol.kind == Kind::Parametric);

    // Where the name stands alone, and so competes with the other names in scope.
    let bare_uses = uses.iter().filter(|&&name| {
        !analysis.is_qualified(name) || item_around(name).is_some_and(|item| item.kind == Kind::Use)
    });
    let bare_uses = bare_uses.filter(|&&name| !is_field || name == definition);
    let scopes: Vec<Span> =
        bare_uses.filter_map(|&name| item_around(name)).map(|item| item.span).collect();
    let is_in_scope = |name: Span| scopes.iter().any(|scope| is_item || scope.contains(name));

    for &token in analysis.tokens().iter().filter(|token| token.kind == TokenKind::Ident) {
        let (name, text) = (analysis.span(token), &analysis.text()[token.range()]);
        if text != old && text != new {
            continue;
        }
        let (definitions, place) = (analysis.names().of(name), analysis.sources.location(name));
        let is_only_a_field = !definitions.is_empty()
            && definitions.iter().all(|&each| is_struct_field(analysis, each));
        let is_bare = !analysis.is_qualified(name) || definitions.contains(&name);
        let item = enclosing(outline, name).next();
        let is_imported = item.is_some_and(|item| matches!(item.kind, Kind::Import | Kind::Use));
        if text == new
            && (is_bare || (is_imported && !definitions.is_empty()))
            && is_only_a_field == is_field
            && is_in_scope(name)
        {
            return Err(refusal(format!("`{new}` is already in use at {place}")));
        }
        // An attribute's words are not names.
        let is_code = !is_imported
            && enclosing(outline, name)
                .last()
                .is_some_and(|inner| name.start >= inner.header.start);
        let is_unknown = match label(analysis, name) {
            Some(_) => is_field && !definitions.iter().any(|&each| is_struct_field(analysis, each)),
            None if is_bare => {
                definitions.is_empty() && !is_field && (!is_local || is_in_scope(name))
            }
            None => definitions.is_empty() && !is_local && !is_item,
        };
        if text == old && is_code && is_unknown {
            return Err(refusal(format!(
                "cannot tell what `{old}` is at {place}: that code has an error, or is parametric and never used"
            )));
        }
    }
    Ok(())
}
