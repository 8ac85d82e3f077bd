//! FPGAs: Yosys, and then placement and routing by nextpnr. A design has no pins, as if it were part of a larger one.

mod batch;
mod family;

use dslx_ir::Function;
use serde_json::Value;

use self::family::{FAMILIES, Family};
use crate::piece::TWO_REGISTERS;
use crate::program::{Folder, Program};
use crate::yosys::{self, COUNT_CELLS, Statistics};
use crate::{Cost, Figures, OnProgress, in_parallel};

/// Each LUT has a flip-flop beside it, which a register of its own takes away from other logic.
const FLOP_IN_LUTS: f64 = 0.5;
/// Of the order of the LUTs that a part has for each DSP or RAM block.
const BLOCK_IN_LUTS: f64 = 250.0;

/// An FPGA family, and the programs that build for it.
#[derive(Debug)]
pub struct Fpga {
    family: &'static Family,
    yosys: Program,
    nextpnr: Program,
}

/// What a design takes of an FPGA.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Resources {
    /// Four-input LUTs, as logic, in carry chains and as distributed RAM.
    pub luts: u64,
    /// Those inside blocks are not counted.
    pub flops: u64,
    /// Hard multipliers.
    pub dsps: u64,
    /// Block RAMs.
    pub rams: u64,
}

impl Resources {
    /// As one figure, in LUTs: a flip-flop counts for half of one, and a DSP or RAM block for 250.
    pub fn area(&self) -> f64 {
        self.luts as f64
            + FLOP_IN_LUTS * self.flops as f64
            + BLOCK_IN_LUTS * (self.dsps + self.rams) as f64
    }
}

impl Fpga {
    /// The family of this `--target`, if nextpnr has it. An empty path stands for the program on the `PATH`.
    pub fn new(target: &str, yosys: &str, nextpnr: &str) -> Option<Fpga> {
        let family = FAMILIES.iter().find(|family| family.name == target)?;
        let nextpnr = Program::locate(nextpnr, family.programs, family.package);
        Some(Fpga { family, yosys: yosys::locate(yosys), nextpnr })
    }

    pub(crate) fn measure_module(
        &self,
        verilog: &str,
        top: &str,
    ) -> Result<Option<Figures>, String> {
        let (statistics, report) = self.route(verilog, top, false)?;
        let mut resources = (self.family.count)(&statistics.of(top));
        let placed =
            self.family.placed_luts.and_then(|site| report["utilization"][site]["used"].as_u64());
        resources.luts = placed.unwrap_or(resources.luts);
        let clocks = report["fmax"].as_object().into_iter().flatten();
        let megahertz = clocks.filter_map(|(_, clock)| clock["achieved"].as_f64()).reduce(f64::min);
        Ok(megahertz.map(|megahertz| Figures {
            period_ps: (1e6 / megahertz).round() as u64,
            area: resources.area(),
            flops: resources.flops,
            resources: Some(resources),
        }))
    }

