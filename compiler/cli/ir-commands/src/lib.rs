//! The subcommands that read IR.

mod package_file;
mod verify;

pub use package_file::load_package;

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    verify::COMMAND,
];
