//! The subcommands that read DSLX.

mod check;
mod fmt;
mod ir;
mod loading;
mod test;

pub use ir::ConversionFlags;
pub use loading::LoadFlags;
pub use test::{TestFlags, VerilogRun, test_command};

pub const COMMANDS: &[dslx_frame::Command] = &[
    // In the order of `dslx --help`.
    check::COMMAND,
    test::COMMAND,
    fmt::COMMAND,
    ir::COMMAND,
];
