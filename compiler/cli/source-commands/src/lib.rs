//! The subcommands that read DSLX.

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
];
