//! What the checker says of small programs.
//!
//! In each file of `data/`, a line is a program, and the indented lines below it are all of its
//! diagnostics. It may use `prelude.x` and `lib.x`. `UPDATE_EXPECT=1` rewrites the indented lines.

use std::fmt::Write;
use std::path::Path;

use dslx_diag::SourceMap;
use dslx_sema::{Import, Loader, Options, Root};

const PRELUDE: &str = include_str!("../data/prelude.x");

struct Library;

impl Loader for Library {
    fn load(&mut self, path: &str, sources: &SourceMap) -> Result<Import, String> {
        let text =
            (path == "lib").then_some(include_str!("../data/lib.x")).ok_or("no such file")?;
        Ok(Import { file: sources.add("lib.x", text), trusted: false })
    }
}

fn describe(program: &str, report: &mut String) {
    // A module's attributes must come first.
    let attributes_end =
        program.rfind("#![").and_then(|start| Some(start + program[start..].find(']')? + 1));
    let (attributes, items) = program.split_at(attributes_end.unwrap_or(0));
    let sources = SourceMap::new();
    let file = sources.add("case.x", format!("{attributes}\n{PRELUDE}{items}\n"));
    let root = Root { name: "case".to_owned(), file };
    writeln!(report, "{program}").unwrap();
    for diagnostic in
        dslx_sema::check(&sources, &[root], &mut Library, &Options::default()).diagnostics
    {
        // Most programs leave the prelude's import unused.
        if diagnostic.code == dslx_diag::catalogue::sema::UNUSED_IMPORT {
            continue;
        }
        let severity = if diagnostic.is_error() { "error" } else { "warning" };
        let place = diagnostic.span().map_or("", |span| sources.snippet(span));
        writeln!(
            report,
            "    {severity}[{}] at {place:?}: {}",
            diagnostic.code.name(),
            diagnostic.message
        )
        .unwrap();
    }
}

fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name);
    let recorded = std::fs::read_to_string(&path).unwrap();
    let mut report = String::new();
    recorded
        .lines()
        .filter(|line| !line.starts_with(' '))
        .for_each(|line| describe(line, &mut report));
    expect_test::expect_file![path].assert_eq(&report);
}

#[test]
fn inference() {
    check("inference.txt");
}

#[test]
fn expressions_and_items() {
    check("expressions.txt");
}

#[test]
fn procs() {
    check("procs.txt");
}

#[test]
fn mistakes() {
    check("mistakes.txt");
}

#[test]
fn sum_types_and_patterns() {
    check("sums.txt");
}

#[test]
fn generic_code() {
    check("generic_code.txt");
}

#[test]
fn warnings_that_fail_no_build() {
    check("cautions.txt");
}
