//! Warnings that one node's spelling is enough to give.

use dslx_diag::{Diagnostic, Span, catalogue::warning};
use dslx_syntax::ast::{self, Expr, ExprKind, Statement};

use super::walk::contains;
use crate::checker::Checker;

fn has_effect(expr: &Expr) -> bool {
    contains(expr, &|expr| match &expr.kind {
        ExprKind::Macro(call) => !matches!(call.name.as_str(), "zero!" | "all_ones!"),
        ExprKind::Call { .. }
        | ExprKind::MethodCall(_)
        | ExprKind::Spawn { .. }
        | ExprKind::Channel(_)
        | ExprKind::Error => true,
        _ => false,
    })
}

fn is_unit(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Tuple(members) if members.is_empty())
}

impl Checker<'_> {
    pub(super) fn lint_constant_name(&mut self, name: &ast::Ident) {
        if name.text.contains(|c: char| c.is_ascii_lowercase()) {
            let diagnostic = Diagnostic::new(
                warning::CONSTANT_NAMING,
                name.span,
                format!("constant `{name}` is not in SCREAMING_SNAKE_CASE"),
            );
            self.report(diagnostic.help(
                "rename it, or put `#![allow(nonstandard_constant_naming)]` at the top of the file",
            ));
        }
    }

    pub(super) fn lint_field_name(&mut self, name: &ast::Ident) {
        if name.text.contains(|c: char| c.is_ascii_uppercase()) {
            let diagnostic = Diagnostic::new(
                warning::MEMBER_NAMING,
                name.span,
                format!("field `{name}` is not in snake_case"),
            );
            self.report(diagnostic.help(
                "rename it, or put `#![allow(nonstandard_member_naming)]` at the top of the file",
            ));
        }
    }

    pub(super) fn lint_function_name(&mut self, item: &ast::Item, name: &ast::Ident) {
        if name.text.ends_with("_test") && item.attribute("test").is_none() {
            let diagnostic = Diagnostic::new(
                warning::MISLEADING_FUNCTION_NAME,
                name.span,
                format!("`{name}` is named like a test, but has no `#[test]`"),
            );
            self.report(diagnostic.help("add `#[test]`, or rename it"));
        }
    }

    pub(super) fn lint_statements(&mut self, block: &ast::Block) {
        for statement in &block.statements {
            match statement {
                Statement::Expr(expr) if !has_effect(expr) => {
                    self.report(Diagnostic::new(
                        warning::USELESS_EXPRESSION_STATEMENT,
                        expr.span,
                        "this has no effect, and its value is not used",
                    ));
                }
                Statement::Let(binding)
                    if matches!(binding.pattern.kind, ast::PatternKind::Wildcard) =>
                {
                    let head =
                        Span::new(binding.span.file, binding.span.start, binding.value.span.start);
                    self.report(
                        Diagnostic::new(
                            warning::USELESS_LET_BINDING,
                            binding.pattern.span,
                            "`let _ =` does nothing",
                        )
                        .fix("remove it", head, ""),
                    );
                }
                _ => {}
            }
        }
    }

    pub(super) fn lint_block_result(&mut self, block: &ast::Block) {
        if let Some(tail) =
            block.tail.as_ref().filter(|tail| is_unit(tail) && !block.statements.is_empty())
        {
            let diagnostic = Diagnostic::new(
                warning::TRAILING_TUPLE_AFTER_SEMI,
                tail.span,
                "a block that ends in `;` already gives `()`",
            );
            self.report(diagnostic.fix("remove it", tail.span, ""));
        }
    }

    pub(super) fn lint_expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Tuple(members) if members.len() > 1 => {
                let end = Span::new(
                    expr.span.file,
                    members[members.len() - 1].span.end,
                    expr.span.end.saturating_sub(1),
                );
                if end.start < end.end
                    && self.sources.snippet(end).trim() == ","
                    && !self.sources.snippet(expr.span).contains('\n')
                {
                    let diagnostic = Diagnostic::new(
                        warning::SINGLE_LINE_TUPLE_TRAILING_COMMA,
                        expr.span,
                        "a tuple on one line needs no comma at its end",
                    );
                    self.report(diagnostic.fix("remove it", end, ""));
                }
            }
            ExprKind::If(ast::If { branches, otherwise }) => {
                let is_empty = |block: &ast::Block| {
                    block.statements.is_empty() && block.tail.as_deref().is_none_or(is_unit)
                };
                if let [only] = &branches[..]
                    && only_fails(&only.body)
                    && otherwise.as_deref().is_none_or(is_empty)
                {
                    let help = format!(
                        "write `assert!(!({}), \"label\")`",
                        self.sources.snippet(only.condition.span)
                    );
                    self.report(
                        Diagnostic::new(
                            warning::SHOULD_USE_ASSERT,
                            expr.span,
                            "this `if` only fails",
                        )
                        .help(help),
                    );
                }
            }
            _ => {}
        }
    }
}

fn only_fails(block: &ast::Block) -> bool {
    let only = match (&block.statements[..], &block.tail) {
        ([], Some(tail)) => tail,
        ([Statement::Expr(expr)], None) => expr,
        _ => return false,
    };
    matches!(&only.kind, ExprKind::Macro(call) if call.name.text == "fail!")
}
