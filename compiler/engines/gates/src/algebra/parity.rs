//! Proves regrouped exclusive ors equal, which is hopeless for SAT.

use std::collections::BTreeSet;

use crate::{Aig, Lit};

/// Whether two literals are the exclusive or of the same nodes.
pub(crate) fn same_parity(aig: &Aig, left: Lit, right: Lit, mut steps: usize) -> bool {
    let (mut terms, mut is_odd) = (BTreeSet::new(), false);
    let mut pair = [left, right];
    loop {
        for lit in pair {
            is_odd ^= lit.is_inverted();
            if lit.node() != 0 && !terms.insert(lit.node()) {
                terms.remove(&lit.node());
            }
        }
        // Nothing can cancel the latest node, so it has to expand.
        match terms.pop_last().map(|node| aig.xor_inputs(node)) {
            None => return !is_odd,
            Some(Some(inputs)) if steps > 0 => (pair, steps) = (inputs, steps - 1),
            Some(_) => return false,
        }
    }
}
