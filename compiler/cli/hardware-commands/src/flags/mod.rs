//! The flags that the commands of this crate share.

mod given;
mod outputs;
mod synthesis;
mod table;
mod verilog;

use dslx_flow::HardwareOptions;
use dslx_flow::flags::HardwareFlags;
use dslx_frame::{FILES, Result, note_input, report};

pub use self::given::Given;
pub use self::outputs::{OutputFlags, ScheduleOutputFlags};
pub use self::synthesis::{SynthesisFlags, parse_target};
pub use self::table::{Selection, TableFlags};
pub use self::verilog::VerilogFlags;

/// These choose among the implementations inside XLS, or allow it changes that we never make.
pub const FLAGS_WITHOUT_EFFECT: &[&str] = &["codegen_version=", "preserve_ports"];
pub const REFUSED_FLAGS: &[(&str, &str)] =
    &[("ir_dump_path", "use --output_schedule_ir_path and --output_block_ir_path")];

/// Every flag, with the defaults of `codegen_main`.
pub struct Everything;

impl Selection for Everything {
    fn defaults() -> HardwareFlags {
        HardwareFlags::default()
    }
}

/// Synthesis reads these Liberty files by itself, so nothing else would keep an output from replacing one.
fn note_libraries(list: &str) {
    list.split([',', ' ']).chain([list]).for_each(note_input);
}

/// Checks the flags, and prints any warnings about them.
pub fn options(flags: &HardwareFlags) -> Result<HardwareOptions> {
    report(&flags.warnings());
    note_libraries(flags.scheduling.fdo_synthesis_libraries());
    Ok(flags.options(FILES, Some(dslx_synthesis::find_tools))?)
}
