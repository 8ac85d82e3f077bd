//! The `dslx-native` program: all of `dslx`, and the commands that need LLVM or Z3.

mod equiv;
mod prove;
mod smtlib;
mod source_subject;
mod timeout;

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    dslx_frame::main(&[
        dslx_source_commands::COMMANDS,
        dslx_ir_commands::COMMANDS,
        dslx_hardware_commands::COMMANDS,
        &[prove::COMMAND, equiv::COMMAND, smtlib::COMMAND],
    ])
}
