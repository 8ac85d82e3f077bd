//! Failures, and the exit code of each.

use std::fmt::Display;
use std::path::Path;

/// Why a run fails. Exit code 1 is a fault in the input, and 2 a wrong command line.
#[derive(Debug)]
pub struct Error {
    pub exit_code: u8,
    /// Absent when a tool has already said what is wrong.
    pub message: Option<String>,
}

impl Error {
    pub fn failed(message: impl Into<String>) -> Self {
        Error { exit_code: 1, message: Some(message.into()) }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Error { exit_code: 2, message: Some(message.into()) }
    }

    pub fn file(verb: &str, path: impl AsRef<Path>, cause: impl Display) -> Self {
        Error::failed(format!("cannot {verb} {}: {cause}", path.as_ref().display()))
    }
}
