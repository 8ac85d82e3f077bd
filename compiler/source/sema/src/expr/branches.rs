//! `if` and `match`, and their `const` forms, which check only the branch that is taken.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{Arm, ExprId, ExprKind, Pattern, Statement, TypeId};
use dslx_syntax::ast;
use rustc_hash::FxHashMap;

use super::draft::Alike;
use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, Reported, check_all};

/// The pattern with its comparisons left out.
fn bindings_only(pattern: Pattern) -> Pattern {
    match pattern {
        Pattern::Bind(_) => pattern,
        Pattern::Tuple(members) => Pattern::Tuple(members.into_iter().map(bindings_only).collect()),
        _ => Pattern::Wildcard,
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
        let mut branches = Vec::new();
        for branch in &chain.branches {
            if !branch.is_const {
                let condition = self.expect(
                    &branch.condition,
                    Want::new(TypeId::BOOL).note("the condition of an `if` is a `bool`"),
                );
                let body = self
                    .draft_block(&branch.body, alike.want)
                    .and_then(|body| alike.add(self, body));
                branches.push(condition.and_then(|condition| Ok((condition, body?))));
            } else if self.constant_bool(&branch.condition, "the condition of a `const if`")? {
                last = Some(&branch.body);
                break;
            }
        }
        let otherwise = match (last, alike.want) {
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
        };
        let otherwise = otherwise.and_then(|otherwise| alike.add(self, otherwise));
        let (branches, otherwise) = (check_all(branches)?, otherwise?);
        self.spend(branches.len() as u64, span)?;
        self.defer(alike.shape(), want, span, move |checker, want| {
            let bodies = check_all(
                branches
                    .into_iter()
                    .map(|(condition, body)| Ok((condition, checker.finish(body, want)?))),
            );
            let otherwise = checker.finish(otherwise, want)?;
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
        let (mut patterns, mut bodies) = (Vec::new(), Vec::new());
        for arm in &matching.arms {
            self.scoped(|checker| {
                let pattern = checker.arm_pattern(&arm.patterns, subject_want);
                if pattern.is_ok() {
                    bodies.push(
                        checker
                            .draft(&arm.value, alike.want)
                            .and_then(|body| alike.add(checker, body)),
                    );
                }
                patterns.push(pattern.map(|pattern| (pattern, pattern_span(arm))));
            });
        }
        let patterns = check_all(patterns)?;
        self.require_exhaustive(&patterns, subject)?;
        let bodies = unique.and(check_all(bodies))?;
        self.defer(alike.shape(), want, span, move |checker, want| {
            let arms = patterns.into_iter().zip(bodies).map(|((pattern, span), body)| {
                Ok(Arm { pattern, body: checker.finish(body, want)?, span })
            });
            let arms = check_all(arms)?;
            Ok(checker.emit(ExprKind::Match { subject, arms }, want.ty, span))
        })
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
        let patterns = matching.arms.iter().map(|arm| {
            Ok((
                self.scoped(|checker| checker.arm_pattern(&arm.patterns, subject_want))?,
                pattern_span(arm),
            ))
        });
        let patterns = check_all(patterns)?;
        self.require_exhaustive(&patterns, subject)?;
        let numbered = patterns.into_iter().zip(0..).map(|((pattern, span), index)| Arm {
            pattern,
            body: self.number(index, TypeId::U32, span),
            span,
        });
        let arms = numbered.collect();
        let choice =
            self.emit(ExprKind::Match { subject, arms }, TypeId::U32, matching.subject.span);
        let choice =
            self.evaluate(choice, "the subject of a `const match`")?.bits().to_u64_saturating();
        let arm = matching.arms.get(choice as usize).ok_or(Reported)?;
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

    /// Refuses an arm that is spelled as an earlier one is, and a variant that is named twice.
    pub fn refuse_repeated_arms(&mut self, arms: &[ast::Arm]) -> Checked<()> {
        let mut first_spans = FxHashMap::default();
        let is_variant = |pattern: &&ast::Pattern| matches!(&pattern.kind, ast::PatternKind::Value(value) if matches!(value.kind, ast::ExprKind::Path(_)));
        let spans = arms.iter().flat_map(|arm| {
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

fn pattern_span(arm: &ast::Arm) -> Span {
    arm.patterns.iter().map(|pattern| pattern.span).reduce(Span::to).unwrap_or(arm.span)
}
