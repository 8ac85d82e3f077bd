//! The thresholds that trade compile time against speed. None of them changes a result.

/// LLVM unrolls arithmetic word by word, so wider operations compile too slowly, and the host does them.
pub const WIDEST_WORD: u32 = 512;
/// LLVM can keep a value of up to this many bytes in registers, if it is on the stack.
pub const LARGEST_ON_STACK: usize = 256;

/// Compiling a flattened function takes more than linear time, so a larger one is not run in batches.
pub const MOST_NODES_IN_BATCH: usize = 20_000;
/// A batch has no host to hand wide operations to, so it puts up with wider ones before it is refused.
pub const WIDEST_WORD_IN_BATCH: u32 = 1024;
/// Vector units have no lanes wider than this, so a function with wider words runs a sample at a time.
pub const WIDEST_LANE: u32 = 64;
/// Vector operations between two fences: half of the six levels that LLVM's instruction selector looks back.
pub const LONGEST_CHAIN: u32 = 3;
