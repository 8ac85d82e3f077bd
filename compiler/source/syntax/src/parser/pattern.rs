//! Patterns.

use dslx_diag::Diagnostic;
use dslx_diag::catalogue::syntax::MALFORMED_PATTERN;

use super::Parser;
use super::expr::Context;
use super::scope::Meaning;
use crate::ast::{Expr, ExprKind, Pattern, PatternKind};
use crate::token::TokenKind as T;

/// Whether a pattern may fail to match.
#[derive(Clone, Copy, PartialEq)]
enum Refutable {
    No,
    Yes,
}

impl Parser<'_> {
    /// The pattern of a `let` or `for`.
    pub(super) fn binding_pattern(&mut self) -> Pattern {
        self.pattern(Refutable::No)
    }

    pub(super) fn match_pattern(&mut self) -> Pattern {
        self.pattern(Refutable::Yes)
    }

    pub(super) fn bind_pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Name(name) => self.scope.bind(name, Meaning::Value),
            PatternKind::Tuple(elements) => elements.iter().for_each(|e| self.bind_pattern(e)),
            _ => {}
        }
    }

    fn pattern(&mut self, refutable: Refutable) -> Pattern {
        let start = self.span();
        let kind = self.nested(|parser| match parser.kind() {
            T::OpenParen => parser.tuple_pattern(refutable),
            T::Ident if parser.at_word("_") => {
                parser.bump();
                PatternKind::Wildcard
            }
            _ if refutable == Refutable::No => PatternKind::Name(parser.name("a name or `(`")),
            _ => parser.value_pattern(),
        });
        Pattern { id: self.new_id(), span: self.since(start), kind }
    }

    fn tuple_pattern(&mut self, refutable: Refutable) -> PatternKind {
        let mut first_rest = None;
        PatternKind::Tuple(self.list(T::OpenParen, T::CloseParen, |parser| {
            if !parser.at(T::DotDot) {
                return parser.pattern(refutable);
            }
            let span = parser.bump();
            if let Some(first) = first_rest.replace(span) {
                let message = "`..` can stand only once in a tuple pattern";
                let error = Diagnostic::new(MALFORMED_PATTERN, span, message);
                parser.report(error.secondary(first, "first used here"));
            }
            Pattern { id: parser.new_id(), span, kind: PatternKind::Rest }
        }))
    }

    fn value_pattern(&mut self) -> PatternKind {
        let start = Box::new(self.pattern_operand());
        if matches!(self.kind(), T::DotDot | T::DotDotEqual) {
            let inclusive = self.at(T::DotDotEqual);
            self.bump();
            return PatternKind::Range { start, end: Box::new(self.pattern_operand()), inclusive };
        }
        match &start.kind {
            ExprKind::Error => PatternKind::Error,
            ExprKind::Path(path) if let Some(name) = path.as_ident() => {
                PatternKind::Name(name.clone())
            }
            _ => PatternKind::Value(start),
        }
    }

    fn pattern_operand(&mut self) -> Expr {
        let (start, kind) = (self.span(), self.kind());
        let is_literal = matches!(kind, T::Number | T::Minus | T::Char | T::True | T::False);
        if !is_literal && kind != T::Ident && !kind.is_type_keyword() {
            self.expected("a pattern");
            return self.finish(start, ExprKind::Error);
        }
        let operand = self.primary(Context::PLAIN);
        if matches!(operand.kind, ExprKind::Struct(_)) {
            let error =
                Diagnostic::new(MALFORMED_PATTERN, operand.span, "a struct is not a pattern");
            self.report(error.help("match on a tuple of its fields, or name it with `const`"));
            return self.finish(start, ExprKind::Error);
        }
        operand
    }
}
