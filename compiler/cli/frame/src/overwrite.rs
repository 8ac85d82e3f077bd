//! The guard against an output that would replace an input, or another output.
//!
//! Files are compared by identity, so that links and other spellings of a path change nothing.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::output::{follow_links, is_standard_output, is_stream};
use crate::{Error, Result};

/// Only paths are kept, so a command whose outputs are all new files never looks at them again.
static INPUTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

#[derive(PartialEq)]
enum Identity {
    Existing {
        device: u64,
        inode: u64,
    },
    /// Where the file would be made.
    New(PathBuf),
}

fn inputs() -> MutexGuard<'static, Vec<PathBuf>> {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Protects a file that is read in some other way than through this crate, such as by a simulator.
pub fn note_input(path: impl AsRef<Path>) {
    let path = path.as_ref();
    inputs().push(if path.as_os_str() == "-" { "/dev/stdin".into() } else { path.to_owned() });
}

/// Lets an input that has been read be replaced, for a flag whose purpose that is.
pub fn allow_rewrite(path: &Path) {
    let own = existing(path);
    inputs().retain(|input| own.is_none() || existing(input) != own);
}

/// Fails if any of these is an input so far, or if two are one file. Every write checks its own
/// files, so only a command that writes in several steps needs to call this, before the first.
pub fn check_outputs(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result {
    let mut earlier: Vec<(PathBuf, Identity, bool)> = Vec::new();
    for path in paths {
        let path = path.as_ref();
        let path = if is_standard_output(path) { Path::new("/dev/stdout") } else { path };
        // What is sent to a stream is added to its end, so only a file that is replaced loses anything.
        let replaces = !is_standard_output(path) && !is_stream(path);
        let Some(own) = existing(path).or_else(|| replaces.then(|| planned(path))) else {
            continue;
        };
        if replaces && matches!(own, Identity::Existing { .. }) {
            let is_same = |input: &&PathBuf| existing(input).as_ref() == Some(&own);
            if let Some(input) = inputs().iter().find(is_same) {
                return Err(refusal(path, "would overwrite the input", input));
            }
        }
        let clashes = |(_, other, other_replaces): &&(_, Identity, bool)| {
            *other == own && (replaces || *other_replaces)
        };
        if let Some((other, ..)) = earlier.iter().find(clashes) {
            return Err(refusal(path, "is the same file as the output", other));
        }
        earlier.push((path.to_owned(), own, replaces));
    }
    Ok(())
}

fn refusal(output: &Path, problem: &str, other: &Path) -> Error {
    let (output, other) = (output.display(), other.display());
    Error::usage(format!("the output {output} {problem} {other}; give it a path of its own"))
}

fn existing(path: &Path) -> Option<Identity> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some(Identity::Existing { device: metadata.dev(), inode: metadata.ino() })
}

/// Removes links and dots. Some commands make an output's folders, so `new/../old` may yet be a file.
fn planned(path: &Path) -> Identity {
    let path = follow_links(path).and_then(std::path::absolute).unwrap_or_else(|_| path.into());
    let mut resolved = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(part),
        }
        if let Ok(real) = fs::canonicalize(&resolved) {
            resolved = real;
        }
    }
    existing(&resolved).unwrap_or(Identity::New(resolved))
}
