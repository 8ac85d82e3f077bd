//! The subcommands that schedule IR and make Verilog.

mod benchmark;
mod build;
mod codegen;
mod delay;
mod encode_proto;
pub mod scheduling_flags;
mod simulate;
mod stitch;
mod synthesis_metrics;
mod types;

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    build::COMMAND,
    codegen::COMMAND,
    simulate::COMMAND,
    stitch::COMMAND,
    types::system_verilog::COMMAND,
    types::cpp::COMMAND,
    delay::COMMAND,
    benchmark::COMMAND,
    synthesis_metrics::COMMAND,
    encode_proto::COMMAND,
];
