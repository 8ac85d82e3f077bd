//! The numbers that say when native code pays. None of them changes a result.

/// Compiling a node takes about as long as interpreting this many.
pub(crate) const STEPS_PER_COMPILED_NODE: u64 = 2_000;
/// Starting the compiler takes about as long as interpreting this many nodes.
pub(crate) const STEPS_TO_START: u64 = 500_000;

/// What LLVM takes for each node, on ordinary datapaths.
pub(crate) const SECONDS_PER_COMPILED_NODE: f64 = 50e-6;
/// A wide node counts once for each of its words, up to this many. Beyond them it becomes a loop.
pub(crate) const MOST_UNROLLED_WORDS: u32 = 8;
/// Seconds. Compiling for longer than this is done at a low priority, so that it cannot hold up a run on busy cores.
pub(crate) const LONGEST_AT_FULL_PRIORITY: f64 = 0.2;
/// What LLVM takes for the smallest function.
pub(crate) const SECONDS_TO_START: f64 = 10e-3;
/// Seconds. Making a call's arguments as values takes this long, so a batch that is quicker cannot be beaten that way.
pub(crate) const QUICKEST_SINGLE_CALL: f64 = 200e-9;
/// The first run of new code meets cold caches, and any other may be interrupted.
pub(crate) const TIMED_RUNS: u32 = 4;
