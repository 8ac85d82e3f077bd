//! Tests of the `dslx` program, one module for each command.

mod catalogue;
mod codegen;
mod convert;
mod encode_proto;
mod first_mistakes;
mod fmt;
mod frame;
mod from_proto;
mod fuzz_tests;
mod language;
mod limits;
mod manual;
mod messages;
mod netlist;
mod optimiser;
mod overwriting;
mod process;
mod ram_rewrites;
mod sandbox;
mod saved_files;
mod scheduling;
mod stdlib;
mod stitch;
mod synthesis_metrics;
mod targets;
mod tool_names;
mod type_headers;
mod typed_ports;

const PROGRAM: &str = env!("CARGO_BIN_EXE_dslx");
mod test_command;
