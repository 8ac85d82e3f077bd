//! The flags of every command that schedules.
//!
//! Defaults, then `--scheduling_options_proto`, then the flags fill one `SchedulingOptionsFlagsProto`.
//! The scheduler's options come from that alone, so the "used options" output is exact.

/// Sets the named fields of a message from the flags of the same names, and leaves the others as they are.
macro_rules! with_flags {
    ($flags:expr, $message:expr; $($field:ident),*) => {
        SchedulingOptionsFlagsProto { $($field: $flags.$field.clone(),)* ..$message }
    };
}

mod feedback;
mod lists;
mod options;
mod outputs;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use dslx_frame::{Context, Error, Result, read_text, warn};
use dslx_ir::{Package, Top};
use dslx_protos::{
    Message, ProtoSchedulingStrategy, SchedulingFailureBehaviorProto, SchedulingOptionsFlagsProto,
    TextFormat,
};
use dslx_schedule::{Options, Schedule, schedule_function, schedule_proc};

use self::feedback::FeedbackFlags;
use self::outputs::OutputFlags;

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Scheduling")]
pub struct SchedulingFlags {
    /// The number of stages [default: the fewest that meet the clock]
    #[arg(long, value_name = "N")]
    pipeline_stages: Option<i64>,
    /// The longest delay of a stage [default: the shortest that fits the stages]
    #[arg(long, value_name = "PS")]
    clock_period_ps: Option<i64>,
    /// asap7, sky130, unit, or the path of a model file [default: asap7]
    #[arg(long, value_name = "MODEL")]
    delay_model: Option<String>,
    /// Shorten --clock_period_ps by this much
    #[arg(long, value_name = "PERCENT")]
    clock_margin_percent: Option<i64>,
    /// Lengthen the shortest period by this much, to save registers
    #[arg(long, value_name = "PERCENT")]
    period_relaxation_percent: Option<i64>,
    /// If the clock cannot be met, find the shortest period that can [default: true]
    #[arg(long)]
    minimize_clock_on_failure: Option<bool>,
    /// Go on with that period, after a warning
    #[arg(long)]
    recover_after_minimizing_clock: Option<bool>,
    /// On failure, show the path or loop at fault and the options that work [default: true]
    #[arg(long)]
    explain_infeasibility: Option<bool>,
    /// sdc (or min_cut) for the fewest registers, asap for the earliest stages [default: sdc]
    #[arg(long, value_name = "NAME", value_parser = lists::strategy)]
    scheduling_strategy: Option<ProtoSchedulingStrategy>,

    /// The most cycles between a proc's activations; 0 for no bound [default: 1]
    #[arg(long, value_name = "CYCLES")]
    worst_case_throughput: Option<i64>,
    /// Find and use the best throughput, unless --worst_case_throughput sets one
    #[arg(long)]
    minimize_worst_case_throughput: Option<bool>,
    /// The bound on state feedback that --arc_worst_case_throughput does not name
    #[arg(long, value_name = "CYCLES")]
    default_arc_worst_case_throughput: Option<i64>,
    /// Bounds on the feedback between labelled state writes and reads
    #[arg(long, value_name = "WRITE:READ=CYCLES,...")]
    arc_worst_case_throughput: Option<String>,
    /// The register bits that one cycle less of a state element's feedback is worth
    #[arg(long, value_name = "BITS")]
    dynamic_throughput_objective_weight: Option<f64>,

    /// Delay outside the module, before its inputs
    #[arg(long, value_name = "PS")]
    additional_input_delay_ps: Option<i64>,
    /// Delay outside the module, after its outputs
    #[arg(long, value_name = "PS")]
    additional_output_delay_ps: Option<i64>,
    /// Further delay of the operations on some channels
    #[arg(long, value_name = "CHANNEL[:send|recv]=PS,...")]
    additional_channel_delay_ps: Option<String>,
    /// The delay of a foreign function that states none
    #[arg(long, value_name = "PS")]
    ffi_fallback_delay_ps: Option<i64>,
    /// Stages between channel operations: `a:send:b:recv:3:5` receives on b 3 to 5 stages after sending on a
    #[arg(long, value_name = "CONSTRAINT,...")]
    io_constraints: Option<String>,
    /// Put every receive in the first stage, and every send in the last
    #[arg(long)]
    receives_first_sends_last: Option<bool>,
    /// Put mutually exclusive operations on a channel in one stage where possible [default: true]
    #[arg(long)]
    merge_on_mutual_exclusion: Option<bool>,
    /// Generate every proc, not only the top [default: true]
    #[arg(long)]
    multi_proc: Option<bool>,
    /// How much to optimise, from 0 to 3 [default: 3]
    #[arg(long, value_name = "LEVEL")]
    opt_level: Option<i64>,
    /// Read scheduling options from this text proto; flags override it
    #[arg(long, value_name = "FILE")]
    scheduling_options_proto: Option<PathBuf>,

    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    feedback: FeedbackFlags,
    #[command(flatten)]
    _without_effect: FlagsWithoutEffect,
}

