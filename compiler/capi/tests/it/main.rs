//! The library as C and C++ programs see it.

mod declarations;
mod programs;

use std::path::{Path, PathBuf};
use std::process::Command;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

/// Cargo builds the library beside this test.
fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libxls.so")
}

fn stdout(command: &mut Command) -> String {
    let output = command.current_dir(CRATE).output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The files under a folder of this crate, at any depth, in order.
fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = Path::new(CRATE).join(folder).read_dir().unwrap();
    let mut files: Vec<PathBuf> = entries
        .map(|entry| entry.unwrap().path())
        .flat_map(|path| if path.is_dir() { files_in(path) } else { vec![path] })
        .collect();
    files.sort();
    files
}
