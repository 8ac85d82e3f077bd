//! The table of passes, and the standard orders in which they run.

use std::fmt;

use dslx_timing::{Target, Trades};

use crate::circuit::WordCircuit;
use crate::{datapath, passes};

/// One step of the optimiser. Whichever comes first also applies the local rules to the whole design.
#[derive(Clone, Copy)]
pub struct Pass {
    /// What `--passes` calls it.
    pub name: &'static str,
    /// One line for `--list_passes`.
    pub summary: &'static str,
    pub(crate) run: fn(&mut WordCircuit),
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It only takes logic away.
    Simplifying,
    /// It may make some paths longer for the sake of others, or of area. It leaves state elements as they are.
    Restructuring,
    /// It restructures for a target.
    Shaping,
}

const fn pass(name: &'static str, run: fn(&mut WordCircuit), summary: &'static str) -> Pass {
    Pass { name, summary, run, kind: Kind::Simplifying }
}

const fn restructuring(
    name: &'static str,
    run: fn(&mut WordCircuit),
    summary: &'static str,
) -> Pass {
    Pass { name, summary, run, kind: Kind::Restructuring }
}

const fn shaping(name: &'static str, run: fn(&mut WordCircuit), summary: &'static str) -> Pass {
    Pass { name, summary, run, kind: Kind::Shaping }
}

/// These two happen as the design is loaded.
pub(crate) const INLINE: Pass = pass(
    "inline",
    |_| (),
    "Inline calls, unroll loops, split aggregates and state, drop what the top does not use",
);
const SIMPLIFY: Pass = pass(
    "simplify",
    |_| (),
    "Fold, share, apply local identities and narrow by range, and nothing else",
);

const EFFECTS: Pass =
    pass("effects", passes::effects::run, "Remove side effects that can never happen");
const STATE: Pass =
    pass("state", passes::state::run, "Remove dead and constant state, and narrow the rest");
const NARROW: Pass = pass("narrow", passes::narrow::run, "Compute only the bits that are used");
const EXTREMUM: Pass = restructuring(
    "extremum",
    passes::extremum::run,
    "Turn a running minimum or maximum into a tournament",
);
const FUSE: Pass =
    restructuring("fuse", passes::fuse::run, "Take a comparison from the subtraction next to it");
const SPECIALISE: Pass = pass(
    "specialise",
    passes::specialise::run,
    "Simplify each node by what the selects above it have tested",
);
const SHARE: Pass = restructuring(
    "share",
    passes::share::run,
    "Share multipliers, dividers, shifters and adders among exclusive arms",
);
const SELECTS: Pass = restructuring(
    "selects",
    passes::selects::run,
    "Join chains of selects, and make conditional updates unconditional",
);
const BALANCE: Pass = restructuring(
    "balance",
    passes::balance::run,
    "Rebuild chains of AND, OR or XOR as trees, by arrival time",
);
const ENABLES: Pass = restructuring(
    "enables",
    passes::enables::run,
    "Write state only when it changes, with no multiplexer",
);

const XORS: Pass =
    shaping("xors", datapath::xors::run, "Flatten deep XOR networks, and share common pairs");
const DIVIDERS: Pass =
    shaping("dividers", datapath::dividers::run, "Divide by a reciprocal, or by long division");
const ROW_PAIRS: Pass =
    shaping("row_pairs", datapath::row_pairs::run, "Do two rows of a long division at once");
const TRIPLES: Pass = shaping(
    "triples",
    datapath::triples::run,
    "Subtract three times a divisor at once, in a pair of rows",
);
const TABLES: Pass = shaping(
    "tables",
    datapath::tables::run,
    "Split a large, smooth table into a sum of small ones",
);
const PREFIXES: Pass =
    shaping("prefixes", datapath::prefixes::run, "Compute running totals in logarithmic depth");
const ONE_HOT: Pass = shaping(
    "one_hot",
    datapath::one_hot::run,
    "Build wide selects as AND-OR logic, early arms first",
);
const COMPARATORS: Pass = shaping(
    "comparators",
    datapath::comparators::run,
    "Compare only the bits that matter, by the borrow of a subtraction",
);
const SUMS: Pass =
    shaping("sums", datapath::sums::run, "Build sums and products as carry-save trees");