    pub(crate) fn caveat(&self, used: Resources) -> Option<&'static str> {
        (used.dsps > 0 && self.family.untimed_multiplier_ps.is_some())
            .then_some("nextpnr times no path through this family's DSP blocks, so the true period may be longer")
    }

    /// Only the delay from the clock counts: the way to the next flip-flop is the way to a LUT, which logic pays for.
    pub(crate) fn measure_register(&self) -> Result<Cost, String> {
        let (_, report) = self.route(TWO_REGISTERS, "registers", false)?;
        let delay_ps = paths_of(&report, "clk")
            .map(|path| delay_ps(path, |step| step == "clk-to-q"))
            .fold(0.0, f64::max);
        Ok(Cost { delay_ps, area: FLOP_IN_LUTS })
    }

    pub(crate) fn measure_logic(
        &self,
        functions: &[Function],
        on_progress: OnProgress,
    ) -> Result<Vec<Cost>, String> {
        let has_bits = |&index: &usize| functions[index].result_type().flat_width() > 0;
        let indices = Vec::from_iter((0..functions.len()).filter(has_bits));
        // Neighbours need the same resources, so they go to different batches.
        let count = indices.len().div_ceil(batch::MOST_PIECES);
        let members = |first| Vec::from_iter(indices.iter().copied().skip(first).step_by(count));
        let batches = Vec::from_iter((0..count).map(members));
        let measured = in_parallel(&batches, on_progress, |members| {
            let members = Vec::from_iter(members.iter().map(|&index| &functions[index]));
            // Pieces that do not fit together may fit alone.
            self.measure_batch(&members).or_else(|_| {
                members.iter().map(|&function| Ok(self.measure_batch(&[function])?[0])).collect()
            })
        })?;
        let mut costs = vec![Cost::default(); functions.len()];
        for (&index, &cost) in batches.iter().flatten().zip(measured.iter().flatten()) {
            costs[index] = cost;
        }
        Ok(costs)
    }

    fn measure_batch(&self, functions: &[&Function]) -> Result<Vec<Cost>, String> {
        let (statistics, report) = self.route(&batch::verilog(functions)?, batch::TOP, true)?;
        let cost = |index| {
            let used = (self.family.count)(&statistics.of(&batch::module_name(index)));
            let clock = batch::clock_name(index);
            let paths =
                paths_of(&report, &clock).map(|path| delay_ps(path, |step| step != "clk-to-q"));
            let delay_ps = match self.family.untimed_multiplier_ps.filter(|_| used.dsps > 0) {
                // One path ends at the block, and another starts there.
                Some(block) => block + paths.sum::<f64>(),
                None => paths.fold(0.0, f64::max),
            };
            Cost { delay_ps, area: used.area() }
        };
        Ok((0..functions.len()).map(cost).collect())
    }

    /// The cells that Yosys made, and the report of nextpnr.
    fn route(
        &self,
        verilog: &str,
        top: &str,
        keeps_modules: bool,
    ) -> Result<(Statistics, Value), String> {
        let folder = Folder::with(&[("design.v", verilog)])?;
        let hierarchy = if keeps_modules { " -noflatten" } else { "" };
        let synthesis = format!("{}{hierarchy} -top {top}", self.family.synthesis);
        let mut steps = vec![&*synthesis, "blackbox =A:whitebox", COUNT_CELLS];
        steps.extend(keeps_modules.then_some("flatten"));
        let clocks = if keeps_modules { "clk_*" } else { "clk" };
        let delete_ports = format!("delete -port {top}/w:* {top}/w:{clocks} %d");
        if !self.family.needs_no_pins {
            // An older nextpnr does not know the cells in which a newer Yosys records the hierarchy.
            steps.extend([&delete_ports, "delete t:$scopeinfo"]);
        }
        steps.push("write_json netlist.json");
        let statistics = yosys::run(&self.yosys, &folder, &steps)?;

        let device = (self.family.device)(&(self.family.count)(&statistics.of(top)));
        // The frequency only steers placement: what is reached is reported, whether that is more or less.
        let timing = ["--seed", "1", "--freq", "200", "--timing-allow-fail"];
        let files = ["--json", "netlist.json", "--report", "report.json", "--quiet"];
        self.nextpnr.run(&folder, &[device, &timing, &files].concat(), &[])?;
        Ok((statistics, self.nextpnr.report(&folder, "report.json")?))
    }
}

/// The slowest path between each pair of clocks of which this is one. Ports count as a clock, and are left out.
fn paths_of<'a>(report: &'a Value, clock: &'a str) -> impl Iterator<Item = &'a Value> {
    report["critical_paths"].as_array().into_iter().flatten().filter(move |path| {
        let ends = ["from", "to"].map(|end| path[end].as_str().unwrap_or(""));
        ends.iter().any(|end| end.contains(clock)) && !ends.contains(&"<async>")
    })
}

/// The sum over the steps of a path whose type `counts`.
fn delay_ps(path: &Value, counts: impl Fn(&str) -> bool) -> f64 {
    let steps = path["path"].as_array().into_iter().flatten();
    let counted = steps.filter(|step| counts(step["type"].as_str().unwrap_or("")));
    1000.0 * counted.filter_map(|step| step["delay"].as_f64()).sum::<f64>()
}
