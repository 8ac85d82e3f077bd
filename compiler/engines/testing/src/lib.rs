//! Runs a module's tests, test procs and quickchecks on any [`Engine`], and makes their reports:
//! JUnit XML, LCOV and VCD. Nothing here does I/O.

mod compare;
mod coverage;
mod engine;
mod ir_engine;
mod junit;
mod quickcheck;
mod run;
mod source_engine;
mod waveform;

pub use coverage::Coverage;
pub use engine::{Engine, Log, RunningProcs, Settings, Stopped, Tick, tick_until_verdict};
pub use ir_engine::{IrBackend, IrEngine, IrFunction, IrInterpreter, IrJit, IrProcs};
pub use junit::{Case, Outcome, Suite, Totals, junit_xml};
pub use quickcheck::{Accelerator, Stimulus};
pub use run::run_test;
pub use source_engine::{Recording, SourceEngine};
