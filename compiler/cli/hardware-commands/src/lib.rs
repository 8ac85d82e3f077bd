//! The subcommands that schedule IR and make Verilog.

mod benchmark;
mod build;
mod characterise;
mod codegen;
mod delay;
mod encode_proto;
mod messages;
pub mod scheduling_flags;
mod simulate;
mod stitch;
mod synthesis;
mod synthesis_metrics;
mod test;
mod testbench;
mod types;

pub use messages::{codegen_defaults, verilog_from_messages};
pub use test::HardwareTestFlags;

pub use codegen::codegen_options;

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
    characterise::COMMAND,
    synthesis_metrics::COMMAND,
    encode_proto::COMMAND,
];
