//! Reads files, and writes them whole or not at all.

use crate::error::Error;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
    fs::read(&path).map_err(|cause| Error::file("read", &path, cause))
}

pub fn write(path: impl AsRef<Path>, contents: &[u8]) -> Result<(), Error> {
    replace(path.as_ref(), contents).map_err(|cause| Error::file("write", &path, cause))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A link keeps pointing at its file, and the file keeps its permissions.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let permissions = match fs::metadata(&path) {
        Ok(existing) if !existing.is_file() => return fs::write(path, contents),
        Ok(existing) => existing.permissions(),
        Err(_) => Permissions::from_mode(0o666),
    };
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut partial = tempfile::Builder::new().permissions(permissions).tempfile_in(folder)?;
    partial.write_all(contents)?;
    if path.exists() {
        // Some file systems report a full disk only now, and the old file may be someone's source.
        partial.as_file().sync_all()?;
    }
    partial.persist(&path)?;
    Ok(())
}

/// Reads a file that another tool will judge, so bytes that are not UTF-8 are no error here.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    let text = String::from_utf8_lossy(&read(path)?).into_owned();
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// A folder for intermediate files.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// The folder is removed when this is dropped, unless the user asked to `keep` it.
    pub fn new(keep: bool) -> Result<Self, Error> {
        let folder = tempfile::Builder::new().disable_cleanup(keep).tempdir();
        let folder =
            folder.map_err(|cause| Error::file("write in", std::env::temp_dir(), cause))?;
        if keep {
            eprintln!("note: intermediate files are kept in {}", folder.path().display());
        }
        Ok(Scratch(folder))
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }
}
