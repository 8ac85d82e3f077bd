//! The flags of scheduling: their table, their defaults, and the options that they mean.

use std::io::ErrorKind;

use dslx_protos::{
    AdditionalChannelDelayPsEntry, ArcWorstCaseThroughputEntry, ProtoSchedulingStrategy,
    SchedulingFailureBehaviorProto, SolverKind, TextFormat,
};
use dslx_schedule::{
    ArcThroughput, ChannelDelay, ExclusiveOperations, Explanation, OnUnmetClock, Options, Strategy,
    Throughput,
};
use dslx_timing::{DelayModel, Target};

use super::table::{
    Choices, Entries, Flag, Number, OneOf, Switch, Syntax, Text, Value, flag_table, text_of,
};
use super::{FindTools, feedback, lists};
use crate::{Error, Files, Result, decode_text};

const STRATEGIES: Choices = &[
    (&["sdc"], ProtoSchedulingStrategy::Sdc as i32),
    (&["min_cut"], ProtoSchedulingStrategy::MinCut as i32),
    (&["asap"], ProtoSchedulingStrategy::Asap as i32),
];

flag_table! {
    SchedulingOptionsFlagsProto in scheduling, skipping ["solver_type", "solve_parameters"];

    2 pipeline_stages: optional int64 => Number("N"),
        "The number of stages [default: the fewest that meet the clock]";
    1 clock_period_ps: optional int64 => Number("PS"),
        "The longest delay of a stage [default: the shortest that fits the stages]";
    1000 target: optional string => Text("NAME"),
        "The technology to shape the logic for: generic, asic, ecp5, ice40 or xc7 [default: generic]";
    3 delay_model: optional string => Text("MODEL"),
        "asap7, sky130, unit, a target's own model, or the path of a model file [default: the target's own]";
    4 clock_margin_percent: optional int64 => Number("PERCENT"),
        "Shorten --clock_period_ps by this much";
    5 period_relaxation_percent: optional int64 => Number("PERCENT"),
        "Lengthen the shortest period by this much, to save registers";
    21 minimize_clock_on_failure: optional bool => Switch,
        "If the clock cannot be met, find the shortest period that can";
    27 recover_after_minimizing_clock: optional bool => Switch,
        "Go on with that period, after a warning";
    38 scheduling_strategy: optional enumeration(ProtoSchedulingStrategy) => OneOf("NAME", STRATEGIES),
        "sdc (or min_cut) for the fewest registers, asap for the earliest stages";

    6 worst_case_throughput: optional int64 => Number("CYCLES"),
        "The most cycles between a proc's activations; 0 for no bound [default: 1]";
    26 minimize_worst_case_throughput: optional bool => Switch,
        "Find and use the best throughput, unless --worst_case_throughput sets one";
    40 default_arc_worst_case_throughput: optional int64 => Number("CYCLES"),
        "The bound on state feedback that --arc_worst_case_throughput does not name";
    41 arc_worst_case_throughput: repeated message[ArcWorstCaseThroughputEntry]
        => Entries("WRITE:READ=CYCLES,...", lists::arc_throughputs),
        "Bounds on the feedback between labelled state writes and reads";
    32 dynamic_throughput_objective_weight: optional double => Number("BITS"),
        "The register bits that one cycle less of a state element's feedback is worth";

    7 additional_input_delay_ps: optional int64 => Number("PS"),
        "Delay outside the module, before its inputs";
    31 additional_output_delay_ps: optional int64 => Number("PS"),
        "Delay outside the module, after its outputs";
    33 additional_channel_delay_ps: repeated message[AdditionalChannelDelayPsEntry]
        => Entries("CHANNEL[:send|recv]=PS,...", lists::channel_delays),
        "Further delay of the operations on some channels";
    8 ffi_fallback_delay_ps: optional int64 => Number("PS"),
        "The delay of a foreign function that states none";
    9 io_constraints: repeated string => Entries("CONSTRAINT,...", lists::words),
        "Stages between channel operations: `a:send:b:recv:3:5` receives on b 3 to 5 stages after sending on a";
    10 receives_first_sends_last: optional bool => Switch,
        "Put every receive in the first stage, and every send in the last";
    34 merge_on_mutual_exclusion: optional bool => Switch,
        "Put mutually exclusive operations on a channel in one stage where possible";
    24 multi_proc: optional bool => Switch, "Generate every proc, not only the top";
    30 opt_level: optional int64 => Number("LEVEL"), "How much to optimise, from 0 to 3";

    22 use_fdo: optional bool => Switch,
        "Correct the delay model by synthesising the stages; without it, the other --fdo flags do nothing";
    20 fdo_synthesis_libraries: optional string => Text("FILE,..."), "The Liberty files of your cells";
    12 fdo_iteration_number: optional int64 => Number("N"),
        "The rounds of scheduling and synthesis, at least 2";
    13 fdo_delay_driven_path_number: optional int64 => Number("N"),
        "How many of the slowest parts of stages each round also measures";
    14 fdo_fanout_driven_path_number: optional int64 => Number("N"),
        "How many of the parts that drive the most logic it measures";
    15 fdo_refinement_stochastic_ratio: optional float => Number("RATIO"),
        "Draw those N parts from the best N/RATIO";
    16 fdo_path_evaluate_strategy: optional string => Text("NAME"), "What a part is: path, cone or window";
    17 fdo_synthesizer_name: optional string => Text("NAME"), "Only yosys";
    18 fdo_yosys_path: optional string => Text("FILE"), "Yosys [default: `yosys` on the PATH]";
    19 fdo_sta_path: optional string => Text("FILE"), "OpenSTA [default: `sta` on the PATH]";
    28 fdo_default_driver_cell: optional string => Text("CELL"),
        "The cell that drives each input of a stage [default: a perfect driver]";
    29 fdo_default_load: optional string => Text("CELL"),
        "The cell that each output of a stage drives [default: none]";

    23 failure_behavior: optional message[SchedulingFailureBehaviorProto];
    11 mutual_exclusion_z3_rlimit: optional int64;
    25 default_next_value_z3_rlimit: optional int64;
    35 sdc_solution_tolerance: optional double;
    39 find_bounds_strategy: optional enumeration(ProtoSchedulingStrategy);
    42 solver_kind: optional enumeration(SolverKind);
}

