//! What the stages after conversion to IR have to say.
//!
//! They may run on IR text, far from the source, and IR has only the position at which an expression
//! starts. So a [`Message`] names its files by path, and becomes a [`Diagnostic`] where it is shown.

use std::fmt;

use crate::{Code, Diagnostic, FileId, Label, LineColumn, Severity, SourceMap, Span};

/// A position in a file whose text need not be at hand.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The path as the IR records it.
    pub file: String,
    /// Where an expression starts.
    pub at: LineColumn,
}

/// An error, warning or note about a design. Its code gives its severity.
///
/// It displays as plain text without its severity: the sentence, then indented lines of detail.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Message {
    /// Its entry in the catalogue.
    pub code: Code,
    /// One sentence, in the source's names.
    pub text: String,
    /// Each with what to write under it, which may be nothing. The first is the main one.
    pub places: Vec<(Place, String)>,
    /// Background. A note may have several lines.
    pub notes: Vec<String>,
    /// What to do.
    pub help: Vec<String>,
}

impl Message {
    /// A message with no place, note or help yet.
    pub fn new(code: Code, text: impl Into<String>) -> Message {
        let (places, notes, help) = Default::default();
        Message { code, text: text.into(), places, notes, help }
    }

    /// Marks a place, if it is known and not yet marked.
    pub fn at(mut self, place: Option<Place>, label: impl Into<String>) -> Message {
        let is_new = |place: &Place| self.places.iter().all(|(known, _)| known != place);
        let place = place.filter(is_new);
        self.places.extend(place.map(|place| (place, label.into())));
        self
    }

    /// Adds background.
    pub fn note(mut self, note: impl Into<String>) -> Message {
        self.notes.push(note.into());
        self
    }

    /// Says what to do.
    pub fn help(mut self, help: impl Into<String>) -> Message {
        self.help.push(help.into());
        self
    }

    /// Whether this is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }

    /// Each place becomes a span over the word that starts there. `find` gives the file of a path,
    /// and may add it to `sources` first. A place with no file, or one that its file does not have
    /// because the file has changed since, becomes a note.
    pub fn to_diagnostic(
        &self,
        sources: &SourceMap,
        mut find: impl FnMut(&str) -> Option<FileId>,
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::without_span(self.code, &self.text);
        for (place, label) in &self.places {
            match find(&place.file).and_then(|file| word_at(sources, file, place.at)) {
                Some(span) if diagnostic.primary.is_none() => {
                    diagnostic.primary = Some(Label { span, message: label.clone() });
                }
                Some(span) => diagnostic = diagnostic.secondary(span, label),
                None => diagnostic = diagnostic.note(describe(place, label)),
            }
        }
        let diagnostic = self.notes.iter().fold(diagnostic, Diagnostic::note);
        self.help.iter().fold(diagnostic, Diagnostic::help)
    }
}

fn word_at(sources: &SourceMap, file: FileId, at: LineColumn) -> Option<Span> {
    let source = sources.file(file);
    let line = source.line_text(at.line);
    let (offset, first) = line.char_indices().nth(at.column.checked_sub(1)? as usize)?;
    let rest = &line[offset..];
    let word = rest.find(|each: char| !each.is_alphanumeric() && each != '_').unwrap_or(rest.len());
    let start = source.line_range(at.line).start + offset;
    Some(Span::new(file, start as u32, (start + word.max(first.len_utf8())) as u32))
}

fn describe(place: &Place, label: &str) -> String {
    if label.is_empty() { format!("at {place}") } else { format!("at {place}: {label}") }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.at)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        for (place, label) in &self.places {
            write!(f, "\n  {}", describe(place, label))?;
        }
        for line in self.notes.iter().flat_map(|note| note.lines()) {
            write!(f, "\n  {line}")?;
        }
        self.help.iter().try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}

impl std::error::Error for Message {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::hardware;

    fn place(file: &str, line: u32, column: u32) -> Option<Place> {
        Some(Place { file: file.into(), at: LineColumn { line, column } })
    }

    fn message() -> Message {
        Message::new(hardware::SHARED_CHANNEL_END, "two users")
            .at(place("gone.x", 1, 1), "first")
            .at(place("a.x", 2, 5), "second")
            .at(place("a.x", 2, 5), "again")
            .at(place("a.x", 2, 12), "")
            .at(place("a.x", 9, 1), "")
            .help("use one")
    }

    #[test]
    fn places_become_words_where_the_source_has_them() {
        let sources = SourceMap::new();
        let file = sources.add("a.x", "// one\né = spawn R(i);\n");
        let found = message().to_diagnostic(&sources, |path| (path == "a.x").then_some(file));
        let labels = found.primary.iter().chain(&found.secondary);
        let words = Vec::from_iter(labels.map(|label| sources.snippet(label.span)));
        assert_eq!(words, ["spawn", "("]);
        let notes = Vec::from_iter(found.notes.iter().map(|note| note.message.as_str()));
        assert_eq!(notes, ["at gone.x:1:1: first", "at a.x:9:1"]);
        assert_eq!(found.help, ["use one"]);
    }

    #[test]
    fn plain_text_has_every_part() {
        let expected = "two users\n  at gone.x:1:1: first\n  at a.x:2:5: second\n  at a.x:2:12\n  at a.x:9:1\n  help: use one";
        assert_eq!(message().to_string(), expected);
    }
}
