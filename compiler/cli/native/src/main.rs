//! The `dslx-native` program: all of `dslx`, and the commands that need LLVM or Z3.

mod aot;
mod equiv;
mod fuzzed_prover;
mod llvm_artifacts;
mod prove;
mod smtlib;
mod source_subject;
mod timeout;
mod with_jit;

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    dslx_frame::main(&[
        dslx_source_commands::COMMANDS,
        dslx_ir_commands::COMMANDS,
        &with_jit::EVALUATION,
        dslx_hardware_commands::COMMANDS,
        dslx_netlist_commands::COMMANDS,
        dslx_editor_commands::COMMANDS,
        &with_jit::FUZZING,
        &[with_jit::TEST, aot::COMMAND, llvm_artifacts::COMMAND],
        &[prove::COMMAND, equiv::COMMAND, equiv::BUILD, smtlib::COMMAND],
    ])
}
