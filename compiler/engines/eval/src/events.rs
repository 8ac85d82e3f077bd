//! What a run reports besides its values.

use std::collections::BTreeMap;
use std::fmt;

use dslx_bits::Value;
use dslx_ir::{Name, Pos, Proc, StateId, Trace};

/// An assertion that did not hold. It ends the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub message: String,
    pub label: Option<String>,
    pub pos: Option<Pos>,
}

impl Failure {
    pub fn written_twice(proc: &Proc, state: StateId, pos: Option<Pos>) -> Failure {
        let message = format!(
            "state `{}` of `{}` is written twice in one activation",
            proc.state[state].name, proc.name
        );
        Failure { message, label: None, pos }
    }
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

impl Events {
    pub fn trace<'a>(
        &mut self,
        trace: &Trace,
        data: impl IntoIterator<Item = &'a Value>,
        pos: Option<Pos>,
    ) {
        self.traces.push(TraceMessage {
            message: trace.render(data),
            verbosity: trace.verbosity,
            pos,
        });
    }

    pub fn cover(&mut self, label: &Name, holds: bool) {
        *self.covers.entry(label.clone()).or_default() += u64::from(holds);
    }
}
