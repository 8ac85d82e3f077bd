//! Runs the bundle's tools with the toolchain's settings.

use crate::arguments::Arguments;
use crate::error::Error;
use crate::files;
use crate::toolchain::Toolchain;
use std::io::Write;
use std::process::{Command, Stdio};

/// The tools that read DSLX, by upstream's name or as subcommands of `dslx`.
const READS_DSLX: &[&str] = &[
    "typecheck_main",
    "dslx_interpreter_main",
    "ir_converter_main",
    "prove_quickcheck_main",
    "build",
    "cpp-types",
    "stitch",
    "sv-types",
];
const WRITES_VERILOG: &[&str] = &["codegen_main", "build", "stitch"];

pub struct Driver {
    pub toolchain: Option<Toolchain>,
    /// Where the subcommand's result goes, instead of standard output.
    pub stdout_path: Option<String>,
}

impl Driver {
    /// Runs a tool whose output is the subcommand's result.
    pub fn run(&self, tool: &str, arguments: Arguments) -> Result<(), Error> {
        match &self.stdout_path {
            Some(path) => self.run_into(path, tool, arguments),
            None => self.execute(tool, arguments, Stdio::inherit()).map(drop),
        }
    }

    /// Runs a tool, and writes its output to `path` if it succeeds.
    pub fn run_into(&self, path: &str, tool: &str, arguments: Arguments) -> Result<(), Error> {
        files::write(path, &self.capture(tool, arguments)?)
    }

    pub fn capture(&self, tool: &str, arguments: Arguments) -> Result<Vec<u8>, Error> {
        self.execute(tool, arguments, Stdio::piped())
    }

    /// Hands over the subcommand's result.
    pub fn emit(&self, result: &[u8]) -> Result<(), Error> {
        match &self.stdout_path {
            Some(path) => files::write(path, result),
            None => std::io::stdout()
                .write_all(result)
                .map_err(|cause| Error::file("write", "standard output", cause)),
        }
    }

    fn execute(
        &self,
        tool: &str,
        mut arguments: Arguments,
        stdout: Stdio,
    ) -> Result<Vec<u8>, Error> {
        let toolchain = self.toolchain.as_ref().ok_or_else(|| {
            Error::usage(format!("--toolchain=FILE is required, to say where {tool} is"))
        })?;
        let job = match arguments.words().first() {
            Some(subcommand) if tool == "dslx" => subcommand.clone(),
            _ => tool.to_owned(),
        };
        if READS_DSLX.contains(&job.as_str()) {
            arguments = toolchain.dslx.apply(arguments)?;
        }
        if WRITES_VERILOG.contains(&job.as_str()) {
            arguments = toolchain.codegen.apply(arguments);
        }

        let program = toolchain.tool_path.join(tool);
        let output = Command::new(&program)
            .args(arguments.words())
            .stdin(Stdio::inherit())
            .stdout(stdout)
            .stderr(Stdio::inherit())
            .output()
            .map_err(|cause| Error::file("run", &program, cause))?;
        match output.status.code() {
            Some(0) => Ok(output.stdout),
            Some(code) => Err(Error { exit_code: code as u8, message: None }),
            None => Err(Error::failed(format!("{tool} was stopped by {}", output.status))),
        }
    }
}
