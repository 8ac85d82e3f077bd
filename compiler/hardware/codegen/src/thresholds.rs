//! The code generator's limits and tuned numbers, each with its reason.

/// Bounds the solver's work on a proof of exclusion, without making the result depend on the machine.
/// A proof that is given up only makes the hardware larger.
pub const EXCLUSION_CONFLICT_LIMIT: u64 = 20_000;

/// A sent value is searched this many levels deep for fields that state registers hold.
pub const DEEPEST_MIRRORED_FIELD: u32 = 8;

/// Each proof that a state register holds such a field copies the proc's graph, so a channel gets few.
pub const MOST_MIRROR_PROOFS: u32 = 16;

/// Such a proof is nearly always a matter of a few gates, and gains only a register.
pub const MIRROR_CONFLICT_LIMIT: u64 = 1000;

/// Anything deeper is a memory macro's job, and is likelier a slip than a wish.
pub const DEEPEST_BUILT_FIFO: u32 = 1 << 16;

/// From here on a FIFO's words are one array, which becomes a Verilog memory. The smallest
/// distributed RAMs of FPGAs are this deep.
pub const SHALLOWEST_MEMORY_FIFO: u32 = 16;

/// A RAM's adapter has a word of storage for each cycle of latency.
pub const LONGEST_RAM_LATENCY: u32 = 1024;

/// The write completions that can wait. Holding writes back instead would stop a proc that collects
/// its completions after a burst, or never, so the count is wide enough for any burst.
pub const MOST_WAITING_COMPLETIONS: u32 = u32::MAX;

/// What is outside a module takes at least this long to answer a request, if it has a register.
pub const OUTSIDE_ANSWER_CYCLES: u32 = 1;

/// Each step towards a better rate of a network may schedule one proc again. A loop needs about one
/// for each stage that moves, and this keeps a network of hundreds of procs quick to compile.
pub const MOST_RATE_STEPS: usize = 200;

/// The rate of a network with more running procs is left as its procs' own schedules make it.
pub const MOST_BALANCED_INSTANCES: usize = 2000;

/// An estimate of area counts nothing that synthesis shares, and paired rows and split tables have more to share than
/// the forms that they replace. So theirs is taken to be this share of the estimate.
pub const TRADED_AREA_SHARE: f64 = 0.9;
