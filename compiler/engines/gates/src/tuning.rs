//! Costs and limits of the methods on gates. They decide how soon an answer comes, never which.
//!
//! A unit of work is one propagation of the SAT solver, or about a tenth of a microsecond.

/// Declaring a variable and adding its gate's clauses.
pub const WORK_PER_VARIABLE: u64 = 8;
/// Adding one term to a polynomial.
pub const WORK_PER_TERM: u64 = 2;
/// Copying a gate and simulating it, before a sweep can start.
pub const WORK_PER_GATE: u64 = 6;
/// One more pattern takes a unit of work for this many gates.
pub const GATES_PER_WORK: u64 = 32;

/// A long query is cut into pieces of this size, so that a timeout is noticed within a second or so.
pub const CONFLICTS_BETWEEN_LOOKS: u64 = 4000;
/// The solver is slowed by gates that the query does not need, so it starts afresh after this many queries.
pub const QUERIES_PER_SOLVER: usize = 64;
/// Batches of 64 patterns before a sweep. Past this, they seldom split a class.
pub const SIMULATION_ROUNDS: usize = 128;
/// Most pairs are equal for a reason close by, which a window of so many gates shows at little cost.
pub const SMALL_WINDOWS: [usize; 2] = [12, 64];
pub const LARGE_WINDOW: usize = 512;
/// Few pairs are left between two forms after their first sweep, so a second gives each this many times the conflicts.
pub const SECOND_LOOK: u64 = 8;
/// The others of its class with which a gate is tried. Classes are seldom larger, but for that of the constant.
pub const MOST_MATES: usize = 3;
/// The bits of one choice on which SAT may fail before the rest are left. One alone may be a false twin.
pub const MISSES_PER_CHOICE: u32 = 2;
/// Enough exclusive ors for any CRC or code in use.
pub const PARITY_STEPS: usize = 1 << 14;

/// The terms that a polynomial may take for each conflict that a pair of gates is allowed, if it is getting nowhere.
pub const TERMS_PER_CONFLICT: u64 = 50;
/// One that is on its way meets new nodes all the time, and earns so many terms for each,
pub const TERMS_PER_NODE: u64 = 48;
/// and so many for each term of a whole sum that it replaces,
pub const STEPS_PER_TERM: u64 = 12;
/// up to this many times its first allowance.
pub const MOST_EARNED: u64 = 200;
/// A rewriting that has lost its way multiplies ever more gates together. One that succeeds stays below this.
pub const HIGHEST_DEGREE: usize = 12;
/// The low bits of a sum are functions of few inputs, so this many may be left for their gates to explain.
pub const LOOSE_LOW_BITS: usize = 3;
/// Words that end in the same pair of bits mostly fail for the same reason.
pub const TRIES_PER_TOP_BIT: u32 = 3;
/// A node has few cuts of three leaves, and those of an adder come early.
pub const MOST_CUTS: usize = 12;

/// A split on more bits than this has too many cases.
pub const MOST_SPLIT_BITS: usize = 10;
/// The narrow inputs that are tried out, by the gates that fixing each removes, and the best that are then split on.
pub const SPLIT_CANDIDATES: usize = 12;
pub const SPLIT_INPUTS: usize = 2;
/// The conditions that steer the most logic, which are split on together.
pub const SPLIT_CONDITIONS: usize = 4;
/// A choice of a factor counts this many times, since sharing a multiplier is what defeats SAT.
pub const FACTOR_WEIGHT: usize = 16;
/// A split rests for a round when its remaining cases look like taking more than this many budgets.
pub const BUDGETS_PER_SPLIT: u64 = 8;
/// A case gets this fraction of the work of a whole split, and so many times the conflicts of a pair of gates.
pub const CASES_PER_BUDGET: u64 = 8;
pub const PAIRS_PER_CASE: u64 = 20;

/// The comparisons, and the clauses of transitivity, for each conflict that a pair of gates is allowed.
pub const ORDER_CLAUSES_PER_CONFLICT: u64 = 1000;
/// No budget allows more values than this, nor chains of choices longer than this, for the sake of memory and stack.
pub const MOST_ORDERED_VALUES: usize = 1024;
pub const MOST_ORDERED_TERMS: usize = 4096;
