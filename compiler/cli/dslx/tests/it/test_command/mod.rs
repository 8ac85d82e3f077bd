//! `dslx test`.

mod aliases;
mod bazel;
mod channels;
mod files;
mod threads;
mod waveforms;

use std::path::Path;
use std::process::Command;

use crate::sandbox::{DSLX, Outcome};

/// Runs `dslx test` in `folder`, with no environment but `variables`.
fn test_in(folder: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Outcome {
    let mut command = Command::new(DSLX);
    command
        .arg("test")
        .args(arguments)
        .current_dir(folder)
        .env_clear()
        .envs(variables.iter().copied());
    let output = command.output().unwrap();
    Outcome {
        code: output.status.code().expect("killed by a signal"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}
