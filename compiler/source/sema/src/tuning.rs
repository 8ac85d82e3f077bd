//! The checker's tuned numbers. Those that a user can change are in [`crate::Limits`].
//!
//! `--max_program_size` counts expressions. Other work is counted as the expressions that would take
//! about as much time and memory, so that the one limit bounds both.

/// What checking one definition costs besides its expressions, against the limit on the program's size.
pub(crate) const EXPRESSIONS_PER_INSTANCE: u64 = 8;

/// The elements of a range that count as one expression. Each is a number of its own.
pub(crate) const RANGE_ELEMENTS_PER_UNIT: u32 = 4;

/// The elements of a `zero!` or `all_ones!` that count as one expression. Each is only a copy.
pub(crate) const FILLED_ELEMENTS_PER_UNIT: u64 = 16;

/// The steps of the search for an unmatched value that count as one expression.
pub(crate) const STEPS_PER_UNIT: u64 = 32;

/// The search for unreachable arms of one `match` gives up after this many, as it only warns.
pub(crate) const STEPS_FOR_WARNINGS: u64 = 4_000_000;

/// The shortest name that is taken for a misspelled constant. A shorter one is near to too many others.
pub(crate) const SHORTEST_MISSPELLING: usize = 4;

/// After this many errors, more are of no help.
pub(crate) const MOST_ERRORS: usize = 100;

/// Of a longer chain of instantiations, only both ends are shown.
pub(crate) const LONGEST_CHAIN: usize = 8;