const ADDENDS: Pass = shaping(
    "addends",
    datapath::addends::run,
    "Regroup sums as trees of whole adders, and fit products to hard multipliers",
);
const ADDERS: Pass =
    shaping("adders", datapath::adders::run, "Cut wide adders into blocks with carry lookahead");
const MIN_MAX: Pass = shaping(
    "min_max",
    datapath::min_max::run,
    "Settle a minimum or maximum from its top digit down",
);
const LIMITS: Pass = shaping(
    "limits",
    datapath::limits::run,
    "Split a saturation into two selects, which flip-flops can do",
);
const SEARCHES: Pass = shaping(
    "searches",
    datapath::searches::run,
    "Find the first set bit from a variable place with a mask, and no shifter",
);
const ZERO_COUNTS: Pass = shaping(
    "zero_counts",
    datapath::zero_counts::run,
    "Count leading or trailing zeros with a tree",
);

impl Pass {
    /// Every pass, those on words first.
    pub const ALL: &[Pass] = &[
        INLINE,
        SIMPLIFY,
        EFFECTS,
        STATE,
        NARROW,
        EXTREMUM,
        FUSE,
        SPECIALISE,
        SHARE,
        SELECTS,
        BALANCE,
        ENABLES,
        XORS,
        DIVIDERS,
        ROW_PAIRS,
        TRIPLES,
        TABLES,
        PREFIXES,
        SEARCHES,
        ZERO_COUNTS,
        ONE_HOT,
        MIN_MAX,
        SUMS,
        ADDENDS,
        ADDERS,
        COMPARATORS,
        LIMITS,
    ];

    /// The passes that shape logic for a target, which `shape_datapath` runs.
    pub fn datapath(target: &Target) -> Vec<Pass> {
        let (whole, trades) = (target.whole, target.trades == Trades::Always);
        let passes = [
            (XORS, true),
            (DIVIDERS, !whole.dividers),
            (ROW_PAIRS, trades),
            (TRIPLES, trades),
            (TABLES, trades),
            (PREFIXES, true),
            (SEARCHES, !whole.searches),
            (ZERO_COUNTS, true),
            (ONE_HOT, !whole.selects),
            (MIN_MAX, !whole.comparisons),
            (SUMS, !whole.multipliers),
            (ADDENDS, whole.multipliers),
            (ADDERS, !whole.adders),
            (COMPARATORS, true),
            (LIMITS, target.has_free_clears),
        ];
        passes.into_iter().filter(|&(_, is_wanted)| is_wanted).map(|(pass, _)| pass).collect()
    }

    /// What `optimise` runs at an optimisation level from 0 to 3.
    pub fn standard(level: u32) -> &'static [Pass] {
        match level {
            0 => &[INLINE],
            1 => &[INLINE, EFFECTS, STATE, NARROW],
            2 => &[INLINE, EFFECTS, STATE, SPECIALISE, NARROW, EFFECTS, STATE],
            _ => &[
                INLINE, EFFECTS, STATE, EXTREMUM, FUSE, SPECIALISE, NARROW, EFFECTS, STATE, SHARE,
                SELECTS, BALANCE, NARROW, EFFECTS, STATE, ENABLES,
            ],
        }
    }

    /// Whether this is one of the passes that [`Pass::datapath`] picks from.
    pub fn shapes_for_target(&self) -> bool {
        self.kind == Kind::Shaping
    }

    /// Whether its logic needs a comment in the Verilog. Sums that are only regrouped still read like the source.
    pub(crate) fn obscures_source(&self, target: &Target) -> bool {
        self.shapes_for_target() && (*self != ADDENDS || target.multiplier_block.is_some())
    }

    /// The pass of this name.
    pub fn named(name: &str) -> Option<Pass> {
        Pass::ALL.iter().copied().find(|pass| pass.name == name)
    }
}

impl PartialEq for Pass {
    fn eq(&self, other: &Pass) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Pass {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}
