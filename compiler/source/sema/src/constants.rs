//! Evaluates expressions while checking.
//!
//! A variable counts as a constant if what it is bound to is one. That is found out only on demand.

use dslx_bits::Value;
use dslx_diag::{
    Diagnostic, Span, catalogue::interp::STEP_LIMIT, catalogue::sema as codes, catalogue::warning,
};
use dslx_hir::{ExprId, ExprKind, LocalId, Pattern, Statement, TypeId};
use dslx_interp::Evaluator;
use dslx_syntax::ast;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::checker::{Checked, Checker, Reported};
use crate::expr::Want;

#[derive(Default)]
pub(crate) struct Constants {
    evaluator: Evaluator,
    /// The first operation that wrapped around in the last evaluation.
    rollover: Option<Span>,
    /// Whether [`Checker::try_evaluate`] is running.
    is_trying: bool,
    /// The steps of all needed values, and of all that were only tried. Each sum has the whole limit.
    steps: [u64; 2],
    /// For each variable of a `let`: the whole value, and the steps that lead to its part.
    definitions: FxHashMap<LocalId, (ExprId, Vec<Step>)>,
    /// The variables of loops that would be constants if the loop were unrolled.
    pub loop_indices: FxHashSet<LocalId>,
    /// Of the values in `definitions`, those that have been asked for.
    values: FxHashMap<ExprId, Result<Value, Obstacle>>,
}

/// From a value to a part of it.
#[derive(Clone, Copy)]
enum Step {
    Member(usize),
    /// The fields of a variant, which are a tuple of this type.
    Payload(TypeId),
}

/// Why an expression has no constant value.
#[derive(Clone)]
enum Obstacle {
    /// It depends on this variable, whose value is known only at run time.
    Variable(LocalId),
    /// It uses a channel or a proc's state.
    ProcOperation,
    Failed(Diagnostic),
    Broken,
}

impl Constants {
    /// Notes that the variables of `pattern` are bound to the parts of `value`.
    pub fn define(&mut self, pattern: &Pattern, value: ExprId) {
        self.define_at(pattern, value, &mut Vec::new());
    }

    fn define_at(&mut self, pattern: &Pattern, value: ExprId, path: &mut Vec<Step>) {
        match pattern {
            Pattern::Bind(local) => drop(self.definitions.insert(*local, (value, path.clone()))),
            Pattern::Tuple(members) => {
                for (index, member) in members.iter().enumerate() {
                    path.push(Step::Member(index));
                    self.define_at(member, value, path);
                    path.pop();
                }
            }
            Pattern::Variant(variant) => {
                path.push(Step::Payload(variant.payload));
                self.define_at(&variant.fields, value, path);
                path.pop();
            }
            Pattern::Wildcard | Pattern::Equals(_) | Pattern::Range { .. } | Pattern::Or(_) => {}
        }
    }
}

impl<'a> Checker<'a> {
    /// The value of an expression that must be constant. `what` names its role, such as "a slice's bound".
    pub fn constant(&mut self, expr: &'a ast::Expr, want: Want, what: &str) -> Checked<Value> {
        let expr = self.expect(expr, want)?;
        self.evaluate(expr, what)
    }

    pub fn constant_bool(&mut self, expr: &'a ast::Expr, what: &str) -> Checked<bool> {
        Ok(!self.constant(expr, Want::new(TypeId::BOOL), what)?.bits().is_zero())
    }

