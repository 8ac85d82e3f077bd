//! The clauses that stand for the gates of a graph, for any SAT solver.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::{Aig, Lit};

/// Which nodes a solver has been told about. Its variables count from 1, and a negative one is inverted.
#[derive(Default)]
pub struct Encoding {
    variables: FxHashMap<usize, i32>,
}

impl Encoding {
    /// The number of variables so far.
    pub fn size(&self) -> usize {
        self.variables.len()
    }

    /// The solver's literal. Gates inside an exclusive or or a multiplexer have none, unless they were roots.
    pub fn literal(&self, lit: Lit) -> Option<i32> {
        self.variables.get(&lit.node()).map(|&own| if lit.is_inverted() { -own } else { own })
    }

    fn declare(&mut self, lit: Lit, unloaded: &mut BinaryHeap<usize>) -> i32 {
        let fresh = self.variables.len() as i32 + 1;
        let own = *self.variables.entry(lit.node()).or_insert_with(|| {
            unloaded.push(lit.node());
            fresh
        });
        if lit.is_inverted() { -own } else { own }
    }

    /// Gives `add` the clauses of the new gates nearest to the roots, up to a number. Returns whether that was all that
    /// they depend on; if not, the rest are free, so that only "no solution" can be trusted and nothing more may be loaded.
    pub fn load(
        &mut self,
        aig: &Aig,
        roots: &[Lit],
        most_gates: usize,
        mut add: impl FnMut(&[i32]),
    ) -> bool {
        let mut unloaded = BinaryHeap::new();
        for &root in roots {
            self.declare(root, &mut unloaded);
        }
        let mut loaded = 0;
        while let Some(node) = unloaded.pop() {
            let gate = self.declare(Lit::of(node), &mut unloaded);
            let Some(inputs) = aig.fanin(node) else {
                if node == 0 {
                    add(&[-gate]);
                }
                continue;
            };
            if loaded == most_gates {
                return false;
            }
            let clauses: &[&[i32]] = if let Some(inputs) = aig.xor_inputs(node) {
                let [a, b] = inputs.map(|input| self.declare(input, &mut unloaded));
                &[&[-gate, a, b], &[-gate, -a, -b], &[gate, -a, b], &[gate, a, -b]]
            } else if let Some(inputs) = aig.mux_inputs(node) {
                let [when, a, b] = inputs.map(|input| self.declare(input, &mut unloaded));
                &[
                    &[-gate, -when, a],
                    &[gate, -when, -a],
                    &[-gate, when, b],
                    &[gate, when, -b],
                    &[-gate, a, b],
                    &[gate, -a, -b],
                ]
            } else {
                let [a, b] = inputs.map(|input| self.declare(input, &mut unloaded));
                &[&[-gate, a], &[-gate, b], &[gate, -a, -b]]
            };
            clauses.iter().for_each(|clause| add(clause));
            loaded += 1;
        }
        true
    }
}
