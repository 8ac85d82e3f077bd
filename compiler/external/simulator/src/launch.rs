//! The command lines of Icarus and Verilator. No other code in the project starts either.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::Error;

const MOST_LINES_OF_COMPLAINT: usize = 20;
/// What both compilers are told to call their result.
const PROGRAM: &str = "simulation";

/// A Verilog simulator, which must be on the `PATH`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Simulator {
    /// Starts at once, and has unknown bits.
    #[default]
    Icarus,
    /// Takes seconds to compile, and is then much faster.
    Verilator,
}

impl Simulator {
    /// The name of its compiler, which is also what flags and reproducers call it.
    pub fn program(self) -> &'static str {
        match self {
            Simulator::Icarus => "iverilog",
            Simulator::Verilator => "verilator",
        }
    }

    /// The simulator whose [`program`](Self::program) this is.
    pub fn named(program: &str) -> Option<Simulator> {
        [Simulator::Icarus, Simulator::Verilator].into_iter().find(|each| each.program() == program)
    }

    /// Says what to install if the simulator is missing.
    pub fn check_installed(self) -> Result<(), Error> {
        let mut command = Command::new(self.program());
        command.arg("-V").output().map(drop).map_err(|error| cannot_run(&command, &error))
    }
}

/// What to compile. `SIMULATION` and `ASSERT_ON` are always defined.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sources<'a> {
    /// The outermost module, which has no ports.
    pub top: &'a str,
    /// Otherwise the texts are read as Verilog-2005, where the simulator can tell the two apart.
    pub is_system_verilog: bool,
    /// Each text, after the name that messages give its file, without an extension.
    pub texts: &'a [(&'a str, &'a str)],
    /// Files of the user's, which are read first.
    pub libraries: &'a [PathBuf],
    /// More macros to define.
    pub defines: &'a [String],
    /// Whether it runs for so few cycles that optimising Verilator's C++ would not pay.
    pub is_brief: bool,
}

/// A compiled simulation, in a folder that is removed with it.
pub struct Simulation {
    simulator: Simulator,
    folder: TempDir,
}

impl Simulation {
    /// The error has the first lines of the compiler's complaint.
    pub fn compile(simulator: Simulator, sources: &Sources) -> Result<Simulation, Error> {
        let simulation = Simulation { simulator, folder: tempfile::tempdir().map_err(no_room)? };
        let mut command = compiler(simulator, sources);
        for library in sources.libraries {
            command.arg(library.canonicalize().map_err(|error| {
                Error::Setup(format!("cannot read {}: {error}", library.display()))
            })?);
        }
        for (stem, text) in sources.texts {
            let name = format!("{stem}.{}", if sources.is_system_verilog { "sv" } else { "v" });
            simulation.add_file(&name, text)?;
            command.arg(name);
        }
        let output = command.current_dir(simulation.folder()).stdin(Stdio::null()).output();
        let output = output.map_err(|error| cannot_run(&command, &error))?;
        if output.status.success() {
            return Ok(simulation);
        }
        let complaint = String::from_utf8_lossy(&output.stderr);
        let complaint: Vec<&str> = complaint.lines().take(MOST_LINES_OF_COMPLAINT).collect();
        let (program, complaint) = (simulator.program(), complaint.join("\n"));
        let mut message = format!("{program} cannot compile the design:\n{complaint}");
        let fifo = dslx_verilog::Options::default().fifo_module;
        if complaint.contains(&*fifo) {
            message += &format!(
                "\nhelp: `{fifo}` is a FIFO that you supply; simulate its Verilog too, \
                 or generate the design with --materialize_internal_fifos"
            );
        }
        Err(Error::Setup(message))
    }

    /// Puts a file where the simulation can open it by this name.
    pub fn add_file(&self, name: &str, text: &str) -> Result<(), Error> {
        std::fs::write(self.folder().join(name), text).map_err(no_room)
    }

    /// Runs to the end with no input, and gives what was printed. With a limit on the seconds of processor time, it
    /// gives `None` if the simulation was stopped.
    pub fn run(&self, most_seconds: Option<u32>) -> Result<Option<String>, Error> {
        let mut command = self.command();
        if let Some(seconds) = most_seconds {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("ulimit -c 0; ulimit -t {seconds}; exec \"$@\""), "sh"]);
            shell.arg(command.get_program()).args(command.get_args()).current_dir(self.folder());
            command = shell;
        }
        let output =
            command.stdin(Stdio::null()).output().map_err(|error| cannot_run(&command, &error))?;
        let was_stopped = most_seconds.is_some() && output.status.code().is_none();
        Ok((!was_stopped).then(|| String::from_utf8_lossy(&output.stdout).into_owned()))
    }

    pub(crate) fn command(&self) -> Command {
        let (program, arguments): (PathBuf, &[&str]) = match self.simulator {
            Simulator::Icarus => ("vvp".into(), &["-n", PROGRAM]),
            Simulator::Verilator => (self.folder().join("obj_dir").join(PROGRAM), &[]),
        };
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.folder());
        command
    }

    fn folder(&self) -> &Path {
        self.folder.path()
    }
}

/// The command, but for its files.
fn compiler(simulator: Simulator, sources: &Sources) -> Command {
    let mut command = Command::new(simulator.program());
    match simulator {
        Simulator::Icarus => {
            command.args([if sources.is_system_verilog { "-g2012" } else { "-g2005" }, "-s"])
        }
        Simulator::Verilator => command
            .args(["--binary", "--assert", "-Wno-fatal", "-Wno-lint", "-Wno-style"])
            .args(if sources.is_brief { ["-CFLAGS", "-O0"] } else { ["--build-jobs", "0"] })
            .arg("--top-module"),
    };
    command.args([sources.top, "-o", PROGRAM, "-DSIMULATION", "-DASSERT_ON"]);
    command.args(sources.defines.iter().map(|name| format!("-D{name}")));
    command
}

pub(crate) fn no_room(error: std::io::Error) -> Error {
    Error::Setup(format!("cannot write the files for the simulator: {error}"))
}

pub(crate) fn cannot_run(command: &Command, error: &std::io::Error) -> Error {
    let program = command.get_program().display();
    Error::Setup(match error.kind() {
        ErrorKind::NotFound => {
            format!("`{program}` is not on the PATH; install the package `iverilog` or `verilator`")
        }
        _ => format!("cannot run `{program}`: {error}"),
    })
}
