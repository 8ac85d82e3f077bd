//! `dslx build`: DSLX to Verilog in one process.

use std::path::PathBuf;

use dslx_flow::Part;
use dslx_flow::codegen::verilog::Dialect;
use dslx_flow::flags::HardwareFlags;
use dslx_frame::{Command, Error, Result, Run};
use dslx_source_commands::{ConversionFlags, LoadFlags, SvPackageFlags};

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
    /// The function or proc, with any parametrics, as in `fir<16, 8>` [default: `main`, or else the last in the file]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    #[command(flatten)]
    hardware: TableFlags<Standalone>,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    conversion: ConversionFlags,
    #[command(flatten)]
    sv_package: SvPackageFlags,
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
    fn run(mut self) -> Result {
        let given = self.hardware.resolve()?;
        let options = flags::options(&given)?;
        let mut conversion = self.conversion.options(&self.loading)?;
        conversion.sv_package = self.sv_package.request()?;
        if conversion.sv_package.is_some()
            && options.codegen.verilog.dialect != Dialect::SystemVerilog
        {
            return Err(Error::usage("--output_sv_package_path needs --use_system_verilog"));
        }
        let checked = self.loading.load_with_top(&[&self.input], self.top.as_deref())?;
        let generated = checked.build(self.top.as_deref(), &conversion, options)?;
        if conversion.sv_package.is_some() {
            let top = self.top.as_deref().filter(|top| !top.is_empty());
            let design = checked
                .convert(Part::Top(top.map_or_else(|| checked.default_top(), Ok)?), &conversion)?;
            self.outputs.other_files.extend(self.sv_package.file(&design));
        }
        self.outputs.write(generated, &given)
    }
}
