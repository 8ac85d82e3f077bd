//! Gives up some of the shortest period where that saves a larger share of the registers.
//!
//! The shortest period often forces a cut through the middle of a tree, where it is many times as wide as at its ends.

use dslx_ir::{EntityRef, Op};
use dslx_timing::Arrivals;

use crate::design::Design;
use crate::explain::percent_of;
use crate::registers::Nets;
use crate::search::{Plan, assign_stages};

/// The longer periods that are tried, in percent of the shortest.
const PERIODS: [u64; 2] = [130, 200];
/// Logic does not shrink with the registers, so a longer period has to win by a margin.
const MIN_GAIN_PERCENT: u128 = 10;
const NODES_WORTH_A_THREAD: usize = 500;

/// The stages with the least product of cycle time and register bits. Their period becomes the plan's.
pub(crate) fn cheapest_stages(design: &Design, plan: &mut Plan, nets: &Nets) -> Vec<u32> {
    let (shortest, request) = (plan.period, plan.request);
    let solve = |period| assign_stages(design, request, period, nets);
    let mut best = solve(shortest);
    let cuts = best[design.flow.end()];
    let (inputs, outputs) = boundary_bits(design);
    let overhead = design.options.delay_model.register_delay_ps();
    let cost = |period: u64, bits: u64| {
        (u128::from(period) + u128::from(overhead)) * u128::from(inputs + outputs + bits)
    };
    let bits_of = |stages: &[u32]| nets.bits_after(stages, cuts + 1).iter().sum();
    let mut least = cost(shortest, bits_of(&best)) * (100 - MIN_GAIN_PERCENT) / 100;
    // Few designs are narrower inside than at both ends.
    let may_win = |&period: &u64| cost(period, u64::from(cuts) * inputs.min(outputs)) < least;
    let periods = PERIODS.map(|percent| Some(percent_of(shortest, percent)).filter(may_win));
    let try_period = |period: u64| {
        let stages = solve(period);
        let arrivals = Arrivals::new(design.graph, &design.timing, |node| stages[node.index()]);
        let slowest = design.graph.ids().map(|node| arrivals.at(node)).max().unwrap_or(0);
        (cost(slowest.max(shortest), bits_of(&stages)), period, stages)
    };
    let trials = std::thread::scope(|scope| {
        let longer =
            periods[1].filter(|_| design.flow.len() >= NODES_WORTH_A_THREAD).and_then(|period| {
                std::thread::Builder::new().spawn_scoped(scope, move || try_period(period)).ok()
            });
        [
            periods[0].map(try_period),
            match longer {
                Some(thread) => {
                    Some(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                }
                None => periods[1].map(try_period),
            },
        ]
    });
    for (cost, period, stages) in trials.into_iter().flatten() {
        if cost < least {
            (least, plan.period, best) = (cost, period, stages);
        }
    }
    best
}

/// The bits that enter and that leave, which are usually registered whatever the schedule.
pub(crate) fn boundary_bits(design: &Design) -> (u64, u64) {
    let width = |node| u64::from(design.timing.wiring().width(node));
    let (mut inputs, mut outputs) = (0, design.kind.result().map_or(0, width));
    for (id, node) in design.graph.iter() {
        match node.op {
            Op::Param | Op::Receive { .. } | Op::StateRead { .. } => inputs += width(id),
            Op::Send { .. } => outputs += width(node.operands[1]),
            _ => {}
        }
    }
    (inputs, outputs)
}
