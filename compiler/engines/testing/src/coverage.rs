//! Line, branch and function coverage, as an LCOV tracefile.

use std::collections::BTreeMap;
use std::fmt;

use dslx_diag::{FileId, SourceMap, Span};
use dslx_hir::{ExprId, ExprKind, Function, Program};
use dslx_interp::Evaluator;

/// Displays as LCOV. The instances of a parametric function are added together.
#[derive(Debug, Default)]
pub struct Coverage {
    files: BTreeMap<String, FileCoverage>,
}

#[derive(Debug, Default)]
struct FileCoverage {
    /// By line and name.
    functions: BTreeMap<(u32, String), u64>,
    lines: BTreeMap<u32, u64>,
    /// For each `if` and `match`, by its line and offset, how often each way was taken.
    decisions: BTreeMap<(u32, u32), Vec<u64>>,
}

impl Coverage {
    /// What `evaluator` has counted, leaving out test code and the files that are not `wanted`.
    pub fn new(
        program: &Program,
        sources: &SourceMap,
        evaluator: &Evaluator,
        wanted: &dyn Fn(FileId) -> bool,
    ) -> Coverage {
        let mut coverage = Coverage::default();
        for (_, function) in program
            .functions()
            .filter(|(_, function)| !function.test_only && wanted(function.span.file))
        {
            let name = sources.name(function.span.file);
            let file = coverage
                .files
                .entry(name.strip_prefix("./").unwrap_or(name).to_owned())
                .or_default();
            Walk {
                program,
                sources,
                evaluator,
                source: function.span.file,
                file,
                lines: BTreeMap::new(),
            }
            .function(function);
        }
        coverage
    }
}

struct Walk<'a> {
    program: &'a Program,
    sources: &'a SourceMap,
    evaluator: &'a Evaluator,
    source: FileId,
    file: &'a mut FileCoverage,
    /// For this function alone, the count of each line's busiest part.
    lines: BTreeMap<u32, u64>,
}

impl Walk<'_> {
    fn function(mut self, function: &Function) {
        let calls = self.evaluator.times_reached(function.body);
        let name = function
            .owner
            .as_ref()
            .map_or(function.name.clone(), |owner| format!("{owner}::{}", function.name));
        *self.file.functions.entry((self.line(function.span), name)).or_default() += calls;
        self.lines.insert(self.line(function.span), calls);
        self.mark(function.body);
        self.visit(function.body);
        for (line, count) in self.lines {
            *self.file.lines.entry(line).or_default() += count;
        }
    }

    fn line(&self, span: Span) -> u32 {
        self.sources.line_column(span).line
    }

    fn visit(&mut self, expr: ExprId) {
        let node = &self.program[expr];
        match &node.kind {
            ExprKind::Block { statements, result } => statements
                .iter()
                .map(|statement| statement.value)
                .chain([*result])
                .for_each(|part| self.mark(part)),
            ExprKind::If { then, otherwise, .. } => self.decide(node.span, &[*then, *otherwise]),
            ExprKind::Match { arms, .. } => {
                self.decide(node.span, &arms.iter().map(|arm| arm.body).collect::<Vec<_>>())
            }
            ExprKind::For(for_loop) => self.mark(for_loop.body),
            ExprKind::Map { body, .. } => self.mark(*body),
            _ => {}
        }
        node.kind.for_each_child(&mut |child| self.visit(child));
    }

    /// A block's own line is that of its brace, which is no code.
    fn mark(&mut self, expr: ExprId) {
        let node = &self.program[expr];
        if node.span.file == self.source && !matches!(node.kind, ExprKind::Block { .. }) {
            let count = self.lines.entry(self.line(node.span)).or_default();
            *count = self.evaluator.times_reached(expr).max(*count);
        }
    }

    fn decide(&mut self, span: Span, ways: &[ExprId]) {
        ways.iter().for_each(|&way| self.mark(way));
        let taken = self.file.decisions.entry((self.line(span), span.start)).or_default();
        taken.resize(taken.len().max(ways.len()), 0);
        for (taken, &way) in taken.iter_mut().zip(ways) {
            *taken += self.evaluator.times_reached(way);
        }
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, file) in &self.files {
            writeln!(f, "SF:{}", name.replace(['\n', '\r'], " "))?;
            file.functions.keys().try_for_each(|(line, name)| writeln!(f, "FN:{line},{name}"))?;
            file.functions
                .iter()
                .try_for_each(|((_, name), calls)| writeln!(f, "FNDA:{calls},{name}"))?;
            write_totals(f, "FN", file.functions.values())?;
            for (block, ((line, _), ways)) in file.decisions.iter().enumerate() {
                let reached = ways.iter().any(|&taken| taken > 0);
                for (way, taken) in ways.iter().enumerate() {
                    writeln!(
                        f,
                        "BRDA:{line},{block},{way},{}",
                        if reached { taken as &dyn fmt::Display } else { &'-' }
                    )?;
                }
            }
            write_totals(f, "BR", file.decisions.values().flatten())?;
            file.lines.iter().try_for_each(|(line, count)| writeln!(f, "DA:{line},{count}"))?;
            write_totals(f, "L", file.lines.values())?;
            writeln!(f, "end_of_record")?;
        }
        Ok(())
    }
}

/// How many were found, and how many hit.
fn write_totals<'a>(
    f: &mut fmt::Formatter<'_>,
    kind: &str,
    counts: impl Iterator<Item = &'a u64> + Clone,
) -> fmt::Result {
    writeln!(
        f,
        "{kind}F:{}\n{kind}H:{}",
        counts.clone().count(),
        counts.filter(|&&count| count > 0).count()
    )
}
