//! `dslx explore`: one design at several stage counts or clocks.

mod series;

use std::io::{self, Write};
use std::path::PathBuf;

use dslx_codegen::verilog::Dialect;
use dslx_flow::diag::Style;
use dslx_flow::flags::{Flag, HardwareFlags};
use dslx_flow::{Exploration, Figures, HardwareOptions, Request};
use dslx_frame::{
    Command, Error, Result, Run, check_outputs, message_style, report, warn, write_file,
    write_stdout,
};
use dslx_ir::FlopKind;
use dslx_source_commands::{ConversionFlags, LoadFlags};
use dslx_synthesis::{Tools, in_parallel};

use self::series::{MOST_BUILDS, Series};
use crate::flags::{self, Selection, SynthesisFlags, TableFlags};

pub const COMMAND: Command = Command::new::<Flags>(
    "explore",
    "Compare a design's period and area over a range of stage counts or clocks",
    "dslx explore fir.x --pipeline_stages=1..6 -o fir.html\n\
     dslx explore fir.x --target=ecp5 --clock_period_ps=4000..10000 --synthesise",
)
.ignoring(flags::FLAGS_WITHOUT_EFFECT)
.refusing(flags::REFUSED_FLAGS);

const USUAL_STAGES: std::ops::RangeInclusive<u64> = 1..=8;

#[derive(clap::Args)]
struct Flags {
    /// The DSLX file, or `-` for standard input
    input: PathBuf,
    /// The function or proc [default: `main`, or else the last in the file]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// The stage counts to build, such as `2,4,8`, `1..6` or `2..12:2` [default: 1..8, if no clock is given]
    #[arg(long, value_name = "LIST", value_parser = series::stages)]
    pipeline_stages: Option<Series>,
    /// The clocks to build for, such as `800,1000` or `500..2000:250`. A range with no step has eight
    #[arg(long, value_name = "LIST", value_parser = series::periods)]
    clock_period_ps: Option<Series>,
    /// Measure each build by synthesis: on the cells of --liberty, or in the FPGA of --target
    #[arg(long)]
    synthesise: bool,
    /// Write an HTML page with a plot of the builds, and the pipeline report of the best
    #[arg(long, short, value_name = "FILE")]
    output_pipeline_report_path: Option<PathBuf>,
    #[command(flatten)]
    synthesis: SynthesisFlags,
    #[command(flatten)]
    hardware: TableFlags<AllButTheRequest>,
    #[command(flatten)]
    conversion: ConversionFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

struct AllButTheRequest;

impl Selection for AllButTheRequest {
    fn defaults() -> HardwareFlags {
        HardwareFlags::standalone()
    }

    fn has(flag: &Flag) -> bool {
        !matches!(flag.name, "pipeline_stages" | "clock_period_ps")
    }
}

impl Run for Flags {
    fn run(self) -> Result {
        let requests = self.requests()?;
        let mut given = self.hardware.resolve()?;
        // The other flags are checked against a request, as they are in `dslx build`.
        given.scheduling.pipeline_stages = requests[0].stages.map(i64::from);
        given.scheduling.clock_period_ps =
            requests[0].clock_period_ps.map(|period| period.min(i64::MAX as u64) as i64);
        let mut options = flags::options(&given)?;
        let tools = self.tools(&mut options)?;
        let conversion = self.conversion.options(&self.loading)?;
        let checked = self.loading.load(&self.input)?;
        // Measuring takes minutes, so this does not wait for the write.
        check_outputs(&self.output_pipeline_report_path)?;
        let mut exploration =
            checked.explore(self.top.as_deref(), &conversion, &options, &requests)?;
        if let Some(tools) = &tools {
            measure(&mut exploration, tools)?;
        }
        report(&exploration.best()?.generated.warnings);
        // The table comes first, so that a path that cannot be written does not lose what took long to measure.
        write_stdout(exploration.to_text()?)?;
        self.output_pipeline_report_path
            .map_or(Ok(()), |path| write_file(path, exploration.to_html()?))
    }
}

impl Flags {
    /// Every stage count with every clock. There is at least one.
    fn requests(&self) -> Result<Vec<Request>> {
        let each = |series: &Option<Series>| match series {
            Some(Series(values)) => values.iter().copied().map(Some).collect(),
            None => vec![None],
        };
        let stages = match (&self.pipeline_stages, &self.clock_period_ps) {
            (None, None) => USUAL_STAGES.map(Some).collect(),
            (stages, _) => each(stages),
        };
        let clocks = each(&self.clock_period_ps);
        if stages.len() * clocks.len() > MOST_BUILDS {
            return Err(Error::usage(format!(
                "that is more than {MOST_BUILDS} builds; give a step, as in `1..200:10`"
            )));
        }
        let with_clocks = |count: Option<u64>| {
            let stages = count.map(|count| u32::try_from(count).unwrap_or(u32::MAX));
            clocks.iter().map(move |&clock_period_ps| Request { stages, clock_period_ps })
        };
        Ok(stages.into_iter().flat_map(with_clocks).collect())
    }

    /// With `--synthesise`, the tools. The options are then changed to give Verilog that any Yosys reads.
    fn tools(&self, options: &mut HardwareOptions) -> Result<Option<Tools>> {
        if !self.synthesise {
            return match self.synthesis.liberty {
                Some(_) => Err(Error::usage("--liberty has no effect without --synthesise")),
                None => Ok(None),
            };
        }
        if [options.codegen.input_flops, options.codegen.output_flops].contains(&FlopKind::None) {
            return Err(Error::usage(
                "--synthesise times the paths between registers, so it needs --flop_inputs and --flop_outputs",
            ));
        }
        options.codegen.verilog.dialect = Dialect::Verilog2005;
        options.emit_sv_types = false;
        self.synthesis.tools(&options.codegen.target).map(Some)
    }
}

/// A line for each run, since one takes up to minutes and a log should show them too.
fn show_progress(done: usize, total: usize) {
    if message_style() != Style::Json {
        let _ = writeln!(io::stderr(), "synthesised {done} of {total} distinct builds");
    }
}

/// A build that cannot be measured, as when it is too large for the FPGA, becomes an error of its own row.
fn measure(exploration: &mut Exploration, tools: &Tools) -> Result {
    let module = |build: &dslx_flow::Build| {
        let output = &build.generated.output;
        (output.verilog.text.clone(), output.package.blocks[output.top].name.clone())
    };
    // Neighbouring clocks often give the same Verilog.
    let mut modules =
        Vec::from_iter(exploration.trials.iter().flat_map(|(_, built)| built).map(module));
    modules.sort();
    modules.dedup();
    let results = in_parallel(&modules, &show_progress, |(verilog, top)| {
        Ok(tools.measure_module(verilog, top))
    });
    let results = results.map_err(Error::Input)?;
    results.iter().flatten().find_map(|figures| tools.caveat(figures)).into_iter().for_each(warn);
    if let Some(Err(problem)) =
        results.first().filter(|_| results.iter().all(|result| result.is_err()))
    {
        return Err(Error::input(problem));
    }
    for (_, built) in &mut exploration.trials {
        let Ok(build) = built else { continue };
        let at = modules.binary_search(&module(build)).expect("every build is listed");
        match &results[at] {
            Ok(figures) => {
                build.measured = Some(Figures {
                    period_ps: figures.period_ps,
                    area: figures.area,
                    registers: figures.flops,
                    resources: figures.resources.map(|used| [used.luts, used.dsps, used.rams]),
                });
            }
            Err(problem) => *built = Err(dslx_flow::Error::Input(problem.clone())),
        }
    }
    Ok(())
}
