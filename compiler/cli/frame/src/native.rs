//! Handing a command line to `dslx-native`, the sibling that links LLVM and Z3.

use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{self, Stdio};

use crate::input::consumed_standard_input;
use crate::process::FAILED;
use crate::{Context, Result};

pub(crate) const SIBLING: &str = "dslx-native";

/// Whether [`Error::NeedsNative`](crate::Error::NeedsNative) would find a program to hand over to.
/// False in `dslx-native` itself.
pub fn native_is_available() -> bool {
    sibling().is_some()
}

/// Looks beside the real executable, and then beside the link that started it: Bazel may link
/// each file of a folder to a different place.
fn sibling() -> Option<PathBuf> {
    let real = std::env::current_exe().ok();
    if real.as_ref().is_some_and(|path| path.ends_with(SIBLING)) {
        return None;
    }
    let invoked =
        std::env::args_os().next().map(PathBuf::from).filter(|path| path.components().count() > 1);
    real.into_iter()
        .chain(invoked)
        .map(|path| path.with_file_name(SIBLING))
        .find(|path| path.is_file())
}

fn on_the_path() -> Option<PathBuf> {
    let this = std::env::current_exe().ok()?;
    let folders = std::env::var_os("PATH")?;
    let paths = std::env::split_paths(&folders).filter(|folder| folder.is_absolute());
    let is_other = |path: &PathBuf| path.canonicalize().is_ok_and(|real| real != this);
    paths.map(|folder| folder.join(SIBLING)).find(|path| path.is_file() && is_other(path))
}

pub(crate) fn hand_over(subcommand: &str, arguments: &[OsString]) -> Result<u8> {
    // A packager's copy may be alone in its folder. Work that is only faster there never looks this far.
    let sibling = sibling().or_else(on_the_path).context(format!(
        "this use of `{subcommand}` needs `{SIBLING}`, which has LLVM and Z3, and there is none beside \
         this program or on the PATH\nhelp: use the `dslx` of a release bundle; `./dev dist` builds one"
    ))?;
    let mut command = process::Command::new(&sibling);
    command.arg(subcommand).args(arguments);
    let result = match consumed_standard_input() {
        None => Err(command.exec()),
        Some(input) => run_with_input(command, input),
    };
    result.context(format!("cannot run {}", sibling.display()))
}

fn run_with_input(mut command: process::Command, input: &[u8]) -> io::Result<u8> {
    let mut child = command.stdin(Stdio::piped()).spawn()?;
    if let Some(mut pipe) = child.stdin.take() {
        // A child that stops reading says why itself.
        let _ = pipe.write_all(input);
    }
    Ok(child.wait()?.code().map_or(FAILED, |code| code as u8))
}
