//! Blocks and their statements.

use dslx_diag::Span;
use dslx_hir::{ExprId, ExprKind, Pattern, Statement, TypeId};
use dslx_syntax::ast;

use super::{Draft, Shape, Want, names_in};
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::scope::Entity;

impl<'a> Checker<'a> {
    pub fn draft_block(&mut self, block: &'a ast::Block, want: Option<Want>) -> Checked<Draft<'a>> {
        let span = block.span;
        let mut statements = Vec::with_capacity(block.statements.len());
        let (checked, result) = self.scoped(|checker| {
            let checked = check_all(
                block
                    .statements
                    .iter()
                    .map(|statement| checker.statement(statement, &mut statements)),
            );
            (checked, checker.block_result(block, want))
        });
        let result = checked.and(result)?;
        let result_span = result.span;
        let draft = self.defer(result.shape.clone(), want, span, move |checker, want| {
            let result = checker.finish(result, want)?;
            Ok(checker.sequence(statements, result, span))
        })?;
        Ok(draft.at(result_span))
    }

    fn block_result(&mut self, block: &'a ast::Block, want: Option<Want>) -> Checked<Draft<'a>> {
        if let Some(tail) = &block.tail {
            let draft = self.draft(tail, want)?;
            // Checked here, while the fault can still be pinned on the last expression.
            return match want
                .filter(|_| draft.fixed_type().is_some() && !block.statements.is_empty())
            {
                Some(want) => self.finish(draft, want).map(|result| self.done(result)),
                None => Ok(draft),
            };
        }
        let end = Span::new(block.span.file, block.span.end.saturating_sub(1), block.span.end);
        if let (Some(want), Some(ast::Statement::Expr(last))) =
            (want.filter(|want| want.ty != TypeId::UNIT), block.statements.last())
        {
            let want = Want::because(want.ty, last.span, "the `;` after this discards its value");
            return self.mismatch(end, want, &Shape::Fixed(TypeId::UNIT));
        }
        let unit = self.unit(end);
        Ok(self.done(unit))
    }

    fn statement(
        &mut self,
        statement: &'a ast::Statement,
        statements: &mut Vec<Statement>,
    ) -> Checked<()> {
        match statement {
            ast::Statement::Let(binding) => self
                .let_statement(binding, statements)
                .inspect_err(|_| self.bind_broken(&binding.pattern)),
            ast::Statement::Const(constant) => {
                let entity = self.check_const(constant);
                self.bind_checked(&constant.name, entity)
            }
            ast::Statement::TypeAlias(alias) => {
                let entity = self.check_alias(alias);
                self.bind_checked(&alias.name, entity)
            }
            ast::Statement::ConstAssert(assertion) => self.const_assert(assertion),
            ast::Statement::Expr(expr) => {
                let draft = self.draft(expr, None)?;
                // `trace_fmt!` gives a token only where one is used.
                let is_trace = matches!(draft.shape, Shape::Guess(TypeId::TOKEN));
                let value = if is_trace {
                    self.finish(draft, Want::new(TypeId::UNIT))?
                } else {
                    self.settle(draft)?
                };
                statements.push(Statement { pattern: Pattern::Wildcard, value });
                Ok(())
            }
        }
    }

    fn let_statement(
        &mut self,
        binding: &'a ast::Let,
        statements: &mut Vec<Statement>,
    ) -> Checked<()> {
        if let ast::PatternKind::Name(name) = &binding.pattern.kind
            && let Some(range) = self.huge_range(&binding.value, binding.ty.as_ref())?
        {
            self.bind(name, range);
            return Ok(());
        }
        let (value, shape) = match self.draft_annotated(&binding.value, binding.ty.as_ref(), None) {
            Ok(draft) => {
                let shape = draft.shape.clone();
                (self.settle(draft)?, shape)
            }
            // With its type known, the variable's uses can still be checked.
            Err(Reported) => {
                let ty = self.annotated_type(binding.ty.as_ref())?.ok_or(Reported)?.ty;
                (self.or_broken(Err(Reported), ty, binding.value.span), Shape::Fixed(ty))
            }
        };
        if let ast::PatternKind::Name(name) = &binding.pattern.kind
            && self.is_proc_type(self.type_of(value))
            && let Some(call) = self.postpone_construction(value, statements)
        {
            self.bind(name, Entity::Construction(call));
            return Ok(());
        }
        let pattern = self.binding_pattern(&binding.pattern, self.type_of(value), Some(&shape))?;
        self.constants.define(&pattern, value);
        statements.push(Statement { pattern, value });
        Ok(())
    }

    /// Evaluates the arguments of a proc's constructor now, and gives a call that waits for `.spawn()`.
    fn postpone_construction(
        &mut self,
        value: ExprId,
        statements: &mut Vec<Statement>,
    ) -> Option<ExprId> {
        let ExprKind::Call { function, arguments } = self.program[value].kind.clone() else {
            return None;
        };
        let span = self.program[value].span;
        let kept = |argument| {
            let local = self.keep(argument, statements);
            self.read_local(local, span)
        };
        let arguments = arguments.into_iter().map(kept).collect();
        Some(self.emit(ExprKind::Call { function, arguments }, self.type_of(value), span))
    }

    /// Binds the names of a pattern whose value failed to check, so that their uses stay quiet.
    pub(super) fn bind_broken(&mut self, pattern: &'a ast::Pattern) {
        names_in(pattern).into_iter().for_each(|name| self.bind(name, Entity::Broken));
    }
}
