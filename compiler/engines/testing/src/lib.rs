//! Runs a module's tests, test procs and quickchecks on any [`Engine`], and makes their reports:
//! JUnit XML, LCOV and VCD.
//!
//! Invariants:
//! - Nothing here does I/O: lines go to a [`Log`], and reports are returned as text.
//! - A quickcheck's cases depend only on its seed, its name and its parameters, so every engine and
//!   any number of threads try the same ones. The clock only decides when native code takes over.
//! - What a test logs and gives does not depend on the tests that its engine ran before.

#![warn(missing_docs)]

mod compare;
mod coverage;
mod engine;
mod ir_engine;
mod junit;
mod quickcheck;
mod run;
mod source_engine;
mod traffic;
mod tuning;
mod waveform;

pub use coverage::Coverage;
pub use dslx_interp::WaitCause;
pub use engine::{Engine, Log, RunningProcs, Settings, Stopped, Tick, tick_until_verdict};
pub use ir_engine::{IrBackend, IrEngine, IrFunction, IrInterpreter, IrJit, IrProcs, Stall};
pub use junit::{Case, Outcome, Suite, Totals, junit_xml};
pub use quickcheck::{Accelerator, Stimulus, is_long_quickcheck, no_cases};
pub use run::run_test;
pub use source_engine::{Recording, SourceEngine};
pub use traffic::{ChannelTraffic, Traffic};
