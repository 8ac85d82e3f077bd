//! The library as C and C++ programs see it.

use std::collections::BTreeSet;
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

fn compile_and_run(compiler: &str, flags: &[&str]) {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("c_api_test_{compiler}"));
    let mut compile = Command::new(compiler);
    compile.args(flags).args([
        "-Wall",
        "-Wextra",
        "-Werror",
        "-Iinclude",
        "tests/c_api_test.c",
        "-xnone",
    ]);
    stdout(compile.arg(library()).arg("-o").arg(&program));
    let mut run = Command::new(program);
    assert_eq!(stdout(run.env("LD_LIBRARY_PATH", library().parent().unwrap())), "passed\n");
}

/// The sanitiser finds leaks, and memory that goes to the wrong `free`.
#[test]
fn works_from_c() {
    compile_and_run("gcc", &["-std=gnu99", "-pedantic", "-fsanitize=address"]);
}

#[test]
fn works_from_cpp() {
    compile_and_run("g++", &["-xc++"]);
}

/// The names that start with `xls_` and are followed by `(`.
fn functions_in(file: &str) -> BTreeSet<String> {
    let text = std::fs::read_to_string(Path::new(CRATE).join(file)).unwrap();
    let last_words =
        text.split('(').filter_map(|before| before.rsplit([' ', '!', '{', '\n']).next());
    last_words.filter(|word| word.starts_with("xls_")).map(String::from).collect()
}

#[test]
fn the_header_declares_and_the_test_calls_all_that_is_exported() {
    let symbols =
        stdout(Command::new("nm").args(["--dynamic", "--defined-only", "-j"]).arg(library()));
    let exported: BTreeSet<String> = symbols.lines().map(String::from).collect();
    assert_eq!(functions_in("include/xls/public/c_api.h"), exported);
    assert_eq!(functions_in("tests/c_api_test.c"), exported);
}
