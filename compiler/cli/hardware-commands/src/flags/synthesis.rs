//! The flags that choose the cells and the programs of synthesis.

use dslx_flow::flags::SynthesisTools;
use dslx_frame::{Error, Result};
use dslx_synthesis::{Cells, Fpga, Tools, UNUSED_CELLS};
use dslx_timing::Target;

use super::note_libraries;

#[derive(clap::Args)]
#[group(id = "synthesis", multiple = true)]
#[command(next_help_heading = "Synthesis")]
pub struct SynthesisFlags {
    /// The Liberty files of the cells, unless the target is an FPGA
    #[arg(long, visible_alias = "synth_libs", value_name = "FILE,...")]
    pub liberty: Option<String>,
    /// Leave out the cells whose names contain one of these
    #[arg(long, value_name = "TEXT,...", default_value_t = UNUSED_CELLS.join(","))]
    dont_use: String,
    /// The cell that drives each input [default: the smallest buffer]
    #[arg(long, visible_alias = "default_driver_cell", value_name = "CELL")]
    driver_cell: Option<String>,
    /// The cell that each output drives [default: the smallest buffer]
    #[arg(long, visible_alias = "default_load", value_name = "CELL")]
    load_cell: Option<String>,
    /// Yosys [default: `yosys` on the PATH]
    #[arg(long, value_name = "FILE")]
    yosys_path: Option<String>,
    /// OpenSTA [default: `sta` on the PATH]
    #[arg(long, value_name = "FILE")]
    sta_path: Option<String>,
    /// nextpnr [default: `nextpnr-ecp5` or `nextpnr-ice40` on the PATH, with or without `yowasp-` before it]
    #[arg(long, value_name = "FILE")]
    nextpnr_path: Option<String>,
}

impl SynthesisFlags {
    /// The tools that measure hardware for this target.
    pub fn tools(&self, target: &Target) -> Result<Tools> {
        let [yosys, sta, nextpnr, driver_cell, load_cell] = [
            &self.yosys_path,
            &self.sta_path,
            &self.nextpnr_path,
            &self.driver_cell,
            &self.load_cell,
        ]
        .map(|flag| flag.as_deref().unwrap_or(""));
        let libraries = self.liberty.as_deref().unwrap_or("");
        let name = target.name;
        if target.multiplier_block.is_some() {
            if self.liberty.is_some() {
                return Err(Error::usage(format!(
                    "--liberty has no use with --target={name}, which is an FPGA"
                )));
            }
            return Fpga::new(name, yosys, nextpnr).map(Tools::Fpga).ok_or_else(|| {
                Error::usage(format!(
                    "--target={name} cannot be measured: nextpnr does not route that family"
                ))
            });
        }
        if libraries.trim_matches([',', ' ']).is_empty() {
            return Err(Error::usage(
                "synthesis needs --liberty=FILE for standard cells, or --target=ecp5 or ice40",
            ));
        }
        note_libraries(libraries);
        let names = SynthesisTools { yosys, sta, libraries, driver_cell, load_cell };
        let cells =
            Cells::new(names, &Vec::from_iter(self.dont_use.split(','))).map_err(Error::input)?;
        Ok(Tools::Cells(cells.with_default_surroundings()))
    }
}

/// For clap, in the commands whose only hardware flag is `--target`.
pub fn parse_target(name: &str) -> std::result::Result<Target, String> {
    let names = Vec::from_iter(Target::ALL.map(|target| target.name));
    Target::named(name).ok_or_else(|| format!("the targets are {}", names.join(", ")))
}
