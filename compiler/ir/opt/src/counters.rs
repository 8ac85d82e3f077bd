//! Bounds a state element that counts, by induction: if it is at most `k` now, it is at most `k` after every write.

use dslx_ir::{NodeId, Op};
use rustc_hash::FxHashMap;

use crate::circuit::{Live, WordCircuit};
use crate::context::{Clue, Clues, guards, is_guarded};
use crate::tuning::state::MAX_VISITED;

/// The constants that each state read is compared with. A counter's bound is usually next to one.
pub struct Limits(FxHashMap<NodeId, Vec<u64>>);

/// The values that the element can have on some path. Empty on a path that is never taken.
#[derive(Clone, Copy)]
struct Interval {
    min: i128,
    max: i128,
}

struct Induction<'a> {
    c: &'a WordCircuit,
    reads: &'a [NodeId],
    visits_left: usize,
}

impl Limits {
    pub fn new(c: &WordCircuit, live: &Live) -> Limits {
        let mut limits: FxHashMap<NodeId, Vec<u64>> = FxHashMap::default();
        for &id in live.order.iter().filter(|&&id| c[id].op == Op::Eq) {
            let [left, right] = [0, 1].map(|at| c[id].operands[at]);
            if let (Op::StateRead { .. }, Some(limit)) = (&c[left].op, number(c, right)) {
                limits.entry(left).or_default().push(limit);
            }
        }
        Limits(limits)
    }

    /// A number that the element never exceeds, if one with fewer bits than the element can be shown.
    pub fn bound(
        &self,
        c: &WordCircuit,
        init: u64,
        reads: &[NodeId],
        writes: &[NodeId],
    ) -> Option<u64> {
        let width = c[*reads.first()?].ty.as_bits().filter(|width| (2..=64).contains(width))?;
        let compared = reads.iter().filter_map(|read| self.0.get(read)).flatten().copied();
        let mut candidates: Vec<u64> = (1..width).map(|bits| (1 << bits) - 1).collect();
        candidates.extend(compared.filter(|limit| limit >> (width - 1) == 0));
        candidates.sort_unstable();
        let mut reached = i128::from(init);
        candidates.into_iter().find(|&candidate| {
            let assumed = Interval { min: 0, max: candidate.into() };
            if assumed.max < reached {
                return false;
            }
            let mut induction = Induction { c, reads, visits_left: MAX_VISITED };
            let written = writes.iter().map(|&write| induction.most_of_operand(write, 0, assumed));
            reached = written.fold(reached, i128::max);
            reached <= assumed.max
        })
    }
}

fn number(c: &WordCircuit, id: NodeId) -> Option<u64> {
    c.constant(id)?.to_u64()
}

impl Induction<'_> {
    /// An upper bound on an operand whenever its user takes it.
    fn most_of_operand(&mut self, user: NodeId, at: usize, state: Interval) -> i128 {
        let mut clues = Clues::new();
        if is_guarded(self.c, user, at) {
            guards(self.c, user, at, &mut clues);
        }
        let state = clues.iter().fold(state, |state, clue| self.refined(state, clue));
        if state.min > state.max { 0 } else { self.most(self.c[user].operands[at], state) }
    }

    fn most(&mut self, id: NodeId, state: Interval) -> i128 {
        if let Some(offset) = self.offset(id, state) {
            return state.max + offset;
        }
        let (node, known) = (&self.c[id], i128::from(self.c.facts(id).max()));
        if !matches!(node.op, Op::Sel { .. } | Op::PrioritySel) {
            return known;
        }
        let arms = 1..node.operands.len();
        let Some(left) = self.visits_left.checked_sub(arms.len()) else { return known };
        self.visits_left = left;
        arms.map(|at| self.most_of_operand(id, at, state)).fold(0, i128::max).min(known)
    }

    /// If the node is the element plus a constant, and that does not wrap: the constant.
    fn offset(&self, id: NodeId, state: Interval) -> Option<i128> {
        if self.reads.contains(&id) {
            return Some(0);
        }
        let node = &self.c[id];
        if node.op != Op::Add || !self.reads.contains(&node.operands[0]) {
            return None;
        }
        let offset = i128::from(self.c.constant(node.operands[1])?.to_i64()?);
        (state.min + offset >= 0 && state.max + offset < 1 << self.c.width(id)).then_some(offset)
    }

    fn refined(&self, state: Interval, clue: &Clue) -> Interval {
        let at_most = |max: i128| Interval { max: state.max.min(max), ..state };
        let at_least = |min: i128| Interval { min: state.min.max(min), ..state };
        let test = &self.c[clue.node];
        let (Op::Eq | Op::ULt, &[left, right]) = (&test.op, test.operands.as_slice()) else {
            return state;
        };
        // The comparison, as one of the element itself with a number.
        let against = |own: NodeId, other: NodeId| {
            Some(i128::from(number(self.c, other)?) - self.offset(own, state)?)
        };
        match (&test.op, against(left, right), against(right, left), clue.value == 1) {
            (Op::Eq, Some(limit), _, true) => {
                Interval { min: state.min.max(limit), ..at_most(limit) }
            }
            (Op::Eq, Some(limit), _, false) if limit == state.max => at_most(limit - 1),
            (Op::Eq, Some(limit), _, false) if limit == state.min => at_least(limit + 1),
            (Op::ULt, Some(limit), _, true) => at_most(limit - 1),
            (Op::ULt, Some(limit), _, false) => at_least(limit),
            (Op::ULt, _, Some(limit), true) => at_least(limit + 1),
            (Op::ULt, _, Some(limit), false) => at_most(limit),
            _ => state,
        }
    }
}
