//! Tests of the `dslx-native` program, one module for each command.

mod equiv;
mod prove;
#[allow(dead_code)]
#[path = "../../../dslx/tests/it/sandbox.rs"]
mod sandbox;
mod smtlib;

const PROGRAM: &str = env!("CARGO_BIN_EXE_dslx-native");
