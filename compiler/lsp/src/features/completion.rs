//! What may be written at the cursor. The editor narrows the list down.

use std::collections::BTreeMap;

use dslx_diag::Span;
use dslx_hir::TypeId;
use dslx_sema::BUILTIN_NAMES;
use dslx_syntax::{KEYWORDS, Token, TokenKind, tokenize};
use lsp_types::{CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse};

use super::{Answer, Query};
use crate::analysis::Analysis;
use crate::names::{type_definition, type_members};
use crate::outline::{Kind, Symbol, enclosing};
use crate::protocol::offset_in;

struct Candidate {
    label: String,
    code: CompletionItemKind,
    detail: Option<String>,
}

pub fn complete(query: &Query, params: CompletionParams) -> Answer<Option<CompletionResponse>> {
    let text = query.analysis.text();
    let cursor = offset_in(text, params.text_document_position.position);
    let is_triggered = params.context.is_some_and(|context| context.trigger_character.is_some());
    let is_prose = |token: Token| {
        matches!(token.kind, TokenKind::Comment | TokenKind::String | TokenKind::Code)
    };
    if tokenize(text)
        .find(|token| token.end as usize >= cursor)
        .is_some_and(|token| is_prose(token) && (token.start as usize) < cursor)
    {
        return Ok(Some(CompletionResponse::Array(Vec::new())));
    }
    let start =
        text[..cursor].trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_').len();
    let before = query.analysis.tokens_before(start as u32);
    let candidates = match before.last().map(|token| token.kind) {
        Some(separator @ (TokenKind::Dot | TokenKind::ColonColon)) => {
            // With a name after it, the separator parses, and what is before it gets checked.
            let mended = format!("{}_name{}", &text[..start], &text[start..]);
            let analysis = Analysis::new(query.workspace, query.path, mended.into());
            match (before, separator) {
                ([.., last, _], TokenKind::Dot) => after_dot(&analysis, last.end),
                ([.., owner, _], _) => after_colons(&analysis, *owner),
                _ => Vec::new(),
            }
        }
        // `:` triggers for the sake of `::`, and `.` for that of fields.
        _ if is_triggered => Vec::new(),
        _ => in_scope(query.analysis, start as u32),
    };
    // A later candidate hides an earlier one.
    let unique: BTreeMap<&str, &Candidate> =
        candidates.iter().map(|each| (each.label.as_str(), each)).collect();
    let item = |each: &Candidate| CompletionItem {
        label: each.label.clone(),
        kind: Some(each.code),
        detail: each.detail.clone(),
        ..Default::default()
    };
    Ok(Some(CompletionResponse::Array(unique.into_values().map(item).collect())))
}

fn word(label: &str, code: CompletionItemKind) -> Candidate {
    Candidate { label: label.to_owned(), code, detail: None }
}

fn declared(analysis: &Analysis, symbol: &Symbol) -> Candidate {
    let header = analysis.sources.snippet(symbol.header);
    let words: Vec<&str> = header.split_whitespace().take(24).collect();
    Candidate { detail: Some(words.join(" ")), ..word(symbol.name.as_str(), symbol.kind.codes().1) }
}

/// The type of what ends at `end`.
fn type_ending_at(analysis: &Analysis, end: u32) -> Option<TypeId> {
    let occurrences = analysis.checked.record.occurrences.iter();
    occurrences
        .filter(|each| each.span.file == analysis.root && each.span.end == end)
        .find_map(|each| each.ty)
}

fn after_dot(analysis: &Analysis, receiver_end: u32) -> Vec<Candidate> {
    let definition =
        type_ending_at(analysis, receiver_end).and_then(|ty| type_definition(analysis, ty));
    let takes_self = |member: &Symbol| {
        tokenize(analysis.sources.snippet(member.header))
            .any(|token| token.kind == TokenKind::SelfValue)
    };
    let members = definition.into_iter().flat_map(|definition| type_members(analysis, definition));
    let members = members.filter(|member| {
        member.kind == Kind::Field || (member.kind == Kind::Function && takes_self(member))
    });
    members.map(|member| declared(analysis, member)).collect()
}

fn after_colons(analysis: &Analysis, owner: Token) -> Vec<Candidate> {
    let (names, span) = (analysis.names(), analysis.span(owner));
    let is_bits =
        |ty| matches!(analysis.checked.program.types[ty], dslx_hir::TypeKind::Bits { .. });
    if matches!(owner.kind, TokenKind::SizedType | TokenKind::CloseBracket)
        || type_ending_at(analysis, owner.end).is_some_and(is_bits)
    {
        return ["MAX", "MIN", "ZERO"].map(|name| word(name, Kind::Constant.codes().1)).into();
    }
    let block = enclosing(analysis.outline(analysis.root), span)
        .next()
        .filter(|_| owner.kind == TokenKind::SelfType);
    let owners = names.of(block.map_or(span, |block| block.name.span));
    owners
        .iter()
        .flat_map(|&owner| names.members(analysis, owner))
        .map(|member| declared(analysis, member))
        .collect()
}

fn in_scope(analysis: &Analysis, offset: u32) -> Vec<Candidate> {
    let mut candidates: Vec<Candidate> =
        KEYWORDS.iter().map(|keyword| word(keyword, CompletionItemKind::KEYWORD)).collect();
    candidates.extend(BUILTIN_NAMES.iter().map(|name| word(name, Kind::Function.codes().1)));
    let (outline, here) =
        (analysis.outline(analysis.root), Span::new(analysis.root, offset, offset));
    let around: Vec<&Symbol> = enclosing(outline, here).collect();
    let items = outline.iter().flat_map(|item| {
        if item.kind == Kind::Use { &item.children } else { std::slice::from_ref(item) }
    });
    let owner = around
        .first()
        .filter(|block| block.kind == Kind::Impl)
        .map(|block| type_members(analysis, block.name.span));
    let inherited = owner.into_iter().flatten().filter(|member| member.kind == Kind::Parametric);
    let members = around.iter().flat_map(|symbol| &symbol.children);
    let visible = items
        .chain(inherited)
        .chain(members)
        .filter(|symbol| symbol.span.end <= offset && symbol.kind != Kind::Impl);
    candidates.extend(visible.map(|symbol| declared(analysis, symbol)));
    if let Some(innermost) = around.last() {
        candidates.extend(locals(analysis, innermost.span.start, offset));
    }
    candidates
}

/// The names that are bound between `start` and `offset`, but for those in blocks that have closed.
fn locals(analysis: &Analysis, start: u32, offset: u32) -> Vec<Candidate> {
    let mut blocks = vec![Vec::new()];
    for &token in &analysis.tokens_before(offset)[analysis.tokens_before(start).len()..] {
        let span = analysis.span(token);
        match token.kind {
            TokenKind::OpenBrace => blocks.push(Vec::new()),
            TokenKind::CloseBrace if blocks.len() > 1 => drop(blocks.pop()),
            _ if analysis.names().of(span) == [span] && analysis.symbol(span).is_none() => {
                blocks.last_mut().into_iter().for_each(|block| block.push(span));
            }
            _ => {}
        }
    }
    let local = |span: Span| Candidate {
        detail: analysis.names().ty(span).map(|ty| analysis.checked.program.types.display(ty)),
        ..word(analysis.sources.snippet(span), Kind::Local.codes().1)
    };
    blocks.into_iter().flatten().map(local).collect()
}
