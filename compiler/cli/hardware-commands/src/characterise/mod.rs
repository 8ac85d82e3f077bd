//! `dslx characterise`: a delay and area model of a cell library.

mod files;
mod samples;

use std::path::{Path, PathBuf};

use dslx_flow::flags::SynthesisTools;
use dslx_frame::{Command, Error, Result, Run, check_outputs, warn, write_file};
use dslx_synthesis::Tools;
use dslx_timing::{Family, Measurement, fit_model};

use crate::flags::note_libraries;

pub const COMMAND: Command = Command::new::<Flags>(
    "characterise",
    "Measure a Liberty library, and write a model for --delay_model",
    "dslx characterise --liberty=osu018.lib --driver_cell=BUFX2 --load_cell=DFFPOSX1 -o osu018.delays\n\
     dslx characterise --data_points=sky130.textproto -o sky130.delays",
)
.tool("run_op_characterization")
.ignoring(&["bazel_bin_path=", "client=", "debug", "max_threads=", "rpc_port=", "server="])
.refusing(&[
    ("checkpoint_path", "a run takes minutes, and cannot be resumed"),
    ("op_include_list", "a model needs every operation; --samples_file chooses their sizes"),
    ("openroad_path", "give --yosys_path and --sta_path, or put the tools on the PATH"),
    ("sta_libs", "the files of --synth_libs serve for timing too"),
]);

#[derive(clap::Args)]
struct Flags {
    /// The Liberty files of the cells
    #[arg(
        long,
        visible_alias = "synth_libs",
        value_name = "FILE,...",
        required_unless_present = "data_points"
    )]
    liberty: Option<String>,
    /// Where the model goes
    #[arg(long, short, visible_alias = "out_path", value_name = "FILE", default_value = "-")]
    output_path: PathBuf,
    /// The model's name in reports [default: the input file's]
    #[arg(long)]
    name: Option<String>,
    /// Measure the sizes in this OpSamplesList text proto, for the operations that it has
    #[arg(long, visible_alias = "samples_path", value_name = "FILE")]
    samples_file: Option<PathBuf>,
    /// Measure only the three smallest sizes of each operation
    #[arg(long)]
    quick_run: bool,
    /// The cell that drives each input [default: a perfect driver]
    #[arg(long, visible_alias = "default_driver_cell", value_name = "CELL")]
    driver_cell: Option<String>,
    /// The cell that each output drives [default: none]
    #[arg(long, visible_alias = "default_load", value_name = "CELL")]
    load_cell: Option<String>,
    /// Yosys [default: `yosys` on the PATH]
    #[arg(long, value_name = "FILE")]
    yosys_path: Option<String>,
    /// OpenSTA [default: `sta` on the PATH]
    #[arg(long, value_name = "FILE")]
    sta_path: Option<String>,
    /// Measure nothing, and fit the `data_points` of this XLS delay model
    #[arg(
        long,
        value_name = "FILE",
        conflicts_with_all = ["liberty", "samples_file", "quick_run", "driver_cell", "load_cell", "yosys_path", "sta_path"]
    )]
    data_points: Option<PathBuf>,
}

impl Run for Flags {
    fn run(self) -> Result {
        note_libraries(self.liberty.as_deref().unwrap_or(""));
        // Measuring takes minutes, so this does not wait for the write.
        check_outputs([&self.output_path])?;
        let (input, (measurements, register_area)) = match &self.data_points {
            Some(path) => (path.as_path(), (files::read_data_points(path)?, None)),
            None => (Path::new(self.liberty.as_deref().unwrap_or("")), self.measure()?),
        };
        let stem = input.file_stem().unwrap_or_default().to_string_lossy();
        let name = one_word(self.name.as_deref().unwrap_or(&stem));
        let model = fit_model(&name, &measurements, register_area).map_err(|family: Family| {
            Error::input(format!("{} gives no figure for `{}`", input.display(), family.name()))
        })?;
        write_file(&self.output_path, format!("# Written by `dslx characterise`.\n{model}"))
    }
}

impl Flags {
    /// Every sample, and the area of a register's bit.
    fn measure(&self) -> Result<(Vec<Measurement>, Option<f64>)> {
        let tools = Tools::new(SynthesisTools {
            yosys: self.yosys_path.as_deref().unwrap_or(""),
            sta: self.sta_path.as_deref().unwrap_or(""),
            libraries: self.liberty.as_deref().unwrap_or(""),
            driver_cell: self.driver_cell.as_deref().unwrap_or(""),
            load_cell: self.load_cell.as_deref().unwrap_or(""),
        })
        .map_err(Error::input)?;
        if !tools.has_libraries() {
            return Err(Error::usage("--liberty names no file"));
        }
        let listed = self.samples_file.as_deref().map(files::read_samples).transpose()?;
        let sizes = samples::sizes(
            &listed.unwrap_or_default(),
            if self.quick_run { 3 } else { usize::MAX },
        );
        let functions = Vec::from_iter(sizes.iter().copied().map(samples::function));
        let costs = tools.measure_all(&functions).map_err(Error::input)?;
        let measurements = sizes.into_iter().zip(costs).map(|(size, cost)| Measurement {
            size,
            delay_ps: cost.delay_ps,
            area: cost.area,
        });
        let measurements: Vec<Measurement> = measurements.collect();
        if measurements.iter().all(|measured| measured.area == 0.0) {
            warn("the cells state no areas, so the model has only delays");
            return Ok((measurements, None));
        }
        let register_area = tools.register_area().map_err(Error::input)?.unwrap_or_else(|| {
            warn("the cells include no flip-flop, so the model gives registers no area");
            0.0
        });
        Ok((measurements, Some(register_area)))
    }
}

fn one_word(name: &str) -> String {
    let word = name.replace(|each: char| each.is_whitespace() || each == '#', "_");
    if word.is_empty() { "unnamed".to_owned() } else { word }
}
