//! The subcommands that schedule IR and make Verilog.

mod delay;
pub mod scheduling_flags;

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    delay::COMMAND,
];
