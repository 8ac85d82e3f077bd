//! `dslx lsp`, the subcommand that serves an editor.
//!
//! It only turns flags into the settings of `dslx_lsp`, with absolute paths. Standard output carries
//! the protocol, so nothing else may be printed there.

#![warn(missing_docs)]

use std::path::PathBuf;

use dslx_diag::WarningPolicy;
use dslx_frame::{Command, Error, Result, Run};

/// The rows for `dslx --help`.
pub const COMMANDS: &[Command] = &[COMMAND];

const COMMAND: Command = Command::new::<Flags>(
    "lsp",
    "Serve an editor, on standard input and output",
    "dslx lsp --dslx_path=third_party",
)
.tool("dslx_ls")
// Some clients add it to every server's command line.
.ignoring(&["stdio"]);

#[derive(clap::Args)]
struct Flags {
    /// More folders in which to look for imports, separated by `:` [default: $DSLX_PATH]
    #[arg(long, value_name = "DIR:DIR")]
    dslx_path: Vec<String>,
    /// A standard library to use in place of the built-in one
    #[arg(long, alias = "stdlib_path", value_name = "DIR")]
    dslx_stdlib_path: Option<PathBuf>,
    /// Warnings to turn on, separated by commas
    #[arg(long, value_name = "NAMES")]
    enable_warnings: Vec<String>,
    /// Warnings to turn off, separated by commas
    #[arg(long, value_name = "NAMES")]
    disable_warnings: Vec<String>,
}

impl Run for Flags {
    fn run(mut self) -> Result {
        if self.dslx_path.is_empty() {
            self.dslx_path.extend(std::env::var("DSLX_PATH"));
        }
        let warnings = WarningPolicy::new(false)
            .with_switches(&self.enable_warnings, &self.disable_warnings)
            .map_err(Error::usage)?;
        let folders = self
            .dslx_path
            .iter()
            .flat_map(|list| list.split(':'))
            .filter(|folder| !folder.is_empty());
        let settings = dslx_lsp::Settings {
            dslx_path: folders.map(std::path::absolute).collect::<std::io::Result<_>>()?,
            library: self.dslx_stdlib_path.map(std::path::absolute).transpose()?,
            options: dslx_sema::Options { warnings, record: true, ..Default::default() },
        };
        Ok(dslx_lsp::serve(settings)?)
    }
}
