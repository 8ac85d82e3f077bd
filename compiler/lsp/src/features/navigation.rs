//! From a name to its definition, and to its uses.

use dslx_diag::Span;
use lsp_types::{
    DocumentHighlight, DocumentHighlightParams, GotoDefinitionParams, GotoDefinitionResponse,
    Location, ReferenceParams,
};

use super::{Answer, Failure, Query};
use crate::analysis::Analysis;
use crate::outline::Kind;

pub fn definition(
    query: &Query,
    params: GotoDefinitionParams,
) -> Answer<Option<GotoDefinitionResponse>> {
    let cursor = params.text_document_position_params.position;
    let Some((_, definition)) = query.target(cursor) else { return Ok(None) };
    let module = query.analysis.names().module(definition).map(|file| Span::new(file, 0, 0));
    Ok(query.analysis.location(query.workspace, module.unwrap_or(definition)).map(Into::into))
}

/// The names in the root file that refer to `definition`, in order.
fn uses(analysis: &Analysis, definition: Span) -> Vec<Span> {
    let mut names: Vec<Span> =
        analysis.names().all().filter(|found| found.1 == definition).map(|found| found.0).collect();
    names.sort_unstable();
    names
}

pub fn highlights(
    query: &Query,
    params: DocumentHighlightParams,
) -> Answer<Option<Vec<DocumentHighlight>>> {
    let target = query.target(params.text_document_position_params.position);
    let names = target.into_iter().flat_map(|(_, definition)| uses(query.analysis, definition));
    Ok(Some(
        names
            .map(|name| DocumentHighlight { range: query.analysis.range(name), kind: None })
            .collect(),
    ))
}

/// Calls `visit` for each file that may use `definition`, with that file's check, the span that the
/// definition has in that check, and the uses.
pub fn visit_users(
    query: &Query,
    definition: Span,
    mut visit: impl FnMut(&Analysis, Span, Vec<Span>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let Query { workspace, analysis, .. } = *query;
    visit(analysis, definition, uses(analysis, definition))?;
    if analysis
        .symbol(definition)
        .is_none_or(|symbol| matches!(symbol.kind, Kind::Import | Kind::Parametric))
    {
        return Ok(());
    }
    let mut paths = workspace.files();
    paths.extend(analysis.path(definition.file).map(ToOwned::to_owned));
    paths.remove(query.path);
    let name = analysis.sources.snippet(definition);
    for (path, text) in paths.iter().filter_map(|path| Some((path, workspace.text(path)?))) {
        if !text.contains(name) {
            continue;
        }
        let other = Analysis::new(workspace, path, text);
        let is_home = |file| {
            other.origins.get(&file) == analysis.origins.get(&definition.file)
                && other.sources.text(file) == analysis.sources.text(definition.file)
        };
        // One file may be imported under several names.
        for (file, _) in other.sources.files().filter(|&(file, _)| is_home(file)) {
            let definition = Span { file, ..definition };
            visit(&other, definition, uses(&other, definition))?;
        }
    }
    Ok(())
}

pub fn references(query: &Query, params: ReferenceParams) -> Answer<Option<Vec<Location>>> {
    let cursor = params.text_document_position.position;
    let Some((_, definition)) = query.target(cursor) else { return Ok(None) };
    let includes_definition = params.context.include_declaration;
    let mut locations = Vec::<Location>::new();
    visit_users(query, definition, |analysis, definition, names| {
        let names = names.into_iter().filter(|&name| includes_definition || name != definition);
        locations.extend(names.filter_map(|name| analysis.location(query.workspace, name)));
        Ok(())
    })?;
    locations.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    locations.dedup();
    Ok(Some(locations))
}
