//! Refuses a `match` that leaves a value uncovered, and warns of arms that no value reaches.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes, catalogue::warning};
use dslx_hir::{ExprId, ExprKind, Pattern, Program, TypeId};
use dslx_syntax::ast::{self, PatternKind};
use rustc_hash::FxHashSet;

use super::branches::pattern_span;
use super::coverage::{Row, Search, overlap, row_of};
use super::names_in;
use crate::checker::{Checked, Checker};
use crate::lint::Node;
use crate::report::shorten;
use crate::tuning::{STEPS_FOR_WARNINGS, STEPS_PER_UNIT};

/// An arm without its body.
pub(super) struct Case<'a> {
    pub pattern: Pattern,
    pub guard: Option<ExprId>,
    pub arm: &'a ast::Arm,
}

fn alternatives(pattern: &Pattern) -> &[Pattern] {
    if let Pattern::Or(all) = pattern { all } else { std::slice::from_ref(pattern) }
}

/// The patterns that count toward covering the subject.
fn unguarded<'c>(cases: &'c [Case<'_>]) -> Vec<&'c Pattern> {
    cases.iter().filter(|case| case.guard.is_none()).map(|case| &case.pattern).collect()
}

/// The pattern with `_` for each comparison with a variable. Adds those to `variables`. The fields of
/// variants are left as they are, since no code for XLS can count on them.
fn without_variables(program: &Program, pattern: &Pattern, variables: &mut Vec<Span>) -> Pattern {
    let mut each = |parts: &[Pattern]| {
        parts.iter().map(|part| without_variables(program, part, variables)).collect()
    };
    match pattern {
        Pattern::Tuple(members) => Pattern::Tuple(each(members)),
        Pattern::Or(alternatives) => Pattern::Or(each(alternatives)),
        Pattern::Equals(expr) if !matches!(program[*expr].kind, ExprKind::Literal(_)) => {
            variables.push(program[*expr].span);
            Pattern::Wildcard
        }
        _ => pattern.clone(),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn require_exhaustive(
        &mut self,
        cases: &[Case<'a>],
        subject: ExprId,
    ) -> Checked<()> {
        let (ty, span) = (self.type_of(subject), self.program[subject].span);
        let patterns = unguarded(cases);
        if let Some(example) = self.uncovered_value(&patterns, ty, span)?
            && !self.is_covered_by_variables(&patterns, ty, span)?
        {
            let message = format!("this `match` does not cover `{}`", shorten(example));
            let mut diagnostic = Diagnostic::new(codes::NON_EXHAUSTIVE_MATCH, span, message)
                .label(format!("this is {}", self.quote(ty)));
            if patterns.len() < cases.len() {
                diagnostic = diagnostic.note("an arm with a guard does not count");
            }
            let mut variable = None;
            for pattern in patterns {
                pattern.for_each_comparand(&mut |expr| {
                    let expr = &self.program[expr];
                    variable =
                        variable.or(matches!(expr.kind, ExprKind::Local(_)).then_some(expr.span));
                });
            }
            return self.fail(match variable {
                Some(name) => diagnostic
                    .secondary(name, "this is already a variable, so the pattern compares with it")
                    .help("to bind the value, give it a new name"),
                None => diagnostic.help("add an arm for it, or a last arm with `_`"),
            });
        }
        if let [earlier @ .., last] = cases
            && self.warns(warning::ALREADY_EXHAUSTIVE_MATCH, span)
            && self.uncovered_value(&unguarded(earlier), ty, span)?.is_none()
        {
            self.report(Diagnostic::new(
                warning::ALREADY_EXHAUSTIVE_MATCH,
                pattern_span(last.arm),
                "the arms above this one already cover every value",
            ));
        }
        Ok(())
    }

    /// Upstream counts a pattern that compares with a variable as one that matches anything.
    fn is_covered_by_variables(
        &mut self,
        patterns: &[&Pattern],
        ty: TypeId,
        span: Span,
    ) -> Checked<bool> {
        let mut variables = Vec::new();
        let widened: Vec<Pattern> = patterns
            .iter()
            .map(|pattern| without_variables(&self.program, pattern, &mut variables))
            .collect();
        let Some(&last) = variables.last() else { return Ok(false) };
        if self.uncovered_value(&widened.iter().collect::<Vec<_>>(), ty, span)?.is_some() {
            return Ok(false);
        }
        let name = self.sources.snippet(last);
        let message = format!("`{name}` is already a variable, so this pattern compares with it");
        self.report(
            Diagnostic::new(codes::COMPARED_NAME, last, message)
                .note("if no arm matches, a test fails and hardware takes the last arm")
                .help("to catch all other values, write `_` or a new name"),
        );
        Ok(true)
    }

    fn uncovered_value(
        &mut self,
        patterns: &[&Pattern],
        ty: TypeId,
        span: Span,
    ) -> Checked<Option<String>> {
        if patterns.iter().any(|pattern| pattern.always_matches())
            || !self.program.types.has_values(ty)
        {
            return Ok(None);
        }
        let all = patterns.iter().flat_map(|pattern| alternatives(pattern));
        let width = Search::new(&self.program, ty, 0).width();
        self.spend(all.clone().count() as u64 * width as u64, span)?;
        let rows: Vec<Row> = all.filter_map(|pattern| row_of(&self.program, pattern, ty)).collect();
        let budget =
            (self.options.limits.max_program_size - self.size + 1).saturating_mul(STEPS_PER_UNIT);
        let mut search = Search::new(&self.program, ty, budget);
        let example = search.missing(&rows.iter().collect::<Vec<_>>(), ty);
        self.spend((budget - search.steps_left).div_ceil(STEPS_PER_UNIT), span)?;
        Ok(example)
    }

    /// A last arm that takes all the rest is left alone, unless an earlier one already did: in hardware
    /// it takes the encodings that have no name.
    pub(super) fn warn_of_unreachable_arms(&mut self, cases: &[Case<'a>], subject: ExprId) {
        let (ty, span) = (self.type_of(subject), self.program[subject].span);
        if !self.warns(codes::UNREACHABLE_ARM, span) {
            return;
        }
        let mut search = Search::new(&self.program, ty, STEPS_FOR_WARNINGS);
        // Tables of single values are long, so those are found by hashing.
        let (mut points, mut point_rows, mut ranges) =
            (FxHashSet::default(), Vec::new(), Vec::new());
        let (mut catch_all, mut found) = (None, Vec::new());
        for (index, case) in cases.iter().enumerate() {
            for (pattern, written) in alternatives(&case.pattern).iter().zip(&case.arm.patterns) {
                let is_fallback = index + 1 == cases.len() && pattern.always_matches();
                if catch_all.is_some() {
                    found.push((written.span, catch_all));
                    continue;
                }
                if case.guard.is_none() && pattern.always_matches() {
                    catch_all = Some(written.span);
                }
                let is_comparable = !is_fallback && search.steps_left > 0 && !self.varies(written);
                let Some(row) = is_comparable.then(|| row_of(&self.program, pattern, ty)).flatten()
                else {
                    continue;
                };
                let is_point =
                    row.iter().all(|cell| cell.as_ref().is_some_and(|(low, high)| low == high));
                let candidates =
                    ranges.iter().chain(if is_point { &[][..] } else { &point_rows[..] });
                let cost = (candidates.clone().count() + 1) * row.len();
                search.steps_left = search.steps_left.saturating_sub(cost as u64);
                let earlier: Vec<&Row> = candidates.filter(|other| overlap(other, &row)).collect();
                if points.contains(&row) || (!earlier.is_empty() && search.covers(&earlier, &row)) {
                    found.push((written.span, None));
                } else if case.guard.is_none() && is_point {
                    points.insert(row.clone());
                    point_rows.push(row);
                } else if case.guard.is_none() {
                    ranges.push(row);
                }
            }
        }
        for (span, catch_all) in found {
            let diagnostic =
                Diagnostic::new(codes::UNREACHABLE_ARM, span, "this pattern can never match");
            self.report(match catch_all {
                Some(earlier) => diagnostic.secondary(earlier, "this takes every value first"),
                None => diagnostic.label("the arms above take all of its values"),
            });
        }
    }

    /// Whether another instance of this code may give the pattern other values.
    fn varies(&self, pattern: &ast::Pattern) -> bool {
        let is_local_constant = |name: &ast::Ident| {
            self.frame.owner.is_some() || self.frame.scope.get(name.as_str()).is_some()
        };
        self.is_generic()
            && (Node::Pattern(pattern).names(&is_local_constant)
                || names_in(pattern).into_iter().any(is_local_constant)
                || matches!(&pattern.kind, PatternKind::Value(value) if matches!(value.kind, ast::ExprKind::TypeMember { .. })))
    }
}
