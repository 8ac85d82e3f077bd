//! DSLX blocks in Markdown.

use dslx_diag::FileId;
use dslx_fmt::format_markdown;

use crate::MAX_NESTING;

#[test]
fn only_dslx_blocks_are_formatted() {
    let others = "Text  here.\n```dslx-bad\nfn  (\n```\n````md\n```dslx\nfn  (\n```\n````\n";
    let before =
        format!("{others}~~~dslx\nconst A=1;\n~~~\n> ```dslx\n> fn f(){{}} fn g(){{}}\n> ```");
    let after = format!(
        "{others}~~~dslx\nconst A = 1;\n~~~\n> ```dslx\n> fn f() {{}}\n>\n> fn g() {{}}\n> ```"
    );
    assert_eq!(format_markdown(FileId(0), &before, MAX_NESTING).unwrap(), after);
    assert_eq!(format_markdown(FileId(0), &after, MAX_NESTING).unwrap(), after);
}

#[test]
fn errors_point_into_the_markdown() {
    let text = "1. Step\n\n   ```dslx\n   const A = 1;\n   const B = @;\n   ```\n";
    let errors = format_markdown(FileId(0), text, MAX_NESTING).unwrap_err();
    assert_eq!(errors.iter().map(|e| &text[e.span().unwrap().range()]).collect::<Vec<_>>(), ["@"]);
}
