//! The budget of each method in the first round of a search. They decide how soon an answer comes, never which.

use std::time::Duration;

/// Each round has this many times the budgets of the last, so that the rounds that failed are a small part of the time.
pub const GROWTH: u64 = 4;
/// Z3's own count of its steps, which is the same on every machine.
pub const SOLVER_STEPS: u64 = 500_000;
/// CaDiCaL's conflicts on a whole query.
pub const SAT_CONFLICTS: u64 = 10_000;
/// The laws of order get this many before anything else has had its turn.
pub const FIRST_GLANCE: u64 = 2_000;
/// Beside a sweep it gets this many times more, which take about as long as the sweep does.
pub const LONG_RUN: u64 = 6;
/// The length of a learnt clause that the conflicts allow for.
pub const LITERALS_PER_CONFLICT: u64 = 40;
/// A conflict takes longer among more gates, so a query with more than this gets fewer in proportion.
pub const FULL_EFFORT_GATES: u64 = 10_000;

/// Evaluations of a gate, for random inputs and again for trying every input.
pub const SIMULATION_WORK: u64 = 1 << 26;
/// Rounds of random inputs. It keeps a small circuit from using all the work above.
pub const SIMULATION_ROUNDS: u64 = 256;
/// Chance finds a counterexample early or never, so simulation stops growing at this many times its first budget.
pub const MOST_SIMULATION_GROWTH: u64 = 64;

/// SAT conflicts for one pair of gates. A pair that needs more is often easy once others have been merged.
pub const CONFLICTS_PER_PAIR: u64 = 100;
/// Bounds one whole sweep, so that the other methods get their turn on a large circuit too.
pub const SWEEP_WORK: u64 = 20_000_000;

/// The ends of a chain are much harder to compare than its links, so that starts only after this many rounds.
pub const ROUNDS_BEFORE_FALLBACK: u32 = 2;

/// One query has about this many methods to run at once.
pub const MOST_THREADS: usize = 4;
/// Z3 recurses as deep as a design is. Only the pages that it touches take memory.
pub const STACK_BYTES: usize = 1 << 30;
/// How often the listener hears of a search, and Z3 of its end.
pub const REPORT_INTERVAL: Duration = Duration::from_millis(50);
