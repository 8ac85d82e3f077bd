//! A recursive-descent parser, with one function for each production.
//!
//! No production fails. On an error the parser becomes *lost*: it reports nothing more until a
//! list, block or module finds its place again. It never backtracks; where a choice needs more
//! than a few tokens, [`lookahead`] scans them without building anything.

mod attribute;
mod block;
mod control;
mod expr;
mod function;
mod item;
mod lookahead;
mod pattern;
mod primary;
mod proc;
mod recovery;
mod scope;
mod ty;

use std::sync::Arc;

use dslx_diag::catalogue::syntax::SYNTAX_LIMIT;
use dslx_diag::{Diagnostic, FileId, Span};

use crate::ast::{Body, Expr, Ident, LazyBody, Module, NodeId, Path};
use crate::lexer::Lexer;
use crate::token::{Token, TokenKind};
use crate::{OPERATORS_PER_LEVEL, Options, Parsed};
pub(crate) use scope::Deferred;
use scope::Scope;

/// Offsets and node ids must fit in 32 bits.
const MAX_SOURCE_BYTES: usize = 1 << 30;
/// How many tokens past the current one are always at hand.
const LOOKAHEAD: usize = 3;

pub(crate) fn parse_module(file: FileId, text: Arc<str>, options: Options) -> Parsed {
    let mut parser = Parser::new(file, &text, 0, options, Scope::default());
    if text.len() > MAX_SOURCE_BYTES {
        let message = "the file is larger than 1 GiB; split it into modules";
        parser.give_up(Diagnostic::new(SYNTAX_LIMIT, Span::new(file, 0, 0), message));
    }
    let (attributes, items) = parser.module();
    let diagnostics = parser.take_diagnostics();
    let deferred = parser.scope.finish(options.max_nesting);
    Parsed { module: Module { file, text, attributes, items, deferred }, diagnostics }
}

pub(crate) fn parse_body(module: &Module, body: &LazyBody) -> Body {
    let options = Options { lazy_bodies: false, max_nesting: module.deferred.max_nesting };
    let scope = Scope::resume(&module.deferred, body.scope.clone());
    let text = &module.text[..body.span.end as usize];
    let mut parser = Parser::new(module.file, text, body.span.start as usize, options, scope);
    parser.renumber();
    let block = parser.block();
    Body { block, diagnostics: parser.take_diagnostics() }
}

pub(crate) fn parse_code(module: &Module, code: Span) -> (Vec<Expr>, Vec<Diagnostic>) {
    let options = Options { lazy_bodies: false, max_nesting: module.deferred.max_nesting };
    let scope = Scope::resume(&module.deferred, 0..0);
    let text = &module.text[..code.end as usize];
    let mut parser = Parser::new(module.file, text, code.start as usize, options, scope);
    parser.renumber();
    let mut exprs = vec![parser.expr()];
    while parser.eat(TokenKind::Comma) && !parser.at(TokenKind::End) {
        exprs.push(parser.expr());
    }
    if !parser.at(TokenKind::End) {
        parser.expected("`,`");
    }
    (exprs, parser.take_diagnostics())
}

pub(crate) fn parse_path(file: FileId, text: &str, options: Options) -> (Path, Vec<Diagnostic>) {
    let mut parser = Parser::new(file, text, 0, options, Scope::default());
    let path = parser.path();
    if !parser.at(TokenKind::End) {
        parser.expected("nothing more");
    }
    (path, parser.take_diagnostics())
}

struct Parser<'t> {
    file: FileId,
    text: &'t str,
    options: Options,
    lexer: Lexer<'t>,
    /// Tokens read so far, without trivia. Those before `position` are dropped now and then.
    tokens: Vec<Token>,
    position: usize,
    /// Where the last consumed token ends.
    previous_end: u32,
    scope: Scope<'t>,
    next_id: u32,
    nesting: u32,
    /// The height of the tallest tree finished within the current level of nesting.
    height: u32,
    diagnostics: Vec<Diagnostic>,
    error_count: usize,
    is_lost: bool,
    has_given_up: bool,
}

impl<'t> Parser<'t> {
    fn new(file: FileId, text: &'t str, at: usize, options: Options, scope: Scope<'t>) -> Self {
        let mut parser = Self {
            file,
            text,
            options,
            lexer: Lexer::new(text, at),
            tokens: Vec::new(),
            position: 0,
            previous_end: at as u32,
            scope,
            next_id: 0,
            nesting: 0,
            height: 0,
            diagnostics: Vec::new(),
            error_count: 0,
            is_lost: false,
            has_given_up: false,
        };
        parser.look(LOOKAHEAD);
        parser
    }

    fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span());
        std::mem::take(&mut self.diagnostics)
    }

    fn token(&self) -> Token {
        self.tokens[self.position]
    }

    fn kind(&self) -> TokenKind {
        self.token().kind
    }

    /// The kind of a token at most [`LOOKAHEAD`] ahead.
    fn peek(&self, ahead: usize) -> TokenKind {
        self.tokens[self.position + ahead].kind
    }

    /// The kind of a token any distance ahead.
    fn look(&mut self, ahead: usize) -> TokenKind {
        while self.tokens.len() <= self.position + ahead {
            self.tokens.push(self.lexer.next_significant());
        }
        self.peek(ahead)
    }

    /// Whether the token `ahead` is `kind`, and touches the one before it.
    fn is_joined(&self, ahead: usize, kind: TokenKind) -> bool {
        let token = self.tokens[self.position + ahead];
        token.kind == kind && token.start == self.tokens[self.position + ahead - 1].end
    }

    fn at(&self, kind: TokenKind) -> bool {
        self.kind() == kind
    }

    fn at_word(&self, word: &str) -> bool {
        self.at(TokenKind::Ident) && self.token_text() == word
    }

    fn token_text(&self) -> &'t str {
        &self.text[self.token().range()]
    }

    fn source(&self, span: Span) -> &'t str {
        &self.text[span.range()]
    }

    fn span(&self) -> Span {
        self.span_ahead(0)
    }

    fn span_ahead(&self, ahead: usize) -> Span {
        let token = self.tokens[self.position + ahead];
        Span::new(self.file, token.start, token.end)
    }

    /// From `start` to the last token consumed; empty if none was.
    fn since(&self, start: Span) -> Span {
        Span::new(self.file, start.start, self.previous_end.max(start.start))
    }

    fn after_previous(&self) -> Span {
        Span::new(self.file, self.previous_end, self.previous_end)
    }

    fn bump(&mut self) -> Span {
        let span = self.span();
        self.previous_end = span.end;
        self.position += 1;
        if self.position >= self.tokens.len().max(128) / 2 {
            self.tokens.drain(..self.position);
            self.position = 0;
        }
        self.look(LOOKAHEAD);
        span
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Carries on from the byte at `offset`.
    fn jump_to(&mut self, offset: u32) {
        self.lexer = Lexer::new(self.text, offset as usize);
        self.tokens.clear();
        self.position = 0;
        self.previous_end = offset;
        self.look(LOOKAHEAD);
    }

    /// Takes the current token as a name, whatever its kind.
    fn bump_name(&mut self) -> Ident {
        Ident { text: self.token_text().into(), span: self.bump() }
    }

    fn new_id(&mut self) -> NodeId {
        self.next_id += 1;
        NodeId(self.next_id - 1)
    }

    /// Numbers the next nodes by their place in the file, so that ids are the same whether or not
    /// bodies are skipped. Even broken text gives fewer than four nodes for each byte.
    fn renumber(&mut self) {
        self.next_id = self.next_id.max(self.token().start.saturating_mul(4));
    }

    /// Runs a production that can contain itself, within the limit on nesting.
    fn nested<T>(&mut self, production: impl FnOnce(&mut Self) -> T) -> T {
        if self.nesting >= self.options.max_nesting {
            self.too_deep("this is nested", self.options.max_nesting, "levels deep");
        }
        self.nesting += 1;
        let outer_height = std::mem::take(&mut self.height);
        let node = production(self);
        self.height = outer_height.max(self.height + 1);
        self.nesting -= 1;
        node
    }

    /// Counts a node that a loop, not recursion, puts above the tree so far.
    fn grow(&mut self) {
        self.height += 1;
        let limit = self.options.max_nesting.saturating_mul(OPERATORS_PER_LEVEL);
        if self.height > limit {
            self.too_deep("this chain is", limit, "operations long");
        }
    }

    fn too_deep(&mut self, subject: &str, limit: u32, unit: &str) {
        let message = format!("{subject} more than {limit} {unit}");
        let help = format!(
            "name some parts with `let`, or raise `--max_nesting_depth` from {}",
            self.options.max_nesting
        );
        self.give_up(Diagnostic::new(SYNTAX_LIMIT, self.span(), message).help(help));
    }
}
