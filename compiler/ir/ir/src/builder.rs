//! Builds a graph, sharing equal nodes and folding constants as it goes.

use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use cranelift_entity::EntityRef;
use dslx_bits::{Type, Value};
use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::evaluate::clamp;
use crate::{Graph, Name, Node, NodeId, Op, Origin, Pos, evaluate};

/// Only `node` takes every operation; the methods in `shorthand` work out the type and call it.
#[derive(Default)]
pub struct Builder {
    graph: Graph,
    /// The pure nodes, each with its hash so that growing the table never walks a large literal again.
    shared: HashTable<(u32, NodeId)>,
    /// Large literals by the address of their contents, since a loop may ask for one table in every trip. Each value
    /// is kept, so that no other can get its address.
    tables: FxHashMap<usize, (Value, NodeId)>,
    pos: Option<Pos>,
}

const SHORTEST_NAMED_TABLE: u32 = 32;
/// In bits. A narrower literal is quick enough to hash.
const NARROWEST_REMEMBERED_LITERAL: u32 = 256;

impl Builder {
    /// Starts an empty graph.
    pub fn new() -> Builder {
        Builder::default()
    }

    /// What has been built so far.
    #[inline]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Makes room for this many more nodes.
    pub fn reserve(&mut self, nodes: usize) {
        self.graph.reserve(nodes);
        self.shared.reserve(nodes, |&(hash, _)| spread(hash));
    }

    /// The graph, with every node that was built, whether or not anything uses it.
    pub fn finish(self) -> Graph {
        self.graph
    }

    /// Sets the source position of the nodes that follow, and returns the one before.
    #[inline]
    pub fn set_pos(&mut self, pos: Option<Pos>) -> Option<Pos> {
        std::mem::replace(&mut self.pos, pos)
    }

    /// The source position that new nodes get.
    pub fn pos(&self) -> Option<Pos> {
        self.pos
    }

    /// Names a node, unless it has a name already or is a literal, which unrelated places share.
    /// A table is too long to be shared by chance, and its name becomes that of a ROM.
    pub fn suggest_name(&mut self, id: NodeId, name: impl Into<Name>) {
        let node = self.graph.node_mut(id);
        let is_table = || node.ty.as_array().is_some_and(|(_, size)| size >= SHORTEST_NAMED_TABLE);
        if node.name.is_none() && (!matches!(node.op, Op::Literal(_)) || is_table()) {
            node.name = Some(name.into());
        }
    }

    /// Gives an origin to the nodes that were built since the graph had `length` nodes.
    pub fn set_origin_since(&mut self, length: usize, origin: &Arc<Origin>) {
        for id in (length..self.graph.len()).map(NodeId::new) {
            self.graph.node_mut(id).origin = Some(origin.clone());
        }
    }

    /// A node with this value: a constant if it folds, an earlier node if there is one, or else a new one.
    pub fn node(&mut self, op: Op, operands: &[NodeId], ty: Type) -> NodeId {
        if !op.is_pure() {
            return self.unshared(op, operands, ty);
        }
        if let Some(same) = self.forward(&op, operands, &ty) {
            return same;
        }
        match self.fold(&op, operands, &ty) {
            Some(value) => self.intern(Op::Literal(value), &[], ty),
            None => self.intern(op, operands, ty),
        }
    }

    /// Shares the node, but does not fold it.
    pub fn intern(&mut self, op: Op, operands: &[NodeId], ty: Type) -> NodeId {
        let Some((address, value)) = large_literal(&op, &ty) else {
            return self.intern_by_contents(op, operands, ty);
        };
        if let Some(&(_, id)) = self.tables.get(&address).filter(|(_, id)| self.graph[*id].ty == ty)
        {
            return id;
        }
        let (value, length) = (value.clone(), self.graph.len());
        let id = self.intern_by_contents(op, operands, ty);
        // A copy that only this table would keep is most often the result of a fold, and never comes again.
        if id.index() == length || is_shared(&value) {
            self.tables.insert(address, (value, id));
        }
        id
    }

    fn intern_by_contents(&mut self, op: Op, operands: &[NodeId], ty: Type) -> NodeId {
        let hash = hash_of(&op, operands, &ty);
        if let Some(id) = self.find(hash, &op, operands, &ty) {
            return id;
        }
        let id = self.unshared(op, operands, ty);
        self.shared.insert_unique(spread(hash), (hash, id), |&(hash, _)| spread(hash));
        id
    }

    /// The node that `intern` would return, if it exists already.
    pub fn existing(&self, op: &Op, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
        self.find(hash_of(op, operands, ty), op, operands, ty)
    }

