//! Lets generic code stand where one of its instances cannot reach it.
//!
//! In `if N == 0 { d } else { a[N - 1] }`, the index is out of range only in the instance that never
//! evaluates it. Such a branch is still checked, so that type errors show. But a fault that depends on
//! values is excused, and the branch is then replaced by a zero.
//!
//! Whether a branch is dead is worked out only once there is a fault to excuse, so correct code pays
//! for no more than a note of the conditions.

use std::rc::Rc;

use dslx_diag::{Diagnostic, Span, catalogue, catalogue::sema as codes};
use dslx_hir::{Arm, BinaryOp, ExprId, ExprKind, Pattern, TypeId, UnaryOp};

use crate::checker::{Checked, Checker, Reported};
use crate::expr::{Draft, Want};

/// What must hold for a branch to be taken.
pub(crate) enum Test {
    Always,
    /// The body of a loop with no iterations.
    Never,
    Holds(ExprId),
    Matches {
        subject: ExprId,
        pattern: Pattern,
        guard: Option<ExprId>,
    },
}

/// A branch is taken if its own test holds, and that of no earlier branch does.
pub(crate) struct Branch {
    test: Test,
    earlier: Route,
}

/// `None` outside generic code, where nothing is excused.
pub(crate) type Route = Option<Rc<Branch>>;

struct Gate {
    branch: Rc<Branch>,
    /// Whether the type of the branch is known without it, so that a zero can stand in.
    can_drop: bool,
    excuses: u32,
}

/// The branches around the place that is being checked, across instantiations.
#[derive(Default)]
pub(crate) struct Reach {
    gates: Vec<Gate>,
    /// How many of `gates` are in the callers of the current instance.
    pub inherited: usize,
    /// The sum over `gates`. If it grows while an instance is checked, that instance has a fault that
    /// was not reported, and must be checked anew for its next user.
    pub excuses: u32,
}

impl Reach {
    pub fn depth(&self) -> usize {
        self.gates.len()
    }
}

fn depends_on_values(diagnostic: &Diagnostic) -> bool {
    let code = diagnostic.code;
    let of_checker = [
        codes::OUT_OF_BOUNDS,
        codes::LITERAL_OUT_OF_RANGE,
        codes::CONST_ASSERT_FAILED,
        codes::LIMIT_EXCEEDED,
    ];
    let of_warnings =
        [catalogue::warning::WIDTH_SLICE_OUT_OF_RANGE, catalogue::warning::CONSTEXPR_EVAL_ROLLOVER];
    // Steps that were spent cannot be given back, so running out of them is never excused.
    of_checker.contains(&code)
        || of_warnings.contains(&code)
        || (catalogue::interp::ALL.contains(&code) && code != catalogue::interp::STEP_LIMIT)
}

/// The AND of two truths, either of which may be unknown.
fn both(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if one == Some(false) || other == Some(false) { Some(false) } else { one.and(other) }
}

impl<'a> Checker<'a> {
    /// Whether this is one of several copies of the code: an instance, or an unrolled iteration.
    pub fn is_generic(&self) -> bool {
        self.frame.unrolled || !self.reports.chain.is_empty()
    }

    /// The route to a branch that comes after those of `earlier`.
    pub fn route(&self, earlier: &Route, test: impl FnOnce() -> Test) -> Route {
        self.is_generic().then(|| Rc::new(Branch { test: test(), earlier: earlier.clone() }))
    }

