//! `if` and `match`, and their `const` forms, which check only the branch that is taken.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{Arm, ExprId, ExprKind, Pattern, Statement, TypeId, VariantPattern};
use dslx_syntax::ast;
use rustc_hash::FxHashMap;

use super::draft::Alike;
use super::exhaustive::Case;
use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, check_all};
use crate::reach::{Route, Test};

/// The pattern with its comparisons left out.
fn bindings_only(pattern: Pattern) -> Pattern {
    match pattern {
        Pattern::Bind(_) => pattern,
        Pattern::Tuple(members) => Pattern::Tuple(members.into_iter().map(bindings_only).collect()),
        Pattern::Variant(variant) => Pattern::Variant(Box::new(VariantPattern {
            tag: None,
            fields: bindings_only(variant.fields),
            ..*variant
        })),
        Pattern::Wildcard | Pattern::Equals(_) | Pattern::Range { .. } | Pattern::Or(_) => {
            Pattern::Wildcard
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn conditional(
        &mut self,
        chain: &'a ast::If,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let mut alike = Alike::new(want, "expected to match this branch");
        let mut last = chain.otherwise.as_deref();
        let (mut branches, mut earlier): (_, Route) = (Vec::new(), None);
        for branch in &chain.branches {
            if !branch.is_const {
                let want = Want::new(TypeId::BOOL).note("the condition of an `if` is a `bool`");
                let asked = earlier.as_ref().and_then(|_| self.route(&earlier, || Test::Always));
                let condition =
                    self.along(&asked, |checker| checker.expect(&branch.condition, want));
                let condition =
                    condition.map(|kept| kept.unwrap_or_else(|| self.boolean(false, span)));
                if let Ok(condition) = condition {
                    earlier = self.route(&earlier, || Test::Holds(condition));
                }
                let body = self.along(&earlier, |checker| {
                    checker
                        .draft_block(&branch.body, alike.want)
                        .and_then(|body| alike.add(checker, body))
                });
                branches
                    .push(condition.and_then(|condition| Ok((condition, earlier.clone(), body?))));
            } else if self.constant_bool(&branch.condition, "the condition of a `const if`")? {
                last = Some(&branch.body);
                break;
            }
        }
        let last_route = self.route(&earlier, || Test::Always);
        let otherwise = self.along(&last_route, |checker| {
            let otherwise = checker.last_branch(last, alike.want, span)?;
            alike.add(checker, otherwise)
        });
        let (branches, otherwise) = (check_all(branches)?, otherwise?);
        self.spend(branches.len() as u64, span)?;
        self.defer(alike.shape(), want, span, move |checker, want| {
            let bodies = check_all(branches.into_iter().map(|(condition, route, body)| {
                Ok((condition, checker.finish_along(&route, body, want, span)?))
            }));
            let otherwise = checker.finish_along(&last_route, otherwise, want, span)?;
            Ok(bodies?.into_iter().enumerate().rev().fold(
                otherwise,
                |otherwise, (index, (condition, then))| {
                    let start = if index == 0 {
                        span
                    } else {
                        checker.program[condition].span.to(span.after())
                    };
                    checker.emit(ExprKind::If { condition, then, otherwise }, want.ty, start)
                },
            ))
        })
    }

    /// The `else` of the `if` at `span`, which gives `()` if it is left out.
    fn last_branch(
        &mut self,
        block: Option<&'a ast::Block>,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        match (block, want) {
            (Some(block), want) => self.draft_block(block, want),
            (None, Some(want)) if want.ty != TypeId::UNIT => {
                let message = format!(
                    "an `if` without `else` gives `()`, but {} is expected",
                    self.quote(want.ty)
                );
                self.fail(
                    want.explain(Diagnostic::new(codes::TYPE_MISMATCH, span, message))
                        .help("add an `else`"),
                )
            }
            (None, _) => Ok(self.unit(span)).map(|unit| self.done(unit)),
        }
    }

    pub(super) fn matching(
        &mut self,
        matching: &'a ast::Match,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let subject = self.match_subject(matching)?;
        let subject_want = Want::because(
            self.type_of(subject),
            matching.subject.span,
            "the value that is matched",
        );
        let unique = self.refuse_repeated_arms(&matching.arms);
        if matching.is_const {
            return unique
                .and_then(|()| self.const_match(matching, subject, subject_want, want, span));
        }
        let mut alike = Alike::new(want, "expected to match this arm");
        let (mut cases, mut bodies, mut earlier) = (Vec::new(), Vec::new(), None);
        for arm in &matching.arms {
            self.scoped(|checker| {
                let case = checker.case(arm, subject, subject_want, &earlier);
                if let Ok(Case { pattern, guard, .. }) = &case {
                    let test =
                        || Test::Matches { subject, pattern: pattern.clone(), guard: *guard };
                    earlier = checker.route(&earlier, test);
                    let body = checker.along(&earlier, |checker| {
                        checker
                            .draft(&arm.value, alike.want)
                            .and_then(|body| alike.add(checker, body))
                    });
                    bodies.push(body.map(|body| (earlier.clone(), body)));
                }
                cases.push(case);
            });
        }
        let cases = check_all(cases)?;
        self.require_exhaustive(&cases, subject)?;
        let bodies = unique.and(check_all(bodies))?;
        self.warn_of_unreachable_arms(&cases, subject);
        // With no arms, the subject has no values, and the result may be of any type.
        let shape = if cases.is_empty() { Shape::Guess(TypeId::UNIT) } else { alike.shape() };
        self.defer(shape, want, span, move |checker, want| {
            let arms = cases.into_iter().zip(bodies).map(
                |(Case { pattern, guard, arm }, (route, body))| {
                    let span = pattern_span(arm);
                    Ok(Arm {
                        pattern,
                        guard,
                        body: checker.finish_along(&route, body, want, span)?,
                        span,
                    })
                },
            );
            let arms = check_all(arms)?;
            Ok(checker.match_or_zero(subject, arms, want.ty, span))
        })
    }

    /// The pattern and guard of an arm, whose variables come into scope.
    fn case(
        &mut self,
        arm: &'a ast::Arm,
        subject: ExprId,
        want: Want,
        earlier: &Route,
    ) -> Checked<Case<'a>> {
        let pattern = self.arm_pattern(&arm.patterns, want)?;
        let Some(guard) = &arm.guard else { return Ok(Case { pattern, guard: None, arm }) };
        self.require_feature("match_guards", "a guard on an arm", guard.span);
        let asked = self.route(earlier, || Test::Matches {
            subject,
            pattern: pattern.clone(),
            guard: None,
        });
        let checked = self.along(&asked, |checker| checker.condition(guard))?;
        let guard = checked.unwrap_or_else(|| self.boolean(false, guard.span));
        Ok(Case { pattern, guard: Some(guard), arm })
    }

    /// A `match`, or a stand-in if it has no arms because its subject has no values.
    pub(super) fn match_or_zero(
        &mut self,
        subject: ExprId,
        arms: Vec<Arm>,
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        if arms.is_empty() {
            let zero = self.zero_bits(ty, span);
            return self.after(subject, zero, span);
        }
        self.emit(ExprKind::Match { subject, arms }, ty, span)
    }

    /// An untyped number takes the type of the values that it is compared with.
    fn match_subject(&mut self, matching: &'a ast::Match) -> Checked<ExprId> {
        let subject = self.draft(&matching.subject, None)?;
        let mut shape = subject.shape.clone();
        if matches!(shape, Shape::Number { .. }) {
            for pattern in matching.arms.iter().flat_map(|arm| &arm.patterns) {
                if let ast::PatternKind::Value(value) | ast::PatternKind::Range { end: value, .. } =
                    &pattern.kind
                {
                    let value = self.draft(value, None)?;
                    shape = self.join(shape, &value.shape, subject.span)?;
                }
            }
        }
        let ty = self.settled_type(&shape, subject.span)?;
        self.finish(subject, Want::new(ty))
    }

    fn const_match(
        &mut self,
        matching: &'a ast::Match,
        subject: ExprId,
        subject_want: Want,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let cases = matching
            .arms
            .iter()
            .map(|arm| self.scoped(|checker| checker.case(arm, subject, subject_want, &None)));
        let cases = check_all(cases)?;
        self.require_exhaustive(&cases, subject)?;
        let numbered = cases.into_iter().zip(0..).map(|(Case { pattern, guard, arm }, index)| {
            let span = pattern_span(arm);
            Arm { pattern, guard, body: self.number(index, TypeId::U32, span), span }
        });
        let arms = numbered.collect();
        let choice = self.match_or_zero(subject, arms, TypeId::U32, matching.subject.span);
        let choice =
            self.evaluate(choice, "the subject of a `const match`")?.bits().to_u64_saturating();
        let Some(arm) = matching.arms.get(choice as usize) else {
            return self.error(codes::NON_EXHAUSTIVE_MATCH, span, "a `const match` needs an arm");
        };
        let (pattern, body) = self.scoped(|checker| {
            let pattern = bindings_only(checker.arm_pattern(&arm.patterns, subject_want)?);
            checker.constants.define(&pattern, subject);
            Ok((pattern, checker.draft(&arm.value, want)?))
        })?;
        self.defer(body.shape.clone(), want, span, move |checker, want| {
            let body = checker.finish(body, want)?;
            Ok(checker.sequence(vec![Statement { pattern, value: subject }], body, span))
        })
    }

    /// Refuses an arm that is spelled as an earlier one is, and a variant that is named twice. An arm
    /// with a guard may well repeat a pattern.
    pub fn refuse_repeated_arms(&mut self, arms: &[ast::Arm]) -> Checked<()> {
        let mut first_spans = FxHashMap::default();
        let is_variant = |pattern: &&ast::Pattern| matches!(&pattern.kind, ast::PatternKind::Value(value) if matches!(value.kind, ast::ExprKind::Path(_)));
        let spans = arms.iter().filter(|arm| arm.guard.is_none()).flat_map(|arm| {
            arm.patterns
                .iter()
                .filter(is_variant)
                .map(|pattern| pattern.span)
                .chain([pattern_span(arm)])
        });
        let repeats = spans.map(|span| {
            let spelling: String = self.sources.snippet(span).split_whitespace().collect();
            // Only in a character literal does a space count.
            let spelling = if spelling.contains("''") {
                self.sources.snippet(span).to_owned()
            } else {
                spelling
            };
            match *first_spans.entry(spelling).or_insert(span) {
                first if first == span => Ok(()),
                first => self.fail(
                    Diagnostic::new(codes::DUPLICATE_PATTERN, span, "this pattern can never match")
                        .secondary(first, "it is already matched here"),
                ),
            }
        });
        check_all(repeats).map(drop)
    }
}

pub(super) fn pattern_span(arm: &ast::Arm) -> Span {
    arm.patterns.iter().map(|pattern| pattern.span).reduce(Span::to).unwrap_or(arm.span)
}
