//! `dslx build`: DSLX to Verilog in one process.

use std::path::PathBuf;

use dslx_flow::flags::HardwareFlags;
use dslx_frame::{Command, Result, Run};
use dslx_source_commands::{ConversionFlags, LoadFlags};

use crate::flags::{self, OutputFlags, Selection, TableFlags};

pub const COMMAND: Command = Command::new::<Flags>(
    "build",
    "Turn DSLX into Verilog, in one step",
    "dslx build adder.x -o adder.sv\ndslx build fir.x --top=filter --clock_period_ps=500 --delay_model=asap7 -o fir.sv",
)
.ignoring(flags::FLAGS_WITHOUT_EFFECT)
.refusing(flags::REFUSED_FLAGS);

#[derive(clap::Args)]
struct Flags {
    /// The DSLX file, or `-` for standard input
    input: PathBuf,
    /// The function or proc [default: `main`, or else the last in the file]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    #[command(flatten)]
    hardware: TableFlags<Standalone>,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    conversion: ConversionFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

struct Standalone;

impl Selection for Standalone {
    fn defaults() -> HardwareFlags {
        HardwareFlags::standalone()
    }
}

impl Run for Flags {
    fn run(self) -> Result {
        let given = self.hardware.resolve()?;
        let options = flags::options(&given)?;
        let conversion = self.conversion.options(&self.loading)?;
        let checked = self.loading.load(&self.input)?;
        self.outputs.write(checked.build(self.top.as_deref(), &conversion, options)?, &given)
    }
}
