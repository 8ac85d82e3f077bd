//! `dslx prove --assertions_of`, for a proc.

use dslx_diag::{Diagnostic, catalogue};
use dslx_flow::SourceOptions;
use dslx_frame::{Error, Result, write_stdout};
use dslx_temporal::{
    CheckKind, Cover, Limits, Reachability, Scenario, prove_proc_assertions, reach_covers,
};
use dslx_testing::Outcome;

use super::proc_subject::ProcSubject;
use super::test_proc::TestProc;
use super::verdicts::{Waveforms, fail, unknown, watched};

pub struct AssertionProof<'a> {
    pub subject: ProcSubject<'a>,
    /// For checking the module again, with a test at its end.
    pub source: SourceOptions,
    pub waveforms: &'a Waveforms,
}

impl AssertionProof<'_> {
    pub fn run(&self, limits: Limits) -> Result<Outcome> {
        let (subject, procs) = (&self.subject, self.subject.procs());
        let report = watched(subject.name, limits, |limits| prove_proc_assertions(procs, limits));
        let report = report.map_err(Error::input)?;
        let outcome = match &report.failure {
            Reachability::Never => {
                let scope = match report.count {
                    0 => "it has no assertion that could fail".to_owned(),
                    count => format!(
                        "{count} assertion(s) hold for all inputs, whatever the depth and delay of each channel"
                    ),
                };
                write_stdout(format!("[ PROVED  ] {}\n  {scope}\n", subject.name))?;
                Outcome::Passed
            }
            Reachability::Reached(scenario) => self.refuted(scenario)?,
            Reachability::Unknown(reason) => {
                unknown(subject.checked, subject.name, subject.span(), reason)?
            }
        };
        let can_fail = report.failure != Reachability::Never;
        match watched(subject.name, limits, |limits| reach_covers(procs, can_fail, limits)) {
            Ok(covers) => covers.iter().try_for_each(|cover| self.show(cover))?,
            // The verdict has named the limit.
            Err(_) if can_fail => {}
            Err(problem) => return Err(Error::input(problem)),
        }
        Ok(outcome)
    }

    fn inputs(&self, scenario: &Scenario) -> Vec<String> {
        self.subject
            .describe(scenario.ticks.iter().flatten().map(|(name, value)| (name.as_str(), value)))
    }

    fn refuted(&self, scenario: &Scenario) -> Result<Outcome> {
        let (subject, name) = (&self.subject, format!("{}_counterexample", self.subject.word()));
        let label = match &scenario.kind {
            CheckKind::Assert(assertion) => {
                assertion.label.as_ref().map(|label| format!("the assertion `{label}`"))
            }
            CheckKind::Cover(_) => None,
        };
        let span = subject.span_of(scenario.pos);
        let message = format!(
            "`{}` fails {} in tick {}",
            subject.name,
            label.as_deref().unwrap_or("an assertion"),
            scenario.ticks.len()
        );
        let diagnostic =
            Diagnostic::new(catalogue::prove::REFUTED, span.unwrap_or(subject.span()), message);
        let mut diagnostic = self.inputs(scenario).into_iter().fold(diagnostic, Diagnostic::note);
        diagnostic = diagnostic.note(match scenario.is_shortest {
            true => "no inputs make an assertion fail sooner",
            false => "the search for inputs that make one fail sooner was cut short",
        });
        if let Some(waveform) = &scenario.timing {
            diagnostic = diagnostic.note(
                "a non-blocking receive must find nothing while a value is on its way, which can happen in hardware; \
                 no such failure was found in the order in which `dslx test` runs procs, so there is no test to paste",
            );
            let diagnostic = self.waveforms.attach(diagnostic, subject, &name, Some(waveform))?;
            return fail(subject.checked, "REFUTED", subject.name, diagnostic, "");
        }
        // The text only grows at its end, so offsets in the file stay as they are.
        let is_same = |failure: &Diagnostic| {
            failure
                .span()
                .zip(span)
                .is_none_or(|(own, span)| own.range().contains(&(span.start as usize)))
        };
        let is_wanted =
            |test: &TestProc| matches!(&test.failure, Ok(Some(failure)) if is_same(failure));
        let test = TestProc::new(
            subject,
            scenario,
            &name,
            (&self.source, self.waveforms.are_wanted()),
            is_wanted,
        );
        diagnostic = match &test.failure {
            Ok(Some(_)) if is_wanted(&test) => diagnostic,
            Ok(Some(other)) => {
                diagnostic.note(format!("the test stops before it gets there: {}", other.message))
            }
            Ok(None) => {
                diagnostic.note("the IR fails so, but the test passes in the DSLX interpreter")
            }
            Err(problem) => diagnostic.note(format!("the test needs mending by hand: {problem}")),
        };
        let diagnostic =
            self.waveforms.attach(diagnostic, subject, &name, test.waveform.as_ref())?;
        fail(subject.checked, "REFUTED", subject.name, diagnostic, &format!("{}\n", test.text))
    }

    fn show(&self, cover: &Cover) -> Result {
        let subject = &self.subject;
        let place =
            cover.pos.map(|pos| format!(" at {}", subject.design.package.describe_pos(pos)));
        let mut lines = Vec::new();
        let finding = match &cover.reachability {
            Reachability::Never => "can never be reached".to_owned(),
            Reachability::Unknown(reason) => format!("is neither reached nor ruled out: {reason}"),
            Reachability::Reached(scenario) => {
                lines = self.inputs(scenario);
                if self.waveforms.are_wanted() {
                    let name = format!(
                        "{}_{}",
                        subject.word(),
                        cover.label.replace(|each: char| !each.is_ascii_alphanumeric(), "_")
                    );
                    let of_test = || {
                        TestProc::new(subject, scenario, &name, (&self.source, true), |_| false)
                            .waveform
                    };
                    if let Some(waveform) = scenario.timing.clone().or_else(of_test) {
                        lines.extend(self.waveforms.write(subject, &name, &waveform)?);
                    }
                }
                let timing = if scenario.timing.is_some() { ", if some value is late" } else { "" };
                format!("is reached in tick {}{timing}", scenario.ticks.len())
            }
        };
        let details = String::from_iter(lines.iter().map(|line| format!("  {line}\n")));
        write_stdout(format!(
            "[ COVER   ] `{}`{} {finding}\n{details}",
            cover.label,
            place.unwrap_or_default()
        ))
    }
}
