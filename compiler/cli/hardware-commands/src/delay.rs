//! `dslx delay`: the critical path, and the delay of every node.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use dslx_flow::flags::{Flag, HardwareFlags, scheduling_flags};
use dslx_frame::{
    Command, Context, Error, Result, Run, read_text, report, write_files, write_stdout,
};
use dslx_ir::{EntityRef, NodeId, NodeMap, Package, Top, node_names};
use dslx_ir_commands::load_design;
use dslx_protos::{
    CriticalPathProto, DelayInfoNodeProto, DelayInfoProto, Message, OpProto, PackageScheduleProto,
    PipelineScheduleProto, StageCriticalPathsProto, StageEntry, TextFormat,
};
use dslx_schedule::{MAX_STAGES, timing_of};
use dslx_timing::{Arrivals, PathStep, TimingGraph};

use crate::flags::{self, ScheduleOutputFlags, Selection, TableFlags};

const NO_SYNTHESIS: &str =
    "synthesise the Verilog from `dslx codegen` and compare its timing report";

pub const COMMAND: Command = Command::new::<Flags>(
    "delay",
    "Show the critical path of IR, with source positions",
    "dslx delay adder.opt.ir --delay_model=sky130\ndslx delay adder.opt.ir --schedule --pipeline_stages=3",
)
.tool("delay_info_main")
.refusing(&[("compare_to_synthesis", NO_SYNTHESIS), ("synthesis_server", NO_SYNTHESIS), ("abs_delay_diff_min_ps", NO_SYNTHESIS)]);

#[derive(clap::Args)]
struct Flags {
    /// The IR file, or `-` for standard input
    input: PathBuf,
    /// The function, proc or block [default: the package's top]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Schedule it, and show the path of each stage; implied by --pipeline_stages and --clock_period_ps
    #[arg(long)]
    schedule: bool,
    /// Take the stages from this output of --output_schedule_path
    #[arg(long, value_name = "FILE")]
    schedule_path: Option<PathBuf>,
    /// Show only this stage
    #[arg(long, value_name = "N")]
    stage: Option<u32>,
    /// Also write the result as a binary DelayInfoProto
    #[arg(long, value_name = "FILE")]
    proto_out: Option<PathBuf>,
    #[command(flatten)]
    scheduling: TableFlags<SchedulingOnly>,
    #[command(flatten)]
    outputs: ScheduleOutputFlags,
}

struct SchedulingOnly;

impl Selection for SchedulingOnly {
    fn defaults() -> HardwareFlags {
        HardwareFlags::default()
    }

    fn has(flag: &Flag) -> bool {
        scheduling_flags().any(|own| own.name == flag.name)
    }
}

impl Run for Flags {
    fn run(self) -> Result {
        let given = self.scheduling.resolve()?;
        let hardware = flags::options(&given)?;
        let (options, schedules) =
            (&hardware.scheduling, self.schedule || hardware.has_stages_or_clock());
        if schedules && self.schedule_path.is_some() {
            return Err(Error::usage(
                "--schedule_path gives the stages, so there is nothing to schedule",
            ));
        }
        let mut design = load_design(&self.input)?;
        let top = design.package.resolve_top(self.top.as_deref()).map_err(Error::input)?;
        design.package.top.get_or_insert(top);
        let package = &design.package;
        let scheduled = schedules.then(|| design.schedule(top, options)).transpose()?;
        let schedule = scheduled.map(|(schedule, warnings)| {
            report(&warnings);
            schedule
        });
        let stages = match (&schedule, &self.schedule_path) {
            (Some(schedule), _) => {
                let of_node =
                    package.graph_of(top).ids().map(|node| schedule.stage(node)).collect();
                Some(Stages { of_node, count: schedule.stage_count() })
            }
            (None, Some(path)) => Some(read_stages(path, package, top)?),
            (None, None) => None,
        };
        let count = stages.as_ref().map_or(0, |stages| stages.count);
        if let Some(stage) = self.stage.filter(|&stage| stage >= count) {
            return Err(Error::usage(format!(
                "--stage={stage} needs a schedule of more than {stage} stage(s), but there are {count}"
            )));
        }
        let delays =
            Delays::new(package, top, timing_of(package, top, options), stages, self.stage);
        let scheduled = Vec::from_iter(schedule.as_ref().map(|schedule| (top, schedule)));
        let mut files: Vec<_> = self
            .outputs
            .files(&design.schedules(scheduled, &options.delay_model), &given)
            .into_iter()
            .map(|(path, text)| (path, text.into_bytes()))
            .collect();
        files.extend(self.proto_out.map(|path| (path, delays.to_message().encode_to_vec())));
        write_files(&files)?;
        write_stdout(delays.to_text())
    }
}

struct Stages {
    of_node: Vec<u32>,
    count: u32,
}

