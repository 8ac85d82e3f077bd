//! The sizes at which the text changes its form, each with its reason.

/// Synthesis reads `a | b | c` as a chain, so longer lists become trees.
pub const LONGEST_CHAIN: usize = 4;

/// Up to here a chain of `?:` is as fast as a tree, and easier to read.
pub const LONGEST_PRIORITY_CHAIN: usize = 6;

/// A larger array is indexed in a few lines, rather than with a term for each element.
pub const MOST_LISTED_ELEMENTS: u32 = 4;

/// A smaller table fits in one lookup table of an FPGA for each of its bits, and on one line.
pub const FEWEST_TABLE_WORDS: u32 = 32;

/// What becomes a memory is shared with the delay models, which must foresee it.
pub use dslx_timing::{FEWEST_MEMORY_WORDS, MOST_WRITE_PORTS, NARROWEST_RESET_MEMORY};

/// The logic of a memory's address counter is evaluated for every word, so larger logic is not taken for one.
pub const MOST_COUNTER_NODES: usize = 32;

/// A value in more pieces than this gets a wire before it is copied into another, which keeps a
/// chain of small changes to a large value linear.
pub const MOST_COPIED_PIECES: usize = 64;

/// Verilator has no wider signed product. An unsigned one of the extended operands is the same.
pub const WIDEST_SIGNED_PRODUCT: u32 = 512;

/// Simulators disagree about longer shift amounts.
pub const WIDEST_SHIFT_AMOUNT: u32 = 31;

/// Simulators limit the length of a number.
pub const WIDEST_NUMBER: u32 = 1024;

/// Verilator doubts a longer replication.
pub const LONGEST_RUN: u32 = 8192;

/// Printing recurses as deep as expressions nest, and so does reading a memory through its updates.
pub const DEEPEST_EXPRESSION: u32 = 200;

/// Lists break after this column, so that most lines end within 100.
pub const LINE_WIDTH: usize = 90;
