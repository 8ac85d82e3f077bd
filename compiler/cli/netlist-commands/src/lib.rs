//! The subcommands that read cell libraries and netlists.
//!
//! They do not use the flow: a netlist is what synthesis has made of its Verilog.

#![warn(missing_docs)]

mod cells;
mod netlist;

/// The rows for `dslx --help`.
pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    netlist::COMMAND,
    cells::COMMAND,
];
