//! Messages on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;
use dslx_diag::{Diagnostic, SourceMap, Style};

use crate::{Error, Result};

/// The flags of a command that reports diagnostics.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct MessageFlags {
    /// How to print errors and warnings. `json` is one object a line.
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT")]
    error_format: Format,
    /// Whether to colour messages.
    #[arg(long, value_enum, default_value_t, value_name = "WHEN")]
    color: ColorChoice,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default)]
enum Format {
    #[default]
    Human,
    Json,
}

impl MessageFlags {
    pub fn style(&self) -> Style {
        let wants_colour = || {
            io::stderr().is_terminal()
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        };
        match (self.error_format, self.color) {
            (Format::Json, _) => Style::Json,
            (Format::Human, ColorChoice::Always) => Style::Colour,
            (Format::Human, ColorChoice::Auto) if wants_colour() => Style::Colour,
            (Format::Human, _) => Style::Plain,
        }
    }

    /// Prints the diagnostics, and fails if any is an error.
    pub fn report<'a>(
        &self,
        sources: &SourceMap,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> Result {
        let mut result = Ok(());
        for diagnostic in diagnostics {
            let failure = self.fail(sources, diagnostic);
            if diagnostic.is_error() {
                result = Err(failure);
            }
        }
        result
    }

    /// Prints one diagnostic, and gives the error with which to stop.
    pub fn fail(&self, sources: &SourceMap, diagnostic: &Diagnostic) -> Error {
        let style = self.style();
        let gap = if style == Style::Json { "" } else { "\n" };
        write_stderr(&(diagnostic.render(sources, style) + gap));
        Error::Reported
    }
}

/// Prints a warning that is not about a place in DSLX source.
pub fn warn(message: impl Display) {
    write_stderr(&format!("warning: {message}\n"));
}

pub(crate) fn write_stderr(text: &str) {
    // There is nowhere left to report a failure of this.
    let _ = io::stderr().write_all(text.as_bytes());
}
