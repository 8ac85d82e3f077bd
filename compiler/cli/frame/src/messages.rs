//! Messages on standard error. A process has one of those, so it has one style too.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use clap::ColorChoice;
use dslx_diag::catalogue::command;
use dslx_diag::{Code, Diagnostic, SourceMap, Style};
use dslx_flow::Findings;

static FLAGS: OnceLock<MessageFlags> = OnceLock::new();

/// Every command has these.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Messages")]
pub(crate) struct MessageFlags {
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
    /// Sets the style, unless an earlier command of this process has.
    pub fn apply(self) {
        FLAGS.get_or_init(|| self);
    }
}

/// How the command line asks for diagnostics to be shown.
pub fn message_style() -> Style {
    let MessageFlags { error_format, color } = FLAGS.get().copied().unwrap_or_default();
    let wants_colour = || {
        io::stderr().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
    };
    match (error_format, color) {
        (Format::Json, _) => Style::Json,
        (Format::Human, ColorChoice::Always) => Style::Colour,
        (Format::Human, ColorChoice::Auto) if wants_colour() => Style::Colour,
        (Format::Human, _) => Style::Plain,
    }
}

/// Prints diagnostics, whatever their severity.
pub fn report(findings: &Findings) {
    write_stderr(&findings.render(message_style()));
}

/// Prints a warning that is not about a place in DSLX source.
pub fn warn(message: impl Display) {
    say(command::REMARK, &message.to_string());
}

/// Prints a message that has no place. Only a program needs its code, so only JSON shows that.
pub(crate) fn say(code: Code, message: &str) {
    write_stderr(&match message_style() {
        Style::Json => {
            Diagnostic::without_span(code, message).render(&SourceMap::new(), Style::Json)
        }
        Style::Plain | Style::Colour => format!("{}: {message}\n", code.severity().name()),
    });
}

pub(crate) fn write_stderr(text: &str) {
    // There is nowhere left to report a failure of this.
    let _ = io::stderr().write_all(text.as_bytes());
}