/// These tune the solvers inside XLS. `docs/scheduling.md` lists them.
#[derive(Clone, Debug)]
struct FlagsWithoutEffect;

const FLAGS_WITHOUT_EFFECT: [&str; 6] = [
    "mutual_exclusion_z3_rlimit",
    "default_next_value_z3_rlimit",
    "solver_kind",
    "sdc_solution_tolerance",
    "find_bounds_strategy",
    "infeasible_per_state_backedge_slack_pool",
];

impl clap::Args for FlagsWithoutEffect {
    fn augment_args(command: clap::Command) -> clap::Command {
        let [name, aliases @ ..] = FLAGS_WITHOUT_EFFECT;
        command
            .arg(clap::Arg::new(name).long(name).aliases(aliases).hide(true))
            .next_help_heading(None)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for FlagsWithoutEffect {
    fn from_arg_matches(_: &clap::ArgMatches) -> std::result::Result<Self, clap::Error> {
        Ok(FlagsWithoutEffect)
    }

    fn update_from_arg_matches(
        &mut self,
        _: &clap::ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Ok(())
    }
}

/// The flags, checked and with their defaults filled in.
pub struct Scheduling {
    pub options: Options,
    pub multi_proc: bool,
    pub opt_level: u32,
    /// For the report, the text of those of the package's files that are in memory.
    pub sources: BTreeMap<u32, Arc<str>>,
    used: SchedulingOptionsFlagsProto,
    outputs: OutputFlags,
}

impl SchedulingFlags {
    pub fn resolve(&self) -> Result<Scheduling> {
        let mut layers = Vec::new();
        if let Some(path) = &self.scheduling_options_proto {
            layers.push(
                SchedulingOptionsFlagsProto::from_text(&read_text(path)?)
                    .map_err(|error| Error::input(format!("{}:{error}", path.display())))?,
            );
        }
        layers.push(self.to_message()?);
        Ok(Scheduling { outputs: self.outputs.clone(), ..Scheduling::from_messages(&layers)? })
    }

    fn to_message(&self) -> Result<SchedulingOptionsFlagsProto> {
        let failure_behavior = |explain| SchedulingFailureBehaviorProto {
            explain_infeasibility: Some(explain),
            ..Default::default()
        };
        let converted = SchedulingOptionsFlagsProto {
            io_constraints: lists::items(self.io_constraints.as_deref())
                .map(str::to_owned)
                .collect(),
            additional_channel_delay_ps: lists::channel_delays(
                self.additional_channel_delay_ps.as_deref(),
            )?,
            arc_worst_case_throughput: lists::arc_throughputs(
                self.arc_worst_case_throughput.as_deref(),
            )?,
            failure_behavior: self.explain_infeasibility.map(failure_behavior),
            scheduling_strategy: self.scheduling_strategy.map(Into::into),
            ..self.feedback.to_message()
        };
        Ok(with_flags!(self, converted;
            pipeline_stages, clock_period_ps, delay_model, clock_margin_percent, period_relaxation_percent,
            minimize_clock_on_failure, recover_after_minimizing_clock, worst_case_throughput,
            minimize_worst_case_throughput, default_arc_worst_case_throughput, dynamic_throughput_objective_weight,
            additional_input_delay_ps, additional_output_delay_ps, ffi_fallback_delay_ps, receives_first_sends_last,
            merge_on_mutual_exclusion, multi_proc, opt_level))
    }
}

impl Scheduling {
    /// Lays each message over the defaults and the messages before it.
    pub fn from_messages(layers: &[SchedulingOptionsFlagsProto]) -> Result<Scheduling> {
        let mut used = options::defaults();
        for layer in layers {
            options::clear_lists_set_in(layer, &mut used);
            used.merge(&layer.encode_to_vec()[..])?;
        }
        let opt_level = u32::try_from(used.opt_level()).ok().filter(|level| *level <= 3);
        Ok(Scheduling {
            options: options::from_message(&used)?,
            multi_proc: used.multi_proc(),
            opt_level: opt_level.ok_or_else(|| Error::usage("--opt_level must be from 0 to 3"))?,
            sources: BTreeMap::new(),
            used,
            outputs: OutputFlags::default(),
        })
    }

    /// Schedules a function or proc, and prints the scheduler's warnings and notes.
    pub fn schedule(&self, package: &Package, member: Top) -> Result<Schedule> {
        let schedule = match member {
            Top::Function(id) => schedule_function(package, &package.functions[id], &self.options),
            Top::Proc(id) => schedule_proc(package, &package.procs[id], &self.options),
            Top::Block(_) => None.context(format!(
                "`{}` is a block, which has its registers already",
                package.name_of(member)
            ))?,
        };
        let schedule = schedule.map_err(|error| match error {
            dslx_schedule::Error::Options(_) => Error::usage(error),
            _ => Error::input(error),
        })?;
        for message in &schedule.messages {
            match message.strip_prefix("warning: ") {
                Some(warning) => warn(warning),
                None => eprintln!("{message}"),
            }
        }
        Ok(schedule)
    }
}
