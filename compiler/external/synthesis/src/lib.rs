//! Measures logic as the cells of a Liberty library, with Yosys and OpenSTA. No other code in the project starts either.
//!
//! # Invariants
//!
//! - Each measurement has a temporary folder and processes of its own, so the number of cores changes no figure.
//! - No path or name of the user's is ever part of a script: libraries are links, and cells come from the environment.

#![warn(missing_docs)]

mod opensta;
mod program;
mod yosys;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use dslx_flow::flags::SynthesisTools;
use dslx_ir::{Function, Package, Top};
use dslx_schedule::Synthesiser;

const REGISTER: &str =
    "module piece(input clk, input d, output reg q); always @(posedge clk) q <= d; endmodule\n";

/// The programs to run, and the cells to map to.
#[derive(Clone, Debug)]
pub struct Tools {
    yosys: PathBuf,
    sta: PathBuf,
    libraries: Vec<PathBuf>,
    /// Empty for inputs that are driven perfectly.
    driver_cell: String,
    /// Empty for outputs with no load.
    load_cell: String,
}

/// What a piece of logic comes to as cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Of its slowest path, with no wires.
    pub delay_ps: f64,
    /// In the library's unit.
    pub area: f64,
}

impl Tools {
    /// Finds the libraries. A missing program is only reported when it is needed.
    pub fn new(names: SynthesisTools) -> Result<Tools, String> {
        let libraries: Vec<&str> = if Path::new(names.libraries).exists() {
            vec![names.libraries]
        } else {
            names.libraries.split([',', ' ']).filter(|path| !path.is_empty()).collect()
        };
        let find = |path: &&str| {
            fs::canonicalize(path).map_err(|error| format!("cannot read {path}: {error}"))
        };
        Ok(Tools {
            yosys: program::locate(names.yosys, "yosys"),
            sta: program::locate(names.sta, "sta"),
            libraries: libraries.iter().map(find).collect::<Result<_, _>>()?,
            driver_cell: names.driver_cell.to_owned(),
            load_cell: names.load_cell.to_owned(),
        })
    }

    /// Nothing can be measured without one.
    pub fn has_libraries(&self) -> bool {
        !self.libraries.is_empty()
    }

    /// Measures on every core, and stops at the first error.
    pub fn measure_all(&self, functions: &[Function]) -> Result<Vec<Cost>, String> {
        let queue = Mutex::new(functions.iter().enumerate());
        let next = || queue.lock().expect("taking from the queue cannot panic").next();
        let work = || {
            let mut done = Vec::new();
            while let Some((index, function)) = next() {
                let cost = self.measure(function);
                if cost.is_err() {
                    while next().is_some() {}
                }
                done.push((index, cost));
            }
            done
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let mut costs: Vec<_> = thread::scope(|scope| {
            let start =
                |_| thread::Builder::new().stack_size(1 << 26).spawn_scoped(scope, work).ok();
            let others = Vec::from_iter((1..cores.min(functions.len())).filter_map(start));
            let own = work();
            let theirs =
                others.into_iter().flat_map(|other| other.join().expect("a worker finishes"));
            theirs.chain(own).collect()
        });
        costs.sort_by_key(|&(index, _)| index);
        costs.into_iter().map(|(_, cost)| cost).collect()
    }

    fn measure(&self, function: &Function) -> Result<Cost, String> {
        if function.result_type().flat_width() == 0 {
            return Ok(Cost::default());
        }
        let folder = self.folder_with(&verilog(function)?)?;
        let area = yosys::synthesise(&self.yosys, folder.path(), self.libraries.len(), None)?;
        let delay_ps =
            opensta::delay_ps(&self.sta, folder.path(), &self.driver_cell, &self.load_cell)?;
        Ok(Cost { delay_ps, area })
    }

    /// The area of one bit of a register, or `None` if no library has a flip-flop.
    pub fn register_area(&self) -> Result<Option<f64>, String> {
        let has_flop = |path: &PathBuf| {
            fs::read(path).is_ok_and(|text| text.windows(10).any(|word| word == b"clocked_on"))
        };
        let Some(library) = self.libraries.iter().position(has_flop) else { return Ok(None) };
        let folder = self.folder_with(REGISTER)?;
        yosys::synthesise(&self.yosys, folder.path(), self.libraries.len(), Some(library)).map(Some)
    }

    fn folder_with(&self, verilog: &str) -> Result<tempfile::TempDir, String> {
        let fill = || {
            let folder = tempfile::tempdir()?;
            fs::write(folder.path().join("piece.v"), verilog)?;
            fs::write(folder.path().join("timing.tcl"), opensta::SCRIPT)?;
            for (index, library) in self.libraries.iter().enumerate() {
                std::os::unix::fs::symlink(
                    library,
                    folder.path().join(format!("cells{index}.lib")),
                )?;
            }
            Ok(folder)
        };
        fill().map_err(|error: std::io::Error| {
            format!("cannot write the files for synthesis: {error}")
        })
    }
}

/// What the flow needs in order to allow `--use_fdo`.
pub fn find_tools(names: SynthesisTools) -> Result<Arc<dyn Synthesiser>, String> {
    Ok(Arc::new(Tools::new(names)?))
}

impl Synthesiser for Tools {
    fn delays_ps(&self, functions: &[Function]) -> Result<Vec<u64>, String> {
        Ok(self.measure_all(functions)?.iter().map(|cost| cost.delay_ps.round() as u64).collect())
    }
}

/// The operations as they stand, in a module named `piece`.
fn verilog(function: &Function) -> Result<String, String> {
    let mut package = Package::new("piece");
    package.top = Some(Top::Function(package.functions.push(function.clone())));
    let mut options = dslx_codegen::Options {
        opt_level: 0,
        module_name: Some("piece".to_owned()),
        invariant_assertions: false,
        ..Default::default()
    };
    options.verilog.dialect = dslx_codegen::verilog::Dialect::Verilog2005;
    let output = dslx_codegen::generate(package, &options).map_err(|error| error.to_string())?;
    Ok(output.verilog.text)
}
