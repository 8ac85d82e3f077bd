//! Runs one outside program in a folder of its own, and reads what it wrote.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::Value;

/// An outside program, which is only missed once it is run.
#[derive(Clone, Debug)]
pub struct Program {
    path: PathBuf,
    /// What to install in order to get it.
    package: &'static str,
}

impl Program {
    /// The program that a flag names. If the flag is empty, the first of `defaults` that is on the `PATH`.
    pub fn locate(flag: &str, defaults: &[&str], package: &'static str) -> Program {
        let is_on_path = |name: &&&str| {
            env::split_paths(&env::var_os("PATH").unwrap_or_default())
                .any(|folder| folder.join(name).is_file())
        };
        let path = match flag {
            "" => PathBuf::from(defaults.iter().find(is_on_path).unwrap_or(&defaults[0])),
            // The program runs in another folder.
            _ if flag.contains('/') || Path::new(flag).is_file() => {
                std::path::absolute(flag).unwrap_or_else(|_| flag.into())
            }
            _ => flag.into(),
        };
        Program { path, package }
    }

    /// All that the program printed.
    pub fn run(
        &self,
        folder: &Folder,
        arguments: &[&str],
        variables: &[(&str, &str)],
    ) -> Result<String, String> {
        let mut command = Command::new(&self.path);
        command.args(arguments).envs(variables.iter().copied()).current_dir(folder.path());
        let output = command.stdin(Stdio::null()).output().map_err(|error| {
            let (name, package) = (self.path.display(), self.package);
            match error.kind() {
                ErrorKind::NotFound => {
                    format!("cannot find `{name}`; install the package `{package}`, or give the program's path")
                }
                _ => format!("cannot run `{name}`: {error}"),
            }
        })?;
        let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() { Ok(log) } else { Err(self.complaint(&log)) }
    }

    /// The line of the log that most likely says what went wrong.
    pub fn complaint(&self, log: &str) -> String {
        let error = log.lines().find(|line| line.to_ascii_lowercase().contains("error"));
        let cause = error.or(log.lines().last()).unwrap_or("it printed nothing");
        format!("`{}` failed: {}", self.path.display(), cause.trim())
    }

    /// A JSON file that the program was told to write.
    pub fn report(&self, folder: &Folder, name: &str) -> Result<Value, String> {
        serde_json::from_str(&self.written(folder, name)?).map_err(|_| self.wrote_nothing())
    }

    /// The text of a file that the program was told to write.
    pub fn written(&self, folder: &Folder, name: &str) -> Result<String, String> {
        let bytes = fs::read(folder.path().join(name)).map_err(|_| self.wrote_nothing())?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn wrote_nothing(&self) -> String {
        format!("`{}` wrote no report; is it the right program?", self.path.display())
    }
}

/// A temporary folder, which goes when this does.
#[derive(Debug)]
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A new folder with files of these names and contents.
    pub fn with(files: &[(&str, &str)]) -> Result<Folder, String> {
        let folder = Folder(tempfile::tempdir().map_err(cannot_write)?);
        files.iter().try_for_each(|(name, text)| folder.write(name, text.as_bytes()))?;
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: &[u8]) -> Result<(), String> {
        fs::write(self.path().join(name), contents).map_err(cannot_write)
    }

    /// Gives this folder a file of another's, without a copy.
    pub fn share(&self, other: &Folder, name: &str) -> Result<(), String> {
        std::os::unix::fs::symlink(other.path().join(name), self.path().join(name))
            .map_err(cannot_write)
    }
}

fn cannot_write(error: std::io::Error) -> String {
    format!("cannot write the files for synthesis: {error}")
}
