//! Blocks and statements.

use dslx_diag::Diagnostic;
use dslx_diag::catalogue::syntax::UNEXPECTED_TOKEN;

use super::Parser;
use super::scope::Meaning;
use crate::ast::*;
use crate::token::TokenKind as T;

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Block {
        let start = self.span();
        let (mut statements, mut tail) = (Vec::new(), None);
        if !self.expect(T::OpenBrace) {
            return Block { statements, tail, span: self.since(start) };
        }
        let mark = self.scope.mark();
        while !self.at_block_end() {
            let first = self.token().start;
            match self.statement() {
                Statement::Expr(expr) if self.at_block_end() => tail = Some(Box::new(expr)),
                statement => {
                    self.end_statement(&statement, first);
                    statements.push(statement);
                }
            }
        }
        self.scope.unwind(mark);
        self.close(start, T::CloseBrace);
        Block { statements, tail, span: self.since(start) }
    }

    /// At the closing brace, or at something that shows it to be missing.
    fn at_block_end(&self) -> bool {
        match self.kind() {
            T::CloseBrace | T::End => true,
            T::Hash => self.source(self.span_ahead(2)) != "channel",
            _ => self.at_outer_item(),
        }
    }

    /// A statement without its semicolon.
    fn statement(&mut self) -> Statement {
        match self.kind() {
            T::Let => Statement::Let(Box::new(self.let_binding())),
            T::Const if !self.at_const_expr() => {
                let constant = self.constant();
                self.scope.bind(&constant.name, Meaning::Value);
                Statement::Const(Box::new(constant))
            }
            T::Type => {
                let alias = self.type_alias();
                self.scope.bind(&alias.name, Meaning::Type);
                Statement::TypeAlias(Box::new(alias))
            }
            T::ConstAssert => Statement::ConstAssert(self.const_assert()),
            _ => Statement::Expr(self.expr()),
        }
    }

    fn end_statement(&mut self, statement: &Statement, first: u32) {
        if let Statement::Expr(expr) = statement
            && !self.at(T::Semicolon)
            && let Some(error) = self.foreign_statement(expr)
        {
            self.lose(error);
        }
        if self.expect_separator(T::Semicolon) && self.token().start > first {
            return;
        }
        loop {
            self.skip_until(|kind| kind == T::Semicolon);
            if self.eat(T::Semicolon) || self.at(T::Let) {
                self.is_lost = false;
                return;
            }
            if self.at_block_end() {
                return;
            }
            self.bump();
        }
    }

    /// Explains a statement that another language would have.
    fn foreign_statement(&self, start: &Expr) -> Option<Diagnostic> {
        let (message, help) = match self.source(start.span) {
            "return" => ("DSLX has no `return`", "a block's value is its last expression"),
            "while" | "loop" => ("DSLX has only counted loops", "use `for` with a constant bound"),
            _ if self.at(T::Equal) => (
                "values cannot be assigned to",
                match start.kind {
                    ExprKind::Index { .. } => {
                        "make a new array: `let a = update(a, index, value);`"
                    }
                    ExprKind::Field { .. } => {
                        "make a new struct: `let s = Name { field: value, ..s };`"
                    }
                    ExprKind::Slice { .. } | ExprKind::WidthSlice { .. } => {
                        "make a new number: `let x = bit_slice_update(x, start, part);`"
                    }
                    _ => "bind the name again with `let`",
                },
            ),
            _ => return None,
        };
        Some(Diagnostic::new(UNEXPECTED_TOKEN, start.span, message).help(help))
    }

    fn let_binding(&mut self) -> Let {
        let start = self.bump();
        if self.at_word("mut") && self.peek(1) == T::Ident {
            let word = self.bump();
            let error = Diagnostic::new(UNEXPECTED_TOKEN, word, "DSLX has no mutable bindings");
            let gap = word.to(self.span().before());
            self.report(error.fix("remove `mut`, and bind the name again to change it", gap, ""));
        }
        let pattern = self.binding_pattern();
        let ty = self.annotation();
        self.expect(T::Equal);
        let value = self.expr();
        self.bind_pattern(&pattern);
        Let { pattern, ty, value, span: self.since(start) }
    }

    pub(super) fn constant(&mut self) -> Const {
        let start = self.bump();
        let name = self.name("the constant's name");
        let ty = self.annotation();
        self.expect(T::Equal);
        let value = self.expr();
        Const { name, ty, value, span: self.since(start) }
    }

    pub(super) fn type_alias(&mut self) -> TypeAlias {
        let start = self.bump();
        let name = self.name("the type's name");
        self.expect(T::Equal);
        let ty = self.ty();
        TypeAlias { name, ty, span: self.since(start) }
    }

    pub(super) fn const_assert(&mut self) -> ConstAssert {
        let start = self.bump();
        let opening = self.span();
        self.expect(T::OpenParen);
        let condition = self.expr();
        self.close(opening, T::CloseParen);
        ConstAssert { condition, span: self.since(start) }
    }
}
