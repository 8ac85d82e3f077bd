//! `dslx benchmark`: what a design comes to after optimisation, scheduling and code generation.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;

use dslx_codegen::Output;
use dslx_flow::Generated;
use dslx_flow::flags::HardwareFlags;
use dslx_frame::{Command, Error, FILES, Result, Run, warn, write_stdout};
use dslx_ir::{Package, Top};
use dslx_ir_commands::load_design;
use dslx_schedule::{Options, Schedule, timing_of};
use dslx_timing::{Arrivals, DelayModel, PathStep, describe_path};

use crate::flags::{self, Everything, OutputFlags, TableFlags};

pub const COMMAND: Command = Command::new::<Flags>(
    "benchmark",
    "Optimise IR, and report its size, critical path and pipeline",
    "dslx benchmark adder.ir --delay_model=sky130 --pipeline_stages=3",
)
.tool("benchmark_main")
.ignoring(&[
    "codegen_version=",
    "convert_array_index_to_select=",
    "force_resource_sharing",
    "optimize_for_best_case_throughput",
    "preserve_ports",
    "split_next_value_selects=",
    "use_context_narrowing_analysis",
])
.refusing(&[
    ("compare_delay_to_synthesis", "--use_fdo measures each stage with Yosys and OpenSTA"),
    ("synthesis_server", "--use_fdo runs Yosys and OpenSTA itself"),
    ("ir_dump_path", "use it with `dslx opt`"),
    ("show_known_bits", "`dslx opt` narrows each node to the bits that are not known"),
]);

#[derive(clap::Args)]
struct Flags {
    /// The IR file, or `-` for standard input
    input: PathBuf,
    /// The function, proc or block [default: the package's top]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// The model that estimates the area, named as for --delay_model [default: the delay model]
    #[arg(long, value_name = "MODEL")]
    area_model: Option<String>,
    /// Let arms that never run together use one multiplier, divider, shifter or adder
    #[arg(long, default_value_t = true)]
    enable_resource_sharing: bool,
    /// Only `false`. To time a design, run `dslx eval --random_inputs=N`
    #[arg(long)]
    run_evaluators: bool,
    #[command(flatten)]
    hardware: TableFlags<Everything>,
    #[command(flatten)]
    outputs: OutputFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        if self.run_evaluators {
            return Err(Error::usage(
                "--run_evaluators is not supported: time `dslx eval --random_inputs=N`",
            ));
        }
        let given = self.hardware.resolve()?;
        let mut options = flags::options(&given)?;
        let area_model =
            self.area_model()?.unwrap_or_else(|| options.scheduling.delay_model.clone());
        let mut design = load_design(&self.input)?;
        let top = design.select_top(self.top.as_deref().or(given.codegen.top.as_deref()))?;
        let mut report = format!("Top: {}\n", design.package.name_of(top));
        let _ = writeln!(report, "Nodes as read: {}", node_count(&design.package));
        if self.enable_resource_sharing {
            design.optimise_for(&options)?;
        } else {
            let mut optimiser = options.optimiser();
            optimiser.passes.retain(|pass| pass.name != "share");
            design.optimise(&optimiser)?;
        }
        let _ = writeln!(report, "Nodes after optimisation: {}", node_count(&design.package));
        describe_operations(&design.package, &mut report);

        let _ = writeln!(report, "\nDelay model: {}", options.scheduling.delay_model.name());
        if options.is_pipeline && !options.has_stages_or_clock() {
            if options.codegen.opt_level == 3 {
                design.shape_datapath(&options)?;
            }
            let top = design.select_top(None)?;
            for member in designs(&design.package, top) {
                describe_logic(&design.package, member, &options.scheduling, &mut report);
            }
            return write_stdout(report);
        }

        if matches!(top, Top::Proc(_)) && options.has_stages_or_clock() {
            options.ensure_reset();
        }
        let generated = design.generate(options)?;
        let (output, options) = (&generated.output, &generated.options.scheduling);
        for member in designs(&output.package, output.source) {
            describe_logic(&output.package, member, options, &mut report);
            if let Some((_, schedule)) = output.schedules.iter().find(|(own, _)| *own == member) {
                describe_pipeline(&output.package, member, schedule, &mut report);
            }
        }
        describe_module(&generated, &area_model, &mut report);
        self.outputs.write_files(generated, &given)?;
        write_stdout(report)
    }
}

