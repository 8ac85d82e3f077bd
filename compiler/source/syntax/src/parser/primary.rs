//! Operands: literals, names, and what is built from brackets.

use dslx_diag::catalogue::syntax::{REMOVED_SYNTAX, UNEXPECTED_TOKEN};
use dslx_diag::catalogue::warning::SINGLE_LINE_TUPLE_TRAILING_COMMA;
use dslx_diag::{Diagnostic, Span};
use smallvec::smallvec;

use super::Parser;
use super::expr::Context;
use super::scope::Meaning;
use crate::ast::*;
use crate::literal;
use crate::token::TokenKind as T;

impl Parser<'_> {
    pub(super) fn primary(&mut self, context: Context) -> Expr {
        let start = self.span();
        let kind = match self.kind() {
            T::Ident => return self.named(context),
            T::Token if self.peek(1) == T::OpenParen => ExprKind::Path(path_of(self.bump_name())),
            kind if kind.is_type_keyword()
                || (kind == T::OpenParen && self.at_tuple_typed_literal()) =>
            {
                let ty = self.type_before_value();
                return self.after_type(ty, context);
            }
            T::Number | T::Minus => ExprKind::Integer(self.integer()),
            keyword @ (T::True | T::False) => {
                self.bump();
                ExprKind::Bool(keyword == T::True)
            }
            T::Char => ExprKind::Char(self.decode(literal::character).unwrap_or(0)),
            T::String => ExprKind::String(self.string()),
            T::SelfValue => ExprKind::Path(path_of(self.bump_name())),
            T::OpenParen => self.tuple(),
            T::OpenBracket => self.array(),
            T::MacroName => self.macro_call(),
            _ => self.control_expr(context),
        };
        self.finish(start, kind)
    }

    /// Consumes the current token, and gives its value if it has one.
    fn decode<V>(&mut self, decode: fn(&str, Span) -> Result<V, Diagnostic>) -> Option<V> {
        let value = decode(self.token_text(), self.span());
        self.bump();
        value.map_err(|error| self.lose(error)).ok()
    }

    pub(super) fn integer(&mut self) -> Integer {
        let has_sign = self.eat(T::Minus);
        if !self.at(T::Number) {
            self.expected("a number");
        } else if let Some(value) = self.decode(literal::integer) {
            return Integer { negative: has_sign && !value.words.is_empty(), ..value };
        }
        Integer { negative: false, words: smallvec![], radix: Radix::Decimal }
    }

    pub(super) fn string(&mut self) -> Vec<u8> {
        self.decode(literal::quoted).unwrap_or_default()
    }

    /// Whatever starts with a name: a value, or the type of a literal or of a member.
    fn named(&mut self, context: Context) -> Expr {
        let mut path = self.bare_path();
        let is_interesting =
            matches!(self.kind(), T::Less | T::OpenBracket | T::Colon | T::OpenBrace);
        let meaning =
            path.as_ident().filter(|_| is_interesting).and_then(|n| self.scope.meaning(n));
        if is_interesting && meaning != Some(Meaning::Value) {
            if self.at(T::Less) && (meaning.is_some() || self.at_likely_parametrics(context)) {
                self.add_parametrics(&mut path);
            }
            if self.at_rest_of_type(meaning, context) {
                let element = self.path_type(path);
                let ty = self.array_of(element);
                return self.after_type(ty, context);
            }
        }
        self.finish(path.span, ExprKind::Path(path))
    }

    /// Whether the `<` after a name of unknown meaning opens parametrics.
    fn at_likely_parametrics(&mut self, context: Context) -> bool {
        self.past_parametrics(0).is_some_and(|ahead| match self.look(ahead) {
            T::OpenParen | T::ColonColon | T::OpenBracket | T::Comma | T::CloseParen => true,
            T::Semicolon | T::CloseBrace => true,
            T::OpenBrace => !context.before_body,
            _ => false,
        })
    }

    /// Whether what follows a path shows that it is a type.
    fn at_rest_of_type(&mut self, meaning: Option<Meaning>, context: Context) -> bool {
        let is_type = meaning == Some(Meaning::Type);
        match self.kind() {
            T::ColonColon => true,
            T::OpenBrace => !context.in_pattern && (is_type || !context.before_body),
            _ => self.past_dimensions(0).is_some_and(|ahead| {
                self.look(ahead) == T::Colon
                    && (is_type
                        || self.is_literal_value(ahead + 1)
                        || (!context.in_subscript && self.is_further_prefix(ahead + 1)))
            }),
        }
    }

    /// `type:value`, `type::member` or `type { fields }`.
    pub(super) fn after_type(&mut self, ty: Type, context: Context) -> Expr {
        let start = ty.span;
        let is_named =
            matches!(ty.kind, TypeKind::Path(_) | TypeKind::Member { .. } | TypeKind::SelfType);
        let kind = if self.eat(T::ColonColon) {
            let name = self.name("a member of the type");
            let (ty, args) = (Box::new(ty), self.parametrics_of_call());
            if self.at_rest_of_member_type(context) {
                let member = self.finish_type(start, TypeKind::Member { ty, name, args });
                let member = self.array_of(member);
                return self.nested(|parser| parser.after_type(member, context));
            }
            ExprKind::TypeMember { ty, name, args }
        } else if is_named && self.at(T::OpenBrace) {
            self.struct_literal(ty)
        } else if self.eat(T::Colon) {
            self.typed_literal(ty, context)
        } else {
            let message = format!("expected a value, found the type `{}`", self.source(start));
            let error = Diagnostic::new(UNEXPECTED_TOKEN, start, message);
            self.lose(error.help("a literal is written `type:value`, and a cast `value as type`"));
            ExprKind::Error
        };
        self.finish(start, kind)
    }

    /// Whether what follows `Self::T` shows that it is a type, or a variant with named fields.
    fn at_rest_of_member_type(&mut self, context: Context) -> bool {
        let is_literal = matches!(self.kind(), T::Colon | T::OpenBracket);
        !(is_literal && context.in_subscript) && self.at_rest_of_type(None, context)
    }

    fn typed_literal(&mut self, ty: Type, context: Context) -> ExprKind {
        let start = self.span();
        let value = match self.kind() {
            T::OpenParen if context.in_subscript || !self.at_tuple_typed_literal() => {
                let tuple = self.tuple();
                self.finish(start, tuple)
            }
            _ if !self.at(T::OpenParen) && self.is_literal_value(0) => self.primary(context),
            _ => self.nested(|parser| parser.unary(context)),
        };
        use ExprKind::{Array, Bool, Char, Integer, Tuple};
        let literal = &value.without_prefixes().kind;
        if matches!(literal, Integer(_) | Bool(_) | Char(_) | Array { .. } | Tuple(_)) {
            return ExprKind::Typed { ty: Box::new(ty), value: Box::new(value) };
        }
        let span = self.since(ty.span);
        let cast = format!("({} as {})", self.source(value.span), self.source(ty.span));
        let error = Diagnostic::new(REMOVED_SYNTAX, span, "only a literal may follow `type:`");
        self.report(error.fix("convert any other value with `as`", span, cast));
        ExprKind::Error
    }

    fn struct_literal(&mut self, ty: Type) -> ExprKind {
        let (mut fields, mut base) = (Vec::new(), None);
        self.for_each_in_list(T::OpenBrace, T::CloseBrace, |parser| {
            if base.is_some() {
                parser.lose(parser.unexpected("`}`").help("`..base` must come last"));
            }
            if parser.eat(T::DotDot) {
                base = Some(parser.expr());
            } else {
                fields.push(parser.field_init());
            }
        });
        ExprKind::Struct(Box::new(StructLiteral { ty, fields, base }))
    }

    fn field_init(&mut self) -> FieldInit {
        let name = self.name("a field's name");
        let value = if self.eat(T::Colon) {
            self.expr()
        } else {
            self.finish(name.span, ExprKind::Path(path_of(name.clone())))
        };
        FieldInit { name, value }
    }

    fn tuple(&mut self) -> ExprKind {
        let start = self.span();
        let mut elements = Vec::new();
        let comma = self.for_each_in_list(T::OpenParen, T::CloseParen, |p| elements.push(p.expr()));
        match comma {
            None if elements.len() == 1 => return ExprKind::Paren(Box::new(elements.remove(0))),
            Some(comma) if elements.len() > 1 && !self.source(self.since(start)).contains('\n') => {
                let message = "a tuple on one line needs no trailing comma";
                let warning = Diagnostic::new(SINGLE_LINE_TUPLE_TRAILING_COMMA, comma, message);
                self.report(warning.fix("remove it", comma, ""));
            }
            _ => {}
        }
        ExprKind::Tuple(elements)
    }

    fn array(&mut self) -> ExprKind {
        let (mut elements, mut fill) = (Vec::new(), false);
        self.for_each_in_list(T::OpenBracket, T::CloseBracket, |parser| {
            if fill {
                parser.lose(parser.unexpected("`]`").help("`...` must come last"));
            }
            if parser.eat(T::Ellipsis) {
                fill = true;
                return;
            }
            elements.push(parser.expr());
            if parser.at(T::Semicolon) && parser.peek(2) == T::CloseBracket {
                let help = "an array of copies is written `type[size]:[value, ...]`";
                parser.lose(parser.unexpected("`,` or `]`").help(help));
                parser.bump();
            }
        });
        ExprKind::Array { elements, fill }
    }

    fn macro_call(&mut self) -> ExprKind {
        let name = self.bump_name();
        let parametrics = if self.at(T::Less) { self.parametric_args() } else { Vec::new() };
        ExprKind::Macro(Box::new(Macro { name, parametrics, args: self.arguments() }))
    }
}

fn path_of(name: Ident) -> Path {
    Path { span: name.span, segments: smallvec![name], args: Vec::new() }
}
