//! The interpreter's tuned numbers: what work costs, and how much a failure shows.

/// The smallest array that is updated in place. Smaller ones cost less to copy than to follow.
pub(crate) const LARGE_ARRAY_LEAVES: u64 = 16;

/// An instruction on values smaller than this many words counts as one step.
pub(crate) const FREE_WORDS: u64 = 32;

/// What each element of an array or tuple takes, besides the words of a wide number.
pub(crate) const WORDS_PER_ELEMENT: u64 = 4;

/// A failure shows at most this many of the calls that led to it.
pub(crate) const MOST_CALLERS: usize = 8;

/// A failure cuts a value short after this many characters, so that it fits a few lines.
pub(crate) const LONGEST_VALUE: usize = 400;

/// A failed `assert_eq` lists this many differences, and only counts the rest.
pub(crate) const MOST_DIFFERENCES: usize = 8;
