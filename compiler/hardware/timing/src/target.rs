//! The technologies that Verilog can be shaped for. A target is data, which the optimiser and the scheduler ask.

use std::sync::OnceLock;

use crate::{Areas, DelayModel};

/// A technology: its models, and the forms of logic that its synthesis tools do best with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    /// The value of `--target`.
    pub name: &'static str,
    /// The built-in delay model that applies unless the user names another.
    pub delay_model: &'static str,
    /// The built-in model whose areas apply where the delay model has none.
    area_model: &'static str,
    /// The operations that stay operators, for the synthesis tool to implement.
    pub whole: WholeOperations,
    /// Whether gate forms may take the operators' place where a clock calls for that.
    pub may_cut_operators: bool,
    /// When it gets the forms that trade area against delay.
    pub trades: Trades,
    /// The narrowest adder that is cut into blocks, unless adders stay whole.
    pub narrowest_cut_adder: u32,
    /// The bits that one select takes at each leaf of the tree for `clz` or `ctz`. It is a power of two.
    pub zero_count_group: u32,
    /// Whether a flip-flop can be set or cleared with no logic in front of it.
    pub has_free_clears: bool,
    /// The inputs that any of an FPGA's LUTs has room for.
    pub lut_inputs: Option<u32>,
    /// The family's hard multipliers.
    pub multiplier_block: Option<MultiplierBlock>,
}

/// When a large table is split into a sum, which is smaller but slower, and a divider does two rows at once, which is
/// faster but larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trades {
    /// Neither is tried.
    Never,
    /// A design that has either is scheduled both ways, and the better one is kept.
    WhereBetter,
    /// Wherever they apply.
    Always,
}

/// For each kind of operation, whether it stays as it was written. If not, it is rebuilt from smaller ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WholeOperations {
    /// `+` and `-`, or else blocks with carry lookahead.
    pub adders: bool,
    /// `*`, or else carry-save trees.
    pub multipliers: bool,
    /// `/` and `%`, or else a row for each bit, which a pipeline can be cut between.
    pub dividers: bool,
    /// Orderings, minima and maxima, or else the borrows of subtractions.
    pub comparisons: bool,
    /// Wide selects, or else AND-OR logic.
    pub selects: bool,
    /// The shift and the sum in `n + ctz(x >> n)`, or else a mask.
    pub searches: bool,
}

/// A hard multiplier, or DSP block, of an FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplierBlock {
    /// The widest signed factors, the wider first.
    pub widths: [u32; 2],
    /// Whether unsigned factors may be as wide. If not, they must be one bit narrower.
    pub has_unsigned_mode: bool,
    /// A product that takes at most this many LUTs as adders is not worth a block.
    pub worth_in_luts: u32,
}

const OPERATORS: WholeOperations = WholeOperations {
    adders: true,
    multipliers: true,
    dividers: true,
    comparisons: true,
    selects: true,
    searches: true,
};

const GATES: WholeOperations = WholeOperations {
    adders: false,
    multipliers: false,
    dividers: false,
    comparisons: false,
    selects: false,
    searches: false,
};

/// The rows of a divider are subtractions, which keep their carry chains.
const CARRY_CHAINS: WholeOperations =
    WholeOperations { dividers: false, searches: false, ..OPERATORS };

/// Parts have from 400 to 1,000 LUTs for each block, and few designs use up both, so only clear savings count.
const BLOCK_IN_LUTS: u32 = 128;

const fn fpga(name: &'static str, widths: [u32; 2], has_unsigned_mode: bool) -> Target {
    let block = MultiplierBlock { widths, has_unsigned_mode, worth_in_luts: BLOCK_IN_LUTS };
    Target {
        name,
        delay_model: name,
        area_model: name,
        whole: CARRY_CHAINS,
        may_cut_operators: false,
        trades: Trades::Never,
        narrowest_cut_adder: u32::MAX,
        // Four inputs fill a LUT.
        zero_count_group: 4,
        has_free_clears: true,
        lut_inputs: Some(4),
        multiplier_block: Some(block),
    }
}

impl Target {
    /// Operators as they were written, for any synthesis tool and for people to review. It is the default.
    pub const GENERIC: Target = Target {
        name: "generic",
        delay_model: "asap7",
        area_model: "sky130hd",
        whole: OPERATORS,
        may_cut_operators: true,
        trades: Trades::Never,
        narrowest_cut_adder: u32::MAX,
        // Wide selects make a short text.
        zero_count_group: 16,
        has_free_clears: false,
        lut_inputs: None,
        multiplier_block: None,
    };

    /// Gate forms, for a flow that has no datapath generators of its own.
    pub const ASIC: Target = Target {
        name: "asic",
        delay_model: "sky130hd",
        whole: GATES,
        may_cut_operators: false,
        trades: Trades::WhereBetter,
        // From here on, synthesis may let a whole adder ripple, which makes its delay hard to predict.
        narrowest_cut_adder: 9,
        zero_count_group: 4,
        ..Target::GENERIC
    };

    /// What `may_cut_operators` falls back on. The smaller its parts, the shorter the clocks that a design can meet.
    /// But in the models of logic alone, an adder of under 14 bits is faster whole.
    pub const SMALLEST_GATES: Target =
        Target { zero_count_group: 1, narrowest_cut_adder: 14, ..Target::ASIC };

    /// What [`Trades::WhereBetter`] tries.
    pub const TRADING: Target = Target { trades: Trades::Always, ..Target::ASIC };

    /// Every target, the default first.
    pub const ALL: [Target; 5] = [
        Target::GENERIC,
        Target::ASIC,
        fpga("ecp5", [18, 18], true),
        fpga("ice40", [16, 16], true),
        fpga("xc7", [25, 18], false),
    ];

    /// The target that `--target` means by this name.
    pub fn named(name: &str) -> Option<Target> {
        Target::ALL.into_iter().find(|target| target.name == name)
    }

    /// The target's own delay model.
    pub fn model(&self) -> DelayModel {
        DelayModel::built_in(self.delay_model).expect("a target names a built-in model")
    }

    /// The areas of `model` if it has any, or else the target's own.
    pub fn areas<'a>(&self, model: &'a DelayModel) -> &'a Areas {
        static OWN: [OnceLock<DelayModel>; Target::ALL.len()] = [const { OnceLock::new() }; _];
        model.areas().unwrap_or_else(|| {
            let at = Target::ALL.iter().position(|target| target.area_model == self.area_model);
            let load =
                || DelayModel::built_in(self.area_model).expect("a target names a built-in model");
            OWN[at.unwrap_or(0)].get_or_init(load).areas().expect("a target's model has areas")
        })
    }
}

impl Default for Target {
    fn default() -> Target {
        Target::GENERIC
    }
}
