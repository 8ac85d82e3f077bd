//! Tests of the `dslx-native` program, one module for each command.

mod agreement;
mod aot;
mod equiv;
mod equiv_proc_verilog;
mod equiv_procs;
mod equiv_verilog;
mod eval;
mod eval_proc;
mod fuzz;
mod hard_proofs;
mod help;
mod jit_tests;
mod large_values;
mod prove;
mod prove_assertions;
mod prove_deadlocks;
mod sandbox;
mod smtlib;
mod sum_types;
mod verify;
mod xls_tools;

const PROGRAM: &str = env!("CARGO_BIN_EXE_dslx-native");
