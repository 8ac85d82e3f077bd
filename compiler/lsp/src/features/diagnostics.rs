//! Errors and warnings, and their quick fixes.

use dslx_diag::{Diagnostic, Severity, Span};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, DiagnosticRelatedInformation,
    DiagnosticSeverity, NumberOrString, TextEdit, WorkspaceEdit,
};

use super::{Answer, Query};
use crate::analysis::Analysis;
use crate::outline::Kind;
use crate::workspace::Workspace;

pub fn all(workspace: &Workspace, analysis: &Analysis) -> Vec<lsp_types::Diagnostic> {
    analysis
        .checked
        .diagnostics
        .iter()
        .map(|diagnostic| convert(workspace, analysis, diagnostic))
        .collect()
}

/// What would stop or harm a build. The file may be meant for tests alone, so these are only warnings.
pub fn of_hardware(workspace: &Workspace, analysis: &Analysis) -> Vec<lsp_types::Diagnostic> {
    let soften = |mut diagnostic: Diagnostic| {
        if diagnostic.is_error() {
            diagnostic.severity = Severity::Warning;
            diagnostic = diagnostic.note("tests can run, but this cannot become hardware");
        }
        convert(workspace, analysis, &diagnostic)
    };
    analysis.checked.review_hardware().diagnostics.into_iter().map(soften).collect()
}

/// The places that a diagnostic names, the primary one first, with what it says of each.
fn places(diagnostic: &Diagnostic) -> impl Iterator<Item = (Span, &str)> {
    let primary = diagnostic.span().map(|span| (span, diagnostic.message.as_str()));
    let labels = diagnostic.secondary.iter().map(|label| (label.span, label.message.as_str()));
    let notes =
        diagnostic.notes.iter().filter_map(|note| Some((note.span?, note.message.as_str())));
    primary.into_iter().chain(labels).chain(notes)
}

/// A fault in another file is shown where this one uses that file, or else imports it.
fn anchor(analysis: &Analysis, diagnostic: &Diagnostic) -> Span {
    let in_this_file =
        places(diagnostic).map(|(span, _)| span).find(|span| span.file == analysis.root);
    let import = || {
        let name = analysis.sources.name(diagnostic.span()?.file).strip_suffix(".x")?;
        let stem = name.rsplit('/').next()?;
        let imports = analysis
            .outline(analysis.root)
            .iter()
            .filter(|symbol| matches!(symbol.kind, Kind::Import | Kind::Use));
        let names_it = |span: &Span| {
            analysis.sources.snippet(*span).split([' ', '.', ':', ';']).any(|word| word == stem)
        };
        imports.map(|symbol| symbol.span).min_by_key(|span| !names_it(span))
    };
    in_this_file.or_else(import).unwrap_or(Span::new(analysis.root, 0, 0))
}

fn convert(
    workspace: &Workspace,
    analysis: &Analysis,
    diagnostic: &Diagnostic,
) -> lsp_types::Diagnostic {
    let anchor = anchor(analysis, diagnostic);
    let elsewhere = diagnostic.span().filter(|&span| span != anchor);
    let prefix = elsewhere.map(|span| analysis.sources.location(span) + ": ").unwrap_or_default();
    let mut lines = vec![prefix + &diagnostic.message];
    lines.extend(
        diagnostic
            .primary
            .iter()
            .map(|label| label.message.clone())
            .filter(|text| !text.is_empty()),
    );
    lines.extend(
        diagnostic
            .notes
            .iter()
            .filter(|note| note.span.is_none())
            .map(|note| format!("note: {}", note.message)),
    );
    let advice = diagnostic.help.iter().chain(diagnostic.fix.iter().map(|fix| &fix.message));
    lines.extend(advice.map(|text| format!("help: {text}")));
    let related = places(diagnostic).skip(usize::from(diagnostic.span() == Some(anchor)));
    let related = related.filter_map(|(span, text)| {
        let location = analysis.location(workspace, span)?;
        Some(DiagnosticRelatedInformation { location, message: text.to_owned() })
    });
    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::INFORMATION,
    };
    lsp_types::Diagnostic {
        range: analysis.range(anchor),
        severity: Some(severity),
        code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("dslx".to_owned()),
        message: lines.join("\n"),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}

pub fn fixes(query: &Query, params: CodeActionParams) -> Answer<Option<CodeActionResponse>> {
    let (analysis, wanted) = (query.analysis, params.range);
    let actions = analysis.checked.diagnostics.iter().filter_map(|diagnostic| {
        let fix = diagnostic
            .fix
            .as_ref()
            .filter(|fix| fix.edits.iter().all(|edit| edit.span.file == analysis.root))?;
        let range = analysis.range(anchor(analysis, diagnostic));
        (range.start <= wanted.end && wanted.start <= range.end).then(|| {
            let edits = fix.edits.iter().map(|edit| TextEdit {
                range: analysis.range(edit.span),
                new_text: edit.replacement.clone(),
            });
            let changes = [(query.workspace.uri(query.path), edits.collect())];
            CodeAction {
                title: fix.message.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![convert(query.workspace, analysis, diagnostic)]),
                edit: Some(WorkspaceEdit::new(changes.into())),
                ..Default::default()
            }
        })
    });
    Ok(Some(actions.map(Into::into).collect()))
}
