//! The subcommands that schedule IR and make Verilog.

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
];
