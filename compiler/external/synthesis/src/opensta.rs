//! Times a netlist with OpenSTA.

use std::path::Path;
use std::process::Command;

use crate::program::{complaint, figure_after, run};

/// The folder must hold this as `timing.tcl`.
pub const SCRIPT: &str = include_str!("timing.tcl");

/// The slowest path of the folder's `netlist.v`, between cells of these names. An empty name stands for none.
pub fn delay_ps(
    program: &Path,
    folder: &Path,
    driver_cell: &str,
    load_cell: &str,
) -> Result<f64, String> {
    let mut sta = Command::new(program);
    sta.args(["-no_splash", "-no_init", "-exit", "timing.tcl"]);
    sta.env("DRIVER_CELL", driver_cell).env("LOAD_CELL", load_cell);
    let log = run(sta, "opensta", folder)?;
    let slack = figure_after(&log, "slack: ").ok_or_else(|| complaint(program, &log))?;
    // With no path from an input to an output, the slack is huge.
    Ok((-slack).max(0.0))
}
