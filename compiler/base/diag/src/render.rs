//! Diagnostics as text for people.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use crate::{Diagnostic, FileId, Fix, Severity, SourceFile, SourceMap, Span};

/// How a diagnostic is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// With excerpts of the source, and no colour.
    #[default]
    Plain,
    /// With ANSI colours.
    Colour,
    /// One line of JSON.
    Json,
}

/// An excerpt shows all the columns between its marks, so marks in a generated line get one each.
const FARTHEST_SHARED_COLUMN: u32 = 400;

struct Mark<'a> {
    span: Span,
    kind: AnnotationKind,
    text: &'a str,
}

impl Diagnostic {
    /// The whole message, ending in a newline.
    pub fn render(&self, sources: &SourceMap, style: Style) -> String {
        let renderer = match style {
            Style::Plain => Renderer::plain(),
            Style::Colour => Renderer::styled(),
            Style::Json => return self.to_json(sources) + "\n",
        };
        let mut groups = vec![self.main_group(sources)];
        for note in &self.notes {
            let Some(span) = note.span else { continue };
            let mark = Mark { span, kind: AnnotationKind::Primary, text: "" };
            let title = Level::NOTE.secondary_title(&note.message);
            groups.push(title.element(excerpt(sources.file(span.file), &[&mark])));
        }
        groups.extend(self.fix.as_ref().map(|fix| fix_group(sources, fix)));
        renderer.render(&groups) + "\n"
    }

    /// One line: `file.x:line:column: error[code]: message`.
    pub fn headline(&self, sources: &SourceMap) -> String {
        let place = self.span().map(|span| sources.location(span) + ": ").unwrap_or_default();
        format!("{place}{}[{}]: {}", self.severity.name(), self.code.name(), self.message)
    }

    fn main_group<'a>(&'a self, sources: &'a SourceMap) -> Group<'a> {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let primary = self.primary.iter().map(|label| (label, AnnotationKind::Primary));
        let secondary = self.secondary.iter().map(|label| (label, AnnotationKind::Context));
        let marks: Vec<Mark> = primary
            .chain(secondary)
            .map(|(label, kind)| Mark { span: label.span, kind, text: &label.message })
            .collect();

        let mut group = Group::with_title(level.primary_title(&self.message).id(self.code.name()));
        let mut shown: Vec<FileId> = Vec::new();
        for file in marks.iter().map(|mark| mark.span.file) {
            if !shown.contains(&file) {
                shown.push(file);
                let here: Vec<&Mark> = marks.iter().filter(|mark| mark.span.file == file).collect();
                let is_far =
                    |mark: &&Mark| sources.line_column(mark.span).column > FARTHEST_SHARED_COLUMN;
                let together = if here.iter().any(is_far) { 1 } else { here.len() };
                group = group.elements(
                    here.chunks(together).map(|marks| excerpt(sources.file(file), marks)),
                );
            }
        }
        let notes = self.notes.iter().filter(|note| note.span.is_none());
        group
            .elements(notes.map(|note| Level::NOTE.message(&note.message)))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)))
    }
}

fn excerpt<'a>(file: &'a SourceFile, marks: &[&Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let window = Window::around(file, marks.iter().map(|mark| mark.span));
    window.snippet().annotations(marks.iter().map(|mark| {
        let text = Some(mark.text).filter(|text| !text.is_empty());
        mark.kind.span(window.locate(mark.span)).label(text)
    }))
}

fn fix_group<'a>(sources: &'a SourceMap, fix: &'a Fix) -> Group<'a> {
    let title = Level::HELP.secondary_title(&fix.message);
    let Some(first) = fix.edits.first() else { return Group::with_title(title) };
    let file = sources.file(first.span.file);
    let window = Window::around(file, fix.edits.iter().map(|edit| edit.span));
    let patches =
        fix.edits.iter().map(|edit| Patch::new(window.locate(edit.span), &edit.replacement));
    title.element(window.snippet().patches(patches))
}

/// The whole lines that hold some spans, so that rendering does not cost the size of the file.
struct Window<'a> {
    file: &'a SourceFile,
    first_line: u32,
    bytes: Range<usize>,
}

impl<'a> Window<'a> {
    fn around(file: &'a SourceFile, spans: impl Iterator<Item = Span>) -> Self {
        let whole = Self::visible(file, spans.reduce(Span::to).unwrap_or_default());
        let first_line = file.line_column(whole.start as u32).line;
        let last_line = file.line_column(whole.end as u32).line;
        let bytes = file.line_range(first_line).start..file.line_range(last_line).end;
        Self { file, first_line, bytes }
    }

    /// The bytes of `span`. The empty line after a final newline has nothing to show, so a
    /// span there moves to the end of the line before.
    fn visible(file: &SourceFile, span: Span) -> Range<usize> {
        let last = file.text().strip_suffix('\n').unwrap_or(file.text()).len();
        let bytes = file.clamp(span);
        bytes.start.min(last)..bytes.end.min(last)
    }

    fn snippet<T: Clone>(&self) -> Snippet<'a, T> {
        Snippet::source(&self.file.text()[self.bytes.clone()])
            .line_start(self.first_line as usize)
            .path(self.file.name())
    }

    fn locate(&self, span: Span) -> Range<usize> {
        let bytes = Self::visible(self.file, span);
        let inside = |at: usize| at.clamp(self.bytes.start, self.bytes.end) - self.bytes.start;
        inside(bytes.start)..inside(bytes.end)
    }
}
