//! The optimiser.
//!
//! [`optimise`] flattens a design and improves it at the level of words, so that its result is still quick to
//! simulate and to prove. [`shape_datapath`] then picks gate-level structures, just ahead of scheduling.
//!
//! Each function or proc is loaded into a `WordCircuit`, whose constructor applies the local `rules` to every node that
//! anything builds. A pass is one sweep over that circuit. The input must satisfy the verifier.

mod circuit;
mod context;
mod counters;
mod datapath;
mod delay;
mod export;
mod facts;
mod load;
mod package;
mod pass;
mod passes;
mod range;
mod rules;
mod shorthand;

use std::fmt;

use dslx_ir::Package;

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
}

impl Options {
    pub fn with_passes(passes: &[Pass]) -> Options {
        Options { passes: passes.to_vec(), max_unrolled_nodes: DEFAULT_MAX_UNROLLED_NODES }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options::with_passes(Pass::standard(3))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    TooLarge { limit: u64, place: Option<String> },
    TooDeep { function: String },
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
