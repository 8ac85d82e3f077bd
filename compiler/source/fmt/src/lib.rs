//! The DSLX formatter.
//!
//! `layout` walks the syntax tree and tells the `writer` where lines may break. The writer copies
//! the source's own tokens and comments into a `document`, which is then printed within the margin.
//!
//! Invariants:
//! - Only the space between tokens changes, and the comma after a list's last element. [`format()`]
//!   checks this on every run.
//! - Formatting the result again changes nothing.

#![warn(missing_docs)]

mod document;
mod layout;
mod markdown;
mod verbatim;
mod writer;

use dslx_diag::{Diagnostic, FileId};
use dslx_syntax::{Options, TokenKind, tokenize};

pub use markdown::format_markdown;

/// The formatted text, or the syntax errors that prevent it.
pub fn format(file: FileId, text: &str, max_nesting: u32) -> Result<String, Vec<Diagnostic>> {
    let parsed = dslx_syntax::parse(file, text, Options { lazy_bodies: false, max_nesting });
    if parsed.has_errors() {
        return Err(parsed.diagnostics.into_iter().filter(Diagnostic::is_error).collect());
    }
    let mut writer = writer::Writer::new(text);
    writer.module(&parsed.module);
    let formatted = verbatim::restore(text, document::print(&writer.finish()));
    // The result may replace the user's only copy.
    assert!(substance(text).eq(substance(&formatted)), "formatting would change the program");
    Ok(formatted)
}

/// The tokens and comments, but for the commas that end lists.
fn substance(text: &str) -> impl Iterator<Item = &str> {
    use TokenKind::*;
    let tokens: Vec<_> = tokenize(text).filter(|token| token.kind != Whitespace).collect();
    (0..tokens.len()).filter_map(move |index| {
        let ends_list = tokens[index].kind == Comma && {
            let next = tokens[index + 1..].iter().find(|token| token.kind != Comment);
            next.is_some_and(|t| {
                matches!(t.kind, CloseParen | CloseBracket | CloseBrace | Greater | Bar)
            })
        };
        (!ends_list).then(|| text[tokens[index].range()].trim_end())
    })
}
