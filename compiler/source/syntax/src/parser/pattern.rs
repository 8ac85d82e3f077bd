//! Patterns.

use dslx_diag::Diagnostic;
use dslx_diag::catalogue::syntax::MALFORMED_PATTERN;

use super::Parser;
use super::expr::Context;
use super::scope::Meaning;
use crate::ast::{Expr, ExprKind, FieldPattern, Pattern, PatternKind, Type, TypeKind};
use crate::token::TokenKind as T;

/// Whether a pattern may compare with values.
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
            PatternKind::Name(name) | PatternKind::Shorthand(name) => {
                self.scope.bind(name, Meaning::Value)
            }
            _ => pattern.parts().for_each(|part| self.bind_pattern(part)),
        }
    }

    fn pattern(&mut self, refutable: Refutable) -> Pattern {
        let start = self.span();
        let kind = self.nested(|parser| match parser.kind() {
            T::OpenParen => PatternKind::Tuple(parser.member_patterns(refutable)),
            T::Ident if parser.at_word("_") => {
                parser.bump();
                PatternKind::Wildcard
            }
            T::SelfType if parser.peek(1) == T::OpenBrace => {
                let ty = parser.ty();
                parser.struct_pattern(ty, refutable)
            }
            _ if refutable == Refutable::No && !parser.at_constructor() => {
                PatternKind::Name(parser.name("a name or `(`"))
            }
            _ => parser.value_pattern(refutable),
        });
        Pattern { id: self.new_id(), span: self.since(start), kind }
    }

    fn at_constructor(&self) -> bool {
        matches!(self.kind(), T::Ident | T::SelfType)
            && matches!(self.peek(1), T::OpenBrace | T::ColonColon | T::Less)
    }

    /// `(a, .., b)`
    fn member_patterns(&mut self, refutable: Refutable) -> Vec<Pattern> {
        let mut first_rest = None;
        self.list(T::OpenParen, T::CloseParen, |parser| {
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
        })
    }

    /// The `{ x, y: pattern, .. }` after `ty`.
    fn struct_pattern(&mut self, ty: Type, refutable: Refutable) -> PatternKind {
        let (mut fields, mut has_rest) = (Vec::new(), false);
        self.for_each_in_list(T::OpenBrace, T::CloseBrace, |parser| {
            if has_rest {
                parser.lose(parser.unexpected("`}`").help("`..` must come last"));
            }
            if parser.eat(T::DotDot) {
                has_rest = true;
                return;
            }
            let name = parser.name("a field's name");
            let pattern = if parser.eat(T::Colon) {
                parser.pattern(refutable)
            } else {
                let kind = PatternKind::Shorthand(name.clone());
                Pattern { id: parser.new_id(), span: name.span, kind }
            };
            fields.push(FieldPattern { name, pattern });
        });
        PatternKind::Struct { ty: Box::new(ty), fields, has_rest }
    }

    fn value_pattern(&mut self, refutable: Refutable) -> PatternKind {
        let start = Box::new(self.pattern_operand());
        if matches!(self.kind(), T::DotDot | T::DotDotEqual) {
            let inclusive = self.at(T::DotDotEqual);
            self.bump();
            return PatternKind::Range { start, end: Box::new(self.pattern_operand()), inclusive };
        }
        let is_named = matches!(start.kind, ExprKind::Path(_) | ExprKind::TypeMember { .. });
        if is_named && self.at(T::OpenParen) {
            let members = self.member_patterns(refutable);
            return PatternKind::Variant { constructor: start, members };
        }
        if is_named && self.at(T::OpenBrace) {
            let kind = match start.kind {
                ExprKind::Path(path) => TypeKind::Path(path),
                ExprKind::TypeMember { ty, name, args } => TypeKind::Member { ty, name, args },
                _ => TypeKind::Error,
            };
            let ty = self.finish_type(start.span, kind);
            return self.struct_pattern(ty, refutable);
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
        self.primary(Context::PATTERN)
    }
}
