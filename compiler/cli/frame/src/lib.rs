//! What every subcommand shares: dispatch, flag spellings, exit codes, and reading and writing files.
//!
//! A subcommand is a `clap::Args` struct that implements [`Run`], and a row in a table:
//!
//! ```ignore
//! #[derive(clap::Args)]
//! struct Flags {
//!     /// The IR file, or `-` for standard input.
//!     input: PathBuf,
//!     /// Answers to `--check_widths`, `--nocheck_widths` and `--check_widths=false`.
//!     #[arg(long, default_value_t = true)]
//!     check_widths: bool,
//! }
//!
//! impl Run for Flags {
//!     fn run(self) -> Result {
//!         write_stdout(read_text(&self.input)?)
//!     }
//! }
//!
//! pub const COMMAND: Command = Command::new::<Flags>("verify", "Check IR", "dslx verify adder.ir").tool("parse_ir");
//! ```
//!
//! A command reads through [`FILES`] and writes through [`write_files`]. That is what guarantees that
//! no output is left half written, and that none replaces an input or another output.

#![warn(missing_docs)]

mod abseil;
mod command;
mod dispatch;
mod error;
mod input;
mod messages;
mod native;
mod output;
mod overwrite;
mod process;
mod progress;
mod spelled;
mod stack;
mod tips;
mod tool_names;

pub use command::{Command, Run};
pub use error::{Context, Error, Result};
pub use input::{FILES, display_name, read_bytes, read_text};
pub use messages::{message_style, report, warn};
pub use native::native_is_available;
pub use output::{write_file, write_files, write_output, write_stdout};
pub use overwrite::{allow_rewrite, check_outputs, note_input};
pub use process::{main, start_without_runtime};
pub use progress::{Progress, StatusLine};
pub use spelled::is_needed;
pub use tool_names::ABSENT_TOOLS;
