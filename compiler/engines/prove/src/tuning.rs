//! The budget of each method in the first round of a search. They decide how soon an answer comes, never which.

/// Each round has this many times the budgets of the last, so that the rounds that failed are a small part of the time.
pub const GROWTH: u64 = 6;
/// Z3's own count of its steps, which is the same on every machine.
pub const SOLVER_STEPS: u64 = 500_000;

/// Evaluations of a gate, for random inputs and again for trying every input.
pub const SIMULATION_WORK: u64 = 1 << 26;
/// Rounds of random inputs. It keeps a small circuit from using all the work above.
pub const SIMULATION_ROUNDS: u64 = 256;
/// Chance finds a counterexample early or never, so simulation stops growing at this many times its first budget.
pub const MOST_SIMULATION_GROWTH: u64 = 64;

/// SAT conflicts for one pair of gates. A pair that needs more is often easy once others have been merged.
pub const CONFLICTS_PER_PAIR: u64 = 100;
/// Bounds one whole sweep, so that Z3 gets its turn on a large circuit too.
pub const SWEEP_WORK: u64 = 4_000_000;
