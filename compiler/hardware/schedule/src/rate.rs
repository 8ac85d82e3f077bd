//! Makes a proc as fast as its clock and stages allow.
//!
//! A throughput bound says what the user can live with, and the fewest registers would often spend
//! all of it. So loops are shortened first, and are then held to that while registers are saved.

use dslx_ir::{EntityRef, Graph, NodeId, Package, Proc};
use dslx_timing::Arrivals;

use crate::design::{Kind, TimedDesign};
use crate::rules::{Rules, Settings, feedback_arcs};
use crate::search::{self, Plan, Request, attempt, shortest_period};
use crate::solver::{self, Earliest, Objective};
use crate::thresholds::RATE_ALLOWANCE_PERCENT;
use crate::{Options, Schedule};

/// What a better rate may cost. A clock period or stage count that the options give stays as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowance {
    /// The longest period.
    pub period_ps: u64,
    /// The most stages.
    pub stage_count: u32,
}

/// Keeps `to` at most `most` stages after `from`. Below zero, that puts it before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gap {
    /// Where a loop enters the proc.
    pub from: NodeId,
    /// Where it leaves again.
    pub to: NodeId,
    /// In stages.
    pub most: i64,
}

impl Gap {
    /// Whether it would put a node before one that it depends on. A loop may pass through a proc many times, and
    /// this refuses most of those passes without timing the proc again for each.
    fn reverses_dataflow(self, graph: &Graph) -> bool {
        if self.most >= 0 || self.to < self.from {
            return false;
        }
        let first = self.from.index();
        let mut depends = vec![true];
        for id in (first + 1..=self.to.index()).map(NodeId::new) {
            let mut operands = graph[id].operands.iter().filter(|&&operand| operand >= self.from);
            depends.push(operands.any(|operand| depends[operand.index() - first]));
        }
        depends[self.to.index() - first]
    }
}

impl Allowance {
    /// A little more than the proc needs to meet the options, if it can meet them.
    pub fn of(package: &Package, proc: &Proc, options: &Options) -> Option<Allowance> {
        options.validate(package).ok()?;
        let design = TimedDesign::of_proc(package, proc, options);
        let mut allowance = Allowance::above(&design, &search::first_plan(&design)?);
        // A period of a few units rounds coarsely: where the slowest path just fills the stages, one
        // more operation on it would cost a whole unit in each.
        let arrivals = Arrivals::new(design.graph, &design.timing, |_| 0);
        let path = design.graph.ids().map(|node| arrivals.at(node)).max().unwrap_or(0);
        let stretched = path.saturating_mul(RATE_ALLOWANCE_PERCENT);
        allowance.period_ps =
            allowance.period_ps.max(stretched.div_ceil(100 * u64::from(allowance.stage_count)));
        Some(allowance)
    }

    fn above(design: &TimedDesign, plan: &Plan) -> Allowance {
        let stage_count = plan.request.stage_count.unwrap_or_else(|| {
            let at =
                |period| attempt(design, Request { period: Some(period), ..plan.request }).ok();
            at(plan.period.saturating_mul(100) / RATE_ALLOWANCE_PERCENT)
                .or_else(|| at(shortest_period(design, plan.request)?))
                .unwrap_or(1)
        });
        Allowance {
            period_ps: plan.period.saturating_mul(RATE_ALLOWANCE_PERCENT) / 100,
            stage_count,
        }
    }

    /// The allowance that applies to a plan, which always has room for the plan itself.
    pub(crate) fn for_plan(design: &TimedDesign, plan: &Plan) -> Allowance {
        let offered = design.allowance.unwrap_or_else(|| Allowance::above(design, plan));
        Allowance {
            period_ps: match design.options.clock_period_ps {
                Some(_) => plan.period,
                None => plan.period.max(offered.period_ps),
            },
            stage_count: plan.request.stage_count.unwrap_or_else(|| {
                attempt(design, plan.request).unwrap_or(1).max(offered.stage_count)
            }),
        }
    }

    /// The request that spends all of the allowance.
    fn spent(self, settings: Settings) -> Request {
        Request { period: Some(self.period_ps), stage_count: Some(self.stage_count), settings }
    }
}

/// The stages that each node of a proc could have at all. It refuses a gap without timing the proc again.
pub struct Leeway {
    earliest: Vec<u32>,
    latest: Vec<u32>,
}

impl Leeway {
    /// Holds for `schedule`, and for all that [`reschedule`] makes of it or made it from.
    pub fn of(
        package: &Package,
        proc: &Proc,
        options: &Options,
        schedule: &Schedule,
    ) -> Option<Leeway> {
        let Allowance { period_ps, stage_count } = schedule.plan.allowance?;
        let design = TimedDesign::of_proc(package, proc, options);
        let constraints = Rules::new(&design, schedule.plan.request.settings).constraints;
        let earliest = solver::earliest(&design.flow, &constraints, period_ps, Some(stage_count));
        Some(Leeway {
            earliest: earliest.ok()?.stages,
            latest: solver::latest(&design.flow, &constraints, period_ps, stage_count),
        })
    }

