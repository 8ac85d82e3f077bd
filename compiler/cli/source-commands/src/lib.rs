//! The subcommands that read DSLX.
//!
//! Each maps its flags to the options of `dslx_flow`, and writes the results. A command that needs
//! `dslx-native` says so before it prints anything, since that program starts it afresh.

#![warn(missing_docs)]

mod check;
mod fmt;
mod from_proto;
mod ir;
mod loading;
mod test;

pub use ir::{ConversionFlags, SvPackageFlags};
pub use loading::LoadFlags;
pub use test::{TestFlags, TopInstances, VerilogRun, test_command};

/// The rows for `dslx --help`.
pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    check::COMMAND,
    test::COMMAND,
    fmt::COMMAND,
    ir::COMMAND,
    from_proto::COMMAND,
];
