//! `dslx codegen`: IR to Verilog.

use std::path::PathBuf;

use dslx_frame::{Command, Result, Run, warn};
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
.other_tools(&["block_to_verilog_main"])
.tool_defaults(&["--keep_package_top"])
.ignoring(FLAGS_WITHOUT_EFFECT)
.refusing(REFUSED_FLAGS);

#[derive(clap::Args)]
struct Flags {
    /// The IR file, or `-` for standard input
    input: PathBuf,
    /// The function, proc or block [default: the package's top]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Use --top only if the package has no top
    #[arg(long)]
    keep_package_top: bool,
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
        let (package, named) = (&design.package, given.codegen.top.as_deref());
        match package.top.filter(|_| self.keep_package_top) {
            Some(own) if package.resolve_top(named).is_ok_and(|other| other != own) => {
                warn(format!(
                    "the package's own top, `{}`, is used; add --nokeep_package_top to use `{}`",
                    package.name_of(own),
                    named.unwrap_or_default()
                ))
            }
            Some(_) => {}
            None => _ = design.select_top(named)?,
        }
        self.outputs.write(design.generate(options)?, &given)
    }
}
