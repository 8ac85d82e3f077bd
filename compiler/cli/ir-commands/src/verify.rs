//! `dslx verify`

use std::path::PathBuf;

use dslx_frame::{Command, Result, Run, write_stdout};

use crate::load_package;

pub const COMMAND: Command =
    Command::new::<Flags>("verify", "Check that IR is well formed", "dslx verify adder.ir")
        .tool("parse_ir")
        .ignoring(&["verify_ir"]);

#[derive(clap::Args)]
struct Flags {
    /// The IR files, or `-` for standard input.
    #[arg(default_value = "-")]
    inputs: Vec<PathBuf>,
    /// Print each package in its canonical form.
    #[arg(long, visible_alias = "dump_ir")]
    print: bool,
}

impl Run for Flags {
    fn run(self) -> Result {
        for input in &self.inputs {
            let package = load_package(input)?;
            if self.print {
                write_stdout(package.to_string())?;
            }
        }
        Ok(())
    }
}
