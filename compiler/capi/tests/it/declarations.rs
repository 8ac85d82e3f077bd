//! The headers, the code and the C tests must agree on what the library has.

use std::collections::BTreeSet;
use std::process::Command;

use crate::{files_in, library, stdout};

fn text_of(folder: &str) -> String {
    files_in(folder).iter().map(|file| std::fs::read_to_string(file).unwrap()).collect()
}

/// The names that start with `xls_` and are followed by `(`.
fn functions_in(folder: &str) -> BTreeSet<String> {
    let text = text_of(folder);
    let last_words = text
        .split('(')
        .filter_map(|before| before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
    last_words.filter(|word| word.starts_with("xls_")).map(String::from).collect()
}

#[test]
fn the_headers_declare_and_the_tests_call_all_that_is_exported() {
    let symbols =
        stdout(Command::new("nm").args(["--dynamic", "--defined-only", "-j"]).arg(library()));
    let exported: BTreeSet<String> = symbols.lines().map(String::from).collect();
    for folder in ["include", "tests/c"] {
        let named = functions_in(folder);
        let differing: Vec<_> = named.symmetric_difference(&exported).collect();
        assert!(differing.is_empty(), "only in {folder}, or only exported: {differing:#?}");
    }
}
