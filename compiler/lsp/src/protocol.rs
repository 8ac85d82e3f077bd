//! From our offsets and paths to the protocol's positions and URIs, and back.
//!
//! A position's line and character both count from 0, and its character counts UTF-16 units.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use dslx_diag::{SourceFile, Span};
use lsp_server::{Message, Notification};
use lsp_types::{Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

pub fn notification<N: lsp_types::notification::Notification>(params: N::Params) -> Message {
    Notification::new(N::METHOD.to_owned(), params).into()
}

pub fn position_of(file: &SourceFile, offset: usize) -> Position {
    let line = file.line_column(offset as u32).line;
    let before = &file.text()[file.line_range(line).start..offset];
    Position { line: line - 1, character: before.encode_utf16().count() as u32 }
}

/// A position past the end of its line, or of the text, stands for that end.
pub fn offset_in(text: &str, position: Position) -> usize {
    let start: usize = text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
    let line = text[start..].lines().next().unwrap_or_default();
    let mut units = 0;
    let before = line.chars().take_while(|c| {
        units += c.len_utf16();
        units <= position.character as usize
    });
    start + before.map(char::len_utf8).sum::<usize>()
}

pub fn range_of(file: &SourceFile, span: Span) -> Range {
    let bytes = file.clamp(span);
    Range { start: position_of(file, bytes.start), end: position_of(file, bytes.end) }
}

/// A buffer that is not a file gets its URI for a path, which is relative and so no file's.
pub fn path_of(uri: &Uri) -> PathBuf {
    let uri = uri.as_str();
    let path =
        uri.strip_prefix("file://").map(|rest| rest.strip_prefix("localhost").unwrap_or(rest));
    match path.or(uri.strip_prefix("file:")) {
        Some(path) => OsString::from_vec(percent_decode_str(path).collect()).into(),
        None => uri.into(),
    }
}

pub fn uri_of(path: &Path) -> Uri {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'_').remove(b'-').remove(b'~');
    let text = format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED));
    text.parse().expect("all that a URI forbids is escaped")
}
