//! Source text and positions in it.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A file's index in its [`SourceMap`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// In the [`SourceMap`] of the compilation that made the span.
    pub file: FileId,
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// From `start` up to, but not including, `end`.
    pub const fn new(file: FileId, start: u32, end: u32) -> Self {
        Self { file, start, end }
    }

    /// The smallest span that covers both. If their files differ, `self`.
    pub fn to(self, other: Span) -> Span {
        if self.file != other.file {
            return self;
        }
        Span::new(self.file, self.start.min(other.start), self.end.max(other.end))
    }

    /// The empty span just before this one.
    pub fn before(self) -> Span {
        Span { end: self.start, ..self }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Span {
        Span { start: self.end, ..self }
    }

    /// Whether all of `other` is inside, and in the same file.
    pub fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    /// Whether it is only a position between two bytes.
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// For slicing the file's text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A position as editors show it: both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LineColumn {
    /// From 1.
    pub line: u32,
    /// From 1. A tab counts as one character.
    pub column: u32,
}

impl fmt::Display for LineColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// One file's name and text. Its lines are indexed when first asked for.
#[derive(Debug)]
pub struct SourceFile {
    name: String,
    text: Arc<str>,
    line_starts: OnceLock<Vec<u32>>,
    /// Then a column is a difference of offsets, however long the line is.
    is_ascii: OnceLock<bool>,
}

impl SourceFile {
    /// The name that messages show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole file, as it was added.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text, for a holder that outlives this borrow.
    pub fn shared_text(&self) -> Arc<str> {
        self.text.clone()
    }

    /// Where the byte at `offset` is. An offset past the end stands for the end.
    pub fn line_column(&self, offset: u32) -> LineColumn {
        let offset = self.text.floor_char_boundary(offset as usize);
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start as usize <= offset);
        let before = &self.text[starts[line - 1] as usize..offset];
        let is_ascii = *self.is_ascii.get_or_init(|| self.text.is_ascii());
        let column = if is_ascii { before.len() } else { before.chars().count() };
        LineColumn { line: line as u32, column: column as u32 + 1 }
    }

    /// The bytes of `line` (from 1), with its line ending. Empty for a line past the end.
    pub fn line_range(&self, line: u32) -> Range<usize> {
        let start_of = |index: usize| {
            self.line_starts().get(index).map_or(self.text.len(), |&start| start as usize)
        };
        let index = line.saturating_sub(1) as usize;
        start_of(index)..start_of(index + 1)
    }

    /// The text of `line` (from 1), without its line ending.
    pub fn line_text(&self, line: u32) -> &str {
        self.text[self.line_range(line)].trim_end_matches(['\n', '\r'])
    }

    /// The bytes of `span`, moved inside the text and onto character boundaries.
    pub fn clamp(&self, span: Span) -> Range<usize> {
        let start = self.text.floor_char_boundary(span.start as usize);
        start..self.text.ceil_char_boundary(span.end as usize).max(start)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines =
                memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}

/// All the files of one compilation. Append-only, so files can be added through a shared
/// reference, from any thread, while others are borrowed.
#[derive(Debug, Default)]
pub struct SourceMap {
    files: boxcar::Vec<SourceFile>,
}

impl SourceMap {
    /// A map with no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file. `name` is only for messages, and need not be unique.
    pub fn add(&self, name: impl Into<String>, text: impl Into<Arc<str>>) -> FileId {
        let file = SourceFile {
            name: name.into(),
            text: text.into(),
            line_starts: OnceLock::new(),
            is_ascii: OnceLock::new(),
        };
        FileId(self.files.push(file) as u32)
    }

    /// Panics if `id` is from another map.
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    /// All of them, in the order in which they were added.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        self.files.iter().map(|(index, file)| (FileId(index as u32), file))
    }

    /// What messages call the file.
    pub fn name(&self, id: FileId) -> &str {
        self.file(id).name()
    }

    /// The whole of a file.
    pub fn text(&self, id: FileId) -> &str {
        self.file(id).text()
    }

    /// The text that `span` covers.
    pub fn snippet(&self, span: Span) -> &str {
        let file = self.file(span.file);
        &file.text()[file.clamp(span)]
    }

    /// Where `span` starts.
    pub fn line_column(&self, span: Span) -> LineColumn {
        self.file(span.file).line_column(span.start)
    }

    /// Where `span` starts, as `file.x:line:column`.
    pub fn location(&self, span: Span) -> String {
        format!("{}:{}", self.name(span.file), self.line_column(span))
    }
}
