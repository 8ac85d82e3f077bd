//! Thresholds. A unit of work is very roughly a microsecond.

/// What each method may do in the first round. Most small designs are decided within it, and it doubles each round.
pub const FIRST_ROUND_WORK: u64 = 20_000;
/// Simulation that has found nothing with this many doublings is unlikely to, so its share stops growing.
pub const LAST_SIMULATION_ROUND: u32 = 6;
/// However large a design is, simulation is the cheapest way to fill its queues. This doubles each round too.
pub const FEWEST_SIMULATED_STEPS: usize = 256;
/// Once a failure is known, a shorter one is sought until this round, or for [`EXTRA_ROUNDS_TO_SHORTEN`] more.
pub const LAST_ROUND_TO_SHORTEN: u32 = 6;
pub const EXTRA_ROUNDS_TO_SHORTEN: u32 = 2;
/// What deleting steps from a failing run, and then clearing its inputs, may each take.
pub const TIDYING_WORK: u64 = 200_000;

/// A conflict of CaDiCaL's, on the sizes that are usual here.
pub const WORK_PER_CONFLICT: u64 = 40;
/// The gates that one unit simulates, for 64 runs at once.
pub const SIMULATED_GATES_PER_UNIT: u64 = 400;
/// The gates that one unit copies and turns into clauses.
pub const BUILT_GATES_PER_UNIT: u64 = 4;

/// As for a function, whose limit the manual states.
pub const MOST_OPERATIONS: usize = 1 << 24;
pub const WIDEST_TRIP_COUNT: u32 = 12;
/// An unrolling of this size takes about a gigabyte in the solver.
pub const MOST_UNROLLED_GATES: usize = 1 << 22;
/// Enough for a counter of 16 bits to wrap. Replaying a longer run would take too long.
pub const LONGEST_SIMULATION: usize = 1 << 17;

/// IC3 renews a solver after this many temporary clauses, which also drops the logic that it no longer needs.
pub const SWITCHES: usize = 400;
/// How many states that hinder a generalisation IC3 blocks in a row. Three is usual in the literature.
pub const MOST_HINDRANCES: u32 = 3;

/// The steps of simulation from which invariants are guessed, and those after each state that breaks induction.
pub const SAMPLED_STEPS: usize = 200;
pub const STEPS_AFTER_COUNTEREXAMPLE: usize = 6;
/// What one guess may cost to prove at first. A guess that needs more is tried again later.
pub const CONFLICTS_PER_GUESS: u64 = 3_000;
/// Guesses are rebuilt after this many counterexamples, since the stale ones hide others.
pub const COUNTEREXAMPLES_PER_PASS: usize = 12;
/// A word whose constant bits have been refuted more often than this is taken for a counter.
pub const MOST_LOST_CONSTANTS: u32 = 2;
/// Relations are sought among this many words, the narrowest first, since those are the control.
pub const MOST_RELATED_WORDS: usize = 600;
pub const MOST_GUARDED_WORDS: usize = 128;
/// With no more words than this, relations with and without conditions are sought at once.
pub const FEW_WORDS: usize = 64;
/// Sums and differences grow with the square of this.
pub const MOST_PAIRED_WORDS: usize = 16;
/// Sums of three grow with the cube of this.
pub const MOST_RING_WORDS: usize = 12;
/// The conditions under which relations are sought apart, and the widest word whose values are such conditions.
pub const MOST_GUARDS: usize = 96;
pub const WIDEST_GUARD: usize = 3;
/// The widths, besides 64, at which sums are taken to wrap.
pub const MOST_MODULI: usize = 4;
/// A relation with more terms, or more set bits in a factor, is an accident of the samples.
pub const MOST_TERMS: usize = 48;
pub const MOST_BITS_IN_FACTOR: u32 = 3;
/// A bound up to this is taken as it was seen. A greater one moves out to a constant of the design.
pub const LARGEST_EXACT_BOUND: i128 = 8;
/// A range that has been widened this often is dropped.
pub const MOST_WIDENINGS: u32 = 12;

/// A channel starts with a slot for each send on it, up to this many, and grows while that is too few.
pub const FIRST_QUEUE_SLOTS: usize = 8;
pub const QUEUE_GROWTH: usize = 4;
pub const DEEPEST_QUEUE: usize = 64;
/// The least slots in the search for a failure that a test can show, in which no sender waits.
pub const TESTED_QUEUE_SLOTS: usize = 16;
/// Searches whose failure leaves the verdict open get only some rounds: about a second, and about ten.
pub const ROUNDS_FOR_A_PROC_ALONE: u32 = 4;
pub const ROUNDS_FOR_A_DETOUR: u32 = 6;
pub const ROUNDS_FOR_A_COVER: u32 = 7;
pub const ROUNDS_FOR_A_SCRIPT: u32 = 6;

/// The first script lets a value pass each proc's two buffers, its stage and a FIFO.
pub const SCRIPT_CYCLES_PER_PROC: usize = 4;
/// Each script takes a search of its own, and a proof must look as far ahead as the script is long.
pub const MOST_SCRIPTS: usize = 8;
pub const LONGEST_SCRIPT: usize = 400;
