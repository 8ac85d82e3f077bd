//! Measures logic as the cells of a Liberty library, with Yosys and OpenSTA.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::{fs, thread};

use dslx_ir::{Function, Package, Top};
use dslx_schedule::Synthesiser;

/// Each word of an ABC command is separated by a comma here.
const ABC_SCRIPT: &str = "+strash;dc2;map;topo;buffer,-p";
const REGISTER: &str =
    "module piece(input clk, input d, output reg q); always @(posedge clk) q <= d; endmodule\n";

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

/// What the flags say, with an empty string for each that is not given.
pub struct ToolNames<'a> {
    pub yosys: &'a str,
    pub sta: &'a str,
    /// One path, or several with commas or spaces between them.
    pub libraries: &'a str,
    pub driver_cell: &'a str,
    pub load_cell: &'a str,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub delay_ps: f64,
    /// In the library's unit.
    pub area: f64,
}

impl Tools {
    pub fn new(names: ToolNames) -> Result<Tools, String> {
        let libraries: Vec<&str> = if Path::new(names.libraries).exists() {
            vec![names.libraries]
        } else {
            names.libraries.split([',', ' ']).filter(|path| !path.is_empty()).collect()
        };
        let find = |path: &&str| {
            fs::canonicalize(path).map_err(|error| format!("cannot read {path}: {error}"))
        };
        // The tools run in a folder of their own.
        let program = |path: &str, default: &str| match path {
            "" => PathBuf::from(default),
            _ if path.contains('/') || Path::new(path).is_file() => {
                std::path::absolute(path).unwrap_or_else(|_| path.into())
            }
            _ => path.into(),
        };
        Ok(Tools {
            yosys: program(names.yosys, "yosys"),
            sta: program(names.sta, "sta"),
            libraries: libraries.iter().map(find).collect::<Result<_, _>>()?,
            driver_cell: names.driver_cell.to_owned(),
            load_cell: names.load_cell.to_owned(),
        })
    }

    pub fn has_libraries(&self) -> bool {
        !self.libraries.is_empty()
    }

    /// Each function gets processes of its own, so the number of cores changes no figure.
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
        let area = self.synthesise(folder.path(), "")?;
        let mut sta = Command::new(&self.sta);
        sta.args(["-no_splash", "-no_init", "-exit", "timing.tcl"]);
        sta.env("DRIVER_CELL", &self.driver_cell).env("LOAD_CELL", &self.load_cell);
        let log = run(sta, "opensta", folder.path())?;
        let slack = figure_after(&log, "slack: ").ok_or_else(|| complaint(&self.sta, &log))?;
        // With no path from an input to an output, the slack is huge.
        Ok(Cost { delay_ps: (-slack).max(0.0), area })
    }

    /// `None` if no library has a flip-flop.
    pub fn register_area(&self) -> Result<Option<f64>, String> {
        let has_flop = |path: &PathBuf| {
            fs::read(path).is_ok_and(|text| text.windows(10).any(|word| word == b"clocked_on"))
        };
        let Some(library) = self.libraries.iter().position(has_flop) else { return Ok(None) };
        let map_flops = format!("dfflibmap -liberty cells{library}.lib;");
        self.synthesise(self.folder_with(REGISTER)?.path(), &map_flops).map(Some)
    }

    /// Links stand for the libraries, so that no path of the user's is ever part of a script.
    fn folder_with(&self, verilog: &str) -> Result<tempfile::TempDir, String> {
        let fill = || {
            let folder = tempfile::tempdir()?;
            fs::write(folder.path().join("piece.v"), verilog)?;
            fs::write(folder.path().join("timing.tcl"), include_str!("timing.tcl"))?;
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

    /// Writes `netlist.v`, and returns its area.
    fn synthesise(&self, folder: &Path, map_flops: &str) -> Result<f64, String> {
        let libraries: String =
            (0..self.libraries.len()).map(|index| format!(" -liberty cells{index}.lib")).collect();
        let script = format!(
            "read_verilog piece.v; synth -flatten -noabc -top piece; {map_flops} abc{libraries} -script {ABC_SCRIPT}; \
             splitnets -ports -format _; setundef -zero; opt_clean -purge; tee -o area.txt stat{libraries}; \
             write_verilog -noattr -noexpr -nohex netlist.v"
        );
        let mut yosys = Command::new(&self.yosys);
        yosys.args(["-q", "-p", &script]);
        run(yosys, "yosys", folder)?;
        let report = fs::read_to_string(folder.join("area.txt"))
            .map_err(|_| format!("{} wrote no report; is it Yosys?", self.yosys.display()))?;
        Ok(figure_after(&report, "piece': ").unwrap_or(0.0))
    }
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

/// All that the program printed.
fn run(mut command: Command, debian_package: &str, folder: &Path) -> Result<String, String> {
    let program = PathBuf::from(command.get_program());
    let output = command.current_dir(folder).stdin(Stdio::null()).output().map_err(|error| {
        let name = program.display();
        match error.kind() {
            ErrorKind::NotFound => {
                format!("cannot find `{name}`; install the package `{debian_package}`, or give the program's path")
            }
            _ => format!("cannot run `{name}`: {error}"),
        }
    })?;
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(log) } else { Err(complaint(&program, &log)) }
}

fn complaint(program: &Path, log: &str) -> String {
    let error = log.lines().find(|line| line.to_ascii_lowercase().contains("error"));
    let cause = error.or(log.lines().last()).unwrap_or("it printed nothing");
    format!("`{}` failed: {}", program.display(), cause.trim())
}

fn figure_after(text: &str, label: &str) -> Option<f64> {
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}
