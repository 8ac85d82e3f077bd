//! Tests of the `dslx` program, one module for each command.

mod catalogue;
mod codegen;
mod convert;
mod encode_proto;
mod fmt;
mod frame;
mod limits;
mod manual;
mod netlist;
mod optimiser;
mod sandbox;
mod saved_files;
mod scheduling;
mod stdlib;
mod stitch;
mod synthesis_metrics;
mod targets;
mod type_headers;

const PROGRAM: &str = env!("CARGO_BIN_EXE_dslx");
mod test_command;
