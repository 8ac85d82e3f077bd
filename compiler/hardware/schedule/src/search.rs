//! Chooses the period, stage count and throughput that the options leave open.

use crate::design::{Kind, TimedDesign};
use crate::explain::{explain, percent_of};
use crate::registers::Nets;
use crate::rules::{ChannelSpan, Rules, Settings, feedback_arcs, sends_before_receives};
use crate::solver::{self, Conflict, Earliest, Objective};
use crate::trade_off::cheapest_stages;
use crate::{
    Error, ExclusiveOperations, MAX_STAGES, OnUnmetClock, Options, Schedule, Strategy, Throughput,
};

/// Longer than any path.
const ANY_PERIOD: u64 = u64::MAX / 2;
/// The cost of one register bit, which leaves room for fractions of a throughput weight.
const BIT_COST: i64 = 64;

/// One point of the search space.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// `None` allows any.
    pub period: Option<u64>,
    pub stage_count: Option<u32>,
    pub settings: Settings,
}

/// A request that can be met.
pub(crate) struct Plan {
    pub request: Request,
    pub period: u64,
    pub min_period: Option<u64>,
    pub messages: Vec<String>,
}

pub(crate) fn schedule(design: &TimedDesign) -> Result<Schedule, Error> {
    let mut plan = plan_with_fallbacks(design)?;
    let nets = Nets::new(design.graph, design.timing.wiring(), design.kind.result());
    let stages = choose_stages(design, &mut plan, &nets);
    Ok(Schedule::new(design, plan, &nets, &stages))
}

pub(crate) fn may_trade(options: &Options) -> bool {
    options.trades_period_for_registers
        && options.clock_period_ps.is_none()
        && options.strategy == Strategy::FewestRegisters
        && !options.delay_model.is_unit()
}

/// The stage of each variable, at the plan's period or at a longer one that the plan then has.
pub(crate) fn choose_stages(design: &TimedDesign, plan: &mut Plan, nets: &Nets) -> Vec<u32> {
    if may_trade(design.options) {
        cheapest_stages(design, plan, nets)
    } else {
        assign_stages(design, plan.request, plan.period, nets)
    }
}

/// The stage of each variable.
pub(crate) fn assign_stages(
    design: &TimedDesign,
    request: Request,
    period: u64,
    nets: &Nets,
) -> Vec<u32> {
    let rules = Rules::new(design, request.settings);
    let Ok(Earliest { mut stages, .. }) =
        solver::earliest(&design.flow, &rules.constraints, period, request.stage_count)
    else {
        unreachable!("a plan can be met");
    };
    let stage_count = stages[design.flow.end()] + 1;
    if design.options.strategy == Strategy::FewestRegisters && stage_count > 1 {
        let latest = solver::latest(&design.flow, &rules.constraints, period, stage_count);
        let objective = charge(design, nets, Objective::new(stages, latest));
        stages = solver::minimise(&design.flow, &rules.constraints, period, objective);
    }
    stages
}

fn charge(design: &TimedDesign, nets: &Nets, mut objective: Objective) -> Objective {
    for net in nets.iter() {
        objective.charge_span(net.source, net.users, BIT_COST * i64::from(net.width));
    }
    if let Some(weight) = design.options.dynamic_throughput_weight {
        for arc in feedback_arcs(design.graph) {
            let cost = (weight * BIT_COST as f64 / arc.writes as f64).round() as i64;
            objective.charge_span(arc.read.as_u32(), &[arc.write.as_u32()], cost);
        }
    }
    objective
}

/// Operations on one channel are kept as close together as the rest of the request allows, and
/// receives behind the sends that precede them if it allows that too.
pub(crate) fn plan_with_fallbacks(design: &TimedDesign) -> Result<Plan, Error> {
    let options = design.options;
    let shares_channels =
        matches!(&design.kind, Kind::Proc { channels, .. } if channels.shared().next().is_some());
    let spans: &[ChannelSpan] = match options.exclusive_operations {
        _ if !shares_channels => &[],
        ExclusiveOperations::Merge => &[ChannelSpan::Merged, ChannelSpan::WithinThroughput],
        ExclusiveOperations::Independent => &[ChannelSpan::WithinThroughput],
    };
    let has_order = sends_before_receives(design.graph).next().is_some();
    let orders: &[bool] = if has_order { &[true, false] } else { &[false] };
    let request = |channel_span, in_source_order| Request {
        period: options
            .clock_period_ps
            .map(|period| percent_of(period, 100 - u64::from(options.clock_margin_percent))),
        stage_count: options.pipeline_stages,
        settings: Settings { throughput: throughput_bound(design), channel_span, in_source_order },
    };
    let requests = || {
        let spans = spans.iter().copied().chain([ChannelSpan::Unbounded]);
        spans.flat_map(|span| orders.iter().map(move |&order| request(span, order)))
    };
    if let Some(plan) = requests().find_map(|request| plan(design, request)) {
        return Ok(plan);
    }
    if options.on_unmet_clock == OnUnmetClock::UseShortestPeriod
        && let Some(asked) = options.clock_period_ps
        && let Some(mut plan) =
            requests().find_map(|request| plan(design, Request { period: None, ..request }))
    {
        let (name, period) = (design.name, plan.period);
        // With feedback, it is for synthesis to say whether the clock is met.
        if options.feedback.is_none() {
            plan.messages.push(format!("warning: `{name}` cannot meet --clock_period_ps={asked}; using {period} ps, the shortest period that works"));
        }
        return Ok(plan);
    }
    Err(explain(design, request(ChannelSpan::Unbounded, false)))
}

