//! Measures hardware: as the cells of a Liberty library, with Yosys and OpenSTA, or in an FPGA, with Yosys and
//! nextpnr. No other code in the compiler starts those programs: the Verilog reader calls [`run_yosys_script`].
//!
//! # Invariants
//!
//! - Each run has a temporary folder, one thread and a fixed seed, so the number of cores changes no figure.
//! - No path of the user's is ever part of a script, and no name unless it is a plain identifier: files are copied
//!   or linked under fixed names, and cells reach OpenSTA through the environment.

#![warn(missing_docs)]

mod cells;
mod fpga;
mod piece;
mod program;
mod workers;
mod yosys;

use std::sync::Arc;

use dslx_flow::flags::SynthesisTools;
use dslx_ir::Function;
use dslx_schedule::Synthesiser;

pub use cells::{Cells, UNUSED_CELLS};
pub use fpga::{Fpga, Resources};
pub use workers::in_parallel;
pub use yosys::run_yosys_script;

/// A technology, with the programs that measure hardware in it.
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "a run has only one")]
pub enum Tools {
    /// Standard cells, before placement.
    Cells(Cells),
    /// An FPGA, after routing.
    Fpga(Fpga),
}

/// What a piece of logic comes to, without the registers around it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Of its slowest path.
    pub delay_ps: f64,
    /// In the library's unit, or in LUTs.
    pub area: f64,
}

/// What a module with a clock comes to.
#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// The slowest path between two flip-flops, with their own delay and set-up time.
    pub period_ps: u64,
    /// In the library's unit, or in LUTs as [`Resources::area`] counts them.
    pub area: f64,
    /// The number of flip-flops.
    pub flops: u64,
    /// Only an FPGA has these.
    pub resources: Option<Resources>,
}

/// Is told how many of how many runs are done, from any thread.
pub type OnProgress<'a> = &'a (dyn Fn(usize, usize) + Sync);

impl Tools {
    /// Measures each function as it stands, on every core.
    pub fn measure_logic(
        &self,
        functions: &[Function],
        on_progress: OnProgress,
    ) -> Result<Vec<Cost>, String> {
        match self {
            Tools::Cells(cells) => {
                in_parallel(functions, on_progress, |function| cells.measure_logic(function))
            }
            Tools::Fpga(fpga) => fpga.measure_logic(functions, on_progress),
        }
    }

    /// The area of one bit of a register, and what registers add to a path. `None` if there is no flip-flop.
    pub fn measure_register(&self) -> Result<Option<Cost>, String> {
        match self {
            Tools::Cells(cells) => cells.measure_register(),
            Tools::Fpga(fpga) => fpga.measure_register().map(Some),
        }
    }

    /// Synthesises the module `top`, whose clock is the port `clk`. Paths from and to its ports are not timed.
    pub fn measure_module(&self, verilog: &str, top: &str) -> Result<Figures, String> {
        if top.is_empty() || !top.chars().all(|each| each.is_ascii_alphanumeric() || each == '_') {
            return Err(format!(
                "cannot synthesise `{top}`: a module's name must be letters, digits and `_`"
            ));
        }
        let figures = match self {
            Tools::Cells(cells) => cells.measure_module(verilog, top)?,
            Tools::Fpga(fpga) => fpga.measure_module(verilog, top)?,
        };
        figures.ok_or_else(|| {
            format!("`{top}` has no period: after synthesis, no path joins two flip-flops")
        })
    }

    /// What a period from [`Tools::measure_module`] leaves out, if the user should know.
    pub fn caveat(&self, figures: &Figures) -> Option<&'static str> {
        match self {
            Tools::Cells(_) => None,
            Tools::Fpga(fpga) => fpga.caveat(figures.resources?),
        }
    }
}

/// What the flow needs in order to allow `--use_fdo`.
pub fn find_tools(names: SynthesisTools) -> Result<Arc<dyn Synthesiser>, String> {
    Ok(Arc::new(Tools::Cells(Cells::new(names, UNUSED_CELLS)?)))
}

impl Synthesiser for Tools {
    fn delays_ps(&self, functions: &[Function]) -> Result<Vec<u64>, String> {
        let costs = self.measure_logic(functions, &|_, _| {})?;
        Ok(costs.iter().map(|cost| cost.delay_ps.round() as u64).collect())
    }
}