    /// A constant array of bytes, as text.
    pub fn constant_text(&mut self, expr: &'a ast::Expr, what: &str) -> Checked<String> {
        if let ast::ExprKind::String(bytes) = &expr.kind {
            return Ok(String::from_utf8_lossy(bytes).into_owned());
        }
        let text = self.infer(expr)?;
        let ty = self.type_of(text);
        if !matches!(self.program.types.as_array(ty), Some((TypeId::U8, _))) {
            return self.wrong_kind(expr.span, what, "a string", ty);
        }
        let text = self.evaluate(text, what)?;
        let bytes: Vec<u8> =
            text.elements().iter().map(|byte| byte.bits().to_u64_saturating() as u8).collect();
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub fn evaluate(&mut self, expr: ExprId, what: &str) -> Checked<Value> {
        let span = self.program[expr].span;
        let not_constant = || {
            Diagnostic::new(
                codes::NOT_CONSTANT,
                span,
                format!("{what} must be known at compile time"),
            )
        };
        match self.value_of(expr) {
            Ok(value) => Ok(value),
            Err(Obstacle::Broken) => Err(Reported),
            Err(Obstacle::ProcOperation) => {
                self.fail(not_constant().label("this uses a channel or a proc's state"))
            }
            Err(Obstacle::Variable(local)) => {
                let help = if self.constants.loop_indices.contains(&local) {
                    "write the loop with `unroll_for!` or `const for`, in which it is a constant"
                } else {
                    "make that a parametric or a `const`"
                };
                let local = &self.program[local];
                let diagnostic = not_constant().secondary(
                    local.span,
                    format!("it depends on `{}`, which has a value only at run time", local.name),
                );
                self.fail(diagnostic.help(help))
            }
            Err(Obstacle::Failed(diagnostic)) => {
                let diagnostic = diagnostic.note_at(span, format!("while evaluating {what}"));
                if diagnostic.code != STEP_LIMIT {
                    return self.fail(diagnostic);
                }
                let limit = self.options.limits.max_constant_steps;
                self.stop(
                    diagnostic.help(format!(
                        "`--max_constant_steps` is {limit}; raise it if this is meant"
                    )),
                )
            }
        }
    }

    /// As [`Self::evaluate`], with a warning if arithmetic wraps around on the way.
    pub fn evaluate_without_rollover(&mut self, expr: ExprId, what: &str) -> Checked<Value> {
        self.constants.rollover = None;
        let value = self.evaluate(expr, what)?;
        if let Some(operation) = self.constants.rollover {
            // An imported function is not at fault, and its module gives no warnings.
            let whole = self.program[expr].span;
            let diagnostic = Diagnostic::new(
                warning::CONSTEXPR_EVAL_ROLLOVER,
                if operation.file == whole.file { operation } else { whole },
                format!("arithmetic wraps around in {what}"),
            );
            let value = self.program.types.display_value(self.type_of(expr), &value);
            self.report(
                diagnostic.note(format!("the result is `{}`", crate::report::shorten(value))),
            );
        }
        Ok(value)
    }

    /// The value of an expression, if it happens to be constant.
    pub fn try_evaluate(&mut self, expr: ExprId) -> Option<Value> {
        self.constants.is_trying = true;
        let value = self.value_of(expr);
        self.constants.is_trying = false;
        value.ok()
    }

    fn value_of(&mut self, expr: ExprId) -> Result<Value, Obstacle> {
        let facts = self.facts(expr);
        if facts.broken || self.reports.stopped {
            return Err(Obstacle::Broken);
        }
        if facts.effects.communicates || facts.effects.configures {
            return Err(Obstacle::ProcOperation);
        }
        match &self.program[expr].kind {
            ExprKind::Literal(value) => return Ok(value.clone()),
            ExprKind::Local(local) => return self.local_value(*local),
            _ => {}
        }
        let span = self.program[expr].span;
        let mut statements = Vec::new();
        for local in self.free_locals(expr) {
            let value = self.local_value(local)?;
            let value = self.literal(value, self.program[local].ty, span);
            statements.push(Statement { pattern: Pattern::Bind(local), value });
        }
        let closed = self.sequence(statements, expr, span);
        let limit = self.options.limits.max_constant_steps;
        let Constants { evaluator, is_trying, steps, .. } = &mut self.constants;
        let steps = &mut steps[usize::from(*is_trying)];
        let constant = evaluator.constant(&self.program, closed, limit - *steps);
        *steps = limit - evaluator.steps_left();
        let constant = constant.map_err(Obstacle::Failed)?;
        self.constants.rollover = constant.rollover;
        Ok(constant.value)
    }

    fn local_value(&mut self, local: LocalId) -> Result<Value, Obstacle> {
        let (whole, path) =
            self.constants.definitions.get(&local).cloned().ok_or(Obstacle::Variable(local))?;
        self.evaluate_definitions(whole);
        let whole = self.constants.values[&whole].as_ref().map_err(Obstacle::clone)?;
        Ok(path.iter().fold(whole.clone(), |value, step| match *step {
            Step::Member(index) => value.elements()[index].clone(),
            Step::Payload(ty) => self.program.types.unpack(ty, value.elements()[1].bits()),
        }))
    }

    /// Evaluates `goal` after the definitions that it needs, without recursing along a chain of `let`s.
    fn evaluate_definitions(&mut self, goal: ExprId) {
        let mut pending = vec![(goal, false)];
        while let Some((expr, ready)) = pending.pop() {
            if self.constants.values.contains_key(&expr) {
                continue;
            }
            if ready {
                let value = self.value_of(expr);
                self.constants.values.insert(expr, value);
                continue;
            }
            pending.push((expr, true));
            let needed: Option<Vec<_>> = self
                .free_locals(expr)
                .iter()
                .map(|local| Some((self.constants.definitions.get(local)?.0, false)))
                .collect();
            match needed {
                Some(needed) => pending.extend(needed),
                None => {
                    let variable = self
                        .free_locals(expr)
                        .into_iter()
                        .find(|local| !self.constants.definitions.contains_key(local));
                    self.constants
                        .values
                        .insert(expr, Err(variable.map_or(Obstacle::Broken, Obstacle::Variable)));
                }
            }
        }
    }

    /// The variables that an expression reads and does not bind.
    pub fn free_locals(&self, expr: ExprId) -> Vec<LocalId> {
        let mut seen = FxHashSet::default();
        let mut free = Vec::new();
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            let kind = &self.program[expr].kind;
            if let ExprKind::Local(local) = kind
                && seen.insert(*local)
            {
                free.push(*local);
            }
            kind.for_each_binding(&mut |local| seen.extend([local]));
            kind.for_each_child(&mut |child| pending.push(child));
        }
        free
    }

    pub fn const_assert(&mut self, assertion: &'a ast::ConstAssert) -> Checked<()> {
        let condition = self.expect(&assertion.condition, Want::new(TypeId::BOOL))?;
        if !self.evaluate(condition, "the condition of `const_assert!`")?.bits().is_zero() {
            return Ok(());
        }
        let mut diagnostic = Diagnostic::new(
            codes::CONST_ASSERT_FAILED,
            assertion.condition.span,
            "`const_assert!` failed",
        );
        if let ExprKind::Binary { left, right, .. } = self.program[condition].kind {
            for (span, value) in
                [left, right].into_iter().filter_map(|side| self.described_value(side))
            {
                diagnostic = diagnostic.secondary(span, format!("this is `{value}`"));
            }
        }
        self.fail(diagnostic)
    }

    fn described_value(&mut self, expr: ExprId) -> Option<(Span, String)> {
        let value = self.try_evaluate(expr)?;
        let (span, text) =
            (self.program[expr].span, self.program.types.display_value(self.type_of(expr), &value));
        (self.sources.snippet(span) != text).then(|| (span, crate::report::shorten(text)))
    }
}
