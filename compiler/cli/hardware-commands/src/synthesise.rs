//! `dslx synthesise`: the measured period and area of any Verilog module.

use std::path::PathBuf;

use dslx_frame::{Command, Error, Result, Run, read_text, warn, write_stdout};
use dslx_timing::Target;

use crate::flags::{SynthesisFlags, parse_target};

pub const COMMAND: Command = Command::new::<Flags>(
    "synthesise",
    "Measure the period and area of Verilog, on standard cells or in an FPGA",
    "dslx synthesise fir.v --top=fir --liberty=osu018.lib\ndslx synthesise fir.v --top=fir --target=ecp5",
);

#[derive(clap::Args)]
struct Flags {
    /// The Verilog, with every module that the top needs, or `-` for standard input
    input: PathBuf,
    /// The module, whose clock is `clk` [default: the file's name]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// The FPGA family, `ecp5` or `ice40` [default: the cells of --liberty]
    #[arg(long, value_name = "NAME", value_parser = parse_target)]
    target: Option<Target>,
    #[command(flatten)]
    synthesis: SynthesisFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let tools = self.synthesis.tools(&self.target.unwrap_or_default())?;
        let top = self
            .top
            .unwrap_or_else(|| self.input.file_stem().unwrap_or_default().to_string_lossy().into());
        let figures = tools.measure_module(&read_text(&self.input)?, &top).map_err(Error::input)?;
        tools.caveat(&figures).into_iter().for_each(warn);
        let mut report = format!(
            "period_ps: {}\narea: {:.1}\nflip_flops: {}\n",
            figures.period_ps, figures.area, figures.flops
        );
        if let Some(used) = figures.resources {
            report += &format!(
                "luts: {}\ndsp_blocks: {}\nram_blocks: {}\n",
                used.luts, used.dsps, used.rams
            );
        }
        write_stdout(report)
    }
}