impl Flags {
    fn area_model(&self) -> Result<Option<DelayModel>> {
        let Some(name) = self.area_model.as_ref().filter(|name| !name.is_empty()) else {
            return Ok(None);
        };
        let mut flags = HardwareFlags::default();
        flags.scheduling.delay_model = Some(name.clone());
        let model = match flags.options(FILES, None) {
            Ok(options) => options.scheduling.delay_model,
            Err(error) => {
                return Err(Error::usage(
                    error.to_string().replace("--delay_model", "--area_model"),
                ));
            }
        };
        if model.areas().is_none() {
            warn(format!(
                "the model `{name}` has no areas; `dslx characterise` makes one that has"
            ));
        }
        Ok(Some(model))
    }
}

/// The top, or every proc if the top is one.
fn designs(package: &Package, top: Top) -> Vec<Top> {
    match top {
        Top::Proc(_) => package.procs.keys().map(Top::Proc).collect(),
        _ => vec![top],
    }
}

fn node_count(package: &Package) -> usize {
    package.members().map(|member| package.graph_of(member).len()).sum()
}

fn describe_operations(package: &Package, report: &mut String) {
    let mut operations = BTreeMap::<&str, (u64, u64)>::new();
    for (_, node) in package.members().flat_map(|member| package.graph_of(member).iter()) {
        let (count, bits) = operations.entry(node.op.mnemonic()).or_default();
        *count += 1;
        *bits += u64::from(node.width());
    }
    for (name, (count, bits)) in operations {
        let _ = writeln!(report, "  {name:<20} {count:>7} node(s) {bits:>9} bit(s)");
    }
}

/// The whole function or proc, as if it had no registers.
fn describe_logic(package: &Package, member: Top, options: &Options, report: &mut String) {
    let graph = package.graph_of(member);
    let timing = timing_of(package, member, options);
    let path = Arrivals::new(graph, &timing, |_| 0).critical_paths(1, |_| 0).remove(0);
    let total: u64 = graph.ids().map(|node| timing.delay_ps(node)).sum();
    let _ = writeln!(report, "\n# {}", package.name_of(member));
    let _ = writeln!(report, "Total delay: {total}ps");
    let delay = path.last().map_or(0, |step| step.arrival_ps);
    let _ = writeln!(report, "Critical path delay: {delay}ps");
    let _ = writeln!(report, "Critical path entry count: {}", path.len());
    write_path(package, member, &path, report);
}

fn describe_pipeline(package: &Package, member: Top, schedule: &Schedule, report: &mut String) {
    let _ = writeln!(report, "Pipeline stages: {}", schedule.stage_count());
    let _ = writeln!(report, "Clock period: {}ps", schedule.clock_period_ps);
    if matches!(member, Top::Proc(_)) {
        let _ = writeln!(report, "Worst-case throughput: {}", schedule.worst_case_throughput);
    }
    for (number, stage) in schedule.stages.iter().enumerate() {
        let _ = writeln!(
            report,
            "Stage {number}: {}ps, then {} register bit(s)",
            stage.delay_ps, stage.register_bits
        );
    }
    let _ = writeln!(report, "Critical path of stage {}, the slowest:", schedule.slowest_stage());
    write_path(package, member, schedule.critical_path(), report);
}

fn write_path(package: &Package, member: Top, path: &[PathStep], report: &mut String) {
    for line in describe_path(package, package.graph_of(member), path) {
        let _ = writeln!(report, "{line}");
    }
}

fn describe_module(generated: &Generated, area_model: &DelayModel, report: &mut String) {
    let Output { package, top, verilog, .. } = &generated.output;
    let _ = writeln!(report, "\n# module {}", package.blocks[*top].name);
    let _ = writeln!(report, "Flop count: {}", generated.register_bits());
    if area_model.areas().is_some() {
        let _ = writeln!(report, "Estimated area: {:.0}", generated.estimated_area(area_model));
    }
    let _ = writeln!(report, "Lines of Verilog: {}", verilog.text.lines().count());
}
