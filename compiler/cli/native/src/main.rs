//! The `dslx-native` program: all of `dslx`, and the commands that need LLVM or Z3.

mod aot;
mod equiv;
mod llvm_artifacts;
mod prove;
mod smtlib;
mod source_subject;
mod timeout;
mod with_jit;

use std::io::Write;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ! {
    let code = dslx_frame::main(&[
        dslx_source_commands::COMMANDS,
        dslx_ir_commands::COMMANDS,
        &with_jit::EVALUATION,
        dslx_hardware_commands::COMMANDS,
        dslx_netlist_commands::COMMANDS,
        dslx_editor_commands::COMMANDS,
        &with_jit::FUZZING,
        &[with_jit::TEST, aot::COMMAND, llvm_artifacts::COMMAND],
        &[prove::COMMAND, equiv::COMMAND, equiv::BUILD, smtlib::COMMAND],
    ]);
    end(code)
}

/// Another thread may still be in LLVM, whose tables an ordinary exit would destroy under it.
fn end(code: ExitCode) -> ! {
    let _ = std::io::stdout().flush();
    let number = (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1);
    // SAFETY: it only ends the process, and all that the command wrote has been flushed.
    unsafe { libc::_exit(number.into()) }
}
