//! `dslx codegen`: IR to Verilog.

use std::path::PathBuf;

use dslx_frame::{Command, Result, Run};
use dslx_ir_commands::load_design;

use crate::flags::{
    self, Everything, FLAGS_WITHOUT_EFFECT, OutputFlags, REFUSED_FLAGS, TableFlags,
};

pub const COMMAND: Command = Command::new::<Flags>(
    "codegen",
    "Turn IR into Verilog",
    "dslx codegen adder.opt.ir --pipeline_stages=2 --reset=rst --output_verilog_path=adder.sv\n\
     dslx codegen adder.opt.ir --generator=combinational --nouse_system_verilog",
)
.tool("codegen_main")
.ignoring(FLAGS_WITHOUT_EFFECT)
.refusing(REFUSED_FLAGS);

#[derive(clap::Args)]
struct Flags {
    /// The IR file, or `-` for standard input
    input: PathBuf,
    /// The function, proc or block [default: the package's top]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    #[command(flatten)]
    hardware: TableFlags<Everything>,
    #[command(flatten)]
    outputs: OutputFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let mut given = self.hardware.resolve()?;
        given.codegen.top = self.top.or(given.codegen.top);
        let options = flags::options(&given)?;
        let mut design = load_design(&self.input)?;
        design.select_top(given.codegen.top.as_deref())?;
        self.outputs.write(design.generate(options)?, &given)
    }
}
