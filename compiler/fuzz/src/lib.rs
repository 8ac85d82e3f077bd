//! The differential fuzzer, and the IR minimiser.
//!
//! [`generate`] writes a [`Sample`], a [`Runner`] takes it through every engine, and [`minimise`] shrinks one that
//! fails. `dslx-fuzz-commands` puts that in worker processes, so that a crash or a hang costs one sample.
//!
//! # Invariants
//!
//! - Settings, a seed and a number fix a sample, and the sample alone fixes its run, with all its stalls and
//!   mutants. Only whether a [`Prover`] gives up may depend on the clock.
//! - A generated sample is valid, and its outputs do not depend on timing, so any difference between engines is a fault.
//! - A run needs nothing but the sample: a reproducer that an earlier release wrote still replays.
//! - Nothing here prints. Only [`simulate`] starts a process.

#![warn(missing_docs)]

mod blame;
mod generate;
mod minimise;
mod run;
mod sample;
mod summary;

pub use blame::first_failing_pass;
pub use generate::{Settings, generate};
pub use minimise::{Case, Freedom, minimise};
pub use run::{
    Agreement, Answer, Claim, Fault, Prover, Replay, Runner, Stage, Witness, check_inputs, simulate,
};
pub use sample::{Inputs, Sample, read_arguments};
pub use summary::Totals;
