//! Copies the source's tokens and comments, in order, into a document.
//!
//! The layout rules choose only the space between tokens. They cannot write a token, or pass
//! one without passing the comments before it, so nothing is lost and nothing changes places.

use dslx_syntax::{Token, TokenKind, tokenize};

use crate::document::{Piece, Placement, Region};
use crate::verbatim;

pub(crate) struct Writer<'t> {
    text: &'t str,
    /// With comments, without whitespace.
    tokens: Vec<Token>,
    next: usize,
    pieces: Vec<Piece<'t>>,
    /// The source column of the trailing comment just written.
    trailing_column: Option<usize>,
    head_end: Option<u32>,
    /// For each of `tokens`, the brackets directly around it.
    brackets: Vec<Brackets>,
}

/// What the layout of a list needs to know of its brackets.
#[derive(Clone, Copy, Default)]
struct Brackets {
    /// They are `()` or `[]`, not braces or the file itself.
    hold_expressions: bool,
    hold_comment: bool,
}

fn brackets_around(tokens: &[Token]) -> Vec<Brackets> {
    use TokenKind::*;
    let (mut pairs, mut open) = (vec![Brackets::default()], Vec::new());
    let mut pair_of_each = Vec::with_capacity(tokens.len());
    for token in tokens {
        let innermost = open.last().copied().unwrap_or(0);
        pair_of_each.push(innermost);
        match token.kind {
            OpenParen | OpenBracket | OpenBrace => {
                open.push(pairs.len());
                pairs.push(Brackets {
                    hold_expressions: token.kind != OpenBrace,
                    hold_comment: false,
                });
            }
            CloseParen | CloseBracket | CloseBrace => _ = open.pop(),
            Comment => pairs[innermost].hold_comment = true,
            _ => {}
        }
    }
    pair_of_each.into_iter().map(|pair| pairs[pair]).collect()
}

/// Whether a statement or declaration cannot end, or begin, with this token.
fn joins(kind: TokenKind) -> bool {
    use TokenKind::*;
    matches!(
        kind,
        Colon
            | Equal
            | EqualEqual
            | BangEqual
            | Less
            | LessEqual
            | Greater
            | ShiftLeft
            | Plus
            | PlusPlus
            | Minus
            | Star
            | Slash
            | Percent
            | Caret
            | Amp
            | AmpAmp
            | Bar
            | BarBar
    )
}

