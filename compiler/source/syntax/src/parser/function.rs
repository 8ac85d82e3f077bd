//! Functions, and the parametrics and fields that they share with structs and procs.

use std::sync::OnceLock;

use dslx_diag::Diagnostic;
use dslx_diag::catalogue::syntax::{RESERVED_WORD, RETIRED_SYNTAX, UNEXPECTED_TOKEN};

use super::Parser;
use super::expr::Context;
use super::scope::Meaning;
use crate::ast::*;
use crate::lexer::Lexer;
use crate::token::TokenKind as T;

impl Parser<'_> {
    /// What follows `fn name`. A trait's functions may end in `;` instead of a body.
    pub(super) fn function(&mut self, name: Ident, in_trait: bool) -> Function {
        let mark = self.scope.mark();
        let parametrics = self.parametrics();
        let params = self.params();
        let return_type = self.eat(T::Arrow).then(|| self.ty());
        let body = (!(in_trait && self.eat(T::Semicolon))).then(|| self.body());
        self.scope.unwind(mark);
        Function { name, parametrics, params, return_type, body }
    }

    pub(super) fn params(&mut self) -> Vec<Field> {
        let mut is_first = true;
        self.list(T::OpenParen, T::CloseParen, |parser| {
            let param = if parser.at(T::SelfValue) {
                parser.self_param(is_first)
            } else {
                parser.field("a parameter's name")
            };
            is_first = false;
            parser.scope.bind(&param.name, Meaning::Value);
            param
        })
    }

    fn self_param(&mut self, is_first: bool) -> Field {
        let name = self.bump_name();
        let ty =
            self.annotation().unwrap_or_else(|| self.finish_type(name.span, TypeKind::SelfType));
        if !is_first {
            self.report(Diagnostic::new(
                RESERVED_WORD,
                name.span,
                "only the first parameter can be `self`",
            ));
        } else if !matches!(ty.kind, TypeKind::SelfType | TypeKind::Error) {
            let error = Diagnostic::new(UNEXPECTED_TOKEN, ty.span, "the type of `self` is `Self`");
            self.report(error.fix("write that", ty.span, "Self"));
        }
        Field { attributes: Vec::new(), span: self.since(name.span), name, ty }
    }

    pub(super) fn field(&mut self, wanted: &str) -> Field {
        let start = self.span();
        let attributes = self.attributes();
        let name = self.name(wanted);
        let ty = self.required_annotation();
        Field { attributes, name, ty, span: self.since(start) }
    }

    fn required_annotation(&mut self) -> Type {
        self.annotation().unwrap_or_else(|| {
            self.expected("`:` and a type");
            self.finish_type(self.span(), TypeKind::Error)
        })
    }

    pub(super) fn body(&mut self) -> LazyBody {
        if !self.at(T::OpenBrace) {
            self.expected("`{`");
            self.skip_until(|kind| matches!(kind, T::OpenBrace | T::Semicolon));
        }
        self.is_lost &= !self.at(T::OpenBrace);
        self.renumber();
        let body = self.skipped_body().unwrap_or_else(|| {
            let block = self.block();
            let span = block.span;
            let parsed = OnceLock::from(Body { block, diagnostics: Vec::new() });
            LazyBody { span, parsed, scope: 0..0 }
        });
        self.renumber();
        body
    }

    fn skipped_body(&mut self) -> Option<LazyBody> {
        if !self.options.lazy_bodies || !self.at(T::OpenBrace) {
            return None;
        }
        let start = self.span();
        let Some(end) = Lexer::new(self.text, start.end as usize).skip_braces() else {
            // The file is broken, and only parsing it all will say where.
            self.options.lazy_bodies = false;
            return None;
        };
        self.jump_to(end);
        Some(LazyBody {
            span: self.since(start),
            parsed: OnceLock::new(),
            scope: self.scope.save(),
        })
    }

    /// `<N: u32, ..>`, if present. Binds the names.
    pub(super) fn parametrics(&mut self) -> Vec<Parametric> {
        if self.at(T::Less) { self.list(T::Less, T::Greater, Self::parametric) } else { Vec::new() }
    }

    fn parametric(&mut self) -> Parametric {
        let name = self.name("a parametric's name");
        let is_generic = self.at(T::Colon) && self.peek(1) == T::Type;
        let ty = if is_generic {
            self.bump();
            let keyword = self.bump();
            self.finish_type(keyword, TypeKind::Generic)
        } else {
            self.required_annotation()
        };
        let default = self.eat(T::Equal).then(|| match is_generic {
            true if self.at(T::OpenBrace) => ParametricArg::Type(self.braced_type()),
            true => ParametricArg::Type(self.ty()),
            false => ParametricArg::Expr(self.default_value()),
        });
        self.scope.bind(&name, if is_generic { Meaning::Type } else { Meaning::Value });
        Parametric { span: self.since(name.span), name, ty, default }
    }

    fn default_value(&mut self) -> Expr {
        if self.at(T::OpenBrace) {
            return self.primary(Context::PARAMETRIC);
        }
        let value = self.expr_in(Context::PARAMETRIC);
        let braced = format!("{{{}}}", self.source(value.span));
        let message = "a parametric's default belongs in braces";
        self.report(
            Diagnostic::new(RETIRED_SYNTAX, value.span, message)
                .fix("add them", value.span, braced),
        );
        value
    }
}
