//! Tests of the `dslx` program, one module for each command.

mod fmt;
mod frame;
mod sandbox;
mod scheduling;
