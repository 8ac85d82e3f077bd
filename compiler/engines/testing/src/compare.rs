//! Checks what the DSLX interpreter did against a second engine.

use dslx_bits::{FormatPreference, Value};
use dslx_diag::Diagnostic;
use dslx_diag::catalogue::interp::{CANNOT_RUN, ENGINES_DISAGREE};
use dslx_hir::{FunctionId, ProcId, Program};
use dslx_interp::{Failure, describe_differences};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Engine, Log, Stopped};

/// Only this many cases of a quickcheck run on both engines. The rest run on one.
pub(crate) const COMPARED_CASES: u64 = 1_000;

pub(crate) struct Comparison<'a> {
    program: &'a Program,
    other: Box<dyn Engine + 'a>,
    format: FormatPreference,
    /// The functions that the other engine cannot run.
    unsupported: FxHashSet<FunctionId>,
    /// How many cases of each quickcheck have run.
    cases: FxHashMap<FunctionId, u64>,
}

impl<'a> Comparison<'a> {
    pub fn new(
        program: &'a Program,
        other: Box<dyn Engine + 'a>,
        format: FormatPreference,
    ) -> Self {
        Comparison {
            program,
            other,
            format,
            unsupported: FxHashSet::default(),
            cases: FxHashMap::default(),
        }
    }

    pub fn begin_test(&mut self) {
        self.unsupported.clear();
        self.cases.clear();
    }

    pub fn covers(&self, function: FunctionId) -> bool {
        !self.program[function].test_only && !self.unsupported.contains(&function)
    }

    /// Counts a case of a quickcheck, and says whether it is to be compared.
    pub fn takes_case_of(&mut self, property: FunctionId) -> bool {
        let count = self.cases.entry(property).or_default();
        *count += 1;
        *count <= COMPARED_CASES
    }

    pub fn check_call(
        &mut self,
        id: FunctionId,
        arguments: &[Value],
        expected: &Value,
        log: &mut dyn Log,
    ) -> Result<(), Failure> {
        let function = &self.program[id];
        let detail = match self.other.call(id, arguments, &mut ()) {
            Ok(result) if result == *expected => return Ok(()),
            Ok(result) => format!(
                "the results, the DSLX interpreter's first: {}",
                describe_differences(
                    &self.program.types,
                    function.result,
                    [expected, &result],
                    self.format
                )
                .0
            ),
            Err(Stopped::Failed(failure)) if failure.diagnostic.code == CANNOT_RUN => {
                return Err(failure);
            }
            Err(Stopped::Failed(failure)) => {
                format!("only {} failed: {}", self.other.name(), failure.diagnostic.message)
            }
            Err(Stopped::Unsupported(reason)) => {
                self.unsupported.insert(id);
                self.note_unsupported(&function.name, &reason, log);
                return Ok(());
            }
        };
        let message = format!(
            "{} and the DSLX interpreter disagree on `{}`",
            self.other.name(),
            function.name
        );
        let arguments = show_arguments(self.program, id, arguments, self.format);
        Err(Diagnostic::new(ENGINES_DISAGREE, function.span, message)
            .note(format!("the arguments: ({arguments})"))
            .note(detail)
            .into())
    }

    /// A verdict of `true` or a labelled failure can pass a test, so the other engine must repeat those.
    pub fn check_proc(
        &mut self,
        id: ProcId,
        expected: &Result<bool, Failure>,
        log: &mut dyn Log,
    ) -> Result<(), Failure> {
        let expected_label = match expected {
            Ok(true) => None,
            Err(Failure { label: Some(label), .. }) => Some(label),
            _ => return Ok(()),
        };
        let (proc, result) = (&self.program[id], self.other.run_proc(id, &mut ()));
        let message =
            format!("{} and the DSLX interpreter disagree on `{}`", self.other.name(), proc.name);
        let ours = expected_label.map_or("gave the verdict `true`".to_owned(), |label| {
            format!("failed with label `{label}`")
        });
        let ours = format!("the DSLX interpreter {ours}");
        match result {
            Ok(true) if expected_label.is_none() => Ok(()),
            Ok(verdict) => Err(Diagnostic::new(ENGINES_DISAGREE, proc.span, message)
                .note(format!("{ours}; the other gave `{verdict}`"))
                .into()),
            Err(Stopped::Failed(failure))
                if expected_label.is_some() && failure.label.as_ref() == expected_label =>
            {
                Ok(())
            }
            Err(Stopped::Failed(failure)) if failure.diagnostic.code == CANNOT_RUN => Err(failure),
            Err(Stopped::Failed(Failure { diagnostic: theirs, .. })) => {
                let mut diagnostic =
                    Diagnostic::new(ENGINES_DISAGREE, theirs.span().unwrap_or(proc.span), message)
                        .label(&theirs.message)
                        .note(ours);
                diagnostic.notes.extend(theirs.notes.iter().cloned());
                Err(diagnostic.into())
            }
            Err(Stopped::Unsupported(reason)) => {
                self.note_unsupported(&proc.name, &reason, log);
                Ok(())
            }
        }
    }

    pub fn take_traffic(&mut self) -> Vec<crate::Traffic> {
        self.other.take_traffic()
    }

    fn note_unsupported(&self, name: &str, reason: &Diagnostic, log: &mut dyn Log) {
        log.notice_once(&format!(
            "`{name}` is not compared, since {} cannot run it: {}",
            self.other.name(),
            reason.message
        ));
    }
}

pub(crate) fn show_arguments(
    program: &Program,
    function: FunctionId,
    arguments: &[Value],
    format: FormatPreference,
) -> String {
    let types = program[function].parameters.iter().map(|parameter| program[parameter.local].ty);
    types
        .zip(arguments)
        .map(|(ty, value)| program.types.format_value(ty, value, format))
        .collect::<Vec<_>>()
        .join(", ")
}
