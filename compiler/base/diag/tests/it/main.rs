use dslx_diag::catalogue::{self, sema, warning};
use dslx_diag::{Diagnostic, LineColumn, SourceMap, Span, Style, WarningPolicy, closest};

const TEXT: &str = "// é\nfn f(count: u8) -> u8 {\n    cuont\n}\n";

fn span_of(sources: &SourceMap, needle: &str) -> Span {
    let (file, source) = sources.files().next().unwrap();
    let start = source.text().find(needle).unwrap() as u32;
    Span::new(file, start, start + needle.len() as u32)
}

fn misspelling() -> (SourceMap, Diagnostic) {
    let sources = SourceMap::new();
    sources.add("a.x", TEXT);
    let span = span_of(&sources, "cuont");
    let diagnostic = Diagnostic::new(sema::UNKNOWN_NAME, span, "cannot find `cuont`")
        .label("not in scope")
        .secondary(span_of(&sources, "count"), "a parameter")
        .did_you_mean(span, "cuont", ["f", "count"]);
    (sources, diagnostic)
}

#[test]
fn columns_count_characters_and_files_can_be_added_while_borrowed() {
    let sources = SourceMap::new();
    let first = sources.file(sources.add("a.x", "é=1\nx"));
    sources.add("b.x", "");
    assert_eq!(first.line_column(2), LineColumn { line: 1, column: 2 });
    assert_eq!(first.line_column(99), LineColumn { line: 2, column: 2 });
    assert_eq!(first.line_text(1), "é=1");
}

#[test]
fn renders_place_labels_and_fix() {
    let (sources, diagnostic) = misspelling();
    let expected = "\
error[unknown_name]: cannot find `cuont`
 --> a.x:3:5
  |
2 | fn f(count: u8) -> u8 {
  |      ----- a parameter
3 |     cuont
  |     ^^^^^ not in scope
  |
help: did you mean `count`?
  |
3 -     cuont
3 +     count
  |
";
    assert_eq!(diagnostic.render(&sources, Style::Plain), expected);
}

#[test]
fn any_span_renders_with_its_place() {
    for text in ["", "\n", "é\n\tb\r\n", "a\n\nb"] {
        let sources = SourceMap::new();
        let file = sources.add("a.x", text);
        for (start, end) in (0..10).flat_map(|start| (start..10).map(move |end| (start, end))) {
            let span = Span::new(file, start, end);
            let diagnostic = Diagnostic::new(sema::UNKNOWN_NAME, span, "m").fix("f", span, ";");
            let rendered = diagnostic.render(&sources, Style::Plain);
            assert!(rendered.contains("--> a.x:"), "{text:?} {span:?}\n{rendered}");
        }
    }
}

#[test]
fn json_is_one_line_with_positions() {
    let (sources, diagnostic) = misspelling();
    let text = diagnostic.render(&sources, Style::Json);
    assert_eq!(text.lines().count(), 1);
    let json: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(json["span"]["line"], 3);
    assert_eq!(json["span"]["end_column"], 10);
    assert_eq!(json["fix"]["edits"][0]["replacement"], "count");
}

#[test]
fn a_very_long_line_is_shown_only_around_its_marks() {
    let sources = SourceMap::new();
    let file = sources.add("rom.x", format!("first {}last", "1, ".repeat(10_000)));
    let diagnostic =
        Diagnostic::new(warning::UNUSED_DEFINITION, Span::new(file, 30_006, 30_010), "m")
            .secondary(Span::new(file, 0, 5), "because");
    let text = diagnostic.render(&sources, Style::Plain);
    assert!(text.len() < 1000 && text.contains("first") && text.contains("last"), "{text}");
}

#[test]
fn suggestions_are_near_and_independent_of_order() {
    assert_eq!(closest("widht", ["height", "width"]), Some("width"));
    assert_eq!(closest("WIDTH", ["width"]), Some("width"));
    assert_eq!(closest("abc", ["abe", "abd"]), Some("abd"));
    assert_eq!(closest("x", ["y"]), None);
    assert_eq!(closest("carry", ["sum"]), None);
}

#[test]
fn policy_drops_keeps_and_promotes() {
    let warn = |code| Diagnostic::without_span(code, "m");
    let mut policy = WarningPolicy::new(true);
    assert!(policy.apply(warn(warning::UNUSED_DEFINITION)).unwrap().is_error());
    assert_eq!(policy.apply(warn(warning::SHOULD_USE_ASSERT)), None);
    policy.enable("should_use_assert").unwrap();
    policy.disable("unused_definition, nonstandard_constant_naming").unwrap();
    assert!(policy.is_enabled(warning::SHOULD_USE_ASSERT));
    assert!(!policy.is_enabled(warning::UNUSED_DEFINITION));
    assert!(!policy.is_enabled(warning::CONSTANT_NAMING));
    assert_eq!(
        policy.disable("unused_definitions").unwrap_err().closest,
        Some("unused_definition")
    );
}

#[test]
fn catalogue_names_are_unique() {
    let mut names = std::collections::BTreeSet::new();
    for code in catalogue::all() {
        assert!(names.insert(code.name()), "{code:?} is listed twice");
    }
}
