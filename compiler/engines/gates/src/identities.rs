//! Proves by algebra the equalities that are hopeless for SAT: regrouped exclusive ors, and regrouped sums.

use std::collections::{BTreeMap, BTreeSet};

use dslx_bits::Bits;
use rustc_hash::FxHashMap;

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

/// A function of up to three nodes. Bit `i` of the table is its value when leaf `j` has bit `j` of `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cut {
    /// Descending, with zeros for those that are absent.
    leaves: [u32; 3],
    table: u8,
}

impl Cut {
    fn of(node: usize) -> Cut {
        Cut { leaves: [node as u32, 0, 0], table: 0xaa }
    }

    fn size(self) -> usize {
        self.leaves.iter().filter(|&&leaf| leaf != 0).count()
    }

    /// The table over more leaves.
    fn widen(self, leaves: [u32; 3]) -> u8 {
        let place = |leaf: u32| leaves.iter().position(|&other| other == leaf).unwrap_or(0);
        let row = |wide: usize| {
            (0..self.size()).map(|at| (wide >> place(self.leaves[at]) & 1) << at).sum::<usize>()
        };
        (0..8).map(|wide| (self.table >> row(wide) & 1) << wide).sum()
    }

    fn and(self, other: Cut, inverted: [bool; 2]) -> Option<Cut> {
        let mut leaves = [0; 3];
        let mut all = [self.leaves, other.leaves].concat();
        all.sort_unstable_by(|left, right| right.cmp(left));
        all.dedup();
        all.retain(|&leaf| leaf != 0);
        leaves.get_mut(..all.len())?.copy_from_slice(&all);
        let side =
            |cut: Cut, is_inverted: bool| cut.widen(leaves) ^ u8::from(is_inverted).wrapping_neg();
        Some(Cut { leaves, table: side(self, inverted[0]) & side(other, inverted[1]) })
    }

    fn is_parity(self) -> bool {
        matches!((self.size(), self.table), (2, 0x66 | 0x99) | (3, 0x96 | 0x69))
    }

    /// Of the three leaves or their inverses.
    fn is_majority(self) -> bool {
        self.size() == 3
            && matches!(self.table, 0xe8 | 0x17 | 0xd4 | 0x2b | 0xb2 | 0x4d | 0x8e | 0x71)
    }

    /// The same function as a polynomial: the coefficient of each subset of the leaves.
    fn coefficients(self) -> [i64; 8] {
        let mut coefficients: [i64; 8] =
            std::array::from_fn(|row| i64::from(self.table >> row & 1));
        for bit in [1, 2, 4] {
            (0..8)
                .filter(|subset| subset & bit != 0)
                .for_each(|subset| coefficients[subset] -= coefficients[subset ^ bit]);
        }
        coefficients
    }
}

/// Finds the full and half adders of a graph that grows.
#[derive(Default)]
pub(crate) struct AdderFinder {
    cuts: Vec<Vec<Cut>>,
    /// The leaves over which some node is a majority.
    carries: FxHashMap<[u32; 3], u32>,
}

/// A product of nodes, latest first.
type Monomial = Vec<u32>;

impl AdderFinder {
    const MOST_CUTS: usize = 12;

    fn catch_up(&mut self, aig: &Aig) {
        for node in self.cuts.len()..aig.node_count() {
            let mut cuts = vec![Cut::of(node)];
            if let Some([left, right]) = aig.fanin(node) {
                for (&low, &high) in self.cuts[left.node()]
                    .iter()
                    .flat_map(|low| self.cuts[right.node()].iter().map(move |high| (low, high)))
                {
                    let cut = low.and(high, [left.is_inverted(), right.is_inverted()]);
                    cuts.extend(
                        cut.filter(|cut| cuts.len() < Self::MOST_CUTS && !cuts.contains(cut)),
                    );
                }
            }
            self.carries.extend(
                cuts.iter().filter(|cut| cut.is_majority()).map(|cut| (cut.leaves, node as u32)),
            );
            self.cuts.push(cuts);
        }
    }

    /// What to replace a gate by. A sum and its carry use the same leaves, so that all but their linear terms cancel.
    fn definition(&self, node: usize) -> Option<Cut> {
        let cuts = &self.cuts[node][1..];
        let in_full_adder = |cut: &&Cut| {
            cut.is_majority() || (cut.is_parity() && self.carries.contains_key(&cut.leaves))
        };
        let half_sum = || cuts.iter().find(|cut| cut.is_parity() && cut.size() == 2);
        cuts.iter().find(in_full_adder).or_else(half_sum).or(cuts.first()).copied()
    }

    /// Whether two words are the same number. Their difference, as a polynomial modulo 2^width, has each gate
    /// replaced by its definition until nothing is left or it has too many terms.
    pub fn same_number(
        &mut self,
        aig: &Aig,
        left: &[Lit],
        right: &[Lit],
        most_terms: usize,
    ) -> bool {
        self.catch_up(aig);
        let width = left.len() as u32;
        let mut difference = Polynomial { finder: self, terms: BTreeMap::new() };
        for (word, sign) in [(left, 1), (right, -1)] {
            for (at, &lit) in word.iter().enumerate() {
                let weight = Bits::from_i64(width, sign).shll_by(at as u64);
                if lit.is_inverted() {
                    difference.add(Vec::new(), weight.clone());
                }
                if lit.node() != 0 {
                    difference.add(
                        vec![lit.node() as u32],
                        if lit.is_inverted() { weight.neg() } else { weight },
                    );
                }
            }
        }
        for _ in 0..most_terms * 64 {
            let Some(((_, node, monomial), coefficient)) = difference.terms.pop_last() else {
                return true;
            };
            let Some(cut) =
                self.definition(node as usize).filter(|_| difference.terms.len() < most_terms)
            else {
                return false;
            };
            for (subset, factor) in
                cut.coefficients().into_iter().enumerate().filter(|&(_, factor)| factor != 0)
            {
                let leaves = cut
                    .leaves
                    .into_iter()
                    .enumerate()
                    .filter(|(at, _)| subset >> at & 1 == 1)
                    .map(|(_, leaf)| leaf);
                let product =
                    monomial.iter().copied().filter(|&other| other != node).chain(leaves).collect();
                difference.add(product, coefficient.umul(&Bits::from_i64(width, factor), width));
            }
        }
        false
    }
}

struct Polynomial<'a> {
    finder: &'a AdderFinder,
    /// Keyed so that the last term holds the next gate to replace: the one with the latest leaves. That takes a sum
    /// and its carry together, and a gate before any of its leaves.
    terms: BTreeMap<([u32; 3], u32, Monomial), Bits>,
}

impl Polynomial<'_> {
    fn add(&mut self, mut monomial: Monomial, coefficient: Bits) {
        monomial.sort_unstable_by(|left, right| right.cmp(left));
        monomial.dedup();
        let rank = |&node: &u32| {
            (self.finder.definition(node as usize).map_or([0; 3], |cut| cut.leaves), node)
        };
        let (leaves, node) = monomial.iter().map(rank).max().unwrap_or_default();
        let key = (leaves, node, monomial);
        let sum =
            self.terms.remove(&key).map_or(coefficient.clone(), |before| before.add(&coefficient));
        if !sum.is_zero() {
            self.terms.insert(key, sum);
        }
    }
}
