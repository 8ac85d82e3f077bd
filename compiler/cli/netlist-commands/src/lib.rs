//! The subcommands that read cell libraries and netlists.

mod cells;
mod netlist;

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    netlist::COMMAND,
    cells::COMMAND,
];
