//! Finds what a write of a proc's state changes, so that storing one word of a memory does not copy all of it.

use dslx_bits::Type;
use dslx_ir::{Graph, NodeId, Op, StateId};

use super::agenda::as_choice;
use crate::layout::{Layout, field_offsets};
use crate::tuning::{MOST_STATE_PARTS, SMALLEST_SPLIT_STATE};

/// One part of a state element, and what may be written there. Of those that overlap, at most one is enabled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct StatePart {
    /// From the start of the element.
    pub offset: usize,
    pub ty: Type,
    pub value: NodeId,
    /// If there are any, the part is an array, and the value is for this element of it.
    pub indices: Vec<NodeId>,
    /// Bits, each with the value that it must have.
    pub conditions: Vec<(NodeId, bool)>,
}

impl StatePart {
    /// Its value, indices and conditions, in that order.
    pub fn operands(&self) -> impl Iterator<Item = NodeId> {
        let conditions = self.conditions.iter().map(|&(condition, _)| condition);
        [self.value].into_iter().chain(self.indices.iter().copied()).chain(conditions)
    }
}

/// The writes that together give the state this value.
pub(super) fn state_parts(graph: &Graph, state: StateId, value: NodeId) -> Vec<StatePart> {
    let mut search = Search { graph, state, conditions: Vec::new(), parts: Vec::new(), visits: 0 };
    search.visit(value, 0);
    search.parts
}

struct Search<'a> {
    graph: &'a Graph,
    state: StateId,
    conditions: Vec<(NodeId, bool)>,
    parts: Vec<StatePart>,
    visits: usize,
}

impl Search<'_> {
    fn visit(&mut self, value: NodeId, offset: usize) {
        let node = &self.graph[value];
        if self.offset_in_state(value) == Some(offset) {
            return;
        }
        self.visits += 1;
        let splits =
            self.visits < MOST_STATE_PARTS && Layout::of(&node.ty).size >= SMALLEST_SPLIT_STATE;
        match (&node.op, node.operands.as_slice()) {
            (Op::Tuple, fields) if splits => {
                let offsets = field_offsets(node.ty.as_tuple().unwrap_or_default());
                fields.iter().zip(offsets).for_each(|(&field, at)| self.visit(field, offset + at));
            }
            (Op::ArrayUpdate { .. }, [array, element, indices @ ..])
                if splits && self.offset_in_state(*array) == Some(offset) =>
            {
                self.add(offset, &node.ty, *element, indices)
            }
            _ if splits
                && let Some([condition, on_true, on_false]) = as_choice(self.graph, node) =>
            {
                for (case, is_true) in [(on_true, true), (on_false, false)] {
                    self.conditions.push((condition, is_true));
                    self.visit(case, offset);
                    self.conditions.pop();
                }
            }
            _ => self.add(offset, &node.ty, value, &[]),
        }
    }

    fn add(&mut self, offset: usize, ty: &Type, value: NodeId, indices: &[NodeId]) {
        let (indices, conditions) = (indices.to_vec(), self.conditions.clone());
        self.parts.push(StatePart { offset, ty: ty.clone(), value, indices, conditions });
    }

    /// Where a node is in the state element, if it is the old value of that or of one of its fields.
    fn offset_in_state(&self, id: NodeId) -> Option<usize> {
        let node = &self.graph[id];
        match node.op {
            Op::StateRead { state, .. } if state == self.state => Some(0),
            Op::TupleIndex(index) => {
                let start = self.offset_in_state(node.operands[0])?;
                Some(
                    start
                        + field_offsets(self.graph.ty(node.operands[0]).as_tuple()?)
                            .nth(index as usize)?,
                )
            }
            _ => None,
        }
    }
}
