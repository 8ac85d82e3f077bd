//! The subcommands that schedule IR and make Verilog.

mod codegen;
mod delay;
mod encode_proto;
pub mod scheduling_flags;
mod stitch;
mod synthesis_metrics;

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    codegen::COMMAND,
    stitch::COMMAND,
    delay::COMMAND,
    synthesis_metrics::COMMAND,
    encode_proto::COMMAND,
];
