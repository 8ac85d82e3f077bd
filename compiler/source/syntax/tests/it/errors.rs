//! Messages, recovery and fixes.

use dslx_diag::catalogue::syntax;
use dslx_diag::{SourceMap, Style};

use crate::parse;

#[test]
fn messages_match_the_golden_file() {
    let mut messages = String::new();
    for text in include_str!("../data/errors.x").split("\n\n") {
        let sources = SourceMap::new();
        sources.add("case.x", text);
        for diagnostic in parse(text).diagnostics {
            messages += &(diagnostic.render(&sources, Style::Plain) + "\n");
        }
    }
    expect_test::expect_file![concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/errors.txt")]
        .assert_eq(&messages);
}

#[test]
fn each_catalogue_example_gives_just_its_diagnostic() {
    for &code in syntax::ALL.iter().filter(|code| !code.example().is_empty()) {
        let codes: Vec<_> = parse(code.example()).diagnostics.iter().map(|d| d.code).collect();
        assert_eq!(codes, [code]);
    }
}

#[test]
fn declarations_after_a_broken_one_survive() {
    let parsed = parse("fn a( { [ }\nconst B = ;\nstruct C { x }\nproc D {\nfn e() {}");
    let names: Vec<_> = parsed.module.items.iter().flat_map(|item| item.name()).collect();
    assert_eq!(names.iter().map(|name| name.as_str()).collect::<String>(), "aBCDe");
}

/// Applies the one diagnostic's fix, which must leave nothing to report.
fn check_fix(is_error: bool, before: &str, after: &str) {
    let diagnostics = parse(before).diagnostics;
    let [diagnostic] = diagnostics.as_slice() else { panic!("{before}: {diagnostics:#?}") };
    assert_eq!(diagnostic.is_error(), is_error, "{before}");
    let mut text = before.to_owned();
    for edit in diagnostic.fix.as_ref().expect(before).edits.iter().rev() {
        text.replace_range(edit.span.range(), &edit.replacement);
    }
    assert_eq!(text, after);
    assert_eq!(parse(after).diagnostics, []);
}

#[test]
fn retired_syntax_is_accepted_with_a_fix() {
    for (before, after) in [
        ("import std\nfn f() {}", "import std;\nfn f() {}"),
        ("#![test] fn f() {}", "#[test] fn f() {}"),
        ("fn f<N: u32, M: u32 = g(N) + 1>() {}", "fn f<N: u32, M: u32 = {g(N) + 1}>() {}"),
        ("fn f() { chan<u8>; }", "fn f() { chan<u8>(\"name\"); }"),
        ("const T = (1, 2,);", "const T = (1, 2);"),
        (
            "proc P { config() {} init {} next(tok: token, s: u8) { s } }",
            "proc P { config() {} init {} next(s: u8) { let tok = join(); s } }",
        ),
    ] {
        check_fix(false, before, after);
    }
}

#[test]
fn removed_syntax_gets_the_exact_fix() {
    for (before, after) in [
        ("const A = 1 if B else 2;", "const A = if B { 1 } else { 2 };"),
        ("const A = u8:B;", "const A = (B as u8);"),
        ("const A = u8:(B + 1);", "const A = ((B + 1) as u8);"),
        ("const A = B >>> 1;", "const A = B >> 1;"),
        ("fn f(c: chan in u8) {}", "fn f(c: chan<u8> in) {}"),
        ("fn f() { spawn P(c)(0); }", "fn f() { spawn P(c); }"),
        ("fn f() {\n    g()\n    ()\n}", "fn f() {\n    g();\n    ()\n}"),
    ] {
        check_fix(true, before, after);
    }
}
