//! The dataflow graph that functions, procs and blocks share.

use std::ops::Index;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use dslx_bits::{Bits, Type, Value};
use smallvec::SmallVec;

use crate::{Op, Turn};

/// A name from the source, which is cheap to copy from node to node.
pub type Name = Arc<str>;
/// A node's operands. Most have so few that they need no allocation.
pub type Operands = SmallVec<[NodeId; 4]>;
/// A side table with an entry for each node.
pub type NodeMap<T> = SecondaryMap<NodeId, T>;

/// Indexes one [`Graph`]. It means nothing in another.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);
entity_impl!(NodeId, "n");

/// A place in a source file. `file` is a key of `Package::files`; lines and columns count from 0, as in IR text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pos {
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

/// One operation on the values of earlier nodes.
#[derive(Debug, PartialEq, Eq)]
pub struct Node {
    pub op: Op,
    pub operands: Operands,
    pub ty: Type,
    /// The name that the source gave. Names need not be unique or legal: each printer makes them so.
    pub name: Option<Name>,
    /// Where the expression that it came from starts.
    pub pos: Option<Pos>,
    /// The place in program order of an effect or a call. [`Graph::push`] gives one to a node that has none yet.
    pub turn: Option<Turn>,
    /// For one of the many nodes that the optimiser has put in place of one expression. IR text does not keep it.
    pub origin: Option<Arc<Origin>>,
}

/// The expression that some generated logic computes, for those who read its Verilog.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// An identifier, with which the names of the logic's wires start.
    pub name: String,
    /// One line, in DSLX's notation.
    pub expression: String,
}

/// The operands of any of the three selects.
#[derive(Clone, Copy, Debug)]
pub struct Select<'a> {
    pub selector: NodeId,
    pub cases: &'a [NodeId],
    /// Absent in a one-hot select, and where the cases cover the selector.
    pub default: Option<NodeId>,
}

/// `SmallVec` would clone the operands one by one.
impl Clone for Node {
    fn clone(&self) -> Node {
        let Node { op, operands, ty, name, pos, turn, origin } = self;
        let (name, origin) = (name.clone(), origin.clone());
        Node { name, pos: *pos, turn: *turn, origin, ..Node::new(op.clone(), operands, ty.clone()) }
    }
}

impl Node {
    /// A node with no name and no position.
    #[inline]
    pub fn new(op: Op, operands: &[NodeId], ty: Type) -> Node {
        Node { op, operands: copied(operands), ty, name: None, pos: None, turn: None, origin: None }
    }

    /// The number of bits in the value, flattened.
    #[inline]
    pub fn width(&self) -> u32 {
        self.ty.flat_width()
    }

    /// The condition of a send, receive, state read or state write, if it has one.
    pub fn predicate(&self) -> Option<NodeId> {
        let at = match self.op {
            Op::Send { .. } => 2,
            Op::Receive { .. } | Op::NextValue { .. } => 1,
            Op::StateRead { .. } => 0,
            _ => return None,
        };
        self.operands.get(at).copied()
    }

    /// `None` for any operation but the three selects.
    pub fn as_select(&self) -> Option<Select<'_>> {
        let has_default = match self.op {
            Op::Sel { has_default } => has_default,
            Op::OneHotSel => false,
            Op::PrioritySel => true,
            _ => return None,
        };
        let end = self.operands.len() - usize::from(has_default);
        Some(Select {
            selector: self.operands[0],
            cases: &self.operands[1..end],
            default: self.operands.get(end).copied(),
        })
    }

    /// The load enable of a register write.
    pub fn load_enable(&self) -> Option<NodeId> {
        matches!(self.op, Op::RegisterWrite { has_load_enable: true, .. }).then(|| self.operands[1])
    }

    /// The reset signal of a register write.
    pub fn reset(&self) -> Option<NodeId> {
        matches!(self.op, Op::RegisterWrite { has_reset: true, .. })
            .then(|| self.operands[self.operands.len() - 1])
    }
}

/// With no call of `memcpy`, for the few operands that most nodes have.
#[inline]
fn copied(operands: &[NodeId]) -> Operands {
    match operands.len() {
        count @ ..=4 => {
            let padded = std::array::from_fn(|at| operands.get(at).copied().unwrap_or(NodeId(0)));
            Operands::from_buf_and_len(padded, count)
        }
        _ => Operands::from_slice(operands),
    }
}

