//! Turns a select between a state element's own value and new ones into the predicate of its write. The register has
//! a load enable anyway, so an input of the multiplexer goes, and often the whole of it.
//!
//! Before: `next_value(n, sel(p, [n, x]))`. After: `next_value(n, x, predicate=p)`.

use dslx_bits::Type;
use dslx_ir::{NodeId, Op, Operands, SecondaryMap, StateId};

use crate::circuit::{Live, Replaced, WordCircuit};
use crate::tuning::state::{MAX_VISITED, MIN_ENABLED_WIDTH};

/// A value to write, and whether to write it at all.
#[derive(Clone, Copy)]
struct Change {
    /// `None` if it is always the element's own.
    value: Option<NodeId>,
    happens: NodeId,
}

/// Walks the selects in front of one write.
struct Search<'a> {
    c: &'a mut WordCircuit,
    live: &'a Live,
    replaced: &'a Replaced,
    state: StateId,
    visits_left: usize,
}

pub fn run(c: &mut WordCircuit) {
    // Of several writes each stays as it is, so that two in one activation are still reported.
    let mut writes = SecondaryMap::<StateId, u32>::new();
    for &id in &c.effects {
        if let Op::NextValue { state, .. } = c[id].op {
            writes[state] += 1;
        }
    }
    if writes.values().all(|&count| count != 1) {
        return;
    }
    let live = c.live();
    c.sweep(&live, |c, id, replaced| {
        let Op::NextValue { state, .. } = c[id].op else { return None };
        let written = c[id].operands[0];
        if writes[state] != 1 || c[written].ty.contains_token() {
            return None;
        }
        let mut search = Search { c, live: &live, replaced, state, visits_left: MAX_VISITED };
        let Change { value, happens } = search.change(written, true);
        let value = value.filter(|_| !c.is_ones(happens))?;
        let predicate = c[id].predicate().map_or(happens, |old| c.and(happens, replaced.get(old)));
        Some(c.remake(id, &[value, predicate]))
    });
}

impl Search<'_> {
    /// A node is private if nothing but the write depends on it, so that a new form of it takes no further logic.
    fn change(&mut self, id: NodeId, is_private: bool) -> Change {
        let is_own = matches!(self.c[id].op, Op::StateRead { state, .. } if state == self.state);
        if is_own && self.c[id].predicate().is_none() {
            return Change { value: None, happens: self.c.bool(false) };
        }
        let is_private = is_private && self.live.uses(id) == 1;
        self.through_select(id, is_private).unwrap_or_else(|| Change {
            value: Some(self.replaced.get(id)),
            happens: self.c.bool(true),
        })
    }

    fn through_select(&mut self, id: NodeId, is_private: bool) -> Option<Change> {
        let (op, operands) = (self.c[id].op.clone(), self.c[id].operands.clone());
        if !matches!(op, Op::Sel { .. } | Op::PrioritySel) {
            return None;
        }
        self.visits_left = self.visits_left.checked_sub(operands.len())?;
        let arms: Vec<Change> =
            operands[1..].iter().map(|&arm| self.change(arm, is_private)).collect();
        let (c, selector) = (&mut *self.c, self.replaced.get(operands[0]));
        let last = arms.iter().rev().find_map(|arm| arm.value)?;
        let is_one_value = arms.iter().all(|arm| arm.value.is_none_or(|value| value == last));
        if arms.iter().all(|arm| c.is_ones(arm.happens))
            || !(is_one_value || (is_private && c.width(id) >= MIN_ENABLED_WIDTH))
        {
            return None;
        }
        // An arm that is not written may have any value. That of its neighbour in the tree of selects costs nothing.
        let value_at = |at: usize| {
            let sibling = arms.get(at ^ 1).filter(|_| op != Op::PrioritySel);
            [&arms[at]]
                .into_iter()
                .chain(sibling)
                .chain(&arms[at..])
                .find_map(|arm| arm.value)
                .unwrap_or(last)
        };
        let values: Operands =
            [selector].into_iter().chain((0..arms.len()).map(value_at)).collect();
        let conditions: Operands =
            [selector].into_iter().chain(arms.iter().map(|arm| arm.happens)).collect();
        let value = c.make(op.clone(), &values, c[id].ty.clone());
        Some(Change { value: Some(value), happens: c.make(op, &conditions, Type::BOOL) })
    }
}