impl<'t> Writer<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        let mut tokens: Vec<_> =
            tokenize(text).filter(|t| t.kind != TokenKind::Whitespace).collect();
        let end = text.len() as u32;
        tokens.push(Token { kind: TokenKind::End, start: end, end });
        Self {
            text,
            brackets: brackets_around(&tokens),
            tokens,
            next: 0,
            pieces: Vec::new(),
            trailing_column: None,
            head_end: None,
        }
    }

    pub(crate) fn finish(self) -> Vec<Piece<'t>> {
        self.pieces
    }

    /// The next token that is not a comment.
    pub(crate) fn upcoming(&self) -> Token {
        let mut rest = self.tokens[self.next..].iter();
        *rest.find(|token| token.kind != TokenKind::Comment).expect("the end is never passed")
    }

    pub(crate) fn at(&self, kind: TokenKind) -> bool {
        self.upcoming().kind == kind
    }

    pub(crate) fn at_comment(&self) -> bool {
        self.tokens[self.next].kind == TokenKind::Comment
    }

    /// Writes the next token, after any comments.
    pub(crate) fn any_token(&mut self) {
        self.comments();
        let token = self.tokens[self.next];
        if token.kind != TokenKind::End {
            self.pieces.push(Piece::Text(&self.text[token.range()]));
            self.next += 1;
            self.trailing_column = None;
            if self.head_end.take_if(|end| *end <= token.start).is_some() {
                self.pieces.push(Piece::HeadEnd);
            }
        }
    }

    pub(crate) fn token(&mut self, kind: TokenKind) {
        debug_assert_eq!(self.upcoming().kind, kind, "at byte {}", self.upcoming().start);
        self.any_token();
    }

    pub(crate) fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.any_token();
        }
        found
    }

    /// Writes a token, if it is next, and a space after it.
    pub(crate) fn eat_word(&mut self, kind: TokenKind) -> bool {
        let found = self.eat(kind);
        if found {
            self.space();
        }
        found
    }

    /// Writes a token with a space on each side.
    pub(crate) fn spaced(&mut self, kind: TokenKind) {
        self.space();
        self.token(kind);
        self.space();
    }

    /// Writes the tokens before the byte at `end`, with nothing between them.
    pub(crate) fn tokens_until(&mut self, end: u32) {
        while self.upcoming().start < end {
            self.any_token();
        }
    }

    /// Writes the source up to the token that ends at `end`, with its own spacing.
    pub(crate) fn copy_until(&mut self, end: u32) {
        self.comments();
        self.pieces.push(Piece::Text(self.source(self.upcoming().start, end)));
        self.next = self.tokens.partition_point(|token| token.start < end);
        self.trailing_column = None;
    }

    pub(crate) fn source(&self, start: u32, end: u32) -> &'t str {
        &self.text[start as usize..end as usize]
    }

    pub(crate) fn at_line_start(&self) -> bool {
        !self.at_comment() && self.gap().contains('\n')
    }

    /// Whether a line starts here in a list with comments, which are about the lines as written.
    pub(crate) fn at_line_of_commented_list(&self) -> bool {
        let brackets = self.brackets[self.next];
        brackets.hold_expressions && brackets.hold_comment && self.at_line_start()
    }

    /// Whether there is a comment between these bytes, and the source goes on after the first one in
    /// another column than that of `origin`. Columns on the two sides of a marker are not compared,
    /// since one of them was not laid out here.
    pub(crate) fn indents_after_comment(&self, origin: u32, start: u32, end: u32) -> bool {
        let first = self.tokens.partition_point(|token| token.start < start);
        let mut between = self.tokens[first..].iter().take_while(|token| token.start <= end);
        between.any(|token| token.kind == TokenKind::Comment)
            && between.find(|token| token.kind != TokenKind::Comment).is_some_and(|next| {
                self.column_of(next.start) != self.column_of(origin)
                    && !self.text[origin as usize..next.start as usize].contains(verbatim::PREFIX)
            })
    }

    fn column_of(&self, offset: u32) -> usize {
        self.text[..offset as usize].rsplit('\n').next().map_or(0, |line| line.chars().count())
    }

    /// Replaces any comma after a list's last element with `comma`. One that a comment precedes
    /// stays where it is.
    pub(crate) fn last_comma(&mut self, comma: Option<Piece<'t>>) {
        if self.at_comment() && self.eat(TokenKind::Comma) {
            return;
        }
        self.next += usize::from(self.at(TokenKind::Comma));
        self.pieces.extend(comma);
    }

    pub(crate) fn space(&mut self) {
        self.pieces.push(Piece::Space);
    }

    /// A space, or a line break if the group is broken.
    pub(crate) fn line(&mut self) {
        self.pieces.push(Piece::Break(" "));
    }

    /// Nothing, or a line break if the group is broken.
    pub(crate) fn soft_line(&mut self) {
        self.pieces.push(Piece::Break(""));
    }

    pub(crate) fn newline(&mut self) {
        self.pieces.push(Piece::Newline);
    }

    /// Keeps the current group off a single line.
    pub(crate) fn break_group(&mut self) {
        self.pieces.push(Piece::BreakGroup);
    }

    /// Comments before a group are not part of it, so they do not break it.
    pub(crate) fn group(&mut self, contents: impl FnOnce(&mut Self)) {
        self.comments();
        self.region(Region::Group, contents);
    }

    /// The first token at or after `head_end`, if that is given, ends the region's head.
    pub(crate) fn hanging(&mut self, head_end: Option<u32>, contents: impl FnOnce(&mut Self)) {
        self.indented(Self::comments);
        let outer = std::mem::replace(&mut self.head_end, head_end);
        self.region(Region::Hanging, contents);
        self.head_end = outer;
    }

    pub(crate) fn indented(&mut self, contents: impl FnOnce(&mut Self)) {
        self.region(Region::Indented, contents);
    }

    pub(crate) fn aligned(&mut self, contents: impl FnOnce(&mut Self)) {
        self.region(Region::Aligned, contents);
    }

    fn region(&mut self, region: Region, contents: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Open(region));
        contents(self);
        self.pieces.push(Piece::Close);
    }

    /// Writes the comments before the next token.
    pub(crate) fn comments(&mut self) {
        while self.at_comment() {
            if self.follows_comment() {
                self.keep_blank_line();
            }
            self.comment();
        }
    }

    /// Writes the comments that belong to the line just written.
    pub(crate) fn trailing_comments(&mut self) {
        while self.at_comment() && self.placement() != Placement::OwnLine {
            self.comment();
        }
    }

    /// Writes the comments before a statement or declaration, and the blank lines after them.
    pub(crate) fn leading_comments(&mut self) {
        let had_comments = self.at_comment();
        self.comments();
        if had_comments {
            self.keep_blank_line();
        }
    }

    /// Writes the comments after the last statement or declaration of a list.
    pub(crate) fn closing_comments(&mut self) {
        self.trailing_comments();
        if self.at_comment() {
            self.keep_blank_line();
            self.comments();
        }
        // Upstream leaves a blank line after a marker, even before a closing brace.
        let last = self.next.checked_sub(1).map(|last| &self.text[self.tokens[last].range()]);
        if self.follows_comment() && last.is_some_and(verbatim::is_marker) {
            self.keep_blank_line();
        }
    }

    /// Ends the line between two statements or declarations.
    pub(crate) fn separate(&mut self, with_blank_line: bool) {
        self.trailing_comments();
        self.pieces.push(if with_blank_line { Piece::BlankLine } else { Piece::Newline });
        self.keep_blank_line();
        self.leading_comments();
    }

    fn keep_blank_line(&mut self) {
        if self.at_blank_line() {
            self.pieces.push(Piece::BlankLine);
        }
    }

    pub(crate) fn keep_blank_line_if_broken(&mut self) {
        if self.at_blank_line() {
            self.pieces.push(Piece::BlankLineIfBroken);
        }
    }

    fn at_blank_line(&self) -> bool {
        self.gap().matches('\n').nth(1).is_some()
    }

    pub(crate) fn follows_comment(&self) -> bool {
        self.next > 0 && self.tokens[self.next - 1].kind == TokenKind::Comment
    }

    /// The whitespace before the next token or comment.
    pub(crate) fn gap(&self) -> &'t str {
        let start = self.next.checked_sub(1).map_or(0, |previous| self.tokens[previous].end);
        self.source(start, self.tokens[self.next].start)
    }

    fn placement(&self) -> Placement {
        match self.gap().split_once('\n') {
            None if self.next > 0 => Placement::Trailing(self.spaces_before_comment()),
            Some((_, indent))
                if Some(indent.len()) == self.trailing_column && !indent.contains('\n') =>
            {
                Placement::Continuing
            }
            _ => Placement::OwnLine,
        }
    }

    /// Two at the end of a statement or field. In the middle of an expression upstream puts one, and
    /// two are kept.
    fn spaces_before_comment(&self) -> usize {
        let previous = self.tokens[self.next - 1].kind;
        let is_in_middle = self.brackets[self.next].hold_expressions
            || joins(previous)
            || previous == TokenKind::Const
            || joins(self.upcoming().kind);
        if is_in_middle && previous != TokenKind::Semicolon && self.gap() != "  " { 1 } else { 2 }
    }

    fn comment(&mut self) {
        let (token, placement) = (self.tokens[self.next], self.placement());
        let text = self.text[token.range()].trim_end();
        self.trailing_column = match placement {
            _ if verbatim::is_marker(text) => None,
            Placement::Trailing(_) => Some(self.column_of(token.start)),
            Placement::Continuing => self.trailing_column,
            Placement::OwnLine => None,
        };
        self.pieces.push(Piece::Comment(text, placement));
        self.next += 1;
    }
}
