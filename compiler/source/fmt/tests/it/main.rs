mod markdown;
mod properties;

use std::path::Path;

use dslx_diag::FileId;

const EVERYTHING: &str = include_str!("../../../syntax/tests/data/everything.x");
const STYLE: &str = include_str!("../data/style.x");
const MAX_NESTING: u32 = 64;

fn format(text: &str) -> Option<String> {
    dslx_fmt::format(FileId(0), text, MAX_NESTING).ok()
}

#[test]
fn the_style_matches_the_golden_file() {
    let formatted = format(STYLE).unwrap();
    let golden = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/style.golden.x");
    expect_test::expect_file![golden].assert_eq(&formatted);
}

#[test]
fn formatted_text_is_left_alone() {
    for text in
        [EVERYTHING, "", "// Only a comment.\n", "import std\n\n#![test]\nfn f<N: u32 = 1>() {}\n"]
    {
        assert_eq!(format(text).unwrap(), text);
    }
}

#[test]
fn text_as_people_save_it_gives_the_same_result() {
    let saved =
        format!("\u{feff}{}", EVERYTHING.trim_end().replace('\n', " \r\n").replace("    ", "\t"));
    assert_eq!(format(&saved).unwrap(), EVERYTHING);
}

#[test]
fn a_function_with_an_attribute_keeps_its_lines() {
    for text in
        ["#[fuzz_test]\nfn f(x: u1) -> u1 {\n    x\n}\n", "#[fuzz_test]\nfn f(x: u1) -> u1 { x }\n"]
    {
        assert_eq!(format(text).as_deref(), Some(text));
    }
}

#[test]
fn broken_text_is_refused() {
    assert_eq!(format("fn f() { 1 + }"), None);
}

#[test]
fn an_attribute_keeps_the_layout_of_its_item_alone() {
    let kept = "#[dslx_format_disable]\nconst  A = [1,\n   2];\n";
    assert_eq!(format(&format!("{kept}const  B = 1;")).unwrap(), format!("{kept}const B = 1;\n"));
}

#[test]
fn the_test_programs_of_the_language_get_their_layout_back() {
    for text in [
        include_str!("../../../../../tests/language/sum_types.x"),
        include_str!("../../../../../tests/language/patterns.x"),
    ] {
        let crowded = text.replace("    ", "").replace(", ", ",").replace(" => ", "=>");
        let code = |text: &str| -> Vec<String> {
            text.lines().filter(|line| !line.starts_with("//")).map(str::to_owned).collect()
        };
        assert_eq!(code(&format(&crowded).unwrap()), code(text));
    }
}
