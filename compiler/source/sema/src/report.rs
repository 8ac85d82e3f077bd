//! Collects diagnostics: once each, and with the chain of instantiations that led to them.

use dslx_diag::{Code, Diagnostic, FileId, Span, WarningPolicy, catalogue::sema as codes};
use dslx_hir::TypeId;
use dslx_syntax::ast;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::checker::{Checked, Checker, Reported};
use crate::tuning::{LONGEST_CHAIN, MOST_ERRORS};

#[derive(Default)]
pub(crate) struct Reports {
    diagnostics: Vec<Diagnostic>,
    seen: FxHashSet<(Code, Option<Span>)>,
    errors: usize,
    /// Only files that have a policy give warnings.
    pub policies: FxHashMap<FileId, WarningPolicy>,
    /// Each instantiation in progress, outermost first: where it was asked for, and of what.
    pub chain: Vec<(Span, String)>,
    /// The innermost items that have syntax errors.
    misparsed: Vec<Span>,
    /// By the name's span, patterns that look as if they compare but bind. They wait for the linter,
    /// which knows whether the name is used.
    pub misleading_bindings: FxHashMap<Span, Diagnostic>,
    /// While set, an error becomes a warning with this code.
    pub demotion: Option<Code>,
    /// Set when checking must stop.
    pub stopped: bool,
}

impl Reports {
    /// In an item with a syntax error, a warning, a wrong type or a missing name is likely its echo.
    pub fn mute_echoes(&mut self, items: &[ast::Item], syntax_errors: &[Span]) {
        for item in items {
            match &item.kind {
                ast::ItemKind::Impl(block) => self.mute_echoes(&block.items, syntax_errors),
                ast::ItemKind::Proc(proc) => self.mute_echoes(&proc.items, syntax_errors),
                _ if syntax_errors.iter().any(|error| starts_within(*error, item.span)) => {
                    self.misparsed.push(item.span)
                }
                _ => {}
            }
        }
    }

    fn is_echo(&self, diagnostic: &Diagnostic) -> bool {
        const DOUBTFUL: [Code; 3] =
            [codes::TYPE_MISMATCH, codes::CANNOT_INFER, codes::UNKNOWN_NAME];
        (!diagnostic.is_error() || DOUBTFUL.contains(&diagnostic.code))
            && diagnostic
                .span()
                .is_some_and(|span| self.misparsed.iter().any(|item| starts_within(span, *item)))
    }

    /// In source order for each file, and files in the order of their first diagnostics.
    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        let mut ranks = FxHashMap::default();
        for span in self.diagnostics.iter().filter_map(Diagnostic::span) {
            let next = ranks.len();
            ranks.entry(span.file).or_insert(next);
        }
        self.diagnostics.sort_by_key(|diagnostic| {
            diagnostic.span().map_or((usize::MAX, 0), |span| (ranks[&span.file], span.start))
        });
        self.diagnostics
    }
}

pub(crate) fn starts_within(span: Span, outer: Span) -> bool {
    span.file == outer.file && (outer.start..=outer.end).contains(&span.start)
}

impl Checker<'_> {
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        if self.excuses(&diagnostic) {
            return;
        }
        let reports = &mut self.reports;
        if let Some(code) = reports.demotion.filter(|_| diagnostic.is_error()) {
            (diagnostic.code, diagnostic.severity) = (code, code.severity());
        }
        if reports.stopped
            || reports.is_echo(&diagnostic)
            || !reports.seen.insert((diagnostic.code, diagnostic.span()))
        {
            return;
        }
        reports.errors += usize::from(diagnostic.is_error());
        let file = diagnostic.span().map(|span| span.file);
        let steps = reports.chain.len();
        for (index, (span, what)) in reports.chain.iter().rev().enumerate() {
            if steps <= LONGEST_CHAIN
                || index < LONGEST_CHAIN / 2
                || index >= steps - LONGEST_CHAIN / 2
            {
                diagnostic = diagnostic.note_at(*span, format!("in {what}, instantiated here"));
            }
        }
        if diagnostic.is_error() {
            reports.diagnostics.push(diagnostic);
        } else if let Some(policy) = file.and_then(|file| reports.policies.get(&file)) {
            reports.diagnostics.extend(policy.apply(diagnostic));
        }
        if reports.errors == MOST_ERRORS {
            let message = format!("stopped after {MOST_ERRORS} errors");
            reports.diagnostics.push(Diagnostic::without_span(codes::LIMIT_EXCEEDED, message));
            reports.stopped = true;
        }
    }

    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Checked<T> {
        self.report(diagnostic);
        Err(Reported)
    }

    pub fn error<T>(&mut self, code: Code, span: Span, message: impl Into<String>) -> Checked<T> {
        self.fail(Diagnostic::new(code, span, message))
    }

    /// Whether a warning at `span` would be shown, for those that take work to find.
    pub fn warns(&self, code: Code, span: Span) -> bool {
        self.reports.policies.get(&span.file).is_some_and(|policy| policy.is_enabled(code))
    }

    /// A type for a message, in backquotes.
    pub fn quote(&self, ty: TypeId) -> String {
        format!("`{}`", shorten(self.program.types.display(ty)))
    }

    /// An error that `what` (such as "an index") has the type `found` but must be `wanted`.
    pub fn wrong_kind<T>(
        &mut self,
        span: Span,
        what: &str,
        wanted: &str,
        found: TypeId,
    ) -> Checked<T> {
        let diagnostic =
            Diagnostic::new(codes::INVALID_OPERAND, span, format!("{what} must be {wanted}"));
        self.fail(diagnostic.label(format!("this is {}", self.quote(found))))
    }
}

/// Keeps a huge type or value from flooding a message.
pub(crate) fn shorten(text: String) -> String {
    const LONGEST: usize = 200;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// `1 argument`, `2 arguments`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn defined_twice(name: &str, second: Span, first: Span) -> Diagnostic {
    Diagnostic::new(
        codes::DUPLICATE_DEFINITION,
        second,
        format!("`{name}` is defined more than once"),
    )
    .label("defined again here")
    .secondary(first, "first defined here")
}