    /// Always a new node.
    pub fn unshared(&mut self, op: Op, operands: &[NodeId], ty: Type) -> NodeId {
        self.graph.push(Node { pos: self.pos, ..Node::new(op, operands, ty) })
    }

    /// A new form of the effect or call `old`, which takes over its turn.
    pub fn reissue(&mut self, old: NodeId, operands: &[NodeId], ty: Type) -> NodeId {
        let Node { op, turn, .. } = &self.graph[old];
        self.graph.push(Node { pos: self.pos, turn: *turn, ..Node::new(op.clone(), operands, ty) })
    }

    /// Builds a node of another graph over new operands, with its name, position and origin.
    pub fn copy(&mut self, node: &Node, operands: &[NodeId]) -> NodeId {
        let outer = self.set_pos(node.pos.or(self.pos));
        let length = self.graph.len();
        let id = self.node(node.op.clone(), operands, node.ty.clone());
        self.pos = outer;
        if let Some(origin) = &node.origin {
            self.set_origin_since(length, origin);
        }
        if let Some(name) = &node.name {
            self.suggest_name(id, name.clone());
        }
        id
    }

    fn find(&self, hash: u32, op: &Op, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
        let is_same = |&(other_hash, id): &(u32, NodeId)| {
            other_hash == hash && {
                let node = &self.graph[id];
                node.operands.iter().eq(operands) && node.op == *op && node.ty == *ty
            }
        };
        self.shared.find(spread(hash), is_same).map(|&(_, id)| id)
    }

    /// The existing node that this one would only pass on.
    fn forward(&self, op: &Op, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
        let first = *operands.first()?;
        let source = &self.graph[first];
        match op {
            Op::Identity => Some(first),
            Op::ZeroExt | Op::SignExt | Op::BitSlice { .. } if source.ty == *ty => Some(first),
            Op::And
            | Op::Or
            | Op::Xor
            | Op::Concat
            | Op::ArrayConcat
            | Op::AfterAll
            | Op::ArrayIndex { .. }
                if operands.len() == 1 =>
            {
                Some(first)
            }
            Op::TupleIndex(index) if source.op == Op::Tuple => {
                Some(source.operands[*index as usize])
            }
            Op::ArrayIndex { .. } if source.op == Op::Array && operands.len() == 2 => {
                let index = self.graph.as_literal_bits(operands[1])?;
                Some(source.operands[clamp(index, source.operands.len().checked_sub(1)?)])
            }
            Op::Sel { .. } => {
                Some(operands[1 + clamp(self.graph.as_literal_bits(first)?, operands.len() - 2)])
            }
            Op::PrioritySel => {
                Some(operands[1 + self.graph.as_literal_bits(first)?.trailing_zeros() as usize])
            }
            _ => None,
        }
    }

    fn fold(&self, op: &Op, operands: &[NodeId], ty: &Type) -> Option<Value> {
        // A delay constrains the schedule even when its token is a constant.
        if matches!(op, Op::Literal(_) | Op::MinDelay(_)) {
            return None;
        }
        if operands.iter().any(|&id| self.graph.as_literal(id).is_none()) {
            return None;
        }
        let values: SmallVec<[&Value; 4]> =
            operands.iter().map(|&id| self.graph.as_literal(id)).collect::<Option<_>>()?;
        Some(evaluate(op, &values, ty))
    }
}

impl Index<NodeId> for Builder {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.graph[id]
    }
}

/// The address of the contents of a literal that is slow to hash, and its value.
fn large_literal<'a>(op: &'a Op, ty: &Type) -> Option<(usize, &'a Value)> {
    let Op::Literal(value) = op else { return None };
    let address = match value {
        Value::Bits(bits) => bits.words().as_ptr().addr(),
        Value::Array(members) | Value::Tuple(members) => members.as_ptr().addr(),
        Value::Token => return None,
    };
    (ty.flat_width() >= NARROWEST_REMEMBERED_LITERAL).then_some((address, value))
}

fn is_shared(value: &Value) -> bool {
    matches!(value, Value::Array(members) | Value::Tuple(members) if members.is_shared())
}

fn hash_of(op: &Op, operands: &[NodeId], ty: &Type) -> u32 {
    let mut hasher = FxHasher::default();
    op.hash(&mut hasher);
    operands.iter().for_each(|operand| operand.hash(&mut hasher));
    if let Type::Bits(width) = ty {
        width.hash(&mut hasher);
    }
    let hash = hasher.finish();
    (hash ^ (hash >> 32)) as u32
}

/// The table reads both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
