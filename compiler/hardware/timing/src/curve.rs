//! Delay or area as a function of an operation's size.

use crate::Family;

/// In the order of a [`Curve`]'s coefficients.
pub(crate) const TERM_NAMES: [&str; 8] = [
    "constant",
    "log2_width",
    "width",
    "width_squared",
    "log2_count",
    "count",
    "width_count",
    "width_log2_width",
];

/// The value of each term at a size.
pub(crate) fn terms(width: u32, count: u32) -> [f64; TERM_NAMES.len()] {
    let (w, n, log2_width) = (f64::from(width), f64::from(count), log2(width));
    [1.0, log2_width, w, w * w, log2(count), n, w * n, w * log2_width]
}

/// No operation is slower than a second, so that sums over a graph cannot overflow.
pub(crate) const MAX_DELAY_PS: u64 = 1_000_000_000_000;

/// The register bits that a handshake is taken to drive. They are known only once there is a schedule, and the delay
/// grows only with their logarithm.
const STAGE_BITS: u32 = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Curve(pub [f64; TERM_NAMES.len()]);

impl Curve {
    pub fn at(&self, width: u32, count: u32) -> f64 {
        self.0.iter().zip(terms(width, count)).map(|(coefficient, term)| coefficient * term).sum()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curves {
    pub families: [Curve; Family::ALL.len()],
    pub paths: Paths,
}

/// How operations add up along a path. A model that leaves these out times logic alone, as standard cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paths {
    /// What registers add to every path: from the clock to their output, and their set-up time.
    pub register_ps: u64,
    /// In an FPGA, what an adder adds to one whose bits it takes in order, since their carries run side by side.
    pub chained_adder_ps: Option<u64>,
    /// The share of its delay that a gate adds to a gate that feeds it, since synthesis merges the two.
    pub merged_gate_percent: u64,
    /// An operation with at most this many varying bits in its operands counts as a gate, whatever it computes.
    pub gate_inputs: u32,
    /// How many words of a constant table cost what one word of a variable array does, since a gate or LUT on the
    /// lowest bits of the index stands for them all. At least 1.
    pub table_words_per_gate: u32,
    /// The two-way multiplexers that a load enable puts in front of a register, as every register of a proc has. 0 or 1.
    pub enable_multiplexers: u32,
    /// What a path of a whole design takes beyond its registers and operations, for buffers and longer routes.
    pub overhead_ps: u64,
    /// What a load enable takes to cross an FPGA, beyond the logic that makes it.
    pub enable_network_ps: u64,
    /// The read of a block RAM, beyond the delay of a register. Without it, every array is timed as logic.
    pub block_ram_ps: Option<u64>,
    /// Whether a carry chain has no logic of its own, as in an iCE40. What it subtracts then passes an inverter, and
    /// it cannot be simplified for a constant or for a few bits.
    pub has_bare_carries: bool,
}

impl Default for Paths {
    fn default() -> Paths {
        Paths {
            register_ps: 0,
            chained_adder_ps: None,
            merged_gate_percent: 100,
            gate_inputs: 0,
            table_words_per_gate: 1,
            enable_multiplexers: 0,
            overhead_ps: 0,
            enable_network_ps: 0,
            block_ram_ps: None,
            has_bare_carries: false,
        }
    }
}

impl Curves {
    /// The length of the variable array that is as costly to index as a constant table of this length.
    pub fn table_choices(&self, words: u32) -> u32 {
        words.div_ceil(self.paths.table_words_per_gate).max(words.min(2))
    }

    /// Rounded to whole picoseconds. IEEE arithmetic and `libm` give the same result on every machine.
    pub fn delay(&self, family: Family, width: u32, count: u32) -> u64 {
        ((self.families[family as usize].at(width, count) + 0.5) as u64).min(MAX_DELAY_PS)
    }

    /// A tree of AND and OR gates.
    pub fn and_or(&self, inputs: u32) -> u64 {
        if inputs < 2 { 0 } else { self.delay(Family::AndOr, 1, inputs) }
    }

    pub fn xor(&self, inputs: u32) -> u64 {
        if inputs < 2 { 0 } else { self.delay(Family::Xor, 1, inputs) }
    }

    /// The data path of a tree of two-way multiplexers, each of which is about as slow as an XOR gate.
    pub fn mux_data(&self, cases: u32) -> u64 {
        self.xor(cases)
    }

    /// The buffers that take one bit to many gates.
    pub fn fan_out(&self, gates: u32) -> u64 {
        self.delay(Family::Gate, gates, 1).saturating_sub(self.delay(Family::Gate, 2, 1))
    }

    /// From a condition of a proc's stage to the load enables of its registers.
    pub fn handshake(&self) -> u64 {
        self.and_or(2) + self.logic(Family::Gate, STAGE_BITS, 1) + self.paths.enable_network_ps
    }

    /// Never below one gate, where a fitted curve can be for the smallest sizes.
    pub fn logic(&self, family: Family, width: u32, count: u32) -> u64 {
        self.delay(family, width, count).max(self.and_or(2))
    }
}

fn log2(size: u32) -> f64 {
    if size == 0 || size.is_power_of_two() {
        f64::from(size.max(1).ilog2())
    } else {
        libm::log2(f64::from(size))
    }
}
