//! Runs the bundle's tools with the toolchain's settings.

use crate::arguments::Arguments;
use crate::error::Error;
use crate::files::{self, Scratch};
use crate::toolchain::Toolchain;
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// The tools that read DSLX, by upstream's name or as subcommands of `dslx`.
const READS_DSLX: &[&str] = &[
    "typecheck_main",
    "dslx_interpreter_main",
    "interpreter_main",
    "parse_and_typecheck_dslx_main",
    "ir_converter_main",
    "prove_quickcheck_main",
    "build",
    "cpp-types",
    "stitch",
    "sv-types",
];
const WRITES_VERILOG: &[&str] = &["codegen_main", "build", "codegen", "stitch"];

/// What holds for the whole of one run, whatever the subcommand.
pub struct Driver {
    pub toolchain: Toolchain,
    /// Whether intermediate files outlive the run.
    pub keep_temps: bool,
    /// Where the subcommand's result goes, instead of standard output.
    pub stdout_path: Option<String>,
}

/// What a tool printed, and whether it then failed.
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub status: Result<(), Error>,
}

impl Driver {
    /// Runs a tool whose output is the subcommand's result.
    pub fn run(&self, tool: &str, arguments: Arguments) -> Result<(), Error> {
        match &self.stdout_path {
            Some(path) => self.run_into(path, tool, arguments),
            None => self.execute(tool, arguments, Stdio::inherit())?.status,
        }
    }

    /// Runs a tool, and writes its output to `path` if it succeeds.
    pub fn run_into(&self, path: &str, tool: &str, arguments: Arguments) -> Result<(), Error> {
        files::write(path, &self.capture(tool, arguments)?)
    }

    /// The output of a tool that has to succeed.
    pub fn capture(&self, tool: &str, arguments: Arguments) -> Result<Vec<u8>, Error> {
        let Outcome { stdout, status } = self.observe(tool, arguments)?;
        status.map(|()| stdout)
    }

    /// Runs a tool whose output counts even if it fails, as a prover's does.
    pub fn observe(&self, tool: &str, arguments: Arguments) -> Result<Outcome, Error> {
        self.execute(tool, arguments, Stdio::piped())
    }

    /// A new folder for intermediate files.
    pub fn scratch(&self) -> Result<Scratch, Error> {
        Scratch::new(self.keep_temps)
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
    ) -> Result<Outcome, Error> {
        let toolchain = &self.toolchain;
        let job = match arguments.words().first() {
            Some(subcommand) if tool == "dslx" => subcommand.clone(),
            _ => tool.to_owned(),
        };
        // Either side of a comparison may be DSLX.
        let compares_dslx =
            job == "equiv" && arguments.words().iter().any(|word| word.ends_with(".x"));
        if READS_DSLX.contains(&job.as_str()) || compares_dslx {
            arguments = toolchain.dslx.apply(arguments)?;
        }
        // A proof of freedom from deadlock must be about the hardware that the build makes.
        let makes_hardware =
            WRITES_VERILOG.contains(&job.as_str()) || arguments.has("deadlock_free");
        if makes_hardware {
            arguments = toolchain.codegen.apply(arguments);
        }
        if makes_hardware || job == "benchmark_main" {
            arguments = toolchain.codegen.apply_target(arguments);
        }

        let program = match &toolchain.tool_path {
            Some(folder) => folder.join(tool),
            None => find_dslx()?,
        };
        // `dslx` does the job of the tool whose name it is started under.
        let output = Command::new(&program)
            .arg0(program.with_file_name(tool))
            .args(arguments.words())
            .stdin(Stdio::inherit())
            .stdout(stdout)
            .stderr(Stdio::inherit())
            .output()
            .map_err(|cause| Error::file("run", &program, cause))?;
        let status = match output.status.code() {
            Some(0) => Ok(()),
            Some(code) => Err(Error { exit_code: code as u8, message: None }),
            None => return Err(Error::failed(format!("{tool} was stopped by {}", output.status))),
        };
        Ok(Outcome { stdout: output.stdout, status })
    }
}

/// The `dslx` of this program's own bundle, or else the one beside it or on the `PATH`.
fn find_dslx() -> Result<PathBuf, Error> {
    let this = std::env::current_exe().unwrap_or_default();
    let nearby =
        this.parent().into_iter().flat_map(|bin| [bin.with_file_name("tools"), bin.into()]);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut programs = nearby.chain(std::env::split_paths(&path)).map(|folder| folder.join("dslx"));
    programs.find(|program| program.is_file()).ok_or_else(|| {
        Error::failed(
            "cannot find `dslx`: put the bundle's tools on the PATH, \
             or name their folder as `tool_path` in --toolchain=FILE",
        )
    })
}
