//! Keeps the catalogue of diagnostics true: each example gives its diagnostic, and
//! `docs/diagnostics.md` lists them all. `UPDATE_EXPECT=1` rewrites the page.

use std::fmt::Write;

use dslx_diag::catalogue::{self, Kind};
use dslx_diag::{Code, Severity};

use crate::sandbox::Sandbox;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../docs/diagnostics.md");

const INTRODUCTION: &str = "\
<!-- Generated from compiler/base/diag/src/catalogue by `UPDATE_EXPECT=1 ./dev cargo test -p dslx catalogue`. -->
# Diagnostics

Every message about DSLX source has a name, shown in brackets: `error[unknown_name]`. Names never change. A warning fails the command as an error does, unless its entry below says otherwise.

| flag or attribute | effect |
|---|---|
| `--warnings_as_errors=false` | Lets a command succeed in spite of warnings. |
| `--disable_warnings=a,b`, `--enable_warnings=a,b` | Turns warnings off or on by name. |
| `#![allow(name)]` | Turns a warning off in one file. |
| `--error_format=json` | Prints one JSON object a line, with `code`, `severity`, `message`, `span`, `labels`, `notes`, `help` and `fix`. A span has `file`, `line`, `column`, `end_line` and `end_column`, counted in characters from 1, with the end excluded. |
";

/// The command that gets far enough to give the diagnostic.
fn command_for(code: Code) -> &'static str {
    match code {
        _ if code == catalogue::lower::SV_NAME_CLASH => "sv-types",
        _ if catalogue::lower::ALL.contains(&code) => "ir",
        _ if catalogue::interp::ALL.contains(&code) => "test",
        _ => "check",
    }
}

#[test]
fn each_example_gives_its_diagnostic() {
    let sandbox = Sandbox::new();
    let mut wrong = String::new();
    for code in catalogue::all().filter(|code| !code.example().is_empty()) {
        let enabled = if code.severity() == Severity::Warning { code.name() } else { "" };
        let flags =
            ["--error_format=json", "--warnings_as_errors=false", "--enable_warnings", enabled];
        let outcome = sandbox
            .write("example.x", code.example())
            .dslx(&[&[command_for(code), "example.x"], &flags[..]].concat());
        let expected_code = i32::from(code.severity() == Severity::Error);
        if outcome.code != expected_code
            || !outcome.stderr.contains(&format!("\"code\":\"{}\"", code.name()))
        {
            writeln!(wrong, "{code:?}: exit {}: {}", outcome.code, outcome.stderr).unwrap();
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn errors_come_before_the_warnings_that_count_as_errors() {
    let log = Sandbox::new()
        .write("a.x", "fn f(x: u8) -> u4 { let y = x; x }")
        .dslx(&["check", "a.x"])
        .failure(1);
    assert!(
        log.starts_with("error[type_mismatch]") && log.contains("error[unused_definition]"),
        "{log}"
    );
}

#[test]
fn the_page_lists_every_diagnostic() {
    let mut page = INTRODUCTION.to_owned();
    for (title, codes) in catalogue::SECTIONS {
        writeln!(page, "\n## {title}").unwrap();
        for code in *codes {
            let remark = match code.kind() {
                Kind::Error => "",
                Kind::Warning => " A warning.",
                Kind::OptionalWarning => " A warning that is off unless enabled.",
                Kind::Advice => " A warning that never fails a command.",
                Kind::Caution => {
                    " A warning that fails a command only if `--enable_warnings` names it."
                }
                Kind::Note => " A note.",
            };
            writeln!(page, "\n### `{}`\n\n{}{remark}", code.name(), code.summary()).unwrap();
            if !code.example().is_empty() {
                writeln!(page, "\n```dslx-snippet\n{}\n```", code.example().trim()).unwrap();
            }
        }
    }
    expect_test::expect_file![PAGE].assert_eq(&page);
}
