//! The subcommands that read DSLX.

mod fmt;

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    fmt::COMMAND,
];
