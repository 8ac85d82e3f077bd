//! What must be true whenever the value of a node matters, learned from the selects and predicates above it.
//!
//! A pass may change a node's value wherever its context does not hold, and may do so for all nodes at once: on any
//! path that matters each selector matters too, so by induction from the roots it keeps its value.

use std::ops::RangeInclusive;

use dslx_ir::{EntityRef, NodeId, Op};
use smallvec::SmallVec;

use crate::circuit::{Live, WordCircuit};
use crate::tuning::context::{MAX_CLUES, MAX_PASSED_CASES};

/// `node` has this value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Clue {
    pub node: NodeId,
    pub value: u64,
}

pub type Clues = SmallVec<[Clue; 4]>;

pub struct Contexts {
    /// An index into `sets` for each node. Most nodes share their user's set, or the empty one at zero.
    set_of: Vec<u32>,
    sets: Vec<Clues>,
}

const UNSEEN: u32 = u32::MAX;

impl Contexts {
    pub fn new(c: &WordCircuit, live: &Live) -> Contexts {
        let mut contexts =
            Contexts { set_of: vec![UNSEEN; c.graph().len()], sets: vec![Clues::new()] };
        c.roots().for_each(|root| contexts.set_of[root.index()] = 0);
        for &id in live.order.iter().rev() {
            for (at, &operand) in c[id].operands.iter().enumerate() {
                if contexts.set_of[operand.index()] != 0 && !c[operand].operands.is_empty() {
                    let set = if is_guarded(c, id, at) {
                        contexts.add(contexts.of_operand(c, id, at))
                    } else {
                        contexts.set_of[id.index()]
                    };
                    contexts.meet(operand, set);
                }
            }
        }
        contexts
    }

    fn add(&mut self, clues: Clues) -> u32 {
        if clues.is_empty() {
            return 0;
        }
        self.sets.push(clues);
        self.sets.len() as u32 - 1
    }

    fn meet(&mut self, id: NodeId, set: u32) {
        let known = self.set_of[id.index()];
        self.set_of[id.index()] = if known == UNSEEN || known == set {
            set
        } else {
            self.add(
                self.sets[known as usize]
                    .iter()
                    .copied()
                    .filter(|clue| self.sets[set as usize].contains(clue))
                    .collect(),
            )
        };
    }

    pub fn of(&self, id: NodeId) -> &[Clue] {
        self.sets.get(self.set_of[id.index()] as usize).map_or(&[], |clues| clues)
    }

    /// What holds when one use of a value matters: the context of the user, and whatever makes it take that operand.
    pub fn of_operand(&self, c: &WordCircuit, user: NodeId, at: usize) -> Clues {
        let mut clues = Clues::new();
        if is_guarded(c, user, at) {
            guards(c, user, at, &mut clues);
        }
        clues.extend(self.of(user).iter().copied().take(MAX_CLUES - clues.len()));
        clues
    }
}

pub fn is_guarded(c: &WordCircuit, user: NodeId, at: usize) -> bool {
    match c[user].op {
        Op::Sel { .. } | Op::PrioritySel | Op::OneHotSel => at > 0,
        Op::Send { .. } => at == 1 && c[user].predicate().is_some(),
        Op::NextValue { .. } => at == 0 && c[user].predicate().is_some(),
        _ => false,
    }
}

/// What makes the user take a guarded operand.
pub fn guards(c: &WordCircuit, user: NodeId, at: usize, clues: &mut Clues) {
    let Some(select) = c[user].as_select() else {
        c[user].predicate().into_iter().for_each(|predicate| learn(c, predicate, 1, clues));
        return;
    };
    let case = at - 1;
    if matches!(c[user].op, Op::Sel { .. }) {
        if case < select.cases.len() {
            learn(c, select.selector, case as u64, clues);
        }
        return;
    }
    // The bits have nodes of their own when the selector is joined from single bits, as it nearly always is.
    let bits = c.parts(&select.selector);
    if bits.len() != select.cases.len() {
        return;
    }
    let mut from_this_case = bits[bits.len() - (case + 1).min(bits.len())..].iter();
    if case < bits.len() {
        from_this_case.next().into_iter().for_each(|&bit| learn(c, bit, 1, clues));
    }
    if c[user].op == Op::PrioritySel {
        from_this_case.take(MAX_PASSED_CASES).for_each(|&bit| learn(c, bit, 0, clues));
    }
}

