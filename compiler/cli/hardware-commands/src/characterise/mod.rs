//! `dslx characterise`: a delay and area model of a cell library or an FPGA family.

mod files;
mod measure;
mod samples;

use std::path::{Path, PathBuf};

use dslx_frame::{Command, Error, Result, Run, check_outputs, write_file};
use dslx_timing::{Family, Target, fit_model};

use self::measure::Measured;
use crate::flags::{SynthesisFlags, parse_target};

pub const COMMAND: Command = Command::new::<Flags>(
    "characterise",
    "Measure a Liberty library or an FPGA family, and write a model for --delay_model",
    "dslx characterise --liberty=osu018.lib -o osu018.delays\n\
     dslx characterise --target=ecp5 -o ecp5.delays\n\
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

/// No open tool times an xc7, so it gets the figures of an ecp5. The share is a guess from their processes,
/// 28 nm against 40 nm.
const XC7_SHARE_OF_ECP5: f64 = 0.7;

#[derive(clap::Args)]
struct Flags {
    /// The FPGA family: `ecp5`, `ice40`, or `xc7`, which is scaled from `ecp5` [default: the cells of --liberty]
    #[arg(long, value_name = "NAME", value_parser = parse_target)]
    target: Option<Target>,
    /// Where the model goes
    #[arg(long, short, visible_alias = "out_path", value_name = "FILE", default_value = "-")]
    output_path: PathBuf,
    /// The model's name in reports [default: the input file's, or the target's]
    #[arg(long)]
    name: Option<String>,
    /// Measure the sizes in this OpSamplesList text proto, for the operations that it has
    #[arg(long, visible_alias = "samples_path", value_name = "FILE")]
    samples_file: Option<PathBuf>,
    /// Measure only the three smallest sizes of each operation
    #[arg(long)]
    quick_run: bool,
    /// Measure nothing, and fit the `data_points` of this XLS delay model
    #[arg(long, value_name = "FILE", conflicts_with_all = ["synthesis", "target", "samples_file", "quick_run"])]
    data_points: Option<PathBuf>,
    #[command(flatten)]
    synthesis: SynthesisFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let target = self.target.unwrap_or_default();
        let mut heading = "# Written by `dslx characterise`.\n".to_owned();
        let measured = match &self.data_points {
            Some(path) => Measured {
                operations: files::read_data_points(path)?,
                register_area: None,
                paths: None,
            },
            None if target.name == "xc7" => {
                heading += &format!(
                    "# Its timing is unmeasured: these are {XC7_SHARE_OF_ECP5} times the delays of ecp5.\n"
                );
                self.measure(&Target::named("ecp5").expect("it is a target"), XC7_SHARE_OF_ECP5)?
            }
            None => self.measure(&target, 1.0)?,
        };
        let library =
            self.synthesis.liberty.as_deref().map(|name| Path::new(name.trim_end_matches(".gz")));
        let input = self.data_points.as_deref().or(library).unwrap_or(Path::new(target.name));
        let stem = input.file_stem().unwrap_or_default().to_string_lossy();
        let name = one_word(self.name.as_deref().unwrap_or(&stem));
        let model = fit_model(&name, &measured.operations, measured.register_area, measured.paths);
        let model = model.map_err(|family: Family| {
            Error::input(format!("{} gives no figure for `{}`", input.display(), family.name()))
        })?;
        write_file(&self.output_path, heading + &model)
    }
}

impl Flags {
    fn measure(&self, target: &Target, delay_scale: f64) -> Result<Measured> {
        let tools = self.synthesis.tools(target)?;
        let listed = self.samples_file.as_deref().map(files::read_samples).transpose()?;
        // Measuring takes minutes, so this does not wait for the write.
        check_outputs([&self.output_path])?;
        let limit = if self.quick_run { 3 } else { usize::MAX };
        let sizes = samples::sizes(&listed.unwrap_or_default(), limit, target);
        measure::measure(&tools, target, &sizes, delay_scale).map_err(Error::Input)
    }
}

fn one_word(name: &str) -> String {
    let word = name.replace(|each: char| each.is_whitespace() || each == '#', "_");
    if word.is_empty() { "unnamed".to_owned() } else { word }
}
