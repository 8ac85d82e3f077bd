//! Blocks, statements, and the expressions built around blocks.

use dslx_syntax::TokenKind as T;
use dslx_syntax::ast::*;

use super::list::COMMA_IF_BROKEN;
use crate::document::MARGIN;
use crate::writer::Writer;

pub(super) fn is_empty(block: &Block) -> bool {
    block.statements.is_empty() && block.tail.is_none()
}

/// Where the bracket is that opens an expression's further lines, if one does. Such lines are
/// indented from the start of the statement, not of the expression.
fn head_end(expr: &Expr) -> Option<u32> {
    use ExprKind::*;
    Some(match &expr.kind {
        Block(_) | Array { .. } | Tuple(_) => expr.span.start,
        If(chain) => chain.branches[0].body.span.start,
        Match(arms) => arms.subject.span.end,
        For(each) => each.body.span.start,
        Struct(literal) => literal.ty.span.end,
        Call { callee, .. } => callee.span.end,
        MethodCall(call) => call.name.span.end,
        Macro(call) => call.name.span.end,
        Spawn { proc, .. } => proc.span.end,
        Lambda(lambda) => lambda.body.span.start,
        Typed { value: inner, .. } | Labelled { operation: inner, .. } => head_end(inner)?,
        _ => return None,
    })
}

