//! The subcommands that read IR.

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
];
