//! Maps Verilog to cells with Yosys.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::program::{figure_after, run};

/// Each word of an ABC command is separated by a comma here.
const ABC_SCRIPT: &str = "+strash;dc2;map;topo;buffer,-p";

/// Turns the folder's `piece.v` into `netlist.v`, and returns its area. The folder has the libraries `cells0.lib` and
/// so on, of which number `flop_library` supplies any flip-flops.
pub fn synthesise(
    program: &Path,
    folder: &Path,
    library_count: usize,
    flop_library: Option<usize>,
) -> Result<f64, String> {
    let liberty = |index| format!(" -liberty cells{index}.lib");
    let libraries: String = (0..library_count).map(liberty).collect();
    let map_flops =
        flop_library.map_or(String::new(), |index| format!("dfflibmap{};", liberty(index)));
    let script = format!(
        "read_verilog piece.v; synth -flatten -noabc -top piece; {map_flops} abc{libraries} -script {ABC_SCRIPT}; \
         splitnets -ports -format _; setundef -zero; opt_clean -purge; tee -o area.txt stat{libraries}; \
         write_verilog -noattr -noexpr -nohex netlist.v"
    );
    let mut yosys = Command::new(program);
    yosys.args(["-q", "-p", &script]);
    run(yosys, "yosys", folder)?;
    let report = fs::read_to_string(folder.join("area.txt"))
        .map_err(|_| format!("{} wrote no report; is it Yosys?", program.display()))?;
    Ok(figure_after(&report, "piece': ").unwrap_or(0.0))
}
