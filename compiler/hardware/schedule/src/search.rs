//! Chooses the period, stage count and throughput that the options leave open.

use dslx_diag::{Message, catalogue};

use crate::design::{Kind, TimedDesign};
use crate::explain::{explain, percent_of};
use crate::rate::shorten_loops;
use crate::registers::Nets;
use crate::rules::{
    ChannelSpan, Rules, Settings, addresses_before_reads, feedback_arcs, sends_before_receives,
    ties_of_memories,
};
use crate::solver::{self, Conflict, Earliest, Objective};
use crate::trade_off::{cheapest_stages, with_free_clears};
use crate::{
    Allowance, ExclusiveOperations, MAX_STAGES, OnUnmetClock, Options, Schedule, Strategy,
    Throughput,
};

/// Longer than any path.
const ANY_PERIOD: u64 = u64::MAX / 2;
/// The cost of one register bit, which leaves room for fractions of a throughput weight.
const BIT_COST: i64 = 64;

/// One point of the search space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    /// `None` allows any.
    pub period: Option<u64>,
    pub stage_count: Option<u32>,
    pub settings: Settings,
}

/// A request that can be met.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub request: Request,
    pub period: u64,
    pub min_period: Option<u64>,
    /// What a better rate may cost. A function has no rate to better.
    pub allowance: Option<Allowance>,
    pub messages: Vec<Message>,
}

pub(crate) fn carry_out(design: &TimedDesign, mut plan: Plan) -> Schedule {
    let nets = Nets::new(design.graph, design.timing.wiring(), design.kind.result());
    let stages = choose_stages(design, &mut plan, &nets);
    let stages = with_free_clears(design, &plan, &nets, &stages).unwrap_or(stages);
    Schedule::new(design, plan, &nets, &stages)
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

/// The plan that meets the options at the best rate. The design gets the gaps that hold it to that.
pub(crate) fn plan_for_rate(design: &mut TimedDesign) -> Result<Plan, Message> {
    design.gaps.clear();
    let Some(mut plan) = first_plan(design) else {
        return Err(explain(design, request(design, ChannelSpan::Unbounded, false)));
    };
    if matches!(design.kind, Kind::Function { .. }) {
        return Ok(plan);
    }
    let allowance = Allowance::for_plan(design, &plan);
    plan.allowance = Some(allowance);
    // With a weight, the user has said what a cycle is worth.
    if design.options.dynamic_throughput_weight.is_none() {
        shorten_loops(design, &mut plan, allowance);
    }
    if minimises_throughput(design)
        && let Some(cycles) = best_throughput(design, plan.request)
    {
        plan.request.settings.throughput = Some(cycles);
        let text = format!(
            "the best worst-case throughput of `{}` is {cycles} cycle(s) for each activation",
            design.name
        );
        plan.messages.push(Message::new(catalogue::hardware::BEST_THROUGHPUT, text));
    }
    Ok(plan)
}

fn request(design: &TimedDesign, channel_span: ChannelSpan, in_source_order: bool) -> Request {
    let kept = 100 - u64::from(design.options.clock_margin_percent);
    Request {
        period: design.options.clock_period_ps.map(|period| percent_of(period, kept)),
        stage_count: design.options.pipeline_stages,
        settings: Settings {
            throughput: throughput_bound(design),
            channel_span,
            in_source_order,
            registers_reads: false,
            keeps_memories: false,
            separates_clears: false,
        },
    }
}

/// What to try, from the best down. The throughput bound comes first, since the user has stated it.
/// Then receives stay behind the sends that precede them, which may spare a deadlock. Sharing a
/// stage only saves logic, as do the forms of memories, and those come last.
fn requests(design: &TimedDesign) -> Vec<Request> {
    let shares_channels =
        matches!(&design.kind, Kind::Proc { channels, .. } if channels.shared().next().is_some());
    let bounded: &[ChannelSpan] = match design.options.exclusive_operations {
        _ if !shares_channels => &[],
        ExclusiveOperations::Merge => &[ChannelSpan::Merged, ChannelSpan::WithinThroughput],
        ExclusiveOperations::Independent => &[ChannelSpan::WithinThroughput],
    };
    let has_order = sends_before_receives(design.graph).next().is_some();
    let orders: &[bool] = if has_order { &[true, false] } else { &[false] };
    let mut requests = Vec::new();
    for spans in [bounded, &[ChannelSpan::Unbounded]] {
        for &order in orders {
            requests.extend(spans.iter().map(|&span| request(design, span, order)));
        }
    }
    let mut prefer = |change: fn(&mut Settings)| {
        let with = |mut request: Request| {
            change(&mut request.settings);
            request
        };
        requests = requests.iter().flat_map(|&request| [with(request), request]).collect();
    };
    // With a clock alone, the fewest registers keep memories whole as far as the fewest stages allow.
    let may_add_stages = design.options.target.multiplier_block.is_some();
    if (may_add_stages || design.options.pipeline_stages.is_some())
        && !ties_of_memories(design).is_empty()
    {
        prefer(|settings| settings.keeps_memories = true);
    }
    if !addresses_before_reads(design).is_empty() {
        prefer(|settings| settings.registers_reads = true);
    }
    requests
}

/// The best of the `requests` that can be met, with no thought yet for a rate above the bound.
pub(crate) fn first_plan(design: &TimedDesign) -> Option<Plan> {
    let (options, requests) = (design.options, requests(design));
    if let Some(plan) = requests.iter().find_map(|&request| plan(design, request)) {
        return Some(plan);
    }
    let may_recover = options.on_unmet_clock == OnUnmetClock::UseShortestPeriod;
    let asked = options.clock_period_ps.filter(|_| may_recover)?;
    let mut plan =
        requests.iter().find_map(|&request| plan(design, Request { period: None, ..request }))?;
    // With feedback, it is for synthesis to say whether the clock is met.
    if options.feedback.is_none() {
        let (name, period) = (design.name, plan.period);
        let text = format!(
            "`{name}` cannot meet --clock_period_ps={asked}; using {period} ps, the shortest period that works"
        );
        plan.messages.push(Message::new(catalogue::hardware::CLOCK_NOT_MET, text));
    }
    Some(plan)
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
            (relaxed(design.options, shortest), Some(shortest))
        }
    };
    request.period = Some(period);
    Some(Plan { request, period, min_period, allowance: None, messages: design.warnings.clone() })
}

pub(crate) fn relaxed(options: &Options, shortest: u64) -> u64 {
    percent_of(shortest, 100 + u64::from(options.period_relaxation_percent)).min(ANY_PERIOD)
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