    /// Checks a branch. `None` if it cannot be reached, and has a fault that was excused for that.
    pub fn along<T>(
        &mut self,
        route: &Route,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<Option<T>> {
        let (result, excuses) = self.gated(route, true, work);
        if excuses > 0 { Ok(None) } else { result.map(Some) }
    }

    /// Checks a branch that cannot be dropped, since it decides a type.
    pub fn along_undroppable<T>(&mut self, route: &Route, work: impl FnOnce(&mut Self) -> T) -> T {
        self.gated(route, false, work).0
    }

    fn gated<T>(
        &mut self,
        route: &Route,
        can_drop: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, u32) {
        let Some(branch) = route else { return (work(self), 0) };
        self.reach.gates.push(Gate { branch: branch.clone(), can_drop, excuses: 0 });
        let result = work(self);
        let excuses = self.reach.gates.pop().map_or(0, |gate| gate.excuses);
        self.reach.excuses -= excuses;
        (result, excuses)
    }

    /// Finishes what [`Self::along`] gave.
    pub fn finish_along(
        &mut self,
        route: &Route,
        draft: Option<Draft<'a>>,
        want: Want,
        span: Span,
    ) -> Checked<ExprId> {
        let finished = match draft {
            Some(draft) => self.along(route, |checker| checker.finish(draft, want))?,
            None => None,
        };
        Ok(finished.unwrap_or_else(|| self.zero_bits(want.ty, span)))
    }

    /// A stand-in where no value is ever used. Its bits are zero, whether or not that is a valid value.
    pub fn zero_bits(&mut self, ty: TypeId, span: Span) -> ExprId {
        self.literal(self.program.types.layout(ty).zero(), ty, span)
    }

    /// Whether the current instance never gets here, so that a fault which leaves the types clear can
    /// be passed over.
    pub fn is_unreachable(&mut self) -> bool {
        (self.reach.inherited..self.reach.gates.len()).any(|index| self.is_closed(index))
    }

    /// Refuses a conversion to `ty` whose widths do not suit it, unless nothing reaches it. Its code
    /// is also that of true type errors, so [`Self::excuses`] cannot tell.
    pub fn refuse_widths(
        &mut self,
        diagnostic: Diagnostic,
        ty: TypeId,
        span: Span,
    ) -> Checked<ExprId> {
        if self.is_unreachable() {
            return Ok(self.zero_bits(ty, span));
        }
        if self.is_in_dead_branch(&diagnostic) { Err(Reported) } else { self.fail(diagnostic) }
    }

    /// Whether to keep a diagnostic back, because nothing reaches its place.
    pub fn excuses(&mut self, diagnostic: &Diagnostic) -> bool {
        !self.reach.gates.is_empty()
            && depends_on_values(diagnostic)
            && self.is_in_dead_branch(diagnostic)
    }

    /// An error is counted against the branch, so that the branch is dropped.
    fn is_in_dead_branch(&mut self, diagnostic: &Diagnostic) -> bool {
        let is_error = diagnostic.is_error();
        let closed = (0..self.reach.gates.len()).rfind(|&index| {
            (self.reach.gates[index].can_drop || !is_error) && self.is_closed(index)
        });
        if let Some(index) = closed.filter(|_| is_error) {
            self.reach.gates[index].excuses += 1;
            self.reach.excuses += 1;
        }
        closed.is_some()
    }

    fn is_closed(&mut self, gate: usize) -> bool {
        let branch = self.reach.gates[gate].branch.clone();
        let mut earlier =
            std::iter::successors(branch.earlier.as_ref(), |last| last.earlier.as_ref());
        self.outcome(&branch.test) == Some(false)
            || earlier.any(|earlier| self.outcome(&earlier.test) == Some(true))
    }

    fn outcome(&mut self, test: &Test) -> Option<bool> {
        match test {
            Test::Always => Some(true),
            Test::Never => Some(false),
            Test::Holds(condition) => self.truth(*condition),
            Test::Matches { subject, pattern, guard } => {
                let matches = self.matches(*subject, pattern);
                both(matches, guard.map_or(Some(true), |guard| self.truth(guard)))
            }
        }
    }

    /// One constant side may decide `&&` or `||`.
    fn truth(&mut self, condition: ExprId) -> Option<bool> {
        let not = |truth: Option<bool>| truth.map(|truth| !truth);
        match self.program[condition].kind {
            ExprKind::Unary { op: UnaryOp::Not, operand } => not(self.truth(operand)),
            ExprKind::Binary { op: BinaryOp::And, left, right } => {
                both(self.truth(left), self.truth(right))
            }
            ExprKind::Binary { op: BinaryOp::Or, left, right } => {
                not(both(not(self.truth(left)), not(self.truth(right))))
            }
            _ => self.try_evaluate(condition).map(|value| value.is_true()),
        }
    }

    /// One constant member may decide a tuple.
    fn matches(&mut self, subject: ExprId, pattern: &Pattern) -> Option<bool> {
        if pattern.always_matches() {
            return Some(true);
        }
        if let (ExprKind::Tuple(members), Pattern::Tuple(patterns)) =
            (&self.program[subject].kind, pattern)
        {
            let pairs = members.clone().into_iter().zip(patterns);
            let each = pairs.map(|(member, pattern)| self.matches(member, pattern));
            return each.reduce(both).unwrap_or(Some(true));
        }
        let span = self.program[subject].span;
        let arms =
            [(pattern.clone(), true), (Pattern::Wildcard, false)].map(|(pattern, result)| {
                let body = self.literal(result.into(), TypeId::BOOL, span);
                Arm { pattern, guard: None, body, span }
            });
        let choice = self.emit(ExprKind::Match { subject, arms: arms.into() }, TypeId::BOOL, span);
        self.truth(choice)
    }
}
