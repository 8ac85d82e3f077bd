//! How `dslx prove` shows its progress and its failures.

use std::path::PathBuf;

use dslx_diag::{Diagnostic, Span, Style, catalogue};
use dslx_flow::{Checked, Findings};
use dslx_frame::{Context, Result, StatusLine, report, write_file, write_stdout};
use dslx_temporal::Limits;
use dslx_testing::Outcome;

use super::proc_subject::ProcSubject;

/// Runs a search, with a line on the terminal that says what it is doing.
pub fn watched<T>(name: &str, limits: Limits, search: impl FnOnce(&Limits) -> T) -> T {
    let line = StatusLine::new(name);
    let show = |activity: &str| line.show(activity);
    search(&Limits { clock: limits.clock.reporting(&show), ..limits })
}

/// Shows the diagnostic, and then the status and the test to paste, if any.
pub fn fail(
    checked: &Checked,
    status: &str,
    name: &str,
    diagnostic: Diagnostic,
    test: &str,
) -> Result<Outcome> {
    report(&Findings::new(&checked.sources, vec![diagnostic.clone()]));
    write_stdout(format!("[ {status} ] {name}\n{test}"))?;
    Ok(Outcome::Failed {
        details: diagnostic.render(&checked.sources, Style::Plain) + test,
        headline: diagnostic.message.clone(),
    })
}

pub fn unknown(checked: &Checked, name: &str, span: Span, reason: &str) -> Result<Outcome> {
    let message = format!("`{name}` is neither proved nor refuted: {reason}");
    let mut diagnostic = Diagnostic::new(catalogue::prove::UNPROVED, span, message);
    if reason.starts_with("no answer") {
        diagnostic = diagnostic.help("--timeout sets the time limit");
    }
    fail(checked, "UNKNOWN", name, diagnostic, "")
}

/// Where waveforms go.
#[derive(clap::Args)]
pub struct Waveforms {
    /// Writes the waveform of each failure of a proc, and of each cover that is reached, in this folder.
    #[arg(long, value_name = "FOLDER")]
    output_vcd_dir: Option<PathBuf>,
}

impl Waveforms {
    pub fn are_wanted(&self) -> bool {
        self.output_vcd_dir.is_some()
    }

    /// Gives a sentence that says where it is, if waveforms are wanted.
    pub fn write(
        &self,
        subject: &ProcSubject,
        name: &str,
        waveform: &str,
    ) -> Result<Option<String>> {
        let Some(given) = &self.output_vcd_dir else { return Ok(None) };
        // Under Bazel, only what is written there outlives the test.
        let folder =
            PathBuf::from(std::env::var_os("TEST_UNDECLARED_OUTPUTS_DIR").unwrap_or_default())
                .join(given);
        let file = format!("{}.{name}.vcd", subject.checked.program[subject.module].name);
        std::fs::create_dir_all(&folder).context(format!("cannot make {}", folder.display()))?;
        write_file(folder.join(&file), waveform)?;
        Ok(Some(format!("the waveform is in {}", given.join(file).display())))
    }

    /// Writes the waveform of a failure and says where, or says how to ask for it.
    pub fn attach(
        &self,
        diagnostic: Diagnostic,
        subject: &ProcSubject,
        name: &str,
        waveform: Option<&String>,
    ) -> Result<Diagnostic> {
        if !self.are_wanted() {
            return Ok(diagnostic.help("--output_vcd_dir writes the waveform"));
        }
        let place = waveform.map(|waveform| self.write(subject, name, waveform)).transpose()?;
        Ok(place.flatten().into_iter().fold(diagnostic, Diagnostic::note))
    }
}
