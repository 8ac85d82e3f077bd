//! `dslx fuzz`, and the commands that follow up what it finds.
//!
//! Samples run in child processes of this same program, so that one that crashes or hangs costs only itself. Which
//! samples run does not depend on the number of those processes.

#![warn(missing_docs)]

mod campaign;
mod child;
mod crasher;
mod folder;
mod fuzz;
mod minimize;
mod read_summary;
mod sample_flags;
mod worker;

use dslx_eval::Compiler;
use dslx_eval_commands::Llvm;
use dslx_frame::{Command, Result};
use dslx_protos::SampleOptionsProto;

/// The rows for a program that has, or lacks, LLVM.
pub const fn commands<L: Llvm>() -> [Command; 4] {
    [fuzz::command::<L>(), crasher::command::<L>(), minimize::command::<L>(), read_summary::COMMAND]
}

fn jit_for<L: Llvm>(options: &SampleOptionsProto) -> Result<Option<Box<dyn Compiler>>> {
    options
        .use_jit()
        .then(|| L::compiler(if options.llvm_opt_level == Some(0) { 0 } else { 3 }))
        .transpose()
}

/// For a search that provokes the same panic again and again.
fn silence_panics() {
    std::panic::set_hook(Box::new(|_| {}));
}
