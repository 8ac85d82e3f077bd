//! Tests of the `dslx` program, one module for each command.

mod encode_proto;
mod fmt;
mod frame;
mod sandbox;
mod scheduling;
mod stitch;
mod synthesis_metrics;

const PROGRAM: &str = env!("CARGO_BIN_EXE_dslx");