    /// Whether no schedule can keep the gap. Others may turn out to be impossible too.
    pub fn rules_out(&self, Gap { from, to, most }: Gap) -> bool {
        i64::from(self.earliest[to.index()]) - i64::from(self.latest[from.index()]) > most
    }
}

/// The schedule that keeps one more gap than `earlier` does, if its allowance has room for that.
///
/// The proc and the options must be those that `earlier` was made from, without feedback.
pub fn reschedule(
    package: &Package,
    proc: &Proc,
    options: &Options,
    earlier: &Schedule,
    gap: Gap,
) -> Option<Schedule> {
    let mut plan = earlier.plan.clone();
    let allowance = plan.allowance?;
    if gap.most <= -i64::from(allowance.stage_count) || gap.reverses_dataflow(&proc.graph) {
        return None;
    }
    let mut design = TimedDesign::of_proc(package, proc, options);
    design.gaps = [&earlier.gaps[..], &[gap]].concat();
    attempt(&design, allowance.spent(plan.request.settings)).ok()?;
    refit_period(&design, &mut plan, allowance);
    Some(search::carry_out(&design, plan))
}

/// Holds every state loop, and the operations on each channel, to the fewest stages that the
/// allowance leaves them.
pub(crate) fn shorten_loops(design: &mut TimedDesign, plan: &mut Plan, allowance: Allowance) {
    let Kind::Proc { channels, .. } = &design.kind else { return };
    let settings = plan.request.settings;
    // A loop gains nothing by being faster than a channel that is always used several times.
    let uses = channels.shared().map(|used| used.unconditional_count(design.graph));
    let floor = uses.max().unwrap_or(1).max(1);
    let (mut low, mut high) = (floor, settings.throughput.unwrap_or(u32::MAX));
    high = high.min(allowance.stage_count);
    if high <= floor {
        return;
    }
    while low < high {
        let middle = low.midpoint(high);
        let trial = allowance.spent(Settings { throughput: Some(middle), ..settings });
        if attempt(design, trial).is_ok() { high = middle } else { low = middle + 1 }
    }
    plan.request.settings.throughput = Some(high);
    if high > floor {
        design.gaps = shortest_state_loops(design, allowance.spent(plan.request.settings), floor);
    }
    refit_period(design, plan, allowance);
}

/// The longest loop may be one that few activations write to, so the others matter too. An
/// activation waits for such a loop until it is known not to write, so its condition counts as well.
fn shortest_state_loops(design: &TimedDesign, request: Request, floor: u32) -> Vec<Gap> {
    let (graph, arcs) = (design.graph, feedback_arcs(design.graph));
    let conditions = arcs.iter().filter_map(|arc| Some((arc.read, graph[arc.write].predicate()?)));
    let conditions = conditions.filter(|&(_, node)| !design.timing.wiring().is_constant(node));
    let spans = Vec::from_iter(arcs.iter().map(|arc| (arc.read, arc.write)).chain(conditions));

    let Request { period: Some(period), stage_count: Some(count), settings } = request else {
        unreachable!("an allowance has a period and a stage count")
    };
    let (flow, rules) = (&design.flow, Rules::new(design, settings));
    let Ok(Earliest { stages, .. }) =
        solver::earliest(flow, &rules.constraints, period, Some(count))
    else {
        unreachable!("an allowance has room for its plan")
    };
    let mut objective =
        Objective::new(stages, solver::latest(flow, &rules.constraints, period, count));
    for &(from, to) in &spans {
        objective.charge_span(from.as_u32(), &[from.as_u32(), to.as_u32()], 1);
    }
    let stages = solver::minimise(flow, &rules.constraints, period, objective);

    let length =
        |from: NodeId, to: NodeId| i64::from(stages[to.index()]) - i64::from(stages[from.index()]);
    let always = arcs.iter().filter(|arc| graph[arc.write].predicate().is_none());
    let free = always.map(|arc| length(arc.read, arc.write)).fold(i64::from(floor) - 1, i64::max);
    spans.into_iter().map(|(from, to)| Gap { from, to, most: length(from, to).max(free) }).collect()
}

/// With no clock given, spends no more of the allowance than the new constraints need.
fn refit_period(design: &TimedDesign, plan: &mut Plan, allowance: Allowance) {
    if design.options.clock_period_ps.is_none()
        && let Some(shortest) = shortest_period(design, plan.request)
    {
        plan.period = search::relaxed(design.options, shortest).min(allowance.period_ps);
        (plan.min_period, plan.request.period) = (Some(shortest), Some(plan.period));
    }
}
