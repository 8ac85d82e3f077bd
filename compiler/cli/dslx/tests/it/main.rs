//! Tests of the `dslx` program, one module for each command.

mod catalogue;
mod convert;
mod encode_proto;
mod fmt;
mod frame;
mod netlist;
mod sandbox;
mod scheduling;
mod stitch;
mod synthesis_metrics;
mod type_headers;

const PROGRAM: &str = env!("CARGO_BIN_EXE_dslx");
mod test_command;
