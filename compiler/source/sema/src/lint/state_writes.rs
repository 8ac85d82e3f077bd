//! Finds a state element that one activation writes twice.
//!
//! Two writes under unrelated conditions may well exclude each other, so they are let through. A pair
//! is reported only if one of them is sure to happen whenever the other does.

use std::collections::BTreeMap;

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, ExprKind, Iterable, Proc};

use crate::checker::Checker;

/// For each element that some code may write: one such write, and whether it is sure to write it.
type Writes = BTreeMap<u32, (Span, bool)>;

struct Scan<'c, 'a> {
    checker: &'c Checker<'a>,
    /// The element, its earlier write and its later one.
    repeats: Vec<(u32, Span, Span)>,
}

impl Checker<'_> {
    pub fn warn_of_repeated_writes(&mut self, proc: &Proc) {
        if !proc.explicit_state || !self.warns(codes::STATE_WRITTEN_TWICE, proc.span) {
            return;
        }
        let mut scan = Scan { checker: self, repeats: Vec::new() };
        scan.writes(self.program[proc.next].body);
        for (element, earlier, later) in scan.repeats {
            let message = format!(
                "`{}` is written twice in one activation",
                proc.state[element as usize].name
            );
            let diagnostic = Diagnostic::new(codes::STATE_WRITTEN_TWICE, later, message);
            let diagnostic = match earlier == later {
                true => diagnostic.label("this runs more than once"),
                false => diagnostic.secondary(earlier, "it is first written here"),
            };
            self.report(diagnostic.note("only the last write counts, and no `read` sees either"));
        }
    }
}

impl Scan<'_, '_> {
    fn writes(&mut self, expr: ExprId) -> Writes {
        let (program, mut all) = (&self.checker.program, Writes::new());
        if !self.checker.facts(expr).effects.communicates {
            return all;
        }
        let size =
            |array: ExprId| program.types.as_array(program[array].ty).map_or(0, |(_, size)| size);
        let mut parts = Vec::new();
        match &program[expr].kind {
            ExprKind::If { condition, then, otherwise } => {
                parts.extend([self.writes(*condition), self.either([*then, *otherwise])]);
            }
            ExprKind::Match { subject, arms } => {
                parts.extend([self.writes(*subject), self.either(arms.iter().map(|arm| arm.body))]);
            }
            ExprKind::For(for_loop) => {
                let count = match for_loop.iterable {
                    Iterable::Range { count, .. } => count,
                    Iterable::Array(array) => size(array),
                };
                parts.push(self.writes(for_loop.initial));
                parts
                    .extend(std::iter::repeat_n(self.writes(for_loop.body), count.min(2) as usize));
            }
            ExprKind::Map { array, body, .. } => {
                parts.extend(std::iter::repeat_n(self.writes(*body), size(*array).min(2) as usize));
            }
            kind => {
                kind.for_each_child(&mut |child| parts.push(self.writes(child)));
                match kind {
                    ExprKind::Call { function, .. } => {
                        parts.push(self.writes(program[*function].body))
                    }
                    ExprKind::WriteState { element, .. } => {
                        parts.push([(*element, (program[expr].span, true))].into());
                    }
                    _ => {}
                }
            }
        }
        for (element, (later, is_sure)) in parts.into_iter().flatten() {
            match all.get(&element) {
                Some(&(earlier, was_sure)) if is_sure || was_sure => {
                    self.repeats.push((element, earlier, later));
                    all.insert(element, (later, true));
                }
                _ => _ = all.insert(element, (later, is_sure)),
            }
        }
        all
    }

    /// The writes of exactly one of some branches.
    fn either(&mut self, branches: impl IntoIterator<Item = ExprId>) -> Writes {
        let branches: Vec<Writes> =
            branches.into_iter().map(|branch| self.writes(branch)).collect();
        let is_sure = |element| {
            branches.iter().all(|writes| writes.get(element).is_some_and(|write| write.1))
        };
        branches
            .iter()
            .flatten()
            .map(|(element, (span, _))| (*element, (*span, is_sure(element))))
            .collect()
    }
}
