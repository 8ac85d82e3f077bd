//! The protocol's positions and URIs, and ours.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use dslx_diag::{SourceFile, Span};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde::{Deserialize, Serialize};

/// Both count from 0, and `character` counts UTF-16 units.
#[derive(Clone, Copy, Deserialize, Serialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Deserialize, Serialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Clone, Serialize, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub uri: String,
    pub range: Range,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "camelCase")]
pub struct TextEdit {
    pub range: Range,
    pub new_text: String,
}

impl Position {
    pub fn of(file: &SourceFile, offset: usize) -> Position {
        let line = file.line_column(offset as u32).line;
        let before = &file.text()[file.line_range(line).start..offset];
        Position { line: line - 1, character: before.encode_utf16().count() as u32 }
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset_in(self, text: &str) -> usize {
        let start: usize = text.split_inclusive('\n').take(self.line as usize).map(str::len).sum();
        let line = text[start..].lines().next().unwrap_or_default();
        let mut units = 0;
        let before = line.chars().take_while(|c| {
            units += c.len_utf16();
            units <= self.character as usize
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

impl Range {
    pub fn of(file: &SourceFile, span: Span) -> Range {
        let bytes = file.clamp(span);
        Range { start: Position::of(file, bytes.start), end: Position::of(file, bytes.end) }
    }
}

/// A buffer that is not a file gets its URI for a path, which is relative and so no file's.
pub fn path_of(uri: &str) -> PathBuf {
    let path =
        uri.strip_prefix("file://").map(|rest| rest.strip_prefix("localhost").unwrap_or(rest));
    match path.or(uri.strip_prefix("file:")) {
        Some(path) => OsString::from_vec(percent_decode_str(path).collect()).into(),
        None => uri.into(),
    }
}

pub fn uri_of(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'_').remove(b'-').remove(b'~');
    format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED))
}
