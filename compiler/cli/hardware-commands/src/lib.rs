//! The subcommands that schedule IR and make Verilog.
//!
//! The flags of code generation and scheduling come from the tables in `dslx_flow::flags`, and the order
//! of the steps from that crate. Only the flags that name output files are declared here.

#![warn(missing_docs)]

mod benchmark;
mod build;
mod characterise;
mod codegen;
mod delay;
mod encode_proto;
mod explore;
mod flags;
mod simulate;
mod stitch;
mod synthesis_metrics;
mod synthesise;
mod test;
mod testbench;
mod types;

pub use build::{BuildFlags, ShapingFlags, Verification, build_command, parse_timeout};
pub use flags::{Given, VerilogFlags};
pub use test::HardwareTestFlags;

/// The rows for `dslx --help`.
pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    build::COMMAND,
    codegen::COMMAND,
    simulate::COMMAND,
    test::COMMAND,
    testbench::COMMAND,
    stitch::COMMAND,
    types::system_verilog::COMMAND,
    types::cpp::COMMAND,
    delay::COMMAND,
    benchmark::COMMAND,
    explore::COMMAND,
    synthesise::COMMAND,
    characterise::COMMAND,
    synthesis_metrics::COMMAND,
    encode_proto::COMMAND,
];
