//! The table of passes, and the standard orders in which they run.

use std::fmt;

use crate::circuit::WordCircuit;
use crate::{datapath, passes};

/// One step of the optimiser. Whichever comes first also applies the local rules to the whole design.
#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    pub(crate) run: fn(&mut WordCircuit),
    /// It may make some paths longer for the sake of others, or of area. It leaves state elements as they are.
    pub(crate) restructures: bool,
}

const fn pass(name: &'static str, run: fn(&mut WordCircuit), summary: &'static str) -> Pass {
    Pass { name, summary, run, restructures: false }
}

const fn restructuring(
    name: &'static str,
    run: fn(&mut WordCircuit),
    summary: &'static str,
) -> Pass {
    Pass { name, summary, run, restructures: true }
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
    restructuring("xors", datapath::xors::run, "Flatten deep XOR networks, and share common pairs");
const DIVIDERS: Pass = restructuring(
    "dividers",
    datapath::dividers::run,
    "Divide by a reciprocal, or by long division",
);
const PREFIXES: Pass = restructuring(
    "prefixes",
    datapath::prefixes::run,
    "Compute running totals in logarithmic depth",
);
const ONE_HOT: Pass = restructuring(
    "one_hot",
    datapath::one_hot::run,
    "Build wide selects as AND-OR logic, early arms first",
);
const COMPARATORS: Pass = restructuring(
    "comparators",
    datapath::comparators::run,
    "Take orderings from the borrow of a subtraction",
);
const SUMS: Pass =
    restructuring("sums", datapath::sums::run, "Build sums and products as carry-save trees");
const ADDERS: Pass = restructuring(
    "adders",
    datapath::adders::run,
    "Cut wide adders into blocks with carry lookahead",
);
const MIN_MAX: Pass = restructuring(
    "min_max",
    datapath::min_max::run,
    "Settle a minimum or maximum from its top digit down",
);
const ZERO_COUNTS: Pass = restructuring(
    "zero_counts",
    datapath::zero_counts::run,
    "Count leading or trailing zeros with a tree",
);

impl Pass {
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
        PREFIXES,
        ZERO_COUNTS,
        ONE_HOT,
        MIN_MAX,
        SUMS,
        ADDERS,
        COMPARATORS,
    ];

    /// What `shape_datapath` runs.
    pub const DATAPATH: &[Pass] =
        &[XORS, DIVIDERS, PREFIXES, ZERO_COUNTS, ONE_HOT, MIN_MAX, SUMS, ADDERS, COMPARATORS];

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
