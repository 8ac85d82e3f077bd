//! The test runner's tuned numbers.

use std::time::Duration;

/// Cases that have taken this long give their pace well enough, for all that the first also compiles bytecode.
pub(crate) const LEAST_TO_JUDGE_PACE: Duration = Duration::from_millis(2);

/// Converting a property and starting a thread takes a few milliseconds, so less than this is left to the engine.
pub(crate) const LEAST_TO_COMPILE: Duration = Duration::from_millis(10);

/// Starting again as a program that has LLVM takes about half as long as this.
pub(crate) const LEAST_TO_START_AGAIN: Duration = Duration::from_millis(30);

/// Cases that are only run to be timed. They add a few percent to the shortest run that is worth timing.
pub(crate) const MOST_TIMED_CASES: u64 = 32;

/// A thread's share of the work, in interpreted nodes: a few milliseconds of native code.
pub(crate) const STEPS_PER_CHUNK: u64 = 20_000_000;

/// The most cases that shrinking tries, so that a slow property still fails promptly.
pub(crate) const MOST_ATTEMPTS: u32 = 10_000;

/// An exhaustive quickcheck may have up to two to this power cases.
pub(crate) const MOST_EXHAUSTIVE_BITS: u32 = 32;
