//! Runs one outside program, and reads what it printed.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The program that a flag names, or `default` if the flag is empty. A path is made absolute, since the program runs
/// in a folder of its own.
pub fn locate(path: &str, default: &str) -> PathBuf {
    match path {
        "" => default.into(),
        _ if path.contains('/') || Path::new(path).is_file() => {
            std::path::absolute(path).unwrap_or_else(|_| path.into())
        }
        _ => path.into(),
    }
}

/// All that the program printed.
pub fn run(mut command: Command, debian_package: &str, folder: &Path) -> Result<String, String> {
    let program = PathBuf::from(command.get_program());
    let output = command.current_dir(folder).stdin(Stdio::null()).output().map_err(|error| {
        let name = program.display();
        match error.kind() {
            ErrorKind::NotFound => {
                format!("cannot find `{name}`; install the package `{debian_package}`, or give the program's path")
            }
            _ => format!("cannot run `{name}`: {error}"),
        }
    })?;
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(log) } else { Err(complaint(&program, &log)) }
}

pub fn complaint(program: &Path, log: &str) -> String {
    let error = log.lines().find(|line| line.to_ascii_lowercase().contains("error"));
    let cause = error.or(log.lines().last()).unwrap_or("it printed nothing");
    format!("`{}` failed: {}", program.display(), cause.trim())
}

pub fn figure_after(text: &str, label: &str) -> Option<f64> {
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}
