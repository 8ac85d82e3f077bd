//! Polynomials in the nodes of a graph, modulo a power of two. A node is 0 or 1, so its square is itself.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use dslx_bits::Bits;
use smallvec::{SmallVec, smallvec};

use crate::Lit;

/// A product of nodes, as their ranks, the highest first. A rank is the node's place in the order, with `OPEN` set
/// unless the node has been put aside.
pub(super) type Monomial = SmallVec<[u32; 6]>;

pub(super) const OPEN: u32 = 1 << 31;

pub(super) struct Polynomial<'a> {
    ranks: &'a [u32],
    /// No coefficient is zero. The last term has the node of the highest rank.
    terms: BTreeMap<Monomial, Bits>,
    /// How many terms have been added or looked up.
    pub steps: u64,
}

impl<'a> Polynomial<'a> {
    pub fn zero(ranks: &'a [u32]) -> Polynomial<'a> {
        Polynomial { ranks, terms: BTreeMap::new(), steps: 0 }
    }

    pub fn leading(&self) -> Option<(Monomial, Bits)> {
        self.terms.last_key_value().map(|(monomial, scale)| (monomial.clone(), scale.clone()))
    }

    #[cfg(test)]
    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &Bits)> {
        self.terms.iter()
    }

    pub fn remove(&mut self, monomial: &Monomial) {
        self.terms.remove(monomial);
    }

    /// Adds a term in which a node comes after all others, so that it can cancel without ever being replaced.
    pub fn put_aside(&mut self, scale: &Bits, cofactor: &[u32], node: usize) {
        self.add(scale, &Polynomial::with_rank(cofactor, self.ranks[node]), &[]);
    }

    fn times(&self, cofactor: &[u32], node: usize) -> Monomial {
        Polynomial::with_rank(cofactor, self.ranks[node] | OPEN)
    }

    fn with_rank(cofactor: &[u32], rank: u32) -> Monomial {
        let mut product = Monomial::from_slice(cofactor);
        if let Err(at) = product.binary_search_by(|other| rank.cmp(other)) {
            product.insert(at, rank);
        }
        product
    }

    /// That of a node times a cofactor, unless it is zero.
    pub fn coefficient(&mut self, cofactor: &[u32], node: usize) -> Option<Bits> {
        self.steps += 1;
        self.terms.get(&self.times(cofactor, node)).cloned()
    }

    /// Whether some term has this node as its highest.
    pub fn leads_with(&self, node: usize) -> bool {
        let rank = self.ranks[node] | OPEN;
        let (from, to): (Monomial, Monomial) = (smallvec![rank], smallvec![rank + 1]);
        self.terms.range(from..to).next().is_some()
    }

    /// Adds the product of the scale, the cofactor and the literals.
    pub fn add(&mut self, scale: &Bits, cofactor: &[u32], lits: &[Lit]) {
        if scale.is_zero() || lits.contains(&Lit::FALSE) {
            return;
        }
        let Some((&lit, rest)) = lits.split_first() else {
            self.steps += 1;
            match self.terms.entry(Monomial::from_slice(cofactor)) {
                Entry::Vacant(entry) => drop(entry.insert(scale.clone())),
                Entry::Occupied(mut entry) => match entry.get().add(scale) {
                    sum if sum.is_zero() => drop(entry.remove()),
                    sum => *entry.get_mut() = sum,
                },
            }
            return;
        };
        // An inverted node is one less the node.
        if lit.is_inverted() {
            self.add(scale, cofactor, rest);
        }
        if lit != Lit::TRUE {
            let scale = if lit.is_inverted() { scale.neg() } else { scale.clone() };
            self.add(&scale, &self.times(cofactor, lit.node()), rest);
        }
    }
}
