//! The thresholds that trade compile time against speed. None of them changes a result.

/// LLVM unrolls arithmetic word by word, so wider bits stay in memory, where loops or the host work on them.
pub const WIDEST_WORD: u32 = 512;
/// LLVM can keep a value of up to this many bytes in registers, if it is on the stack.
pub const LARGEST_ON_STACK: usize = 256;
/// A cast of this many elements, or a run of this many equal ones, compiles sooner as a loop, and runs about as fast.
pub const SHORTEST_LOOP: usize = 32;
/// A loop over more words than this is no longer than its unrolled form.
pub const MOST_UNROLLED_WORDS: usize = 2;
/// In bytes. Less state than this is written whole sooner than its changes are picked out.
pub const SMALLEST_SPLIT_STATE: usize = 64;
/// Choices between choices double the parts of a write of state, so no more than about this many are made.
pub const MOST_STATE_PARTS: usize = 64;
/// As one integer, a concatenation shifts all of its words for each part. Past this many shifts it is built in memory.
pub const MOST_SHIFTS_IN_CONCAT: usize = 64;

/// Optimising this many instructions on words takes LLVM a few seconds. In the background, more are left unoptimised.
pub const MOST_OPTIMISED_WORDS: u64 = 100_000;
/// Even unoptimised, more than this would keep a core busy for many seconds, so they stay interpreted.
pub const MOST_COMPILED_WORDS: u64 = 1_000_000;

/// Flattening more nodes than this takes too much time and memory, so such a function is not run in batches.
pub const MOST_NODES_IN_BATCH: u64 = 1 << 20;
/// In bytes. A batch of larger arguments and results would take tens of megabytes on each thread.
pub const LARGEST_SAMPLE: usize = 16 << 10;
/// Building this many gates takes about a tenth of a second.
pub const MOST_GATES: usize = 1 << 20;
/// Wiring this many bits takes about as long.
pub const MOST_BIT_OPERATIONS: u64 = 1 << 26;
/// LLVM takes more than linear time over vectors, so a function with more operations on words gets no lanes.
pub const MOST_WORDS_IN_LANES: u64 = 20_000;
/// Lanes have no loops to hand wide operations to, so they put up with wider ones before they are refused.
pub const WIDEST_WORD_IN_LANES: u32 = 1024;
/// Vector units have no lanes wider than this, so a function with wider words runs a sample at a time.
pub const WIDEST_LANE: u32 = 64;
/// Vector operations between two fences: half of the six levels that LLVM's instruction selector looks back.
pub const LONGEST_CHAIN: u32 = 3;
