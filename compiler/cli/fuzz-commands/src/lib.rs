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
use dslx_eval_commands::{Llvm, NoLlvm};
use dslx_frame::{Command, Error, Result};
use dslx_fuzz::Prover;
use dslx_protos::SampleOptionsProto;

/// What a program has if it links LLVM and the solvers.
pub trait Native: Llvm {
    /// A program without the solvers answers [`Error::NeedsNative`].
    fn prover() -> Result<&'static dyn Prover>;
}

impl Native for NoLlvm {
    fn prover() -> Result<&'static dyn Prover> {
        Err(Error::NeedsNative)
    }
}

/// The rows for a program that has, or lacks, those.
pub const fn commands<L: Native>() -> [Command; 4] {
    [fuzz::command::<L>(), crasher::command::<L>(), minimize::command::<L>(), read_summary::COMMAND]
}

fn jit_for<L: Llvm>(options: &SampleOptionsProto) -> Result<Option<Box<dyn Compiler>>> {
    options
        .use_jit()
        .then(|| L::compiler(if options.llvm_opt_level == Some(0) { 0 } else { 3 }))
        .transpose()
}

fn prover_for<L: Native>(options: &SampleOptionsProto) -> Result<Option<&'static dyn Prover>> {
    options.prove().then(L::prover).transpose()
}

/// For a search that provokes the same panic again and again.
fn silence_panics() {
    std::panic::set_hook(Box::new(|_| {}));
}
