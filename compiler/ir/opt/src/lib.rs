//! The optimiser.
//!
//! [`optimise`] flattens a design and improves it at the level of words, so that its result is still quick to
//! simulate and to prove. [`shape_datapath`] then picks the structures that suit a target, just ahead of scheduling.
//!
//! Each function or proc is loaded into a `WordCircuit`, whose constructor applies the local `rules` to every node that
//! anything builds. A pass is one sweep over that circuit. The input must satisfy the verifier.
//!
//! Three things hold after every pass:
//!
//! - The graph satisfies the verifier.
//! - Effects keep their order, and none comes to depend on a further receive or state read. A pass that gives a node
//!   new operands from outside its own cone must ask `waiting` first. [`Options::checks`] tests this and the above.
//! - The slowest state loop of a proc is no slower than before. `loops::guard` undoes a pass that breaks this,
//!   unless [`Options::minds_loops`] is off.

#![warn(missing_docs)]

mod check;
mod circuit;
mod context;
mod counters;
mod datapath;
mod export;
mod facts;
mod load;
mod loops;
mod package;
mod pass;
mod passes;
mod range;
mod rules;
mod shorthand;
mod tuning;
mod waiting;

use dslx_diag::Message;
use dslx_ir::{Graph, Op, Package, ProcId};
use dslx_timing::{DelayModel, Target};

pub use pass::Pass;

/// Large enough for any real design that we know, and small enough to stop a runaway loop within seconds.
pub const DEFAULT_MAX_UNROLLED_NODES: u64 = 2_000_000;
/// Calls and loops may be nested this deep.
pub const MAX_CALL_DEPTH: u32 = 1000;

/// Which passes run, and what they may assume.
#[derive(Clone, Debug)]
pub struct Options {
    /// To find the first pass that goes wrong, run longer and longer prefixes of these on the original package.
    pub passes: Vec<Pass>,
    /// The most nodes that one function or proc may grow to as it is flattened.
    pub max_unrolled_nodes: u64,
    /// What the passes for a target build for, by default gate forms. The passes on words do not depend on it.
    pub target: Target,
    /// Tells early signals from late ones, and times the state loops of procs, which no pass may lengthen.
    pub delay_model: DelayModel,
    /// Whether the passes keep other work out of a proc's loops. Without that, a loop may get slower, but the whole
    /// path from a receive to a send can be shorter.
    pub minds_loops: bool,
    /// Runs the verifier and the check of order after every pass. It is on in debug builds, and never changes the result.
    pub checks: bool,
}

impl Options {
    /// Debug builds check after every pass, and so do all their tests.
    pub const CHECKS_BY_DEFAULT: bool = cfg!(debug_assertions);

    /// These passes, with the defaults for all else.
    pub fn with_passes(passes: &[Pass]) -> Options {
        Options {
            passes: passes.to_vec(),
            max_unrolled_nodes: DEFAULT_MAX_UNROLLED_NODES,
            delay_model: Target::default().model(),
            target: Target::ASIC,
            minds_loops: true,
            checks: Options::CHECKS_BY_DEFAULT,
        }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options::with_passes(Pass::standard(3))
    }
}

/// Optimises the package's top and drops what that does not need. With no top, every function and proc is kept.
///
/// After an error the package is still valid, but only partly optimised.
pub fn optimise(package: &mut Package, options: &Options) -> Result<(), Message> {
    package::run(package, options, None)
}

/// As [`optimise`], and shows the package as it is once loaded and after each pass that changes it.
pub fn optimise_observed(
    package: &mut Package,
    options: &Options,
    observer: &mut dyn FnMut(&'static str, &Package),
) -> Result<(), Message> {
    package::run(package, options, Some(observer))
}

/// Rebuilds the arithmetic and logic of every function and proc in the forms that suit the options' target. It runs
/// [`Pass::datapath`] in place of their passes.
///
/// Ids of functions, procs and channels stay as they are; those of nodes and state elements do not.
pub fn shape_datapath(package: &mut Package, options: &Options) -> Result<(), Message> {
    package::run(
        package,
        &Options { passes: Pass::datapath(&options.target), ..options.clone() },
        None,
    )
}

/// Whether the graph may have a divider or a large table, which [`Target::TRADING`] builds in another way.
pub fn may_trade(graph: &Graph) -> bool {
    graph.iter().any(|(id, node)| {
        matches!(node.op, Op::UDiv | Op::UMod | Op::SDiv | Op::SMod)
            && graph.as_literal(node.operands[1]).is_none()
            || datapath::row_pairs::may_be_second_row(graph, node)
            || datapath::tables::large_read(graph, id).is_some()
    })
}

/// The delay of a proc's slowest state loop: the shortest period at which it can start an activation in every cycle.
pub fn loop_delay_ps(package: &Package, proc: ProcId, model: &DelayModel) -> u64 {
    loops::guard::loop_delays(package, &package.procs[proc].graph, model)[0]
}