/// Records that `node` has this value, and what plainly follows.
pub fn learn(c: &WordCircuit, node: NodeId, value: u64, clues: &mut Clues) {
    if clues.len() >= MAX_CLUES || c.constant(node).is_some() {
        return;
    }
    let operands = &c[node].operands;
    match (&c[node].op, c.width(node), value) {
        (Op::Not, 1, _) => {
            if c[operands[0]].op != Op::Not {
                learn(c, operands[0], value ^ 1, clues);
            }
        }
        (Op::And, 1, 1) | (Op::Or, 1, 0) => {
            clues.push(Clue { node, value });
            operands.iter().for_each(|&operand| learn(c, operand, value, clues));
        }
        (Op::Eq, _, 1) => {
            clues.push(Clue { node, value });
            if let Some(number) = c.constant(operands[1]).and_then(|bits| bits.to_u64()) {
                learn(c, operands[0], number, clues);
            }
        }
        _ => clues.push(Clue { node, value }),
    }
}

/// The value that the clues give to a node.
pub fn value_under(c: &WordCircuit, clues: &[Clue], id: NodeId) -> Option<u64> {
    let stated = |id: NodeId| clues.iter().find(|clue| clue.node == id).map(|clue| clue.value);
    let (inner, flip) =
        c.as_not(id).filter(|_| c.width(id) == 1).map_or((id, 0), |inner| (inner, 1));
    let tested = || {
        let operands = (c[inner].op == Op::Eq).then_some(&c[inner].operands)?;
        let known = stated(operands[0])?;
        Some(u64::from(c.constant(operands[1])?.to_u64() == Some(known)))
    };
    Some(stated(inner).or_else(tested)? ^ flip)
}

/// The outcome of a comparison with a constant, if comparisons of the same number in the clues settle it.
pub fn implied_by_range(c: &WordCircuit, clues: &[Clue], test: NodeId) -> Option<u64> {
    [0, 1].into_iter().find(|&value| {
        numbers_for(c, Clue { node: test, value }).is_some_and(|(number, wanted)| {
            clues.iter().filter_map(|&clue| numbers_for(c, clue)).any(|(tested, known)| {
                tested == number && wanted.contains(known.start()) && wanted.contains(known.end())
            })
        })
    })
}

/// The number that a clue compares with a constant, and exactly those values for which the clue holds.
fn numbers_for(c: &WordCircuit, clue: Clue) -> Option<(NodeId, RangeInclusive<u64>)> {
    let (op, &[left, right]) = (&c[clue.node].op, &c[clue.node].operands[..]) else { return None };
    // A wider number has values beyond these ranges.
    let constant = |side| c.constant(side).filter(|bits| bits.width() <= u64::BITS)?.to_u64();
    Some(match (op, constant(left), constant(right), clue.value == 1) {
        (Op::Eq, None, Some(only), true) => (left, only..=only),
        (Op::Eq, None, Some(0), false) => (left, 1..=u64::MAX),
        (Op::ULt, None, Some(end), true) => (left, 0..=end.checked_sub(1)?),
        (Op::ULt, None, Some(end), false) => (left, end..=u64::MAX),
        (Op::ULt, Some(start), None, true) => (right, start.checked_add(1)?..=u64::MAX),
        (Op::ULt, Some(start), None, false) => (right, 0..=start),
        _ => return None,
    })
}

/// One of `ours` that cannot hold together with `theirs`.
pub fn contradiction(c: &WordCircuit, ours: &[Clue], theirs: &[Clue]) -> Option<Clue> {
    ours.iter()
        .copied()
        .find(|clue| value_under(c, theirs, clue.node).is_some_and(|value| value != clue.value))
}
