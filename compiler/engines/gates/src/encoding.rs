//! The clauses that stand for the gates of a graph, for any SAT solver.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::{Aig, Lit};

/// Which nodes a solver has been told about. Its variables count from 1, and a negative one is inverted.
#[derive(Default)]
pub struct Encoding {
    variables: FxHashMap<usize, i32>,
}

/// Which gates go first, when not all can be loaded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Window {
    /// Those that are the fewest steps from a root.
    Nearest,
    /// Those that were built last, so that a later form is followed back to where it meets an earlier one.
    Latest,
}

/// The nodes that have a variable and no clauses yet.
struct Unloaded {
    window: Window,
    nodes: BinaryHeap<(i32, usize)>,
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

    fn declare(&mut self, lit: Lit, unloaded: &mut Unloaded) -> i32 {
        let fresh = self.variables.len() as i32 + 1;
        let own = *self.variables.entry(lit.node()).or_insert_with(|| {
            let urgency = if unloaded.window == Window::Nearest { -fresh } else { 0 };
            unloaded.nodes.push((urgency, lit.node()));
            fresh
        });
        if lit.is_inverted() { -own } else { own }
    }

    /// Gives `add` the clauses of all the gates that the roots depend on, and that it has not had yet.
    pub fn load(&mut self, aig: &Aig, roots: &[Lit], add: impl FnMut(&[i32])) {
        self.load_window(aig, roots, (Window::Latest, usize::MAX), add);
    }

    /// The same for at most so many gates. Returns whether that was all; if not, the rest are free, so that only
    /// "no solution" can be trusted and nothing more may be loaded.
    pub(crate) fn load_window(
        &mut self,
        aig: &Aig,
        roots: &[Lit],
        (window, most_gates): (Window, usize),
        mut add: impl FnMut(&[i32]),
    ) -> bool {
        let mut unloaded = Unloaded { window, nodes: BinaryHeap::new() };
        for &root in roots {
            self.declare(root, &mut unloaded);
        }
        let mut loaded = 0;
        while let Some((_, node)) = unloaded.nodes.pop() {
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
