//! Finds the fields of a sent value that need no place in the channel's buffer, because a state register has them.
//!
//! A proc often sends its new state: a running total, or a count in a status word. If the state changes only when a
//! value goes into the buffer, the two registers always hold the same, and the port can read the state's.

use dslx_bits::Type;
use dslx_ir::{
    EntityRef, Graph, Node, NodeId, NodeMap, Op, Operands, Package, SecondaryMap, StateId,
};

use super::state::State;
use crate::draft::BlockDraft;
use crate::thresholds::{DEEPEST_MIRRORED_FIELD, MIRROR_CONFLICT_LIMIT, MOST_MIRROR_PROOFS};

/// Where each field of a value is while that waits in a buffer of one register.
pub struct Mirror {
    /// The proc's nodes for the fields that the buffer holds, as one tuple.
    pub stored: Vec<NodeId>,
    pub stored_type: Type,
    whole: Field,
}

enum Field {
    /// The value of this register of the block.
    State(NodeId),
    /// An index into `Mirror::stored`.
    Stored(u32),
    /// A tuple, array or concatenation.
    Group(Op, Type, Vec<Field>),
}

struct Search<'a> {
    package: &'a Package,
    graph: &'a Graph,
    send: &'a Node,
    states: &'a [State],
    /// The writes in the send's stage that are their element's only one.
    writes: Vec<(StateId, &'a Node)>,
    stored: Vec<NodeId>,
    mirrored_bits: u32,
    proofs_left: u32,
}

impl Mirror {
    /// The send must be the only one on its channel, and must happen exactly when its stage is done and its predicate
    /// holds. `None` if no field is worth it.
    pub fn find(
        package: &Package,
        (graph, stages): (&Graph, &NodeMap<u32>),
        states: &[State],
        send: NodeId,
    ) -> Option<Mirror> {
        let mut all = SecondaryMap::<StateId, Vec<NodeId>>::new();
        for (id, node) in graph.iter() {
            if let Op::NextValue { state, .. } = node.op {
                all[state].push(id);
            }
        }
        let writes = all.iter().filter_map(|(state, writes)| match writes[..] {
            [only] if stages[only] == stages[send] => Some((state, &graph[only])),
            _ => None,
        });
        let mut search = Search {
            package,
            graph,
            send: &graph[send],
            states,
            writes: writes.collect(),
            stored: Vec::new(),
            mirrored_bits: 0,
            proofs_left: MOST_MIRROR_PROOFS,
        };
        let whole = search.field(graph[send].operands[1], DEEPEST_MIRRORED_FIELD);
        let stored_type = Type::tuple(search.stored.iter().map(|&id| graph.ty(id).clone()));
        (search.mirrored_bits > 0).then_some(Mirror { stored: search.stored, stored_type, whole })
    }

    /// The value that was sent, from what the buffer holds.
    pub fn restore(&self, draft: &mut BlockDraft, stored: NodeId) -> NodeId {
        self.whole.restore(draft, stored)
    }
}

impl Field {
    fn restore(&self, draft: &mut BlockDraft, stored: NodeId) -> NodeId {
        match self {
            Field::State(register) => *register,
            Field::Stored(at) => draft.tuple_index(stored, *at),
            Field::Group(op, ty, fields) => {
                let parts: Operands =
                    fields.iter().map(|field| field.restore(draft, stored)).collect();
                draft.node(op.clone(), &parts, ty.clone())
            }
        }
    }
}

impl Search<'_> {
    fn field(&mut self, id: NodeId, depth: u32) -> Field {
        let node = &self.graph[id];
        if let Some(state) = self.holder(id) {
            self.mirrored_bits += node.width();
            return Field::State(self.states[state.index()].flop.value);
        }
        if depth > 0 && matches!(node.op, Op::Tuple | Op::Array | Op::Concat) {
            let (stored, mirrored_bits) = (self.stored.len(), self.mirrored_bits);
            let fields = node.operands.iter().map(|&part| self.field(part, depth - 1)).collect();
            if self.mirrored_bits > mirrored_bits {
                return Field::Group(node.op.clone(), node.ty.clone(), fields);
            }
            self.stored.truncate(stored);
        }
        self.stored.push(id);
        Field::Stored(self.stored.len() as u32 - 1)
    }

    /// The element that has this value after each send, and that nothing changes between sends.
    fn holder(&mut self, field: NodeId) -> Option<StateId> {
        let node = &self.graph[field];
        let choices = node.as_select().map_or(&[][..], |select| select.cases);
        let is_written = |(_, write): &&(StateId, &Node)| {
            node.ty.is_bits()
                && (write.operands[0] == field || choices.contains(&write.operands[0]))
        };
        let &(state, write) = self.writes.iter().find(is_written)?;
        let is_plain = write.operands[0] == field && write.predicate() == self.send.predicate();
        (is_plain || self.is_proved(field, state, write)?).then_some(state)
    }

    /// Whether an activation always leaves the element at the field's value if it sends, and as it was if not.
    fn is_proved(&mut self, field: NodeId, state: StateId, write: &Node) -> Option<bool> {
        self.proofs_left = self.proofs_left.checked_sub(1)?;
        let is_read = |(_, node): &(NodeId, &Node)| {
            matches!(node.op, Op::StateRead { state: read, .. } if read == state)
                && node.predicate().is_none()
        };
        let (old, read) = self.graph.iter().find(is_read)?;
        let mut graph = self.graph.clone();
        let [new, wanted] =
            [(write.predicate(), write.operands[0]), (self.send.predicate(), field)].map(
                |(predicate, value)| {
                    predicate.map_or(value, |predicate| {
                        graph.push(Node::new(
                            Op::Sel { has_default: false },
                            &[predicate, old, value],
                            read.ty.clone(),
                        ))
                    })
                },
            );
        let differs = graph.push(Node::new(Op::Ne, &[new, wanted], Type::BOOL));
        // Two copies of a condition exclude each other only if it never holds.
        dslx_gates::at_most_one_holds(self.package, &graph, &[differs; 2], MIRROR_CONFLICT_LIMIT)
    }
}
