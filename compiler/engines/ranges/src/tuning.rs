//! The budgets. Callers ask about every node of a function, so one question must cost milliseconds at most.

/// A set has at most `1 << INTERVAL_BITS` intervals, as in XLS. An operation on two sets takes the square of that.
pub const INTERVAL_BITS: usize = 4;

/// The solver sees this many of the gates behind a question. That is all of a few 64-bit additions and comparisons.
pub const WINDOW_GATES: usize = 4000;

/// Facts about ranges and exclusion take tens of conflicts. Those that take more are about multipliers, and hopeless.
pub const CONFLICTS: u64 = 500;

/// Each round simulates 64 inputs. A bit that is seen both set and clear needs no solver.
pub const SIMULATION_ROUNDS: u32 = 16;

/// A left shift with more possible amounts than this is not followed for each of them.
pub const SHIFT_AMOUNTS: u64 = 64;

/// Tightening the intervals of a node takes a query or a number for each of its bits, so wider nodes go without.
pub const WIDEST_BOUNDED: usize = 256;
