//! From a name to its definition, and to its uses.

use dslx_diag::Span;
use serde_json::{Value, json};

use super::{Answer, Failure, Query};
use crate::analysis::Analysis;
use crate::outline::Kind;

pub fn definition(query: &Query) -> Answer {
    let Some((_, definition)) = query.target()? else { return Ok(Value::Null) };
    let module = query.analysis.names().module(definition).map(|file| Span::new(file, 0, 0));
    Ok(json!(query.analysis.location(query.workspace, module.unwrap_or(definition))))
}

/// The names in the root file that refer to `definition`, in order.
fn uses(analysis: &Analysis, definition: Span) -> Vec<Span> {
    let mut names: Vec<Span> =
        analysis.names().all().filter(|found| found.1 == definition).map(|found| found.0).collect();
    names.sort_unstable();
    names
}

pub fn highlights(query: &Query) -> Answer {
    let names =
        query.target()?.into_iter().flat_map(|(_, definition)| uses(query.analysis, definition));
    Ok(names.map(|name| json!({"range": query.analysis.range(name)})).collect())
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

pub fn references(query: &Query) -> Answer {
    let Some((_, definition)) = query.target()? else { return Ok(Value::Null) };
    let includes_definition = query.params["context"]["includeDeclaration"] == true;
    let mut locations = Vec::new();
    visit_users(query, definition, |analysis, definition, names| {
        let names = names.into_iter().filter(|&name| includes_definition || name != definition);
        locations.extend(names.filter_map(|name| analysis.location(query.workspace, name)));
        Ok(())
    })?;
    locations.sort();
    locations.dedup();
    Ok(json!(locations))
}
