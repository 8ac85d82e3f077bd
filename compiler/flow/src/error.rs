//! What the flow has to say, and why it stops.

use std::fmt;
use std::sync::Arc;

use dslx_diag::{Diagnostic, SourceMap, Style};

/// The result of a step.
pub type Result<T = ()> = std::result::Result<T, Error>;

/// Why a step stopped. It displays as the text for a person, without colour.
#[derive(Clone, Debug)]
pub enum Error {
    /// The options are wrong, whatever the design. The text names them as flags.
    Options(String),
    /// A fault that has no place in the source, such as a file that cannot be read.
    Input(String),
    /// Faults in the design, and the warnings that were found with them.
    Design(Findings),
}

/// Diagnostics, with the sources that they point into.
#[derive(Clone, Default)]
pub struct Findings {
    /// What the diagnostics' spans refer to.
    pub sources: Arc<SourceMap>,
    /// In the order in which to show them.
    pub diagnostics: Vec<Diagnostic>,
}

impl Findings {
    /// Shares the sources, and takes the diagnostics.
    pub fn new(sources: &Arc<SourceMap>, diagnostics: Vec<Diagnostic>) -> Findings {
        Findings { sources: sources.clone(), diagnostics }
    }

    /// All of them as text. For people, a blank line follows each.
    pub fn render(&self, style: Style) -> String {
        let gap = if style == Style::Json { "" } else { "\n" };
        self.diagnostics.iter().map(|each| each.render(&self.sources, style) + gap).collect()
    }
}

/// Leaves out the text of the sources.
impl fmt::Debug for Findings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let headlines = self.diagnostics.iter().map(|each| each.headline(&self.sources));
        out.debug_list().entries(headlines).finish()
    }
}

impl Error {
    pub(crate) fn options(message: impl Into<String>) -> Error {
        Error::Options(message.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Options(message) | Error::Input(message) => out.write_str(message),
            Error::Design(findings) => out.write_str(findings.render(Style::Plain).trim_end()),
        }
    }
}

impl std::error::Error for Error {}
