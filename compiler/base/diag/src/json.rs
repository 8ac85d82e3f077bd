//! Diagnostics as JSON for programs.

use serde_json::{Value, json};

use crate::{Diagnostic, SourceMap, Span};

impl Diagnostic {
    /// One JSON object on one line. Every key is always present.
    pub fn to_json(&self, sources: &SourceMap) -> String {
        let span = |span: Span| span_to_json(sources, span);
        let primary = self.primary.iter().map(|label| (label, true));
        let labels = primary.chain(self.secondary.iter().map(|label| (label, false))).map(
            |(label, primary)| json!({"span": span(label.span), "message": label.message, "primary": primary}),
        );
        let notes = self.notes.iter();
        let notes = notes.map(|note| json!({"span": note.span.map(span), "message": note.message}));
        let fix = self.fix.as_ref().map(|fix| {
            let edits = fix.edits.iter();
            let edits =
                edits.map(|edit| json!({"span": span(edit.span), "replacement": edit.replacement}));
            json!({"message": fix.message, "edits": edits.collect::<Value>()})
        });
        json!({
            "code": self.code.name(),
            "severity": self.severity.name(),
            "message": self.message,
            "span": self.span().map(span),
            "labels": labels.collect::<Value>(),
            "notes": notes.collect::<Value>(),
            "help": self.help,
            "fix": fix,
        })
        .to_string()
    }
}

fn span_to_json(sources: &SourceMap, span: Span) -> Value {
    let file = sources.file(span.file);
    let (start, end) = (file.line_column(span.start), file.line_column(span.end));
    json!({
        "file": file.name(),
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
    })
}
