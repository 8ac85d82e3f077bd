//! The differential fuzzer, and the IR minimiser.
//!
//! `generate` writes a sample and `run` takes it through every engine, both without starting a process, but for the
//! Verilog simulator. `commands` puts that in worker processes, so that a crash or a hang costs one sample.

mod blame;
mod commands;
mod generate;
mod minimise;
mod run;
mod sample;
mod summary;

pub use commands::commands;
pub use generate::{Settings, generate};
pub use run::{Agreement, Fault, Replay, Runner, Stage, Witness};
pub use sample::{Inputs, Sample};
