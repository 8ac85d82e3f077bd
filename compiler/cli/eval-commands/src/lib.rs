//! The subcommands that run IR. `dslx-native` gives them a JIT.
//!
//! The results are the same with and without one, so a command only asks for the JIT where that pays.

#![warn(missing_docs)]

mod function;
mod native;
mod procs;

pub use native::{Call, Listings, Llvm, NoLlvm};

/// The rows for a program that has, or lacks, LLVM.
pub const fn commands<L: Llvm>() -> [dslx_frame::Command; 2] {
    [function::command::<L>(), procs::command::<L>()]
}

/// A failed assertion, after its place in the source if the IR has that.
fn describe_failure(package: &dslx_ir::Package, failure: &dslx_eval::Failure) -> String {
    failure.pos.map_or(String::new(), |pos| package.describe_pos(pos) + ": ") + &failure.to_string()
}
