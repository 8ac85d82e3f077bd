//! What is wrong with a library or a netlist.

use std::fmt::Display;

use lalrpop_util::ParseError;

/// Counted from 1.
pub(crate) type Line = u64;

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// A fault in a library or a netlist. The caller knows the file, and adds it with [`Error::in_file`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// From 1. `None` for a fault of the whole.
    pub line: Option<Line>,
    /// A sentence for the user.
    pub message: String,
}

impl Error {
    pub(crate) fn new(message: impl Display) -> Error {
        Error { line: None, message: message.to_string() }
    }

    pub(crate) fn at(line: Line, message: impl Display) -> Error {
        Error { line: Some(line), message: message.to_string() }
    }

    /// For a grammar whose locations are lines, and whose tokens of many spellings start with "a ".
    pub(crate) fn from_parser<T: Display>(error: ParseError<Line, T, Error>) -> Error {
        let choices = |expected: &[String]| {
            let spell = |token: &str| {
                if token.starts_with("a ") { token.to_owned() } else { format!("`{token}`") }
            };
            let tokens = expected.iter().map(|token| spell(token.trim_matches('"')));
            tokens.collect::<Vec<_>>().join(" or ")
        };
        match error {
            ParseError::User { error } => error,
            ParseError::UnrecognizedEof { location, expected } => Error::at(
                location.max(1),
                format!("expected {}, but the text ends", choices(&expected)),
            ),
            ParseError::UnrecognizedToken { token: (line, token, _), expected }
                if !expected.is_empty() =>
            {
                Error::at(line, format!("expected {}, found `{token:.40}`", choices(&expected)))
            }
            ParseError::UnrecognizedToken { token: (line, token, _), .. }
            | ParseError::ExtraToken { token: (line, token, _) } => {
                Error::at(line, format!("did not expect `{token:.40}`"))
            }
            ParseError::InvalidToken { location } => Error::at(location, "this is not a token"),
        }
    }

    /// The message as `file:line: message`.
    pub fn in_file(&self, file: impl Display) -> String {
        match self.line {
            Some(line) => format!("{file}:{line}: {}", self.message),
            None => format!("{file}: {}", self.message),
        }
    }
}