fn read_stages(path: &Path, package: &Package, top: Top) -> Result<Stages> {
    let (text, file, name) = (read_text(path)?, path.display(), package.name_of(top));
    let schedule = PipelineScheduleProto::from_text(&text).or_else(|_| {
        let all = PackageScheduleProto::from_text(&text)
            .map_err(|error| Error::input(format!("{file}:{error}")))?;
        let own = all
            .schedules
            .into_iter()
            .find(|entry| entry.key() == name)
            .and_then(|entry| entry.value);
        own.context(format!("{file} has no schedule of `{name}`"))
    })?;
    let mut by_name = HashMap::new();
    let mut count = schedule.length().clamp(1, MAX_STAGES.into()) as u32;
    for stage in &schedule.stages {
        let number = u32::try_from(stage.stage()).ok().filter(|&number| number < MAX_STAGES);
        let number = number.context(format!(
            "{file}: stage {} is not from 0 to {}",
            stage.stage(),
            MAX_STAGES - 1
        ))?;
        by_name.extend(stage.timed_nodes.iter().map(|node| (node.node(), number)));
        count = count.max(number + 1);
    }
    let names = node_names(package, top);
    let stage_of = |node: NodeId| {
        let missing = || {
            Error::input(format!(
                "{file} gives `{}` no stage; use the IR from --output_schedule_ir_path",
                names[node]
            ))
        };
        by_name.get(&*names[node]).copied().ok_or_else(missing)
    };
    Ok(Stages { of_node: package.graph_of(top).ids().map(stage_of).collect::<Result<_>>()?, count })
}

struct Delays<'a> {
    package: &'a Package,
    top: Top,
    names: NodeMap<std::borrow::Cow<'a, str>>,
    /// Each path with its stage, if there is a schedule.
    paths: Vec<(Option<u32>, Vec<PathStep>)>,
    nodes: Vec<PathStep>,
}

impl<'a> Delays<'a> {
    fn new(
        package: &'a Package,
        top: Top,
        timing: TimingGraph,
        stages: Option<Stages>,
        only_stage: Option<u32>,
    ) -> Delays<'a> {
        let graph = package.graph_of(top);
        let stage_of =
            |node: NodeId| stages.as_ref().map_or(0, |stages| stages.of_node[node.index()]);
        let is_shown = |stage| only_stage.is_none_or(|only| only == stage);
        let arrivals = Arrivals::new(graph, &timing, stage_of);
        let paths = (0..).zip(
            arrivals.critical_paths(stages.as_ref().map_or(1, |stages| stages.count), stage_of),
        );
        let paths = paths
            .filter(|&(stage, _)| is_shown(stage))
            .map(|(stage, path)| (stages.is_some().then_some(stage), path))
            .collect();
        let step = |node| PathStep {
            node,
            delay_ps: timing.delay_ps(node),
            arrival_ps: arrivals.at(node),
        };
        let nodes = graph.ids().filter(|&node| is_shown(stage_of(node))).map(step).collect();
        Delays { package, top, names: node_names(package, top), paths, nodes }
    }

    /// Paths run from their end back to their start, so that the first figure is the whole delay.
    fn to_text(&self) -> String {
        let mut text = String::new();
        for (stage, path) in &self.paths {
            let _ = writeln!(
                text,
                "# Critical path{}:",
                stage.map(|stage| format!(" for stage {stage}")).unwrap_or_default()
            );
            for step in path.iter().rev() {
                let pos = self.package.graph_of(self.top)[step.node].pos;
                let place = pos
                    .map(|pos| format!(" at {}", self.package.describe_pos(pos)))
                    .unwrap_or_default();
                let _ = writeln!(
                    text,
                    "{:>7}ps (+{:>3}ps): {}{place}",
                    step.arrival_ps,
                    step.delay_ps,
                    self.definition(step.node)
                );
            }
            text.push('\n');
        }
        text.push_str("# Delay of all nodes:\n");
        for step in &self.nodes {
            let _ = writeln!(text, "{:<15} : {:>5}ps", self.names[step.node], step.delay_ps);
        }
        text
    }

    fn definition(&self, id: NodeId) -> String {
        let node = &self.package.graph_of(self.top)[id];
        let operands: Vec<&str> =
            node.operands.iter().map(|&operand| &*self.names[operand]).collect();
        format!("{}: {} = {}({})", self.names[id], node.ty, node.op.mnemonic(), operands.join(", "))
    }

    fn to_message(&self) -> DelayInfoProto {
        let node = |step: &PathStep| DelayInfoNodeProto {
            total_delay_ps: Some(step.arrival_ps),
            node_delay_ps: Some(step.delay_ps),
            op: Some(
                OpProto::from_mnemonic(self.package.graph_of(self.top)[step.node].op.mnemonic())
                    .into(),
            ),
            id: Some(step.node.index() as u64),
            ir: Some(self.definition(step.node)),
        };
        let mut message = DelayInfoProto {
            all_nodes: self.nodes.iter().map(node).collect(),
            ..Default::default()
        };
        for (stage, steps) in &self.paths {
            let total_delay_ps = Some(steps.last().map_or(0, |step| step.arrival_ps));
            let path = Some(CriticalPathProto {
                total_delay_ps,
                nodes: steps.iter().rev().map(node).collect(),
            });
            match *stage {
                None => message.combinational_critical_path = path,
                Some(stage) => {
                    let stages = message
                        .pipelined_critical_path
                        .get_or_insert_with(StageCriticalPathsProto::default);
                    stages.stage.push(StageEntry { key: Some(stage.into()), value: path });
                }
            }
        }
        message
    }
}
