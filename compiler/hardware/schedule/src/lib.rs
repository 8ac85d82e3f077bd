//! Pipeline scheduling: the stage of each node, for the fewest register bits at a clock period.
//!
//! `design` and `rules` turn a function or proc into difference constraints on stages. `search` finds
//! the period and the stage count, `rate` shortens a proc's loops, `solver` finds the best stages for
//! all that, and `explain` says why there are none. `feedback` repeats it with delays from synthesis.
//!
//! Invariants:
//! - A schedule meets every constraint that the options state, or there is an error. What a code
//!   generator may rely on is listed at [`Schedule`].
//! - Among the schedules that do, a proc's rate comes before its registers.
//! - The result depends on the graph and the options alone, never on time or hash order.

#![warn(missing_docs)]

mod design;
mod explain;
mod feedback;
mod options;
mod rate;
mod registers;
mod result;
mod rules;
mod search;
mod solver;
mod thresholds;
mod trade_off;

use std::borrow::Cow;

use dslx_diag::Message;
use dslx_ir::{Function, Package, Proc, Top};
use dslx_timing::TimingGraph;

use crate::design::TimedDesign;
pub use crate::explain::advised_period_ps;
pub use crate::feedback::{Extent, Feedback, Synthesiser};
pub use crate::options::{
    ArcThroughput, ChannelDelay, ExclusiveOperations, Explanation, IoConstraint, IoDirection,
    MAX_STAGES, OnUnmetClock, Options, Strategy, Throughput,
};
pub use crate::rate::{Allowance, Gap, Leeway, reschedule};
pub use crate::result::{Schedule, Stage};
pub use crate::rules::{is_block_rom, nearest_sends};
pub use crate::trade_off::boundary_bits;

/// Calls, other than to foreign functions, are each kept whole in one stage: inline them first.
pub fn schedule_function(
    package: &Package,
    function: &Function,
    options: &Options,
) -> Result<Schedule, Message> {
    let prepared = prepare(package, options)?;
    schedule(TimedDesign::of_function(package, function, &prepared), options)
}

/// Schedules one proc as it is, with no regard to the procs around it.
pub fn schedule_proc(
    package: &Package,
    proc: &Proc,
    options: &Options,
) -> Result<Schedule, Message> {
    schedule_proc_with(package, proc, options, None)
}

/// As [`schedule_proc`], with an allowance in place of the one that this proc alone would have.
pub fn schedule_proc_with(
    package: &Package,
    proc: &Proc,
    options: &Options,
    allowance: Option<Allowance>,
) -> Result<Schedule, Message> {
    let prepared = prepare(package, options)?;
    schedule(TimedDesign { allowance, ..TimedDesign::of_proc(package, proc, &prepared) }, options)
}

fn prepare<'a>(package: &Package, options: &'a Options) -> Result<Cow<'a, Options>, Message> {
    options.validate(package)?;
    Ok(match options.feedback {
        Some(_) => Cow::Owned(feedback::options_of_rounds(options)),
        None => Cow::Borrowed(options),
    })
}

fn schedule(mut design: TimedDesign, asked: &Options) -> Result<Schedule, Message> {
    match &asked.feedback {
        Some(feedback) => feedback::schedule(design, feedback, asked.on_unmet_clock),
        None => {
            let plan = search::plan_for_rate(&mut design)?;
            Ok(search::carry_out(&design, plan))
        }
    }
}

/// The delays that scheduling works with: the model's, and those of calls, inputs and channels.
pub fn timing_of(package: &Package, member: Top, options: &Options) -> TimingGraph {
    match member {
        Top::Function(id) => {
            TimedDesign::of_function(package, &package.functions[id], options).timing
        }
        Top::Proc(id) => TimedDesign::of_proc(package, &package.procs[id], options).timing,
        Top::Block(id) => TimingGraph::new(&package.blocks[id].graph, &options.delay_model, |_| 0),
    }
}
