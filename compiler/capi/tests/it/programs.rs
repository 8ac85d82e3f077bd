//! Runs each program of `tests/c`. `C_TEST=vast` runs only `vast.c`.

use std::path::Path;
use std::process::Command;

use crate::{files_in, library, stdout};

fn compile_and_run_all(compiler: &str, flags: &[&str]) {
    let only = std::env::var_os("C_TEST");
    let mut sources = files_in("tests/c");
    sources.retain(|file| file.extension().is_some_and(|extension| extension == "c"));
    sources.retain(|file| only.is_none() || only.as_deref() == file.file_stem());
    assert!(!sources.is_empty());
    for source in sources {
        let name = format!("{}_{compiler}", source.file_stem().unwrap().display());
        let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let mut compile = Command::new(compiler);
        compile.args(flags).args(["-Wall", "-Wextra", "-Werror", "-pthread", "-Iinclude"]);
        stdout(compile.arg(&source).arg("-xnone").arg(library()).arg("-o").arg(&program));
        let mut run = Command::new(program);
        assert_eq!(stdout(run.env("LD_LIBRARY_PATH", library().parent().unwrap())), "passed\n");
    }
}

/// The sanitiser finds leaks, and memory that goes to the wrong `free`.
#[test]
fn works_from_c() {
    compile_and_run_all("gcc", &["-std=gnu99", "-pedantic", "-fsanitize=address"]);
}

#[test]
fn works_from_cpp() {
    compile_and_run_all("g++", &["-xc++"]);
}
