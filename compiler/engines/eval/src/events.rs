//! What a run reports besides its values.

use std::collections::BTreeMap;
use std::fmt;

use dslx_bits::Value;
use dslx_ir::{Name, Pos, Proc, StateId, Trace};

/// An assertion that did not hold. It ends the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// What the assertion says.
    pub message: String,
    /// Absent if it has none, or if the failure is not that of an assertion in the source.
    pub label: Option<String>,
    /// Where it is in the source, if the IR says.
    pub pos: Option<Pos>,
}

impl Failure {
    /// Two writes of one state element were enabled together, which IR does not allow.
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

/// One line that a trace printed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceMessage {
    /// With its values filled in.
    pub message: String,
    /// The higher it is, the fewer readers want it.
    pub verbosity: u32,
    /// Where the trace is in the source, if the IR says.
    pub pos: Option<Pos>,
}

/// What traces and covers have noted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Events {
    /// In the order in which they ran.
    pub traces: Vec<TraceMessage>,
    /// How often each cover point's condition held.
    pub covers: BTreeMap<Name, u64>,
}

impl Events {
    /// Notes a trace whose condition held.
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

    /// Notes that a cover was reached. One that never holds is still listed, with a count of 0.
    pub fn cover(&mut self, label: &Name, holds: bool) {
        *self.covers.entry(label.clone()).or_default() += u64::from(holds);
    }
}
