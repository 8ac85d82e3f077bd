//! What a run reports besides its values.

use std::collections::BTreeMap;
use std::fmt;

use dslx_ir::{Name, Pos};

/// An assertion that did not hold. It ends the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub message: String,
    pub label: Option<String>,
    pub pos: Option<Pos>,
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.label {
            Some(label) => write!(out, "assertion `{label}` failed: {}", self.message),
            None => write!(out, "assertion failed: {}", self.message),
        }
    }
}

impl std::error::Error for Failure {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceMessage {
    pub message: String,
    pub verbosity: u32,
    pub pos: Option<Pos>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Events {
    pub traces: Vec<TraceMessage>,
    /// How often each cover point's condition held.
    pub covers: BTreeMap<Name, u64>,
}