/// Flags of XLS's that tune its own solvers. Each takes a value, and has no effect.
pub const SOLVER_FLAGS: [&str; 8] = [
    "mutual_exclusion_z3_rlimit",
    "default_next_value_z3_rlimit",
    "solver_kind",
    "solver_type",
    "solve_parameters_proto",
    "sdc_solution_tolerance",
    "find_bounds_strategy",
    "infeasible_per_state_backedge_slack_pool",
];

pub const STORED_OPTIONS: Flag = Flag::file(
    "scheduling_options_proto",
    "Read scheduling options from this text proto; flags override it",
    |flags, files, path| {
        let path = std::path::Path::new(path);
        let stored = SchedulingOptionsFlagsProto::from_text(&files.read_text(path)?);
        let stored = stored.map_err(|error| Error::Input(format!("{}:{error}", path.display())))?;
        flags.overlay_scheduling(&stored);
        Ok(())
    },
);

/// The flags that are not a field of the message.
pub const OTHER_FLAGS: &[Flag] = &[Flag {
    name: "explain_infeasibility",
    value: Value::Switch,
    help: "On failure, show the path or loop at fault and the options that work",
    set: |flags, _, value| {
        let (name, behavior) =
            ("explain_infeasibility", flags.scheduling.failure_behavior.get_or_insert_default());
        Switch.set(&mut behavior.explain_infeasibility, name, text_of(name, value)?)
    },
    show: |flags| Switch.show(&flags.scheduling.failure_behavior.as_ref()?.explain_infeasibility),
}];

pub fn defaults() -> SchedulingOptionsFlagsProto {
    let (options, codegen) = (Options::default(), dslx_codegen::Options::default());
    let strategy = match options.strategy {
        Strategy::FewestRegisters => ProtoSchedulingStrategy::Sdc,
        Strategy::Earliest => ProtoSchedulingStrategy::Asap,
    };
    SchedulingOptionsFlagsProto {
        minimize_clock_on_failure: Some(options.on_unmet_clock != OnUnmetClock::Fail),
        failure_behavior: Some(SchedulingFailureBehaviorProto {
            explain_infeasibility: Some(options.explanation == Explanation::Full),
            ..Default::default()
        }),
        multi_proc: Some(codegen.multi_proc),
        opt_level: Some(codegen.opt_level.into()),
        merge_on_mutual_exclusion: Some(options.exclusive_operations == ExclusiveOperations::Merge),
        scheduling_strategy: Some(strategy.into()),
        ..Default::default()
    }
}

