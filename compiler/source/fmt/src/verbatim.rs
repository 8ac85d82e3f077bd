//! Puts the source back between `// dslx-fmt::off` and `// dslx-fmt::on`.
//!
//! This works on the finished text, so the markers may stand between any two tokens.

use std::ops::Range;

use dslx_syntax::{TokenKind, tokenize};

/// What both markers begin with.
pub(crate) const PREFIX: &str = "dslx-fmt::";
const OFF: &str = "dslx-fmt::off";
const ON: &str = "dslx-fmt::on";

fn words(comment: &str) -> &str {
    comment.trim_start_matches('/').trim()
}

pub(crate) fn is_marker(comment: &str) -> bool {
    [OFF, ON].contains(&words(comment))
}

pub(crate) fn restore(source: &str, formatted: String) -> String {
    if !source.contains(OFF) {
        return formatted;
    }
    let mut restored = String::with_capacity(formatted.len());
    let mut copied = 0;
    for (original, replaced) in regions(source).into_iter().zip(regions(&formatted)) {
        restored.push_str(&formatted[copied..replaced.start]);
        restored.push_str(&source[original]);
        copied = replaced.end;
    }
    restored + &formatted[copied..]
}

/// From the end of each `off` to the start of the next `on`, or to the end of the text.
fn regions(text: &str) -> Vec<Range<usize>> {
    let (mut regions, mut start) = (Vec::new(), None);
    for comment in tokenize(text).filter(|token| token.kind == TokenKind::Comment) {
        match words(&text[comment.range()]) {
            OFF => start = start.or(Some(comment.end as usize)),
            ON => regions.extend(start.take().map(|start| start..comment.start as usize)),
            _ => {}
        }
    }
    regions.extend(start.map(|start| start..text.len()));
    regions
}
