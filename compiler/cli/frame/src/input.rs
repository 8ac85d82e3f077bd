//! The one place where commands read input files.

use std::io;
use std::path::Path;
use std::sync::OnceLock;

use dslx_flow::{Disk, Files, read_limited};

use crate::{Result, note_input};

/// The files of a command: those on disk, and standard input as `-`.
pub const FILES: &dyn Files = &CommandFiles;

/// Kept, so that it can be read twice or passed on to `dslx-native`.
static STANDARD_INPUT: OnceLock<Vec<u8>> = OnceLock::new();

struct CommandFiles;

impl Files for CommandFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        note_input(path);
        if !is_standard_input(path) {
            return Disk.read(path);
        }
        if let Some(bytes) = consumed_standard_input() {
            return Ok(bytes.to_vec());
        }
        let bytes = read_limited(io::stdin())?;
        Ok(STANDARD_INPUT.get_or_init(|| bytes).clone())
    }

    fn is_file(&self, path: &Path) -> bool {
        Disk.is_file(path)
    }

    fn name(&self, path: &Path) -> String {
        display_name(path)
    }
}

pub(crate) fn consumed_standard_input() -> Option<&'static [u8]> {
    STANDARD_INPUT.get().map(Vec::as_slice)
}

/// What messages call the input at `path`.
pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The text of a file, or of standard input for `-`, in whichever usual way it was saved.
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    Ok(FILES.read_text(path.as_ref())?)
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_bytes(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    Ok(FILES.read_bytes(path.as_ref())?)
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-" || path.as_os_str() == "/dev/stdin"
}
