//! The test runner's tuned numbers.

/// A thread's share of the work, in interpreted nodes: a few milliseconds of native code.
pub(crate) const STEPS_PER_CHUNK: u64 = 20_000_000;

/// The most cases that shrinking tries, so that a slow property still fails promptly.
pub(crate) const MOST_ATTEMPTS: u32 = 10_000;

/// An exhaustive quickcheck may have up to two to this power cases.
pub(crate) const MOST_EXHAUSTIVE_BITS: u32 = 32;
