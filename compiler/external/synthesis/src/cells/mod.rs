//! Standard cells: a timing-driven recipe for Yosys and ABC, and then OpenSTA. No wire is modelled.

mod library;

use std::fs;
use std::io::Read;
use std::path::Path;

use dslx_flow::flags::SynthesisTools;
use dslx_ir::Function;

use self::library::Cell;
use crate::piece::{self, TWO_REGISTERS};
use crate::program::{Folder, Program};
use crate::yosys::{self, COUNT_CELLS, CellCounts};
use crate::{Cost, Figures};

/// Parts of the names of cells that are not meant for logic: delays, power gating, probes and spares.
pub const UNUSED_CELLS: &[&str] = &["dly", "lpflow", "probe", "spare"];

/// ABC sizes the gate before an output for this many loads, since a wire and a second reader are usual.
const LOADS_PER_OUTPUT: f64 = 2.0;

/// Liberty libraries, and the programs that map to their cells.
#[derive(Debug)]
pub struct Cells {
    yosys: Program,
    sta: Program,
    /// Has the trimmed libraries, as `cells0.lib` and so on.
    libraries: Folder,
    /// The cells of each.
    cells: Vec<Vec<Cell>>,
    /// `None` for inputs that are driven perfectly.
    driver: Option<Cell>,
    /// `None` for outputs with no load.
    load: Option<Cell>,
}

/// The paths that are timed.
#[derive(Clone, Copy)]
enum Paths {
    BetweenPorts,
    BetweenRegisters,
}

impl Cells {
    /// Reads the libraries, without the cells whose names contain one of `unused`, in any case.
    pub fn new(names: SynthesisTools, unused: &[&str]) -> Result<Cells, String> {
        let paths: Vec<&str> = if Path::new(names.libraries).exists() {
            vec![names.libraries]
        } else {
            names.libraries.split([',', ' ']).filter(|path| !path.is_empty()).collect()
        };
        let is_unused = |cell: &str| {
            let has = |part: &&str| {
                !part.is_empty() && cell.to_lowercase().contains(&part.to_lowercase())
            };
            unused.iter().any(has) && cell != names.driver_cell && cell != names.load_cell
        };
        let (libraries, mut cells) = (Folder::with(&[])?, Vec::new());
        for path in paths {
            let text =
                read_library(path).map_err(|error| format!("cannot read {path}: {error}"))?;
            let (text, own) = library::trim(&text, is_unused);
            if own.is_empty() {
                return Err(format!("{path} has no cell that may be used; is it a Liberty file?"));
            }
            libraries.write(&library_name(cells.len()), text.as_bytes())?;
            cells.push(own);
        }
        if cells.is_empty() {
            return Err("no Liberty file is named".to_owned());
        }
        let find = |name: &str| match name {
            "" => Ok(None),
            _ => match cells.iter().flatten().find(|cell| cell.name == name) {
                Some(cell) => Ok(Some(cell.clone())),
                None => Err(format!("the libraries have no cell `{name}`")),
            },
        };
        let (driver, load) = (find(names.driver_cell)?, find(names.load_cell)?);
        let sta = Program::locate(names.sta, &["sta"], "opensta");
        Ok(Cells { yosys: yosys::locate(names.yosys), sta, libraries, cells, driver, load })
    }

    /// Takes the smallest buffer as the driver or load that was not named. It is about as strong as a flip-flop.
    pub fn with_default_surroundings(mut self) -> Cells {
        let buffers = self.cells.iter().flatten().filter(|cell| cell.is_buffer());
        let smallest = buffers.min_by(|one, other| one.area.total_cmp(&other.area)).cloned();
        self.driver = self.driver.or_else(|| smallest.clone());
        self.load = self.load.or(smallest);
        self
    }

    pub(crate) fn measure_logic(&self, function: &Function) -> Result<Cost, String> {
        if function.result_type().flat_width() == 0 {
            return Ok(Cost::default());
        }
        let (counts, delay_ps) =
            self.measure(&piece::verilog(function, "piece")?, "piece", Paths::BetweenPorts)?;
        Ok(Cost { delay_ps: delay_ps.unwrap_or(0.0), area: self.total(&counts, |cell| cell.area) })
    }

    pub(crate) fn measure_register(&self) -> Result<Option<Cost>, String> {
        if self.library_with_flops().is_none() {
            return Ok(None);
        }
        let figures = self.measure_module(TWO_REGISTERS, "registers")?;
        Ok(figures.map(|two| Cost { delay_ps: two.period_ps as f64, area: two.area / 2.0 }))
    }

