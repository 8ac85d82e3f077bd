//! Expressions that start with a keyword or hold a body.

use dslx_diag::Diagnostic;
use dslx_diag::catalogue::syntax::UNEXPECTED_TOKEN;

use super::Parser;
use super::expr::Context;
use super::scope::Meaning;
use crate::ast::*;
use crate::token::TokenKind as T;

impl Parser<'_> {
    pub(super) fn control_expr(&mut self, context: Context) -> ExprKind {
        let is_const = self.at_const_expr() && self.eat(T::Const);
        match self.kind() {
            T::OpenBrace => ExprKind::Block(self.block()),
            T::If => self.if_chain(is_const),
            T::Match => self.match_expr(is_const),
            T::For => self.for_loop(if is_const { ForKind::Const } else { ForKind::Plain }),
            T::UnrollFor => self.for_loop(ForKind::Unrolled),
            T::Bar | T::BarBar => self.lambda(context),
            T::Spawn => self.spawn(),
            T::Chan | T::Hash => self.channel_decl(),
            T::Label => self.labelled(context),
            _ => {
                self.expected("an expression");
                ExprKind::Error
            }
        }
    }

    pub(super) fn at_const_expr(&self) -> bool {
        self.at(T::Const) && matches!(self.peek(1), T::If | T::Match | T::For)
    }

    fn if_chain(&mut self, mut is_const: bool) -> ExprKind {
        let mut branches = Vec::new();
        loop {
            self.bump();
            let condition = self.expr_in(Context::HEAD);
            branches.push(Branch { is_const, condition, body: self.block() });
            if !self.eat(T::Else) {
                return ExprKind::If(If { branches, otherwise: None });
            }
            is_const |= self.peek(1) == T::If && self.eat(T::Const);
            if !self.at(T::If) {
                return ExprKind::If(If { branches, otherwise: Some(Box::new(self.block())) });
            }
        }
    }

    fn match_expr(&mut self, is_const: bool) -> ExprKind {
        self.bump();
        let subject = Box::new(self.expr_in(Context::HEAD));
        let arms = self.list(T::OpenBrace, T::CloseBrace, Self::arm);
        ExprKind::Match(Match { is_const, subject, arms })
    }

    fn arm(&mut self) -> Arm {
        let (start, mark) = (self.span(), self.scope.mark());
        let mut patterns = vec![self.match_pattern()];
        while self.eat(T::Bar) {
            patterns.push(self.match_pattern());
        }
        patterns.iter().for_each(|pattern| self.bind_pattern(pattern));
        let guard = self.eat(T::If).then(|| self.expr());
        self.expect(T::FatArrow);
        let value = self.expr();
        self.scope.unwind(mark);
        Arm { patterns, guard, value, span: self.since(start) }
    }

    fn for_loop(&mut self, kind: ForKind) -> ExprKind {
        self.bump();
        let pattern = self.binding_pattern();
        let ty = self.annotation();
        self.expect(T::In);
        let iterable = self.expr_in(Context::HEAD);
        let mark = self.scope.mark();
        self.bind_pattern(&pattern);
        let body = self.block();
        self.scope.unwind(mark);
        let init = self.initial_value();
        ExprKind::For(Box::new(For { kind, pattern, ty, iterable, body, init }))
    }

    fn initial_value(&mut self) -> Expr {
        let opening = self.span();
        if !self.eat(T::OpenParen) {
            let place = self.after_previous();
            let error = Diagnostic::new(UNEXPECTED_TOKEN, place, "this loop has no initial value");
            let help = "give the accumulator's in parentheses, or `(())` if there is none";
            self.report(error.label("expected `(`").help(help));
            return self.finish(opening, ExprKind::Error);
        }
        let init = self.expr();
        self.close(opening, T::CloseParen);
        init
    }

    fn lambda(&mut self, context: Context) -> ExprKind {
        let mark = self.scope.mark();
        let mut params = Vec::new();
        if !self.eat(T::BarBar) {
            params = self.list(T::Bar, T::Bar, |parser| {
                let name = parser.name("a parameter's name");
                parser.scope.bind(&name, Meaning::Value);
                LambdaParam { name, ty: parser.annotation() }
            });
        }
        let return_type = self.eat(T::Arrow).then(|| self.ty());
        let body = self.expr_in(context);
        self.scope.unwind(mark);
        ExprKind::Lambda(Box::new(Lambda { params, return_type, body }))
    }

    fn labelled(&mut self, context: Context) -> ExprKind {
        let label = Ident { text: self.token_text()[1..].into(), span: self.bump() };
        if !self.eat(T::Colon) {
            let help = "a label is written `'name: operation`, and a character `'c'`";
            self.lose(self.unexpected("`:`").help(help));
        }
        ExprKind::Labelled { label, operation: Box::new(self.expr_in(context)) }
    }
}
