//! The table of passes, and the standard orders in which they run.

use std::fmt;

use crate::circuit::Circuit;
use crate::passes;

/// One step of the optimiser. Whichever comes first also applies the local rules to the whole design.
#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    pub(crate) run: fn(&mut Circuit),
}

const fn pass(name: &'static str, run: fn(&mut Circuit), summary: &'static str) -> Pass {
    Pass { name, summary, run }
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

impl Pass {
    pub const ALL: &[Pass] = &[INLINE, SIMPLIFY, EFFECTS, STATE, NARROW];

    /// What `shape_datapath` runs.
    pub const DATAPATH: &[Pass] = &[];

    /// What `optimise` runs at an optimisation level from 0 to 3.
    pub fn standard(level: u32) -> &'static [Pass] {
        match level {
            0 => &[INLINE],
            _ => &[INLINE, EFFECTS, STATE, NARROW, EFFECTS, STATE],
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
