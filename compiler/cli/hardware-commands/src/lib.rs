//! The subcommands that schedule IR and make Verilog.

mod benchmark;
mod build;
mod characterise;
mod codegen;
mod delay;
mod encode_proto;
mod flags;
mod simulate;
mod stitch;
mod synthesis_metrics;
mod test;
mod testbench;
mod types;

pub use test::HardwareTestFlags;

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
