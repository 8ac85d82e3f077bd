//! From the options message to the scheduler's options.

use std::path::Path;

use dslx_frame::{Context, Error, Result, read_text, warn};
use dslx_protos::{
    AdditionalChannelDelayPsEntry, ProtoSchedulingStrategy, SchedulingFailureBehaviorProto,
    SchedulingOptionsFlagsProto,
};
use dslx_schedule::{
    ArcThroughput, ChannelDelay, ExclusiveOperations, Explanation, OnUnmetClock, Options, Strategy,
    Throughput,
};
use dslx_timing::DelayModel;

use super::{feedback, lists};

const DEFAULT_DELAY_MODEL: &str = "asap7";

pub fn defaults() -> SchedulingOptionsFlagsProto {
    SchedulingOptionsFlagsProto {
        delay_model: Some(DEFAULT_DELAY_MODEL.to_owned()),
        minimize_clock_on_failure: Some(true),
        failure_behavior: Some(SchedulingFailureBehaviorProto {
            explain_infeasibility: Some(true),
            ..Default::default()
        }),
        multi_proc: Some(true),
        opt_level: Some(3),
        merge_on_mutual_exclusion: Some(true),
        scheduling_strategy: Some(ProtoSchedulingStrategy::Sdc.into()),
        ..Default::default()
    }
}

/// Merging messages joins their lists, but a later list is to replace an earlier one.
pub fn clear_lists_set_in(
    layer: &SchedulingOptionsFlagsProto,
    below: &mut SchedulingOptionsFlagsProto,
) {
    below.io_constraints.retain(|_| layer.io_constraints.is_empty());
    below.additional_channel_delay_ps.retain(|_| layer.additional_channel_delay_ps.is_empty());
    below.arc_worst_case_throughput.retain(|_| layer.arc_worst_case_throughput.is_empty());
}

pub fn from_message(message: &SchedulingOptionsFlagsProto) -> Result<Options> {
    if message.clock_margin_percent() > 0 && message.clock_period_ps() == 0 {
        warn("--clock_margin_percent has no effect without --clock_period_ps");
    }
    let explains =
        message.failure_behavior.as_ref().is_some_and(|behavior| behavior.explain_infeasibility());
    Ok(Options {
        delay_model: delay_model(message.delay_model())?,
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
        feedback: message.use_fdo().then(|| feedback::from_message(message)).transpose()?,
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
        Error::usage(format!(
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

fn delay_model(name: &str) -> Result<DelayModel> {
    if let Some(model) =
        DelayModel::built_in(if name.is_empty() { DEFAULT_DELAY_MODEL } else { name })
    {
        return Ok(model);
    }
    if !Path::new(name).exists() {
        return Err(Error::usage(format!(
            "--delay_model: `{name}` is neither a file nor one of {}",
            DelayModel::BUILT_IN.join(", ")
        )));
    }
    DelayModel::parse(&read_text(name)?).context(name)
}

fn strategy(strategy: ProtoSchedulingStrategy) -> Result<Strategy> {
    use ProtoSchedulingStrategy::*;
    match strategy {
        Unspecified | Sdc | MinCut => Ok(Strategy::FewestRegisters),
        Asap => Ok(Strategy::Earliest),
        Random => {
            Err(Error::usage("--scheduling_strategy=random is not supported: use sdc or asap"))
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
                Error::usage(format!(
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
