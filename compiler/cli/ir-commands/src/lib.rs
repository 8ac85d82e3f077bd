//! The subcommands that read IR.

mod gates;
mod opt;
mod package_file;
mod verify;

pub use package_file::{load_package, top_function};

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    verify::COMMAND,
    opt::COMMAND,
    gates::COMMAND,
];
