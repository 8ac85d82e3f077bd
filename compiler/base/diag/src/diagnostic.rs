//! A message about source text, and how to build one.

use crate::{Code, Span, closest};

/// How much a diagnostic matters, from the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Nothing is wrong, but a choice was made.
    Note,
    /// The command goes on.
    Warning,
    /// The command fails.
    Error,
}

impl Severity {
    /// The word that starts a message.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// A span and what to write under it, which may be nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    /// What is underlined.
    pub span: Span,
    /// It may be empty.
    pub message: String,
}

/// Background to a diagnostic. With a span, it gets an excerpt of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    /// What its excerpt marks.
    pub span: Option<Span>,
    /// It may have several lines.
    pub message: String,
}

/// One replacement in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    /// Empty for an insertion.
    pub span: Span,
    /// Empty for a deletion.
    pub replacement: String,
}

/// A change that would mend the source. Its edits are in one file and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    /// What an editor offers it as.
    pub message: String,
    /// Their spans are in the text as it is before any of them.
    pub edits: Vec<Edit>,
}

/// One error or warning. It is a single pointer, so it is cheap as the error of a `Result`;
/// its fields are those of [`Details`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic(Box<Details>);

/// The parts of a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Details {
    /// Its entry in the catalogue.
    pub code: Code,
    /// That of its code, unless a warning has been made an error.
    pub severity: Severity,
    /// The headline: one sentence, with no full stop.
    pub message: String,
    /// Where the fault is. `None` for a fault with no place, such as a missing top.
    pub primary: Option<Label>,
    /// Other places that explain it, in any file.
    pub secondary: Vec<Label>,
    /// Background, in the order in which it is shown.
    pub notes: Vec<Note>,
    /// What to do, in words.
    pub help: Vec<String>,
    /// What to do, as edits that a program can apply.
    pub fix: Option<Fix>,
}

impl std::ops::Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl std::ops::DerefMut for Diagnostic {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl Diagnostic {
    /// A diagnostic at `span`, with the severity that the catalogue gives `code`.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let mut diagnostic = Self::without_span(code, message);
        diagnostic.primary = Some(Label { span, message: String::new() });
        diagnostic
    }

    /// A diagnostic about no place in particular.
    pub fn without_span(code: Code, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            code,
            severity: code.severity(),
            message: message.into(),
            primary: None,
            secondary: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
            fix: None,
        }))
    }

    /// Sets the text under the primary span.
    pub fn label(mut self, message: impl Into<String>) -> Self {
        match &mut self.primary {
            Some(primary) => primary.message = message.into(),
            None => return self.note(message),
        }
        self
    }

    /// Marks another place that explains this one, in any file.
    pub fn secondary(mut self, span: Span, message: impl Into<String>) -> Self {
        self.0.secondary.push(Label { span, message: message.into() });
        self
    }

    /// Adds background that has no place of its own.
    pub fn note(mut self, message: impl Into<String>) -> Self {
        self.notes.push(Note { span: None, message: message.into() });
        self
    }

    /// A note with its own excerpt: one step of a chain of calls or instantiations.
    pub fn note_at(mut self, span: Span, message: impl Into<String>) -> Self {
        self.notes.push(Note { span: Some(span), message: message.into() });
        self
    }

    /// Says what to do.
    pub fn help(mut self, message: impl Into<String>) -> Self {
        self.0.help.push(message.into());
        self
    }

    /// Offers to replace `span`, which is empty for an insertion.
    pub fn fix(
        self,
        message: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Self {
        self.fix_with(message, vec![Edit { span, replacement: replacement.into() }])
    }

    /// Offers a change in several places.
    pub fn fix_with(mut self, message: impl Into<String>, edits: Vec<Edit>) -> Self {
        self.0.fix = Some(Fix { message: message.into(), edits });
        self
    }

    /// Offers the candidate nearest to `name`, which is written at `span`, if any is near.
    pub fn did_you_mean<S: AsRef<str>>(
        self,
        span: Span,
        name: &str,
        candidates: impl IntoIterator<Item = S>,
    ) -> Self {
        match closest(name, candidates) {
            Some(near) => {
                self.fix(format!("did you mean `{}`?", near.as_ref()), span, near.as_ref())
            }
            None => self,
        }
    }

    /// Where the fault is, if it has a place.
    pub fn span(&self) -> Option<Span> {
        self.primary.as_ref().map(|label| label.span)
    }

    /// Whether it stops the command. A warning that counts as an error does.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
