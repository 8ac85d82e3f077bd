//! Tests of the `dslx` program, one module for each command.

mod frame;
mod sandbox;