fn minimises_throughput(design: &TimedDesign) -> bool {
    let options = design.options;
    options.minimize_worst_case_throughput
        && !matches!(options.worst_case_throughput, Throughput::Cycles(_))
        && matches!(design.kind, Kind::Proc { .. })
}

pub(crate) fn throughput_bound(design: &TimedDesign) -> Option<u32> {
    let options = design.options;
    match (options.worst_case_throughput, &design.kind) {
        (Throughput::Cycles(cycles), _) => Some(cycles),
        (Throughput::Unbounded, _) => None,
        _ if minimises_throughput(design) => None,
        (Throughput::Default, Kind::Proc { proc, .. }) => match proc.attributes.initiation_interval
        {
            Some(cycles) => (cycles > 0).then_some(cycles),
            None if options.default_arc_throughput.is_some()
                || !options.arc_throughputs.is_empty() =>
            {
                None
            }
            None => Some(1),
        },
        (Throughput::Default, Kind::Function { .. }) => Some(1),
    }
}

fn plan(design: &TimedDesign, mut request: Request) -> Option<Plan> {
    let (period, min_period) = match request.period {
        Some(period) => (attempt(design, request).ok().map(|_| period)?, None),
        None => {
            let shortest = shortest_period(design, request)?;
            (
                percent_of(shortest, 100 + u64::from(design.options.period_relaxation_percent))
                    .min(ANY_PERIOD),
                Some(shortest),
            )
        }
    };
    request.period = Some(period);
    let mut messages = design.warnings.clone();
    if minimises_throughput(design) {
        let cycles = best_throughput(design, request)?;
        request.settings.throughput = Some(cycles);
        messages.push(format!(
            "note: the best worst-case throughput of `{}` is {cycles} cycle(s) for each activation",
            design.name
        ));
    }
    Some(Plan { request, period, min_period, messages })
}

/// The number of stages that the request takes.
pub(crate) fn attempt(design: &TimedDesign, request: Request) -> Result<u32, Conflict> {
    let rules = Rules::new(design, request.settings);
    let earliest = solver::earliest(
        &design.flow,
        &rules.constraints,
        request.period.unwrap_or(ANY_PERIOD),
        request.stage_count,
    );
    earliest.map(|earliest| earliest.stages[design.flow.end()] + 1).map_err(|unmet| unmet.conflict)
}

/// A binary search in which each trial, met or not, tells the next period at which anything changes.
pub(crate) fn shortest_period(design: &TimedDesign, request: Request) -> Option<u64> {
    let rules = Rules::new(design, request.settings);
    let trial =
        |period| solver::earliest(&design.flow, &rules.constraints, period, request.stage_count);
    let (mut low, mut high) = (1, trial(ANY_PERIOD).ok()?.period.max(1));
    // An even split of the slowest path is the likeliest answer, so start just above it.
    let mut period = request.stage_count.map_or(high / 2, |count| high / u64::from(count) * 9 / 8);
    while low < high {
        match trial(period.clamp(low, high - 1)) {
            Ok(earliest) => high = earliest.period.max(1),
            Err(unmet) => low = unmet.next_period.unwrap_or(high),
        }
        period = low.midpoint(high);
    }
    Some(high)
}

/// The fewest cycles between activations.
pub(crate) fn best_throughput(design: &TimedDesign, request: Request) -> Option<u32> {
    let trial = |throughput| {
        attempt(
            design,
            Request { settings: Settings { throughput, ..request.settings }, ..request },
        )
    };
    let (mut low, mut high) = (1, trial(None).ok()?.min(MAX_STAGES));
    while low < high {
        let middle = low.midpoint(high);
        if trial(Some(middle)).is_ok() { high = middle } else { low = middle + 1 }
    }
    Some(high)
}