pub fn from_message(
    message: &SchedulingOptionsFlagsProto,
    files: &dyn Files,
    find_tools: Option<FindTools>,
) -> Result<Options> {
    let explains =
        message.failure_behavior.as_ref().is_some_and(|behavior| behavior.explain_infeasibility());
    Ok(Options {
        wiring_is_free: false,
        target: target(message)?,
        delay_model: delay_model(delay_model_name(message)?, files)?,
        clock_period_ps: unless_zero("clock_period_ps", message.clock_period_ps())?,
        pipeline_stages: unless_zero("pipeline_stages", message.pipeline_stages())?,
        clock_margin_percent: unsigned("clock_margin_percent", message.clock_margin_percent())?,
        period_relaxation_percent: unsigned(
            "period_relaxation_percent",
            message.period_relaxation_percent(),
        )?,
        trades_period_for_registers: message.period_relaxation_percent.is_none(),
        on_unmet_clock: match (
            message.minimize_clock_on_failure(),
            message.recover_after_minimizing_clock(),
        ) {
            (false, _) => OnUnmetClock::Fail,
            (true, false) => OnUnmetClock::FailWithShortestPeriod,
            (true, true) => OnUnmetClock::UseShortestPeriod,
        },
        explanation: if explains { Explanation::Full } else { Explanation::Brief },
        strategy: strategy(message.scheduling_strategy())?,
        feedback: message
            .use_fdo()
            .then(|| feedback::from_message(message, find_tools))
            .transpose()?,
        worst_case_throughput: match message.worst_case_throughput {
            None => Throughput::Default,
            Some(cycles) => bound(cycles).map_or(Throughput::Unbounded, Throughput::Cycles),
        },
        minimize_worst_case_throughput: message.minimize_worst_case_throughput(),
        default_arc_throughput: message
            .default_arc_worst_case_throughput
            .map(|cycles| bound(cycles).unwrap_or(u32::MAX)),
        arc_throughputs: arc_throughputs(message),
        dynamic_throughput_weight: message.dynamic_throughput_objective_weight,
        additional_input_delay_ps: unsigned(
            "additional_input_delay_ps",
            message.additional_input_delay_ps(),
        )?,
        additional_output_delay_ps: unsigned(
            "additional_output_delay_ps",
            message.additional_output_delay_ps(),
        )?,
        additional_channel_delays: message
            .additional_channel_delay_ps
            .iter()
            .map(channel_delay)
            .collect::<Result<_>>()?,
        ffi_fallback_delay_ps: message
            .ffi_fallback_delay_ps
            .map(|delay| unsigned("ffi_fallback_delay_ps", delay))
            .transpose()?,
        io_constraints: message
            .io_constraints
            .iter()
            .map(|text| lists::io_constraint(text))
            .collect::<Result<_>>()?,
        receives_first_sends_last: message.receives_first_sends_last(),
        exclusive_operations: if message.merge_on_mutual_exclusion() {
            ExclusiveOperations::Merge
        } else {
            ExclusiveOperations::Independent
        },
    })
}

fn unsigned<T: TryFrom<i64>>(flag: &str, value: i64) -> Result<T> {
    T::try_from(value).map_err(|_| {
        Error::options(format!(
            "--{flag}={value} is {}",
            if value < 0 { "negative" } else { "too large" }
        ))
    })
}

/// BUILD files unset a number by making it 0.
fn unless_zero<T: TryFrom<i64>>(flag: &str, value: i64) -> Result<Option<T>> {
    (value != 0).then(|| unsigned(flag, value)).transpose()
}

/// A throughput of zero or less is no bound.
fn bound(cycles: i64) -> Option<u32> {
    (cycles > 0).then(|| cycles.try_into().unwrap_or(u32::MAX))
}

fn target(message: &SchedulingOptionsFlagsProto) -> Result<Target> {
    let name = message.target();
    Target::named(name).or(name.is_empty().then(Target::default)).ok_or_else(|| {
        let names = Target::ALL.map(|target| target.name).join(", ");
        Error::options(format!("--target: there is no target `{name}`; the targets are {names}"))
    })
}

/// The model that was asked for, or else the target's own.
pub fn delay_model_name(message: &SchedulingOptionsFlagsProto) -> Result<&str> {
    Ok(match message.delay_model() {
        "" => target(message)?.delay_model,
        name => name,
    })
}

fn delay_model(name: &str, files: &dyn Files) -> Result<DelayModel> {
    if let Some(model) = DelayModel::built_in(name) {
        return Ok(model);
    }
    let text =
        files.read(name.as_ref()).and_then(decode_text).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => Error::options(format!(
                "--delay_model: `{name}` is neither a file nor one of {}",
                DelayModel::BUILT_IN.join(", ")
            )),
            _ => files.unreadable(name.as_ref(), cause),
        })?;
    DelayModel::parse(&text).map_err(|error| Error::Input(format!("{name}: {error}")))
}

fn strategy(strategy: ProtoSchedulingStrategy) -> Result<Strategy> {
    use ProtoSchedulingStrategy::*;
    match strategy {
        Unspecified | Sdc | MinCut => Ok(Strategy::FewestRegisters),
        Asap => Ok(Strategy::Earliest),
        Random => {
            Err(Error::options("--scheduling_strategy=random is not supported: use sdc or asap"))
        }
    }
}

fn arc_throughputs(message: &SchedulingOptionsFlagsProto) -> Vec<ArcThroughput> {
    let mut arcs = Vec::new();
    for write in &message.arc_worst_case_throughput {
        arcs.extend(write.value.iter().flat_map(|reads| &reads.read_to_throughput).map(|read| {
            ArcThroughput {
                write_label: write.key().to_owned(),
                read_label: read.key().to_owned(),
                cycles: bound(read.value()).unwrap_or(u32::MAX),
            }
        }));
    }
    arcs
}

fn channel_delay(entry: &AdditionalChannelDelayPsEntry) -> Result<ChannelDelay> {
    let (channel, direction) = match entry.key().split_once(':') {
        None => (entry.key(), None),
        Some((channel, word)) => {
            let problem = || {
                Error::options(format!(
                    "--additional_channel_delay_ps: `{word}` is neither send nor recv"
                ))
            };
            (channel, Some(lists::direction(word).ok_or_else(problem)?))
        }
    };
    Ok(ChannelDelay {
        channel: channel.to_owned(),
        direction,
        delay_ps: unsigned("additional_channel_delay_ps", entry.value())?,
    })
}
