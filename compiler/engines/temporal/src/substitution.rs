//! Copies gates within one graph, with other signals in place of some inputs.

use dslx_gates::{Aig, Lit};

/// An input that is not bound stands for itself. Copies are made once, when they are first asked for.
pub(crate) struct Substitution {
    /// By node. Only the nodes that the graph had at the start can be copied.
    copies: Vec<Option<Lit>>,
}

impl Substitution {
    pub fn new(aig: &Aig) -> Substitution {
        Substitution { copies: vec![None; aig.node_count()] }
    }

    /// Whether an input is bound, or is part of a copy already.
    pub fn has_met(&self, input: Lit) -> bool {
        self.copies[input.node()].is_some()
    }

    /// `input` must not be inverted.
    pub fn bind(&mut self, input: Lit, value: Lit) {
        self.copies[input.node()] = Some(value);
    }

    fn known(&self, lit: Lit) -> Option<Lit> {
        self.copies[lit.node()].map(|copy| copy ^ lit.is_inverted())
    }

    pub fn apply(&mut self, aig: &mut Aig, root: Lit) -> Lit {
        let mut pending = vec![root.node()];
        while let Some(&node) = pending.last() {
            // An exclusive or has one form whatever its inputs' signs are, and its copy must have that too.
            let exclusive = aig.xor_inputs(node);
            let copy = match exclusive.or(aig.fanin(node)) {
                _ if self.copies[node].is_some() => self.copies[node],
                None => Some(Lit::of(node)),
                Some(inputs) => match inputs.map(|input| self.known(input)) {
                    [Some(left), Some(right)] if exclusive.is_some() => Some(aig.xor(left, right)),
                    [Some(left), Some(right)] => Some(aig.and(left, right)),
                    _ => {
                        pending.extend(inputs.map(Lit::node));
                        continue;
                    }
                },
            };
            self.copies[node] = copy;
            pending.pop();
        }
        self.known(root).expect("the loop copies the root")
    }
}
