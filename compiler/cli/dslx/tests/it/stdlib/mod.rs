//! The standard library, and its tests in `tests/stdlib`.

mod ieee;

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

fn sources(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../..").join(folder));
    let paths = entries.unwrap().map(|entry| entry.unwrap().path());
    let found: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "x")).collect();
    assert!(!found.is_empty(), "{folder} has no DSLX");
    found
}

#[test]
fn its_tests_pass() {
    for path in sources("tests/stdlib") {
        Sandbox::new().dslx(&["test", path.to_str().unwrap()]).success();
    }
}

#[test]
fn it_is_formatted() {
    let paths = ["compiler/source/stdlib", "compiler/source/stdlib/std_impl", "tests/stdlib"]
        .map(sources)
        .concat();
    let mut arguments = vec!["fmt", "--check"];
    arguments.extend(paths.iter().map(|path| path.to_str().unwrap()));
    Sandbox::new().dslx(&arguments).success();
}

fn leading_name(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

#[test]
fn every_public_item_is_tested() {
    let tests: String =
        sources("tests/stdlib").iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let mut untested = Vec::new();
    for path in sources("compiler/source/stdlib") {
        let prefix = format!("{}::", path.file_stem().unwrap().display());
        let used: Vec<_> = tests.split(&prefix).skip(1).map(leading_name).collect();
        let text = fs::read_to_string(&path).unwrap();
        let items = text.lines().filter_map(|line| line.strip_prefix("pub ")?.split_once(' '));
        let missing = items.map(|(_, rest)| leading_name(rest)).filter(|name| !used.contains(name));
        untested.extend(missing.map(|name| format!("{prefix}{name}")));
    }
    assert_eq!(untested, [""; 0]);
}