/// Nodes in dependency order: every operand has a lower id than its user, so one pass visits a graph in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    nodes: PrimaryMap<NodeId, Node>,
    last_turn: Option<Turn>,
}

impl Graph {
    /// A graph with no nodes.
    pub fn new() -> Graph {
        Graph::default()
    }

    /// Makes room for more nodes. Growing copies them all, onto pages that the kernel has yet to map.
    pub fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
    }

    /// Appends the node as it is, where `Builder` would share and fold. A new effect comes after all others.
    #[inline]
    pub fn push(&mut self, mut node: Node) -> NodeId {
        if node.op.takes_turn() {
            node.turn = node.turn.or(Some(Turn::after(self.last_turn)));
            self.last_turn = self.last_turn.max(node.turn);
        }
        debug_assert!(node.operands.iter().all(|&operand| self.nodes.is_valid(operand)));
        self.nodes.push(node)
    }

    /// The number of nodes, used or not.
    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there are no nodes at all.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// All ids in order. The iterator does not borrow the graph, so nodes can be changed on the way.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        self.nodes.keys()
    }

    /// All nodes, operands ahead of their users.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (NodeId, &Node)> + ExactSizeIterator {
        self.nodes.iter()
    }

    /// For changes in place. The caller keeps operands ahead of their users.
    #[inline]
    pub fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id]
    }

    /// The type of a node's value.
    #[inline]
    pub fn ty(&self, id: NodeId) -> &Type {
        &self.nodes[id].ty
    }

    /// The number of bits in a node's value, flattened.
    #[inline]
    pub fn width(&self, id: NodeId) -> u32 {
        self.nodes[id].width()
    }

    /// The value of a `Literal`. Nothing is folded to find one.
    #[inline]
    pub fn as_literal(&self, id: NodeId) -> Option<&Value> {
        match &self.nodes[id].op {
            Op::Literal(value) => Some(value),
            _ => None,
        }
    }

    /// The same, for a literal that is a bit vector.
    #[inline]
    pub fn as_literal_bits(&self, id: NodeId) -> Option<&Bits> {
        match self.as_literal(id)? {
            Value::Bits(bits) => Some(bits),
            _ => None,
        }
    }

    /// How many operand slots name each node.
    pub fn use_counts(&self) -> NodeMap<u32> {
        let mut counts = NodeMap::with_capacity(self.len());
        for &operand in self.nodes.values().flat_map(|node| &node.operands) {
            counts[operand] += 1;
        }
        counts
    }

    /// The distinct users of each node, in order.
    pub fn users(&self) -> NodeMap<Operands> {
        let mut users = NodeMap::<Operands>::with_capacity(self.len());
        for (id, node) in self.iter() {
            for &operand in &node.operands {
                if users[operand].last() != Some(&id) {
                    users[operand].push(id);
                }
            }
        }
        users
    }

    /// Marks the roots and all that they depend on.
    pub fn reached_from(&self, mut is_root: impl FnMut(NodeId, &Node) -> bool) -> NodeMap<bool> {
        let mut reached = NodeMap::with_capacity(self.len());
        for (id, node) in self.iter().rev() {
            if reached[id] || is_root(id, node) {
                reached[id] = true;
                for &operand in &node.operands {
                    reached[operand] = true;
                }
            }
        }
        reached
    }

    /// Drops every node that no root depends on, and returns the new id of each node that is left.
    pub fn retain_reached(
        &mut self,
        is_root: impl FnMut(NodeId, &Node) -> bool,
    ) -> NodeMap<Option<NodeId>> {
        let reached = self.reached_from(is_root);
        let mut renumbered = NodeMap::<Option<NodeId>>::with_capacity(self.len());
        let mut nodes =
            Vec::from_iter(std::mem::take(&mut self.nodes).into_iter().map(|(_, node)| node));
        let (mut old, mut new) = ((0..).map(NodeId), (0..).map(NodeId));
        nodes.retain_mut(|node| {
            let Some(id) = old.next().filter(|&id| reached[id]) else { return false };
            for operand in &mut node.operands {
                *operand =
                    renumbered[*operand].expect("the operands of a reached node are reached");
            }
            renumbered[id] = new.next();
            true
        });
        self.nodes = nodes.into();
        renumbered
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}
