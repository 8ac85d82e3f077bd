//! Gives up some of the shortest period where that saves a larger share of the area.
//!
//! The shortest period often forces a cut through the middle of a tree, where it is many times as wide as at its ends.

use dslx_ir::{EntityRef, Graph, NodeId, Op};
use dslx_timing::Arrivals;

use crate::Strategy;
use crate::design::{Kind, TimedDesign};
use crate::explain::percent_of;
use crate::registers::Nets;
use crate::rules::{Settings, clears_in_a_row};
use crate::search::{Plan, Request, assign_stages, attempt};
use crate::thresholds::{MAX_NODES_SOLVED_EXACTLY, MIN_TRADE_GAIN, TRADED_PERIODS_PERCENT};

/// The stages with the least product of cycle time and area, logic and registers together. Their period becomes the plan's.
pub(crate) fn cheapest_stages(design: &TimedDesign, plan: &mut Plan, nets: &Nets) -> Vec<u32> {
    let (shortest, request) = (plan.period, plan.request);
    let mut best = assign_stages(design, request, shortest, nets);
    let cuts = best[design.flow.end()];
    let (inputs, outputs) = boundary_bits(design.graph, design.kind.result());
    let overhead = design.options.delay_model.register_delay_ps();
    let areas = design.options.target.areas(&design.options.delay_model);
    let logic = areas.of_wired_logic(design.graph, design.timing.wiring());
    let cost = |period: u64, bits: u64| {
        (period + overhead) as f64 * (logic + areas.register * (inputs + outputs + bits) as f64)
    };
    let bits_of = |stages: &[u32]| nets.bits_after(stages, cuts + 1).iter().sum();
    let mut least = cost(shortest, bits_of(&best)) * (1.0 - MIN_TRADE_GAIN);
    let is_packed = matches!(design.kind, Kind::Function { .. })
        && design.flow.len() > MAX_NODES_SOLVED_EXACTLY;
    for period in TRADED_PERIODS_PERCENT.map(|percent| percent_of(shortest, percent)) {
        // Few designs are narrower inside than at both ends.
        if cost(period, u64::from(cuts) * inputs.min(outputs)) >= least {
            break;
        }
        let stages = if is_packed {
            packed_stages(design, request, period, nets, cuts + 1)
        } else {
            assign_stages(design, request, period, nets)
        };
        let arrivals = Arrivals::new(design.graph, &design.timing, |node| stages[node.index()]);
        let slowest = design.graph.ids().map(|node| arrivals.at(node)).max().unwrap_or(0);
        let cost = cost(slowest.max(shortest), bits_of(&stages));
        if cost < least {
            (least, plan.period, best) = (cost, period, stages);
        }
    }
    best
}

/// Other stages, as many and as fast, in which registers do more of the selects, if that takes less area.
pub(crate) fn with_free_clears(
    design: &TimedDesign,
    plan: &Plan,
    nets: &Nets,
    stages: &[u32],
) -> Option<Vec<u32>> {
    let together =
        |&(first, second): &(NodeId, NodeId)| stages[first.index()] == stages[second.index()];
    let saved_luts: u32 = clears_in_a_row(design)
        .into_iter()
        .filter(together)
        .map(|(first, _)| design.graph.width(first))
        .sum();
    if saved_luts == 0 || design.options.strategy != Strategy::FewestRegisters {
        return None;
    }
    let count = stages[design.flow.end()] + 1;
    let settings = Settings { separates_clears: true, ..plan.request.settings };
    let request = Request { period: Some(plan.period), stage_count: Some(count), settings };
    attempt(design, request).ok()?;
    let other = assign_stages(design, request, plan.period, nets);
    // A flip-flop is the cheaper of the two.
    let bits_of = |stages: &[u32]| nets.bits_after(stages, count).iter().sum::<u64>();
    (bits_of(&other) < bits_of(stages) + u64::from(saved_luts)).then_some(other)
}

/// Schedules a function in the fewest stages that the period allows, and puts the stages that are
/// left over, empty, where the fewest bits cross: at its inputs, at its result, or at one of its cuts.
fn packed_stages(
    design: &TimedDesign,
    request: Request,
    period: u64,
    nets: &Nets,
    stage_count: u32,
) -> Vec<u32> {
    let mut stages = assign_stages(design, Request { stage_count: None, ..request }, period, nets);
    let end = design.flow.end();
    let spare = stage_count - 1 - stages[end];
    // One more cut at each end shows how wide the ends are.
    let stays =
        |id: NodeId| design.graph[id].op == Op::Param || design.timing.wiring().is_constant(id);
    design.graph.ids().filter(|&id| !stays(id)).for_each(|id| stages[id.index()] += 1);
    stages[end] += 2;
    let widths = nets.bits_after(&stages, stages[end] + 1);
    let narrowest = (0..stages[end]).min_by_key(|&cut| widths[cut as usize]).unwrap_or(0);
    for stage in stages.iter_mut().filter(|stage| **stage > 0) {
        *stage = *stage - 1 + if *stage > narrowest { spare } else { 0 };
    }
    stages[end] = stage_count - 1;
    stages
}

/// The bits that enter and that leave, which are usually registered whatever the schedule.
pub fn boundary_bits(graph: &Graph, result: Option<NodeId>) -> (u64, u64) {
    let width = |node| u64::from(graph.width(node));
    let (mut inputs, mut outputs) = (0, result.map_or(0, width));
    for (id, node) in graph.iter() {
        match node.op {
            Op::Param | Op::Receive { .. } | Op::StateRead { .. } => inputs += width(id),
            Op::Send { .. } => outputs += width(node.operands[1]),
            _ => {}
        }
    }
    (inputs, outputs)
}
