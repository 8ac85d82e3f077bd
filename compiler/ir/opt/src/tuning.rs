//! The optimiser's thresholds, each with its reason. None of them affects what a design computes.
//!
//! Those that bound a search keep the time of a pass linear. The others were chosen by synthesis of the designs in
//! `tests/benchmarks/designs`; `./dev bench quality` shows what a change to one does.

/// Loading, and the local rules.
pub mod rules {
    /// Rules build nodes, to which more rules apply. Past this depth a node is taken as it is, which bounds the stack.
    pub const MAX_RULE_DEPTH: u32 = 40;
    /// Constants fold away without adding to the design, so the work done has a looser limit than its size.
    pub const STEPS_PER_NODE: u64 = 8;
    /// An array of up to this many scalars may become one select for each, when it is written at a variable index.
    pub const SMALL_ARRAY: u64 = 64;
    /// Larger tables are not scanned for their range, since that is done for each read.
    pub const MAX_ELEMENTS: u32 = 1024;
    /// A comparison is not moved into a select with more arms, since each arm gets a copy.
    pub const MAX_ARMS: usize = 8;
    /// Longer concatenations stay nested, so that growing one a part at a time is not quadratic.
    pub const MAX_FLATTENED_PARTS: usize = 128;
    /// An operation is not cut into more fields than this, since each becomes a line of Verilog.
    pub const MAX_FIELDS: usize = 8;
    /// Every XOR searches this many levels of its operands for a term that cancels, so they are few.
    pub const MAX_CANCELLATION_DEPTH: u32 = 4;
    /// Every AND and OR of two bits searches this many levels of one operand for the opposite of the other.
    pub const MAX_ABSORPTION_DEPTH: u32 = 3;
    /// Fewer operations than this in place of one explain themselves, and get no comment in the Verilog.
    pub const MIN_EXPLAINED_NODES: usize = 5;
}

/// What the selects above a node have tested.
pub mod context {
    /// Each node holds a copy of its clues, so only those from the nearest selects are kept.
    pub const MAX_CLUES: usize = 10;
    /// So few earlier cases of a priority select are recorded as not taken that there is room for other clues.
    pub const MAX_PASSED_CASES: usize = 5;
    /// Patterns joined by `|` are told apart up to this many, since each is compared with all the others.
    pub const MAX_ALTERNATIVES: usize = 32;
}

/// Narrowing state.
pub mod state {
    /// Shrinking one element can let another shrink. Each round visits the whole graph, so there are few.
    pub const ROUNDS: usize = 4;
    /// How many nodes are searched for each element, which keeps a proc with many elements linear.
    pub const MAX_VISITED: usize = 256;
    /// For a narrower register with several new values, the logic of an enable is as large as the select that it saves.
    pub const MIN_ENABLED_WIDTH: u32 = 4;
}

/// Sharing units among exclusive arms.
pub mod share {
    /// An operation is offered only to the latest groups, since the search would otherwise be quadratic.
    pub const MAX_OPEN_GROUPS: usize = 32;
    /// Every pair in a group is compared, and the select in front of the unit grows with the group.
    pub const MAX_MEMBERS: usize = 16;
    /// Narrower adders merge with the logic around them, which a select and a carry in front would prevent.
    pub const MIN_ADDER_WIDTH: u32 = 6;
    /// The area of a full adder, in two-way selects of one bit.
    pub const ADDER_AREA: u64 = 4;
}

/// Tournaments and running totals.
pub mod chains {
    /// With fewer entries, a tournament is as deep as the chain.
    pub const MIN_ENTRIES: usize = 4;
    /// In a shorter search, the flags are a gate or two.
    pub const MIN_GUARDED_ENTRIES: usize = 2;
    /// A search's test is read as this many terms at most, which keeps the pass linear.
    pub const MAX_TERMS_OF_TEST: usize = 8;
    /// With fewer steps, the logic that a prefix network adds outweighs the depth that it saves.
    pub const MIN_STEPS: usize = 7;
    /// Up to this width the shallowest network is used. Above it, one with at most twice the operations of the chain.
    pub const MAX_CHEAP_WIDTH: u32 = 8;
}

/// Networks of XORs.
pub mod xors {
    /// Shallower networks gain a gate or two, and lose their words for single bits.
    pub const MIN_DEPTH: u32 = 6;
    /// A network's table has a column for each bit of input, and finding shared pairs is quadratic in those.
    pub const MAX_INPUT_BITS: u64 = 2048;
    /// That table has a row for each bit inside the network.
    pub const MAX_INNER_BITS: u64 = 1 << 18;
    /// Pairs of pairs are not nested deeper than this, which keeps the sums shallow.
    pub const MAX_LEVEL: u32 = 4;
}

