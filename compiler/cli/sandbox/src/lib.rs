//! A temporary folder in which a test runs `dslx` or `dslx-native`. Only tests depend on this crate.
//!
//! Each sandbox has a folder of its own, and only the child process works in it, so tests can run in
//! parallel. A fault of the sandbox itself panics, which fails the test.

#![warn(missing_docs)]

use std::fs;
use std::io::Write;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The program under test. Cargo tells only a package's own tests where its programs are.
pub trait Program {
    /// The executable.
    const PATH: &str;
    /// A folder for sandboxes, on the executable's file system so that hard links work.
    const SCRATCH: &str;
}

/// A folder that is removed when this is dropped.
pub struct Sandbox<P>(tempfile::TempDir, PhantomData<P>);

/// What a run did.
#[derive(Debug)]
pub struct Outcome {
    /// The exit code. A run that a signal ends fails the test at once.
    pub code: i32,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

impl<P: Program> Default for Sandbox<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Program> Sandbox<P> {
    /// An empty one.
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(P::SCRATCH).unwrap(), PhantomData)
    }

    /// The absolute path of a file in the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Makes a file, and any folders that it needs.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// The text of a file that must exist.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs the program under test in the folder, with no input.
    pub fn dslx(&self, arguments: &[&str]) -> Outcome {
        self.run(Path::new(P::PATH), arguments, "")
    }

    /// Runs any program in the folder, with `input` on its standard input.
    pub fn run(&self, program: &Path, arguments: &[&str], input: &str) -> Outcome {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // A program that refuses its command line ends without reading.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        Outcome {
            code: output.status.code().expect("killed by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Outcome {
    /// The standard output of a run that must succeed.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, 0, "{}", self.stderr);
        self.stdout
    }

    /// The standard error of a run that must exit with `code`.
    #[track_caller]
    pub fn failure(self, code: i32) -> String {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self.stderr
    }
}
