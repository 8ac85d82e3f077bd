//! Expecting tokens, reporting what was found instead, and finding the way again.

use dslx_diag::catalogue::syntax::*;
use dslx_diag::{Diagnostic, Span};

use super::Parser;
use crate::ast::Ident;
use crate::token::TokenKind as T;

const MAX_ERRORS: usize = 100;

impl Parser<'_> {
    /// Reports a fault after which the parser still knows where it is.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        if self.is_lost || self.has_given_up {
            return;
        }
        self.error_count += usize::from(diagnostic.is_error());
        if self.error_count > MAX_ERRORS {
            let message = format!("stopping after {MAX_ERRORS} syntax errors");
            return self.give_up(Diagnostic::new(SYNTAX_LIMIT, self.span(), message));
        }
        self.diagnostics.push(diagnostic);
    }

    pub(super) fn lose(&mut self, diagnostic: Diagnostic) {
        self.report(diagnostic);
        self.is_lost = true;
    }

    /// Reports a fault, and ignores the rest of the text.
    pub(super) fn give_up(&mut self, diagnostic: Diagnostic) {
        if !self.has_given_up {
            self.diagnostics.push(diagnostic);
            self.has_given_up = true;
            self.jump_to(self.text.len() as u32);
        }
    }

    /// The error for finding the current token in place of `wanted`.
    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (span, found) = match self.kind() {
            T::Invalid => return self.invalid_token(),
            T::End => (self.after_previous(), "the end of the file".to_owned()),
            T::String | T::Code => (self.span(), "a string".to_owned()),
            kind if kind.is_keyword() => (self.span(), format!("keyword `{}`", self.token_text())),
            _ => (self.span(), format!("`{}`", self.token_text())),
        };
        let error =
            Diagnostic::new(UNEXPECTED_TOKEN, span, format!("expected {wanted}, found {found}"))
                .label(format!("expected {wanted}"));
        let follows_operator =
            self.text[..span.start as usize].ends_with(['+', '-', '*', '/', '%', '&', '|', '^']);
        match self.kind() {
            T::Equal if follows_operator => {
                error.help("nothing is mutable; bind the name again, as in `let x = x + 1;`")
            }
            T::Star if self.text[..span.start as usize].ends_with('*') => {
                error.help("there is no `**`; use `std::pow`, or `<<` for a power of two")
            }
            T::Amp | T::Caret if wanted == "an expression" && !follows_operator => error
                .help("bits are reduced with `and_reduce(x)`, `or_reduce(x)` and `xor_reduce(x)`"),
            T::Comma if wanted == "`;`" => error.help(
                "braces hold statements; bits are joined with `a ++ b`, and a tuple is `(a, b)`",
            ),
            _ => error,
        }
    }

    fn invalid_token(&self) -> Diagnostic {
        let (span, text) = (self.span(), self.token_text());
        if text.starts_with("/*") {
            let opening = Span { end: span.start + 2, ..span };
            return Diagnostic::new(INVALID_CHARACTER, opening, "DSLX has no block comments")
                .help("start each line of the comment with `//`");
        }
        let code = text.chars().next().map_or(0, u32::from);
        let message = format!("unexpected character `{}` (U+{code:04X})", text.escape_debug());
        let error = Diagnostic::new(INVALID_CHARACTER, span, message);
        match text {
            "~" => error.fix("bitwise not is `!`", span, "!"),
            "?" => error.help("write `if condition { a } else { b }`"),
            "\u{a0}" => error.fix("this is a no-break space; use a plain one", span, " "),
            "\u{201c}" | "\u{201d}" => error.fix("use a straight quote", span, "\""),
            "\u{2212}" | "\u{2013}" => error.fix("use a plain minus sign", span, "-"),
            _ => error,
        }
    }

    pub(super) fn expected(&mut self, wanted: &str) {
        if !self.is_lost {
            self.lose(self.unexpected(wanted));
        }
    }

    pub(super) fn expect(&mut self, kind: T) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(&format!("`{}`", kind.text().unwrap_or_default()));
        }
        found
    }

    /// Whether a line ends between the last token consumed and the current one.
    pub(super) fn at_line_start(&self) -> bool {
        self.text[self.previous_end as usize..self.token().start as usize].contains('\n')
    }

    pub(super) fn is_unindented(&self) -> bool {
        self.text[..self.token().start as usize].ends_with('\n')
    }

    /// Whether a declaration starts here that cannot belong to the brackets now open. A block may
    /// hold constants and aliases, so after an error their indentation decides.
    pub(super) fn at_outer_item(&self) -> bool {
        let may_be_local = matches!(self.kind(), T::Const | T::Type | T::ConstAssert);
        self.kind().starts_outer_item() || (may_be_local && self.is_lost && self.is_unindented())
    }

    /// Expects a separator. If it seems merely forgotten, offers it and carries on.
    pub(super) fn expect_separator(&mut self, separator: T) -> bool {
        if self.eat(separator) {
            self.is_lost = false;
            return true;
        }
        if self.is_lost {
            return false;
        }
        let text = separator.text().unwrap_or_default();
        let mut error = self.unexpected(&format!("`{text}`"));
        let is_forgotten = !self.at(T::Invalid) && (self.at_line_start() || self.at(T::CloseBrace));
        if !is_forgotten {
            self.lose(error);
            return false;
        }
        let place = self.after_previous();
        if let Some(primary) = &mut error.primary {
            primary.span = place;
        }
        self.report(error.fix(format!("add `{text}` here"), place, text));
        true
    }

    /// Expects the partner of the bracket at `opening`, skipping to it if need be.
    pub(super) fn close(&mut self, opening: Span, closing: T) {
        if self.eat(closing) {
            return;
        }
        if !self.is_lost {
            self.lose(self.unclosed(opening, closing));
        }
        self.skip_until(|kind| kind == closing || kind == T::Semicolon);
        self.eat(closing);
    }

    pub(super) fn unclosed(&self, opening: Span, closing: T) -> Diagnostic {
        let mut error = self.unexpected(&format!("`{}`", closing.text().unwrap_or_default()));
        if self.at(T::End) || self.kind().is_closing() || self.kind().starts_outer_item() {
            error.code = UNCLOSED_DELIMITER;
        }
        error.secondary(opening, "to match this")
    }

    /// Skips whole bracketed groups up to a token that `stop` accepts, or that ends the
    /// enclosing group, or that starts a statement or a declaration.
    pub(super) fn skip_until(&mut self, stop: impl Fn(T) -> bool) {
        let mut depth = 0usize;
        loop {
            let kind = self.kind();
            let ends_here = depth == 0 && (stop(kind) || kind.is_closing() || kind == T::Let);
            if ends_here || kind == T::End || self.at_outer_item() {
                return;
            }
            depth = depth + usize::from(kind.is_opening()) - usize::from(kind.is_closing());
            self.bump();
        }
    }

    /// A name being declared or selected. It is empty if there was none.
    pub(super) fn name(&mut self, wanted: &str) -> Ident {
        if self.at(T::Ident) {
            return self.bump_name();
        }
        let is_used_as_name =
            matches!(self.peek(1), T::Colon | T::Equal | T::OpenParen | T::Comma | T::CloseParen);
        if self.kind().is_keyword() && is_used_as_name {
            let name = self.bump_name();
            let error = Diagnostic::new(RESERVED_WORD, name.span, format!("`{name}` is a keyword"));
            let error = error.label(format!("expected {wanted}"));
            self.lose(error.fix("choose another name", name.span, format!("{name}_")));
            return name;
        }
        self.expected(wanted);
        Ident { text: "".into(), span: self.after_previous() }
    }

    /// `opening element, element, closing`, with the last comma optional.
    pub(super) fn list<E>(
        &mut self,
        opening: T,
        closing: T,
        mut element: impl FnMut(&mut Self) -> E,
    ) -> Vec<E> {
        let mut elements = Vec::new();
        self.for_each_in_list(opening, closing, |parser| elements.push(element(parser)));
        elements
    }

    /// As [`Parser::list`]. Gives the place of a comma after the last element.
    pub(super) fn for_each_in_list(
        &mut self,
        opening: T,
        closing: T,
        mut element: impl FnMut(&mut Self),
    ) -> Option<Span> {
        let start = self.span();
        if !self.expect(opening) {
            return None;
        }
        let (mut comma, was_lost) = (None, self.is_lost);
        while !self.at(closing) && !self.at(T::End) {
            let first = self.token().start;
            element(self);
            comma = self.at(T::Comma).then(|| self.bump());
            if comma.is_none() && !self.at(closing) && !self.resume_list(first, start, closing) {
                break;
            }
            // A new line is likelier to be a new element than more of the same mistake.
            if self.is_lost && !self.at(closing) && self.at_line_start() {
                self.is_lost = was_lost;
            }
        }
        self.close(start, closing);
        comma
    }

    /// After an element that started at `first` and that no comma follows: is there another?
    fn resume_list(&mut self, first: u32, opening: Span, closing: T) -> bool {
        let kind = self.kind();
        let may_be_element =
            matches!(kind, T::Ident | T::Number | T::OpenParen) || kind.is_type_keyword();
        if !self.is_lost && may_be_element && self.at_line_start() && self.token().start > first {
            return self.expect_separator(T::Comma);
        }
        if !self.is_lost {
            let mut error = self.unclosed(opening, closing);
            if error.code == UNEXPECTED_TOKEN {
                error =
                    self.unexpected(&format!("`,` or `{}`", closing.text().unwrap_or_default()));
            }
            self.lose(error);
        }
        // A brace after a broken parameter list is the body, not part of the list.
        let stops = [closing, T::Comma, T::Semicolon, T::OpenBrace];
        self.skip_until(|kind| stops.contains(&kind));
        self.eat(T::Comma)
    }
}