/// Carry-save trees.
pub mod sums {
    /// A tree takes time and memory in proportion to its bits, so larger ones are left to the synthesis tool.
    pub const MAX_BITS: u64 = 1 << 18;
    /// A constant times a factor of up to this many bits is a small table. Yosys would give it a whole DSP block.
    pub const MAX_TABLE_FACTOR_WIDTH: u32 = 3;
    /// From this width of both factors, halving the rows pays for recoding.
    pub const MIN_BOOTH_WIDTH: u32 = 8;
}

/// Adders in blocks.
pub mod adders {
    /// Narrower adders are about as fast whole, so they are the first to be left so.
    pub const MIN_WIDE_WIDTH: u32 = 14;
    /// The carry passes every block in turn, so far wider adders are left whole.
    pub const MAX_WIDTH: u32 = 256;
    /// So are those of a design with more than this many, which as blocks would be slow to compile and to simulate.
    pub const MAX_ADDERS: usize = 128;
    /// In a state loop, adders from this width on get a tree of carries.
    pub const MIN_LOOKAHEAD_WIDTH: u32 = 10;
    /// The top block gets its carry last, so it is the shortest.
    pub const TOP_BLOCK: u32 = 3;
    /// How many nodes are searched for the adder that feeds another, which keeps the pass linear.
    pub const MAX_SEARCHED: usize = 24;
}

/// Comparisons, minima and maxima.
pub mod comparisons {
    /// A narrower ordering is a few gates in any form.
    pub const MIN_BORROW_WIDTH: u32 = 4;
    /// A comparison with a longer constant takes more levels of LUTs than a carry chain is worth.
    pub const MAX_LUT_DIGITS: u32 = 4;
    /// A narrower minimum has no carry chain worth cutting.
    pub const MIN_DIGITS_WIDTH: u32 = 6;
    /// More would be faster still, but each adds about as many nodes as the whole select had.
    pub const DIGITS: u32 = 2;
}

/// Selects as AND-OR logic.
pub mod one_hot {
    /// A pipeline can be cut between groups, but not through one.
    pub const GROUP: usize = 8;
    /// With fewer variable arms, the priority logic costs more than it saves.
    pub const MIN_ARMS: usize = 4;
    /// With fewer bits, likewise.
    pub const MIN_WIDTH: u32 = 3;
    /// A one-hot select with more arms is split. A numbered one is a table, for which a tree needs no decoder.
    pub const MAX_ARMS: usize = 32;
}

/// Dividers and counts of zeros.
pub mod rows {
    /// Both forms of a divider grow with the square of the width, so wider ones are left to the synthesis tool.
    pub const MAX_DIVIDER_WIDTH: u32 = 128;
    /// Rows that pass on fewer bits are a few gates each, and gain nothing from being paired.
    pub const MIN_PAIRED_WIDTH: u32 = 3;
    /// A narrower count is as shallow without a tree, and a wider one takes several nodes for each of its many bits.
    pub const ZERO_COUNT_WIDTHS: std::ops::RangeInclusive<u32> = 6..=1024;
}

/// Tables as sums.
pub mod tables {
    /// A smaller table saves less than the sum costs, and a larger one takes too long to search.
    pub const WORDS: std::ops::RangeInclusive<u32> = 128..=1 << 14;
    /// The search adds up a table's words in 64 bits.
    pub const MAX_FIELD_WIDTH: u32 = 40;
    /// A base stands for at most two to this power of words. Longer blocks come from splitting the bases again.
    pub const MAX_BLOCK_BITS: u32 = 3;
    /// A split that saves less is not worth the time of its adders.
    pub const MIN_SAVED_GATES: u64 = 100;
    /// A full adder and a flip-flop, in two-way selects of one bit.
    pub const GATES_PER_ADDED_BIT: u64 = 8;
}

/// Spans of time, in XOR gates of the delay model.
pub mod gates {
    /// A two-way select, with the buffers that spread its condition over a word. A condition that is this much later
    /// than the data costs no more in front of an adder than behind it.
    pub const SELECT: u32 = 2;
    /// What a multiplier, divider or shifter may wait for its condition, as sharing it saves so much. Arms that arrive
    /// within this span count as late together, since a pipeline is seldom cut between them.
    pub const SHORT_WAIT: u32 = 8;
    /// A full adder. Bits that are later than this sit out one level of a carry-save tree.
    pub const FULL_ADDER: u32 = 2;
}
