//! Proves that terms are equal under a condition, where they differ only in their handshakes.
//!
//! The two sides are usually a term and its image under a substitution. Each term under the first is then compared
//! with its own image, from the variables up. A datapath whose operands are equal is equal, and never reaches a solver.

use std::rc::Rc;

use dslx_gates::Lit;
use dslx_ir::NodeId;
use dslx_prove::Limits;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Answer, Image, Oracle, Terms};
use crate::tuning::{CONFLICTS_PER_CLAIM, CONFLICTS_PER_QUESTION};

pub struct Claim {
    /// A clause that says it, for when it cannot be proved.
    pub what: String,
    pub when: NodeId,
    pub pairs: Vec<[NodeId; 2]>,
    /// It only guides the proof.
    pub image: Rc<Image>,
}

impl Claim {
    pub fn new(what: impl Into<String>, when: NodeId, pairs: Vec<[NodeId; 2]>) -> Claim {
        Claim { what: what.into(), when, pairs, image: Rc::default() }
    }

    pub fn guided_by(self, image: &Rc<Image>) -> Claim {
        Claim { image: image.clone(), ..self }
    }

    /// What an oracle must know to prove these.
    pub fn roots(claims: &[Claim]) -> Vec<NodeId> {
        let (mut roots, mut seen) = (Vec::new(), FxHashSet::default());
        for claim in claims {
            roots.push(claim.when);
            roots.extend(claim.pairs.iter().filter(|[left, right]| left != right).flatten());
            if seen.insert(Rc::as_ptr(&claim.image)) {
                roots.extend(claim.image.images());
            }
        }
        roots
    }

    /// Whether all of these hold whatever the variables are.
    pub fn all_hold(claims: &[Claim], terms: &Terms, limits: Limits) -> bool {
        Oracle::new(terms, Claim::roots(claims), limits)
            .is_ok_and(|mut oracle| claims.iter().all(|claim| claim.holds(terms, &mut oracle)))
    }

    /// Whether it follows from what the oracle assumes.
    pub fn holds(&self, terms: &Terms, oracle: &mut Oracle) -> bool {
        let open = Vec::from_iter(self.pairs.iter().filter(|[left, right]| left != right));
        let when = oracle.bit(self.when);
        let (twins, visited) = Default::default();
        let mut sweep = Sweep { terms, oracle, when, twins, visited };
        let mut cone = Vec::from_iter(terms.cone(open.iter().copied().flatten().copied()));
        cone.sort_unstable();
        let mut merged = FxHashSet::default();
        for term in cone {
            let Some(image) = self.image.get(term).filter(|&image| image != term) else { continue };
            let is_same =
                |each: &NodeId| self.image.get(*each) == Some(*each) || merged.contains(each);
            let is_congruent =
                !self.image.replaces(term) && terms[term].operands.iter().all(is_same);
            if is_congruent || sweep.are_equal([term, image], CONFLICTS_PER_QUESTION) {
                merged.insert(term);
                sweep.twins.entry(term).or_default().push(image);
                if terms.as_literal(image).is_none() {
                    sweep.twins.entry(image).or_default().push(term);
                }
            }
        }
        open.into_iter().all(|&[left, right]| {
            (merged.contains(&left) && self.image.get(left) == Some(right))
                || sweep.are_equal([left, right], CONFLICTS_PER_CLAIM)
        })
    }
}

struct Sweep<'s, 'a> {
    terms: &'s Terms,
    oracle: &'s mut Oracle<'a>,
    when: Lit,
    /// Terms that are proved equal, of which the solver has not been told.
    twins: FxHashMap<NodeId, Vec<NodeId>>,
    /// The terms below which it has been told of the nearest twins.
    visited: FxHashSet<NodeId>,
}

impl Sweep<'_, '_> {
    fn are_equal(&mut self, [left, right]: [NodeId; 2], conflicts: u64) -> bool {
        let differ = self.oracle.gates.differ(left, right);
        let conditions = [self.when, differ];
        if conditions.contains(&Lit::FALSE) {
            return true;
        }
        self.tell_of_twins(vec![left, right]);
        matches!(self.oracle.ask(&conditions, conflicts), Answer::No)
    }

    fn tell_of_twins(&mut self, mut pending: Vec<NodeId>) {
        while let Some(term) = pending.pop() {
            let twins = self.twins.remove(&term).unwrap_or_default();
            for &twin in &twins {
                let differ = self.oracle.gates.differ(term, twin);
                self.oracle.remind(&[!self.when, !differ]);
            }
            if self.visited.insert(term) && twins.is_empty() {
                pending.extend(&self.terms[term].operands);
            }
        }
    }
}
