//! Verilog from the two options messages, for callers that have no command line.

use dslx_frame::Result;
use dslx_ir::Package;
use dslx_protos::{CodegenFlagsProto, SchedulingOptionsFlagsProto};

use crate::codegen;
use crate::scheduling_flags::Scheduling;

pub use codegen::defaults as codegen_defaults;

/// `scheduling` is laid over the defaults, and `codegen` is taken as it is.
pub fn verilog_from_messages(
    package: Package,
    scheduling: &SchedulingOptionsFlagsProto,
    codegen: &CodegenFlagsProto,
) -> Result<String> {
    let scheduling = Scheduling::from_messages(std::slice::from_ref(scheduling))?;
    Ok(codegen::generate(package, codegen, &scheduling)?.verilog.text)
}