impl Writer<'_> {
    /// The block breaks when the enclosing group does.
    pub(super) fn block(&mut self, block: &Block) {
        self.token(T::OpenBrace);
        self.rest_of_block(block, !is_empty(block));
    }

    /// As [`Writer::block`], but an empty one that is not `{}` becomes `{  }`.
    fn padded_block(&mut self, block: &Block) {
        self.token(T::OpenBrace);
        self.rest_of_block(block, !is_empty(block) || !self.gap().is_empty());
    }

    pub(super) fn rest_of_block(&mut self, block: &Block, is_padded: bool) {
        self.indented(|w| {
            if is_padded {
                w.line();
            }
            if is_empty(block) {
                return w.comments();
            }
            w.leading_comments();
            for (index, statement) in block.statements.iter().enumerate() {
                w.statement(statement);
                if index + 1 < block.statements.len() || block.tail.is_some() {
                    w.separate(false);
                }
            }
            if let Some(tail) = &block.tail {
                w.expr(tail);
            }
            w.closing_comments();
        });
        if is_padded {
            self.line();
        }
        self.close_brace();
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(binding) => {
                self.eat_word(T::Let);
                self.pattern(&binding.pattern);
                self.bound_value(binding.ty.as_ref(), &binding.value);
            }
            Statement::Const(constant) => {
                self.eat_word(T::Const);
                self.any_token();
                self.bound_value(constant.ty.as_ref(), &constant.value);
            }
            Statement::TypeAlias(alias) => self.type_alias(alias),
            Statement::ConstAssert(assertion) => self.const_assert(assertion),
            Statement::Expr(expr) => self.expr(expr),
        }
        self.eat(T::Semicolon);
    }

    /// `: type = value;`
    fn bound_value(&mut self, ty: Option<&Type>, value: &Expr) {
        self.annotation(ty);
        self.space();
        self.token(T::Equal);
        self.hanging(head_end(value), |w| {
            w.value(value);
            if !w.at_comment() {
                w.token(T::Semicolon);
            }
        });
    }

    /// An expression that starts part of the way along its line.
    pub(super) fn value(&mut self, value: &Expr) {
        if head_end(value).is_some() {
            self.expr(value)
        } else if self.indents_at_operator(value) {
            self.indented(|w| w.expr(value))
        } else {
            self.aligned(|w| w.expr(value))
        }
    }

    /// After a comment beside an operator, a chain goes on indented, unless the source aligns it.
    fn indents_at_operator(&self, chain: &Expr) -> bool {
        let mut link = chain;
        while let ExprKind::Binary { lhs, rhs, .. } = &link.kind {
            if self.indents_after_comment(chain.span.start, lhs.span.end, rhs.span.start) {
                return true;
            }
            link = lhs;
        }
        false
    }

    /// A constant outside any function, without its semicolon.
    pub(super) fn constant_item(&mut self, start: u32, constant: &Const) {
        let head = |w: &mut Self| {
            w.eat_word(T::Const);
            w.token(T::Ident);
            w.annotation(constant.ty.as_ref());
            w.spaced(T::Equal);
            w.comments();
        };
        let (keyword, value) = (constant.span.start, constant.value.span.start);
        if self.indents_after_comment(start, keyword, value) {
            self.indented(head)
        } else {
            head(self)
        }
        self.value(&constant.value);
    }

    pub(super) fn type_alias(&mut self, alias: &TypeAlias) {
        self.eat_word(T::Type);
        self.any_token();
        self.spaced(T::Equal);
        self.ty(&alias.ty);
    }

    /// The condition starts beside the bracket, unless it has no room or the source puts it below.
    pub(super) fn const_assert(&mut self, assertion: &ConstAssert) {
        let (start, condition) = (assertion.span.start, &assertion.condition);
        let head = self.source(start, head_end(condition).unwrap_or(start));
        let starts_below = self.source(start, condition.span.start).contains('\n')
            || head.split_whitespace().map(|word| word.len() + 1).sum::<usize>() >= MARGIN
            || !matches!(condition.kind, ExprKind::Binary { .. } | ExprKind::If(_));
        self.group(|w| {
            w.token(T::ConstAssert);
            if starts_below {
                return w.argument_list(std::slice::from_ref(condition), Self::expr);
            }
            w.token(T::OpenParen);
            w.value(condition);
            w.token(T::CloseParen);
        });
    }

    pub(super) fn if_chain(&mut self, chain: &If) {
        for (index, branch) in chain.branches.iter().enumerate() {
            if index > 0 {
                self.spaced(T::Else);
            }
            self.eat_word(T::Const);
            self.eat_word(T::If);
            self.expr(&branch.condition);
            self.space();
            if chain.branches.len() > 1 {
                self.broken_block(&branch.body);
            } else {
                self.padded_block(&branch.body);
            }
        }
        if let Some(otherwise) = &chain.otherwise {
            self.spaced(T::Else);
            self.padded_block(otherwise);
        }
    }

    fn broken_block(&mut self, block: &Block) {
        self.token(T::OpenBrace);
        self.newline();
        self.rest_of_block(block, true);
    }

    pub(super) fn match_expr(&mut self, expr: &Match) {
        self.eat_word(T::Const);
        self.eat_word(T::Match);
        self.expr(&expr.subject);
        self.space();
        self.braced_list(&expr.arms, COMMA_IF_BROKEN, Self::arm);
        self.break_group();
    }

    fn arm(&mut self, arm: &Arm) {
        for (index, pattern) in arm.patterns.iter().enumerate() {
            self.group(|w| {
                if index > 0 {
                    w.line();
                }
                w.pattern(pattern);
                w.space();
                w.any_token();
            });
        }
        if let Some(guard) = &arm.guard {
            self.space();
            self.value(guard);
            self.space();
            self.token(T::FatArrow);
        }
        self.after_label(&arm.value);
    }

    /// The value of an arm or a field.
    pub(super) fn after_label(&mut self, value: &Expr) {
        use ExprKind::*;
        if self.at_comment() || matches!(value.kind, Call { .. } | MethodCall(_) | Macro(_)) {
            return self.hanging(head_end(value), |w| w.expr(value));
        }
        if head_end(value).is_some() {
            self.space();
            return self.expr(value);
        }
        self.indented(|w| {
            w.group(|w| {
                w.line();
                w.expr(value);
            });
        });
    }

    pub(super) fn for_loop(&mut self, each: &For) {
        self.eat_word(T::Const);
        self.any_token();
        self.space();
        self.pattern(&each.pattern);
        self.indented(|w| {
            if let Some(ty) = &each.ty {
                w.token(T::Colon);
                w.group(|w| {
                    w.line();
                    w.ty(ty);
                });
            }
            w.space();
            w.token(T::In);
            w.group(|w| {
                w.line();
                w.expr(&each.iterable);
            });
        });
        self.space();
        self.broken_block(&each.body);
        self.group(|w| w.argument_list(std::slice::from_ref(&each.init), Self::expr));
    }
}
