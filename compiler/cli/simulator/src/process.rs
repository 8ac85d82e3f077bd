//! Compiles a design with its test bench, and runs it.

use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use tempfile::TempDir;

use crate::{Error, ModuleUnderTest, test_bench};

/// A cycle that takes this long never ends: the logic oscillates.
const LONGEST_CYCLE: Duration = Duration::from_secs(300);
const MOST_LINES_OF_COMPLAINT: usize = 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Simulator {
    /// Starts at once, and has unknown bits.
    #[default]
    Icarus,
    /// Takes seconds to compile, and is then much faster.
    Verilator,
}

impl Simulator {
    fn program(self) -> &'static str {
        match self {
            Simulator::Icarus => "iverilog",
            Simulator::Verilator => "verilator",
        }
    }

    /// Says what to install if the simulator is missing.
    pub fn check_installed(self) -> Result<(), Error> {
        Command::new(self.program())
            .arg("-V")
            .output()
            .map(drop)
            .map_err(|error| cannot_run(self.program(), &error))
    }
}

fn cannot_run(program: &str, error: &std::io::Error) -> Error {
    Error::Setup(match error.kind() {
        ErrorKind::NotFound => {
            format!("`{program}` is not on the PATH; install the package `iverilog` or `verilator`")
        }
        _ => format!("cannot run `{program}`: {error}"),
    })
}

pub struct Process {
    child: Child,
    input: ChildStdin,
    lines: Receiver<String>,
    _folder: TempDir,
}

impl Process {
    pub fn start(
        simulator: Simulator,
        design: &ModuleUnderTest,
        test_bench: &str,
    ) -> Result<Process, Error> {
        let no_room = |error: std::io::Error| {
            Error::Setup(format!("cannot write the files for the simulator: {error}"))
        };
        let folder = tempfile::tempdir().map_err(no_room)?;
        let sources = if design.is_system_verilog {
            ["design.sv", "test_bench.sv"]
        } else {
            ["design.v", "test_bench.v"]
        };
        for (name, text) in sources.into_iter().zip([design.verilog, test_bench]) {
            std::fs::write(folder.path().join(name), text).map_err(no_room)?;
        }
        compile(simulator, design, folder.path(), sources)?;
        let mut command = match simulator {
            Simulator::Icarus => Command::new("vvp"),
            Simulator::Verilator => Command::new(folder.path().join("obj_dir/simulation")),
        };
        command.args(if simulator == Simulator::Icarus { &["-n", "simulation"][..] } else { &[] });
        let (output, writer) = std::io::pipe().map_err(no_room)?;
        command
            .current_dir(folder.path())
            .stdin(Stdio::piped())
            .stderr(writer.try_clone().map_err(no_room)?)
            .stdout(writer);
        let mut child = command
            .spawn()
            .map_err(|error| cannot_run(&command.get_program().to_string_lossy(), &error))?;
        let input = child.stdin.take().expect("it was piped");
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines
                .map(|line| String::from_utf8_lossy(&line).into_owned())
                .try_for_each(|line| sender.send(line))
        });
        Ok(Process { child, input, lines, _folder: folder })
    }

    /// A simulator that has stopped shows it by ending its output.
    pub fn send(&mut self, line: &str) {
        self.input.write_all(line.as_bytes()).ok();
    }

    /// `None` at the end of the output.
    pub fn receive(&mut self) -> Result<Option<String>, Error> {
        match self.lines.recv_timeout(LONGEST_CYCLE) {
            Ok(line) => Ok(Some(line)),
            Err(RecvTimeoutError::Disconnected) => Ok(None),
            Err(RecvTimeoutError::Timeout) => Err(Error::Fault(format!(
                "one cycle took over {} s; look for a combinational loop",
                LONGEST_CYCLE.as_secs()
            ))),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn compile(
    simulator: Simulator,
    design: &ModuleUnderTest,
    folder: &Path,
    sources: [&str; 2],
) -> Result<(), Error> {
    let program = simulator.program();
    let mut command = Command::new(program);
    match simulator {
        Simulator::Icarus => {
            command.args([if design.is_system_verilog { "-g2012" } else { "-g2005" }, "-s"])
        }
        Simulator::Verilator => command.args([
            "--binary",
            "--assert",
            "-Wno-fatal",
            "-Wno-lint",
            "-Wno-style",
            "--build-jobs",
            "0",
            "--top-module",
        ]),
    };
    command.args([test_bench::TOP, "-o", "simulation", "-DSIMULATION", "-DASSERT_ON"]);
    command.args(design.defines.iter().map(|name| format!("-D{name}")));
    for library in design.libraries {
        command.arg(library.canonicalize().map_err(|error| {
            Error::Setup(format!("cannot read {}: {error}", library.display()))
        })?);
    }
    let output = command
        .args(sources)
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .map_err(|error| cannot_run(program, &error))?;
    if output.status.success() {
        return Ok(());
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    let complaint: Vec<&str> = complaint.lines().take(MOST_LINES_OF_COMPLAINT).collect();
    Err(Error::Setup(format!("{program} cannot compile the design:\n{}", complaint.join("\n"))))
}
