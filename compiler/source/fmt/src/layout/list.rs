//! The shapes of comma-separated lists.

use dslx_syntax::TokenKind as T;

use crate::document::Piece;
use crate::writer::Writer;

pub(super) const COMMA_IF_BROKEN: Option<Piece> = Some(Piece::IfBroken(","));

impl Writer<'_> {
    /// As many elements on each line as fit. One that needs several lines starts on a new one.
    pub(super) fn fill<E>(
        &mut self,
        elements: &[E],
        last_comma: Option<Piece<'static>>,
        mut element: impl FnMut(&mut Self, &E),
    ) {
        for (index, each) in elements.iter().enumerate() {
            self.group(|w| {
                if index > 0 && w.at_line_of_commented_list() {
                    w.newline();
                } else if index > 0 {
                    w.line();
                }
                w.group(|w| element(w, each));
                if index + 1 < elements.len() {
                    w.token(T::Comma);
                }
            });
        }
        if !elements.is_empty() {
            self.last_comma(last_comma);
        }
        self.comments();
    }

    /// ```text
    /// (first, second,
    ///  third)
    /// ```
    pub(super) fn aligned_list<E>(&mut self, elements: &[E], element: impl FnMut(&mut Self, &E)) {
        self.group(|w| {
            w.any_token();
            w.aligned(|w| w.fill(elements, None, element));
            w.any_token();
        });
    }

    /// ```text
    /// (
    ///     first, second,
    ///     third)
    /// ```
    pub(super) fn argument_list<E>(&mut self, elements: &[E], element: impl FnMut(&mut Self, &E)) {
        self.any_token();
        self.indented(|w| {
            if !elements.is_empty() {
                w.soft_line();
            }
            w.fill(elements, None, element);
        });
        self.any_token();
    }

    /// ```text
    /// [
    ///     first, second,
    ///     third,
    /// ]
    /// ```
    pub(super) fn bracketed(&mut self, contents: impl FnOnce(&mut Self)) {
        self.any_token();
        self.indented(|w| {
            w.soft_line();
            contents(w);
            w.comments();
        });
        self.soft_line();
        self.any_token();
    }

    /// `{ first, second }` if its group is not broken, and otherwise one element to a line.
    pub(super) fn braced_list<E>(
        &mut self,
        elements: &[E],
        last_comma: Option<Piece<'static>>,
        mut element: impl FnMut(&mut Self, &E),
    ) {
        self.token(T::OpenBrace);
        self.indented(|w| {
            for (index, each) in elements.iter().enumerate() {
                if index > 0 {
                    w.token(T::Comma);
                }
                w.line();
                w.entry_comments(index == 0);
                w.group(|w| element(w, each));
            }
            if !elements.is_empty() {
                w.last_comma(last_comma);
            }
            w.comments();
        });
        if !elements.is_empty() {
            self.line();
        }
        self.close_brace();
    }

    /// A blank line may set off the comment of an entry other than the first.
    fn entry_comments(&mut self, is_first: bool) {
        if is_first { self.comments() } else { self.closing_comments() }
    }

    /// Writes a `}` that comments inside the braces may have left at their indentation.
    pub(super) fn close_brace(&mut self) {
        if self.follows_comment() {
            self.newline();
        }
        self.token(T::CloseBrace);
    }
}
