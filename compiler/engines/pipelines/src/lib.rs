//! Proves that a pipeline computes a function, or the same as another pipeline.
//!
//! A pipeline is unrolled over its latency. Its registers start with any values, and its inputs in the later cycles
//! are free, so what is proved of those cycles holds at every point of every run. Smaller claims cover its valid
//! signals, its reset and its enables.
//!
//! # Invariants
//!
//! - An [`Interface`] is part of the claim, and is checked. A hint is not, and a wrong one only costs time.
//! - A counterexample is replayed on the interpreters of functions and blocks before it is returned.
//! - It shares no code with the code generator, not even the layout of a port.

#![warn(missing_docs)]

mod binding;
mod controls;
mod counterexample;
mod flushing;
mod inference;
mod interface;
mod layout;
mod likeness;
mod pipeline;
mod query;
mod replay;
mod results;
mod unroll;

use dslx_prove::{Limits, Subject};

use binding::Binding;
pub use counterexample::Counterexample;
pub use interface::{Interface, Reset};
pub use likeness::Likeness;
pub use pipeline::Pipeline;

/// One of two designs that are compared.
#[derive(Clone, Copy)]
pub enum Side<'a> {
    /// It may have calls and loops. Its assertions do not count.
    Function(Subject<'a>),
    /// It takes arguments in every cycle.
    Pipeline(&'a Pipeline<'a>),
}

/// How a comparison ended.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The results are equal for all arguments, and each control port does what the interface says.
    Proved,
    /// The interpreters have confirmed it.
    Refuted(Counterexample),
    /// With the reason. It is never a pass.
    Unknown(String),
}

/// Compares two sides, of which at least one is a pipeline with this interface.
///
/// `hints` are functions that lead from the first side to the second, such as the result of each pass. The error says
/// how the ports fail to fit.
pub fn compare(
    sides: [Side; 2],
    interface: &Interface,
    hints: &[Subject],
    limits: Limits,
) -> Result<Verdict, String> {
    let binding = Binding::new(&sides, interface, hints.first().copied())?;
    let controls = controls::check(sides, interface, &binding, limits);
    if let Verdict::Refuted(_) = controls {
        return Ok(controls);
    }
    Ok(match results::check(sides, interface, &binding, hints, limits) {
        Verdict::Proved => controls,
        other => other,
    })
}

impl<'a> Side<'a> {
    fn as_function(self) -> Option<Subject<'a>> {
        match self {
            Side::Function(subject) => Some(subject),
            Side::Pipeline(_) => None,
        }
    }

    fn as_pipeline(self) -> Option<&'a Pipeline<'a>> {
        match self {
            Side::Function(_) => None,
            Side::Pipeline(pipeline) => Some(pipeline),
        }
    }
}
