//! Pipeline scheduling: the stage of each node, for the fewest register bits at a clock period.
//!
//! `design` and `rules` turn a function or proc into difference constraints on stages. `search` finds
//! the period, stage count and throughput, `solver` the best stages for those, and `explain` says why
//! there are none. `feedback` repeats all that with delays from synthesis.

mod design;
mod error;
mod explain;
mod feedback;
mod options;
mod registers;
mod result;
mod rules;
mod search;
mod solver;
mod trade_off;

use std::borrow::Cow;

use dslx_ir::{Function, Package, Proc, Top};
use dslx_timing::TimingGraph;

use crate::design::TimedDesign;
pub use crate::error::Error;
pub use crate::feedback::{Extent, Feedback, Synthesiser};
pub use crate::options::{
    ArcThroughput, ChannelDelay, ExclusiveOperations, Explanation, IoConstraint, IoDirection,
    MAX_STAGES, OnUnmetClock, Options, Strategy, Throughput,
};
pub use crate::result::{Schedule, Stage};

/// Calls, other than to foreign functions, are each kept whole in one stage: inline them first.
pub fn schedule_function(
    package: &Package,
    function: &Function,
    options: &Options,
) -> Result<Schedule, Error> {
    let prepared = prepare(package, options)?;
    schedule(TimedDesign::of_function(package, function, &prepared), options)
}

pub fn schedule_proc(package: &Package, proc: &Proc, options: &Options) -> Result<Schedule, Error> {
    let prepared = prepare(package, options)?;
    schedule(TimedDesign::of_proc(package, proc, &prepared), options)
}

fn prepare<'a>(package: &Package, options: &'a Options) -> Result<Cow<'a, Options>, Error> {
    options.validate(package)?;
    Ok(match options.feedback {
        Some(_) => Cow::Owned(feedback::options_of_rounds(options)),
        None => Cow::Borrowed(options),
    })
}

fn schedule(design: TimedDesign, asked: &Options) -> Result<Schedule, Error> {
    match &asked.feedback {
        Some(feedback) => feedback::schedule(design, feedback, asked.on_unmet_clock),
        None => search::schedule(&design),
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