    pub(crate) fn measure_module(
        &self,
        verilog: &str,
        top: &str,
    ) -> Result<Option<Figures>, String> {
        if self.library_with_flops().is_none() {
            return Err("the libraries have no flip-flop".to_owned());
        }
        let (counts, period_ps) = self.measure(verilog, top, Paths::BetweenRegisters)?;
        Ok(period_ps.map(|period_ps| Figures {
            period_ps: period_ps.round() as u64,
            area: self.total(&counts, |cell| cell.area),
            flops: self.total(&counts, |cell| f64::from(u8::from(cell.is_flop))) as u64,
            resources: None,
        }))
    }

    fn library_with_flops(&self) -> Option<usize> {
        self.cells.iter().position(|cells| cells.iter().any(|cell| cell.is_flop))
    }

    fn total(&self, counts: &CellCounts, figure: impl Fn(&Cell) -> f64) -> f64 {
        let find = |name: &str| self.cells.iter().flatten().find(|cell| cell.name == name);
        counts
            .iter()
            .filter_map(|(name, &count)| Some(figure(find(name)?) * count as f64))
            .fold(0.0, |a, b| a + b)
    }

    /// The cells of the netlist, and its slowest path if it has any.
    fn measure(
        &self,
        verilog: &str,
        top: &str,
        paths: Paths,
    ) -> Result<(CellCounts, Option<f64>), String> {
        let folder = Folder::with(&[
            ("design.v", verilog),
            ("carries.v", include_str!("carries.v")),
            ("speed.abc", include_str!("speed.abc")),
            ("timing.tcl", include_str!("timing.tcl")),
        ])?;
        (0..self.cells.len())
            .try_for_each(|index| folder.share(&self.libraries, &library_name(index)))?;
        let counts = self.map(&folder, top, paths)?;
        if let Some(unmapped) = counts.keys().find(|name| name.starts_with("$_")) {
            return Err(format!(
                "the libraries have no cell for the `{unmapped}` that `{top}` needs"
            ));
        }
        Ok((counts, self.time(&folder, top, paths)?))
    }

    /// Turns the folder's `design.v` into `netlist.v`.
    fn map(&self, folder: &Folder, top: &str, paths: Paths) -> Result<CellCounts, String> {
        let liberty = |index| format!(" -liberty {}", library_name(index));
        let mut abc = format!(
            "abc{} -script speed.abc",
            String::from_iter((0..self.cells.len()).map(liberty))
        );
        if let Some(driver) = &self.driver {
            let load = self
                .load
                .as_ref()
                .and_then(|cell| cell.inputs.first())
                .map_or(0.0, |(_, load)| *load);
            let text =
                format!("set_driving_cell {}\nset_load {}\n", driver.name, LOADS_PER_OUTPUT * load);
            folder.write("surroundings.txt", text.as_bytes())?;
            abc += " -constr surroundings.txt";
        }
        let synthesise = format!("synth -flatten -top {top} -run :fine");
        let mut steps = vec![&*synthesise, "opt -fast -full", "memory_map", "opt -full"];
        steps.extend(["techmap -map carries.v -map +/techmap.v", "opt -fast"]);
        let map_flops =
            self.library_with_flops().map(|index| format!("dfflibmap{}", liberty(index)));
        steps.extend(map_flops.as_deref().filter(|_| matches!(paths, Paths::BetweenRegisters)));
        steps.extend([
            &abc,
            "setundef -zero",
            "splitnets -ports -format __",
            "opt_clean -purge",
            COUNT_CELLS,
        ]);
        steps.push("write_verilog -noattr -noexpr -nohex -nodec -simple-lhs netlist.v");
        Ok(yosys::run(&self.yosys, folder, &steps)?.of(top))
    }

    fn time(&self, folder: &Folder, top: &str, paths: Paths) -> Result<Option<f64>, String> {
        let [driver, load] =
            [&self.driver, &self.load].map(|cell| cell.as_ref().map_or("", |cell| &*cell.name));
        let paths = match paths {
            Paths::BetweenPorts => "ports",
            Paths::BetweenRegisters => "registers",
        };
        let variables =
            [("TOP", top), ("PATHS", paths), ("DRIVER_CELL", driver), ("LOAD_CELL", load)];
        let log =
            self.sta.run(folder, &["-no_splash", "-no_init", "-exit", "timing.tcl"], &variables)?;
        let slack = log
            .split_once("slack: ")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        let slack: f64 = slack.ok_or_else(|| self.sta.complaint(&log))?;
        // The time allowed is zero. With no path at all, the slack is huge.
        Ok((slack < 0.0).then_some(-slack))
    }
}

fn library_name(index: usize) -> String {
    format!("cells{index}.lib")
}

/// The text of a file that may be compressed with gzip.
fn read_library(path: &str) -> std::io::Result<String> {
    let mut bytes = fs::read(path)?;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let compressed = std::mem::take(&mut bytes);
        flate2::read::MultiGzDecoder::new(&compressed[..]).read_to_end(&mut bytes)?;
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
