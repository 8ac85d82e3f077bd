//! Operators, from the loosest to the tightest.

use dslx_diag::catalogue::syntax::{CHAINED_COMPARISON, INVALID_LITERAL, REMOVED_SYNTAX};
use dslx_diag::{Diagnostic, Span};

use super::Parser;
use crate::ast::{BinaryOp, Expr, ExprKind, MethodCall, ParametricArg, UnaryOp};
use crate::token::TokenKind as T;

/// What, outside any brackets, ends an expression early.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// A `{` opens the body of an `if`, `match` or `for`.
    pub(super) before_body: bool,
    /// A `>` closes parametrics.
    in_angles: bool,
    /// A `:` may stand between the bounds of a slice.
    pub(super) in_subscript: bool,
    /// A `{` opens the fields of a pattern.
    pub(super) in_pattern: bool,
}

impl Context {
    pub(super) const PLAIN: Self =
        Self { before_body: false, in_angles: false, in_subscript: false, in_pattern: false };
    pub(super) const HEAD: Self = Self { before_body: true, ..Self::PLAIN };
    pub(super) const PARAMETRIC: Self = Self { in_angles: true, ..Self::PLAIN };
    pub(super) const PATTERN: Self = Self { in_pattern: true, ..Self::PLAIN };
    const SUBSCRIPT: Self = Self { in_subscript: true, ..Self::PLAIN };
}

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Expr {
        self.expr_in(Context::PLAIN)
    }

    pub(super) fn expr_in(&mut self, context: Context) -> Expr {
        self.nested(|parser| {
            let expr = parser.binary(0, context);
            match parser.kind() {
                T::DotDot | T::DotDotEqual => parser.range(expr, context),
                T::If if !parser.at_line_start() => parser.removed_conditional(expr),
                _ => expr,
            }
        })
    }

    pub(super) fn finish(&mut self, start: Span, kind: ExprKind) -> Expr {
        Expr { id: self.new_id(), span: self.since(start), kind }
    }

    fn range(&mut self, start: Expr, context: Context) -> Expr {
        let inclusive = self.at(T::DotDotEqual);
        self.bump();
        let end = Box::new(self.binary(0, context));
        self.finish(start.span, ExprKind::Range { start: Box::new(start), end, inclusive })
    }

    /// `a if condition else b`.
    fn removed_conditional(&mut self, consequent: Expr) -> Expr {
        let unexpected = self.unexpected("an operator or `;`");
        self.bump();
        let condition = self.expr_in(Context::HEAD);
        if self.eat(T::Else) {
            let alternative = self.expr();
            let span = self.since(consequent.span);
            let [condition, a, b] =
                [&condition, &consequent, &alternative].map(|part| self.source(part.span));
            let error = Diagnostic::new(REMOVED_SYNTAX, span, "the condition now comes first");
            let today = format!("if {condition} {{ {a} }} else {{ {b} }}");
            self.report(error.fix("write it like this", span, today));
        } else {
            self.lose(unexpected);
        }
        self.finish(consequent.span, ExprKind::Error)
    }

    /// An expression whose operators all bind tighter than `floor`.
    fn binary(&mut self, floor: u8, context: Context) -> Expr {
        let outer_height = std::mem::take(&mut self.height);
        let operand = self.unary(context);
        let operand = self.casts_of(operand);
        let expr = self.binary_chain(operand, floor, context);
        self.height = self.height.max(outer_height);
        expr
    }

    pub(super) fn binary_chain(&mut self, mut lhs: Expr, floor: u8, context: Context) -> Expr {
        while let Some(op) = self.binary_operator() {
            if op.precedence() <= floor || (context.in_angles && self.at(T::Greater)) {
                break;
            }
            let op_span = self.bump_operator(op);
            if op.is_comparison() {
                self.reject_chained_comparison(&lhs, op_span);
            }
            let (start, rhs) = (lhs.span, Box::new(self.binary(op.precedence(), context)));
            self.grow();
            lhs = self.finish(start, ExprKind::Binary { op, op_span, lhs: Box::new(lhs), rhs });
        }
        lhs
    }

    pub(super) fn binary_operator(&self) -> Option<BinaryOp> {
        Some(match self.kind() {
            T::Star => BinaryOp::Mul,
            T::Slash => BinaryOp::Div,
            T::Percent => BinaryOp::Rem,
            T::Plus => BinaryOp::Add,
            T::Minus => BinaryOp::Sub,
            T::PlusPlus => BinaryOp::Concat,
            T::ShiftLeft => BinaryOp::Shl,
            T::Greater if self.is_joined(1, T::Greater) => BinaryOp::Shr,
            T::Greater if self.is_joined(1, T::Equal) => BinaryOp::Ge,
            T::Greater => BinaryOp::Gt,
            T::Amp => BinaryOp::And,
            T::Caret => BinaryOp::Xor,
            T::Bar => BinaryOp::Or,
            T::EqualEqual => BinaryOp::Eq,
            T::BangEqual => BinaryOp::Ne,
            T::Less => BinaryOp::Lt,
            T::LessEqual => BinaryOp::Le,
            T::AmpAmp => BinaryOp::LogicalAnd,
            T::BarBar => BinaryOp::LogicalOr,
            _ => return None,
        })
    }

    fn bump_operator(&mut self, op: BinaryOp) -> Span {
        let is_triple = op == BinaryOp::Shr && self.is_joined(2, T::Greater);
        let mut span = self.bump();
        if matches!(op, BinaryOp::Shr | BinaryOp::Ge) {
            span = span.to(self.bump());
        }
        if is_triple {
            span = span.to(self.bump());
            let error = Diagnostic::new(REMOVED_SYNTAX, span, "there is no `>>>`");
            self.report(error.fix(
                "`>>` shifts arithmetically when its operand is signed",
                span,
                ">>",
            ));
        }
        span
    }

    fn reject_chained_comparison(&mut self, lhs: &Expr, second: Span) {
        let ExprKind::Binary { op, op_span, .. } = lhs.kind else { return };
        if op.is_comparison() {
            let error =
                Diagnostic::new(CHAINED_COMPARISON, second, "comparisons cannot be chained")
                    .secondary(op_span, "the first comparison");
            self.lose(if op == BinaryOp::Lt && self.source(second) == ">" {
                error.help("if these are parametrics, put each expression among them in braces")
            } else {
                error.help("join two comparisons with `&&`, or put one in parentheses")
            });
        }
    }

    pub(super) fn casts_of(&mut self, mut value: Expr) -> Expr {
        while self.eat(T::As) {
            let (start, ty) = (value.span, Box::new(self.ty()));
            self.grow();
            value = self.finish(start, ExprKind::Cast { value: Box::new(value), ty });
        }
        value
    }

    pub(super) fn unary(&mut self, context: Context) -> Expr {
        let op = match self.kind() {
            T::Bang => UnaryOp::Not,
            T::Minus if !self.is_joined(1, T::Number) => UnaryOp::Negate,
            _ => return self.postfix(context),
        };
        let start = self.bump();
        let operand = Box::new(self.nested(|parser| parser.unary(context)));
        self.finish(start, ExprKind::Unary { op, operand })
    }

    fn postfix(&mut self, context: Context) -> Expr {
        let mut base = self.primary(context);
        loop {
            let start = base.span;
            let kind = match self.kind() {
                T::Dot => self.selection(base),
                T::OpenBracket => self.subscript(Box::new(base)),
                // Were anything callable, a forgotten `;` before a tuple would go unnoticed.
                T::OpenParen if may_be_function(&base) => {
                    ExprKind::Call { callee: Box::new(base), args: self.arguments() }
                }
                _ => return base,
            };
            self.grow();
            base = self.finish(start, kind);
        }
    }

    pub(super) fn arguments(&mut self) -> Vec<Expr> {
        self.list(T::OpenParen, T::CloseParen, Self::expr)
    }

    /// `.field`, `.0` or `.method(..)`.
    fn selection(&mut self, base: Expr) -> ExprKind {
        self.bump();
        if self.at(T::Number) {
            return ExprKind::TupleIndex { base: Box::new(base), index: self.tuple_index() };
        }
        let name =
            if self.at(T::Spawn) { self.bump_name() } else { self.name("a field or method") };
        let parametrics = self.parametrics_of_call();
        if !self.at(T::OpenParen) {
            return ExprKind::Field { base: Box::new(base), name };
        }
        let args = self.arguments();
        ExprKind::MethodCall(Box::new(MethodCall { receiver: base, name, parametrics, args }))
    }

    /// Parametrics, if arguments follow them.
    pub(super) fn parametrics_of_call(&mut self) -> Vec<ParametricArg> {
        let is_call = self.at(T::Less)
            && self.past_parametrics(0).is_some_and(|ahead| self.look(ahead) == T::OpenParen);
        if is_call { self.parametric_args() } else { Vec::new() }
    }

    fn tuple_index(&mut self) -> u32 {
        let span = self.span();
        let index = self.integer().to_u64().and_then(|index| u32::try_from(index).ok());
        index.unwrap_or_else(|| {
            self.report(Diagnostic::new(INVALID_LITERAL, span, "no tuple has so many elements"));
            0
        })
    }

    /// `[index]`, `[start:end]` or `[start+:type]`.
    fn subscript(&mut self, base: Box<Expr>) -> ExprKind {
        let opening = self.bump();
        let first = (!self.at(T::Colon)).then(|| Box::new(self.expr_in(Context::SUBSCRIPT)));
        let kind = match first {
            Some(start) if self.eat(T::PlusColon) => {
                ExprKind::WidthSlice { base, start, ty: Box::new(self.ty()) }
            }
            Some(index) if !self.at(T::Colon) => ExprKind::Index { base, index },
            start => {
                self.bump();
                let end = (!self.at(T::CloseBracket)).then(|| Box::new(self.expr()));
                ExprKind::Slice { base, start, end }
            }
        };
        self.close(opening, T::CloseBracket);
        kind
    }
}

fn may_be_function(expr: &Expr) -> bool {
    matches!(
        expr.without_parens().kind,
        ExprKind::Path(_) | ExprKind::TypeMember { .. } | ExprKind::Lambda(_)
    )
}
