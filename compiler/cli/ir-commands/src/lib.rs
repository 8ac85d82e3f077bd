//! The subcommands that read IR.
//!
//! All IR is verified as it is read, so no later step sees a malformed package.

#![warn(missing_docs)]

mod gates;
mod opt;
mod package_file;
mod value_files;
mod verify;

pub use opt::{UnrollFlag, passes_named};
pub use package_file::{load_design, load_package, top_function};
pub use value_files::{
    parse_arguments, parse_value, read_channel_values, read_lines, read_message,
};

/// The rows for `dslx --help`.
pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    verify::COMMAND,
    opt::COMMAND,
    gates::COMMAND,
];
