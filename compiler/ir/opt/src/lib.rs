//! The optimiser.
//!
//! [`optimise`] flattens a design and improves it at the level of words, so that its result is still quick to
//! simulate and to prove. [`shape_datapath`] then picks gate-level structures, just ahead of scheduling.
//!
//! Each function or proc is loaded into a `WordCircuit`, whose constructor applies the local `rules` to every node that
//! anything builds. A pass is one sweep over that circuit. The input must satisfy the verifier.
//!
//! Three things hold after every pass:
//!
//! - The graph satisfies the verifier.
//! - Effects keep their order, and none comes to depend on a further receive or state read. A pass that gives a node
//!   new operands from outside its own cone must ask `waiting` first. [`Options::checks`] tests this and the above.
//! - The slowest state loop of a proc is no slower than before. `loops::guard` undoes a pass that breaks this.

mod check;
mod circuit;
mod context;
mod counters;
mod datapath;
mod delay;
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
mod waiting;

use std::fmt;

use dslx_ir::{Package, ProcId};
use dslx_timing::DelayModel;

pub use pass::Pass;

pub const DEFAULT_MAX_UNROLLED_NODES: u64 = 2_000_000;
/// Calls and loops may be nested this deep.
pub const MAX_CALL_DEPTH: u32 = 1000;

#[derive(Clone, Debug)]
pub struct Options {
    /// To find the first pass that goes wrong, run longer and longer prefixes of these on the original package.
    pub passes: Vec<Pass>,
    /// The most nodes that one function or proc may grow to as it is flattened.
    pub max_unrolled_nodes: u64,
    /// Times the state loops of procs, which no pass may lengthen.
    pub delay_model: DelayModel,
    /// Runs the verifier and the check of order after every pass. It is on in debug builds, and never changes the result.
    pub checks: bool,
}

impl Options {
    pub fn with_passes(passes: &[Pass]) -> Options {
        Options {
            passes: passes.to_vec(),
            max_unrolled_nodes: DEFAULT_MAX_UNROLLED_NODES,
            delay_model: DelayModel::built_in("asap7").expect("the model is built in"),
            checks: cfg!(debug_assertions),
        }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options::with_passes(Pass::standard(3))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    TooLarge {
        limit: u64,
        place: Option<String>,
    },
    TooDeep {
        function: String,
    },
    /// A fault of the optimiser itself: a pass left a function or proc invalid, or changed the order of its effects.
    Broken {
        pass: &'static str,
        member: String,
        problem: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::TooLarge { limit, place } => {
                place.iter().try_for_each(|place| write!(f, "{place}: "))?;
                write!(
                    f,
                    "unrolling this design passes the limit of {limit} nodes; raise it with --max_unrolled_nodes"
                )
            }
            Error::TooDeep { function } => write!(
                f,
                "calls and loops are nested more than {MAX_CALL_DEPTH} deep at `{function}`"
            ),
            Error::Broken { pass, member, problem } => write!(
                f,
                "the optimiser's step `{pass}` went wrong in `{member}`: {problem}; this is a fault of the compiler, and a lower --opt_level may avoid it"
            ),
        }
    }
}

impl std::error::Error for Error {}

/// Optimises the package's top and drops what that does not need. With no top, every function and proc is kept.
///
/// After an error the package is still valid, but only partly optimised.
pub fn optimise(package: &mut Package, options: &Options) -> Result<(), Error> {
    package::run(package, options)
}

/// Rebuilds the arithmetic and logic of every function and proc in the forms that make the best gates.
///
/// Ids of functions, procs and channels stay as they are; those of nodes and state elements do not.
pub fn shape_datapath(package: &mut Package) {
    package::run(package, &Options::with_passes(Pass::DATAPATH)).expect("only inlining has limits");
}

/// The delay of a proc's slowest state loop: the shortest period at which it can start an activation in every cycle.
pub fn loop_delay_ps(package: &Package, proc: ProcId, model: &DelayModel) -> u64 {
    loops::guard::loop_delays(package, &package.procs[proc].graph, model)[0]
}
