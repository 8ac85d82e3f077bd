//! The type, value and comment of what is under the cursor.

use dslx_bits::{FormatPreference, Value};
use dslx_diag::Span;
use dslx_hir::{FunctionId, Program, TypeId};
use dslx_sema::Occurrence;
use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::{Answer, Query};
use crate::analysis::Analysis;
use crate::outline::Kind;
use crate::protocol::offset_in;

/// Parametric and unrolled code has a meaning for each copy.
const MAX_MEANINGS: usize = 5;
const MAX_SOURCE_LINES: usize = 20;
const MAX_SHOWN_BITS: u32 = 2048;
const MAX_SHOWN_NUMBERS: u64 = 64;

pub fn hover(query: &Query, params: HoverParams) -> Answer<Option<Hover>> {
    let (analysis, cursor) = (query.analysis, params.text_document_position_params.position);
    let (span, code, comment) = match query.target(cursor) {
        Some((name, definition)) => {
            (name, describe_name(analysis, name, definition), comment_above(analysis, definition))
        }
        None => {
            let offset = offset_in(analysis.text(), cursor);
            let Some(found) = analysis.checked.record.at(analysis.root, offset as u32) else {
                return Ok(None);
            };
            let types = &analysis.checked.program.types;
            (
                found.span,
                meanings(analysis, found.span, |each| Some(types.display(each.ty?))),
                String::new(),
            )
        }
    };
    if code.is_empty() {
        return Ok(None);
    }
    let text = format!("````dslx\n{}\n````\n\n{comment}", code.join("\n"));
    let contents = MarkupContent { kind: MarkupKind::Markdown, value: text.trim_end().to_owned() };
    Ok(Some(Hover { range: Some(analysis.range(span)), contents: HoverContents::Markup(contents) }))
}

/// The different things that `describe` says of the copies of `span`.
fn meanings(
    analysis: &Analysis,
    span: Span,
    describe: impl Fn(&Occurrence) -> Option<String>,
) -> Vec<String> {
    let mut lines = Vec::new();
    for line in analysis
        .checked
        .record
        .occurrences
        .iter()
        .filter(|each| each.span == span)
        .filter_map(describe)
    {
        if lines.contains(&line) {
            continue;
        }
        if lines.len() == MAX_MEANINGS {
            lines.push("// and more".to_owned());
            break;
        }
        lines.push(line);
    }
    lines
}

fn describe_name(analysis: &Analysis, name: Span, definition: Span) -> Vec<String> {
    let (program, text) = (&analysis.checked.program, analysis.sources.snippet(name));
    let symbol = analysis.symbol(definition);
    let source = symbol.map(|symbol| excerpt(analysis.sources.snippet(symbol.header)));
    let describe = |each: &Occurrence| {
        each.definition?;
        Some(match symbol.map_or(Kind::Local, |symbol| symbol.kind) {
            Kind::Function => format!("// {}", instance(program, each.function?)?),
            Kind::Alias => format!("// {}", program.types.display(each.ty?)),
            Kind::Struct | Kind::Enum | Kind::Proc | Kind::Trait | Kind::Impl => return None,
            _ => {
                let value =
                    each.value.as_ref().and_then(|value| show_value(program, each.ty?, value));
                format!("{text}: {}{}", program.types.display(each.ty?), value.unwrap_or_default())
            }
        })
    };
    let lines = meanings(analysis, name, describe);
    match lines.first() {
        Some(first) if !first.starts_with("//") => lines,
        _ => source.into_iter().chain(lines).collect(),
    }
}

/// `max<u32:8>(u8, u8) -> u8`, if the function has parametrics.
fn instance(program: &Program, id: FunctionId) -> Option<String> {
    let (function, types) = (&program[id], &program.types);
    let parameters: Vec<String> =
        function.parameters.iter().map(|each| types.display(program[each.local].ty)).collect();
    let (parametrics, result) =
        (types.display_parametrics(&function.parametrics), types.display(function.result));
    (!parametrics.is_empty())
        .then(|| format!("{}{parametrics}({}) -> {result}", function.name, parameters.join(", ")))
}

/// ` = 255 (0xff)`
fn show_value(program: &Program, ty: TypeId, value: &Value) -> Option<String> {
    let layout = value.ty();
    if layout.flat_width() > MAX_SHOWN_BITS || layout.leaf_count() > MAX_SHOWN_NUMBERS {
        return None;
    }
    let shown = match ty {
        TypeId::BOOL => program.types.display_value(ty, value),
        _ => program.types.trace_value(ty, value, FormatPreference::Default),
    };
    Some(match value.as_bits().filter(|_| shown.len() > 1 && ty != TypeId::BOOL) {
        Some(bits) => format!(" = {shown} ({})", bits.format(FormatPreference::Hex)),
        None => format!(" = {shown}"),
    })
}

fn excerpt(source: &str) -> String {
    let mut lines: Vec<&str> = source.trim().lines().take(MAX_SOURCE_LINES + 1).collect();
    if let Some(last) = lines.get_mut(MAX_SOURCE_LINES) {
        *last = "    // and more";
    }
    lines.join("\n")
}

/// The comment lines directly above a definition that starts its line.
fn comment_above(analysis: &Analysis, definition: Span) -> String {
    let Some(symbol) = analysis.symbol(definition) else { return String::new() };
    let before = &analysis.sources.text(definition.file)[..symbol.span.start as usize];
    let before = before.trim_end_matches([' ', '\t']).strip_suffix('\n').unwrap_or_default();
    let lines = before.rsplit('\n').map_while(|line| line.trim().strip_prefix("//"));
    let lines = lines
        .map(|line| line.trim_start_matches('/'))
        .map(|line| line.strip_prefix(' ').unwrap_or(line));
    let mut lines: Vec<&str> = lines.collect();
    lines.reverse();
    lines.join("\n")
}
