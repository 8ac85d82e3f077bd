//! The graph that every pass works on.
//!
//! It only grows. A pass appends what it rewrites and moves the roots, so a node that does not change costs
//! nothing, and what is known about a node stays true for ever.

use std::ops::Index;

use dslx_bits::{Bits, Type};
use dslx_ir::{
    Builder, EntityRef, Graph, Name, Node, NodeId, Op, Operands, Pos, PrimaryMap, StateElement,
    StateId,
};
use dslx_timing::{DelayModel, Target};

use crate::Options;
use crate::datapath::origin;
use crate::facts::Facts;
use crate::loops::{Loops, Ties};
use crate::rules;
use crate::tuning::rules::{MAX_RULE_DEPTH, MIN_EXPLAINED_NODES};

pub struct WordCircuit {
    pub target: Target,
    /// Tells early signals from late ones. It is never `unit`, which cannot.
    pub delay_model: DelayModel,
    builder: Builder,
    facts: Vec<Facts>,
    rule_depth: u32,
    pub params: Vec<NodeId>,
    /// State reads and everything with a side effect, in the order of their turns.
    pub effects: Vec<NodeId>,
    pub result: Option<NodeId>,
    pub state: PrimaryMap<StateId, StateElement>,
    /// See [`Options::minds_loops`].
    pub minds_loops: bool,
    /// While this is set, sweeps leave the nodes of a proc's loops as they are.
    pub spares_loops: bool,
    /// While this is set, sweeps note which expression the logic that they build is for.
    pub notes_origins: bool,
}

/// The nodes that the roots depend on.
pub struct Live {
    /// Operands precede their users.
    pub order: Vec<NodeId>,
    uses: Vec<u32>,
    /// The loops that a sweep must leave alone.
    spared: Loops,
}

impl Live {
    /// Being a root counts as a use.
    pub fn uses(&self, id: NodeId) -> u32 {
        self.uses.get(id.index()).copied().unwrap_or(0)
    }
}

/// What a sweep has put in place of the nodes that it has visited.
pub struct Replaced(Vec<NodeId>);

impl Replaced {
    pub fn get(&self, id: NodeId) -> NodeId {
        self.0.get(id.index()).copied().unwrap_or(id)
    }

    pub fn all(&self, ids: &[NodeId]) -> Operands {
        let mut all = Operands::from_slice(ids);
        all.iter_mut().for_each(|id| *id = self.get(*id));
        all
    }
}

impl WordCircuit {
    pub fn new(Options { target, delay_model, minds_loops, .. }: &Options) -> WordCircuit {
        WordCircuit {
            target: *target,
            delay_model: if delay_model.is_unit() { target.model() } else { delay_model.clone() },
            builder: Builder::new(),
            facts: Vec::new(),
            rule_depth: 0,
            params: Vec::new(),
            effects: Vec::new(),
            result: None,
            state: PrimaryMap::new(),
            minds_loops: *minds_loops,
            spares_loops: false,
            notes_origins: false,
        }
    }

    /// The time that so many XOR gates take, in the unit of arrivals.
    pub fn gates(&self, count: u32) -> u32 {
        self.delay_model.xor_delay_ps().saturating_mul(count.into()).min(u64::from(u32::MAX / 4))
            as u32
    }

    pub fn graph(&self) -> &Graph {
        self.builder.graph()
    }

    pub fn facts(&self, id: NodeId) -> &Facts {
        &self.facts[id.index()]
    }

    pub fn set_pos(&mut self, pos: Option<Pos>) {
        self.builder.set_pos(pos);
    }

    /// The simplest node that the local rules find for this value.
    pub fn make(&mut self, op: Op, operands: &[NodeId], ty: Type) -> NodeId {
        if !op.is_pure()
            || operands.iter().all(|&operand| self.graph().as_literal(operand).is_some())
        {
            let id = self.builder.node(op, operands, ty);
            return self.recorded(id, None);
        }
        if ty == Type::Bits(0) {
            return self.zero(0);
        }
        if self.rule_depth == MAX_RULE_DEPTH {
            return self.verbatim(op, operands, ty);
        }
        self.rule_depth += 1;
        let id = rules::simplify(self, &op, operands, &ty).unwrap_or_else(|| {
            let facts = Facts::infer(self, &op, operands, &ty);
            rules::narrow(self, &op, operands, &ty, &facts).unwrap_or_else(|| {
                let id = self.builder.intern(op, operands, ty);
                self.recorded(id, Some(facts))
            })
        });
        self.rule_depth -= 1;
        id
    }

    /// A shared node to which no rule is applied.
    pub fn verbatim(&mut self, op: Op, operands: &[NodeId], ty: Type) -> NodeId {
        let id = self.builder.intern(op, operands, ty);
        self.recorded(id, None)
    }

    fn recorded(&mut self, id: NodeId, facts: Option<Facts>) -> NodeId {
        if id.index() == self.facts.len() {
            let node = &self[id];
            let facts =
                facts.unwrap_or_else(|| Facts::infer(self, &node.op, &node.operands, &node.ty));
            self.facts.push(facts);
        }
        id
    }

    /// The node with this very operation, if there is one already.
    pub fn existing(&self, op: &Op, operands: &[NodeId], ty: &Type) -> Option<NodeId> {
        self.builder.existing(op, operands, ty)
    }

    /// The same operation on other operands.
    pub fn remake(&mut self, id: NodeId, operands: &[NodeId]) -> NodeId {
        let node = &self[id];
        if node.operands.as_slice() == operands {
            id
        } else if node.op.is_pure() {
            self.make(node.op.clone(), operands, node.ty.clone())
        } else {
            self.reissue(id, operands, node.ty.clone())
        }
    }

    /// A new form of an effect, in its old turn. A pass has no other way to change one.
    pub fn reissue(&mut self, effect: NodeId, operands: &[NodeId], ty: Type) -> NodeId {
        let id = self.builder.reissue(effect, operands, ty);
        self.recorded(id, None)
    }

    /// Names a node that has no name. Padding tends to be optimised away, so the value inside it is named too.
    pub fn suggest_name(&mut self, id: NodeId, name: &Name) {
        self.builder.suggest_name(id, name.clone());
        if matches!(self[id].op, Op::Concat | Op::SignExt) && self[id].operands.len() <= 3 {
            let variable: Operands = self[id]
                .operands
                .iter()
                .copied()
                .filter(|&part| self.constant(part).is_none())
                .collect();
            if let [core] = variable[..] {
                self.builder.suggest_name(core, name.clone());
            }
        }
    }

    pub fn width(&self, id: NodeId) -> u32 {
        self.graph().width(id)
    }

    pub fn constant(&self, id: NodeId) -> Option<&Bits> {
        self.graph().as_literal_bits(id)
    }

    pub fn roots(&self) -> impl Iterator<Item = NodeId> {
        self.params.iter().chain(&self.effects).chain(&self.result).copied()
    }

    pub fn live(&self) -> Live {
        let mut uses = vec![0; self.graph().len()];
        for root in self.roots() {
            uses[root.index()] += 1;
        }
        let mut order = Vec::with_capacity(uses.len());
        for id in self.graph().ids().rev() {
            if uses[id.index()] > 0 {
                order.push(id);
                for operand in &self[id].operands {
                    uses[operand.index()] += 1;
                }
            }
        }
        order.reverse();
        let mut spared = Loops::default();
        if self.spares_loops {
            spared = Loops::new(self.graph(), &order, Ties::StateAndChannels);
            // With a further use, no operand of a spared node is taken to vanish into its user.
            for &id in order.iter().filter(|&&id| spared.of(id).is_some()) {
                self[id].operands.iter().for_each(|operand| uses[operand.index()] += 1);
            }
        }
        Live { order, uses, spared }
    }

    /// The state loops, of which a function has none.
    pub fn loops(&self, live: &Live) -> Loops {
        if self.state.is_empty() || !self.minds_loops {
            return Loops::default();
        }
        Loops::new(self.graph(), &live.order, Ties::State)
    }

    /// Visits the live nodes in order. Each becomes what `rule` gives, or else itself over its replaced operands.
    pub fn sweep(
        &mut self,
        live: &Live,
        mut rule: impl FnMut(&mut WordCircuit, NodeId, &Replaced) -> Option<NodeId>,
    ) {
        let mut replaced = Replaced(self.graph().ids().collect());
        for &id in &live.order {
            self.set_pos(self[id].pos);
            let length = self.graph().len();
            // The rule sees spared nodes too, since it may be keeping count of them.
            let new = rule(self, id, &replaced)
                .filter(|_| live.spared.of(id).is_none())
                .unwrap_or_else(|| match &self[id].operands[..] {
                    operands if operands.iter().all(|&each| replaced.get(each) == each) => id,
                    operands => self.remake(id, &replaced.all(operands)),
                });
            if new != id {
                replaced.0[id.index()] = new;
                self.note_origin(id, length);
                if let Some(name) = self[id].name.clone() {
                    self.suggest_name(new, &name);
                }
            }
        }
        for root in self.effects.iter_mut().chain(&mut self.result) {
            *root = replaced.get(*root);
        }
    }

    /// The nodes that were built since the graph had `length` nodes stand for `old`.
    fn note_origin(&mut self, old: NodeId, length: usize) {
        if length == self.graph().len() {
            return;
        }
        let is_logic = |node: &Node| {
            !matches!(node.op, Op::Literal(_) | Op::Concat | Op::BitSlice { .. } | Op::SignExt)
        };
        let logic = (length..self.graph().len()).filter(|&at| is_logic(&self[NodeId::new(at)]));
        let is_new_form =
            self.notes_origins && logic.take(MIN_EXPLAINED_NODES).count() == MIN_EXPLAINED_NODES;
        let origin = self[old]
            .origin
            .clone()
            .or_else(|| is_new_form.then(|| origin::describe(self, old).into()));
        if let Some(origin) = origin {
            self.builder.set_origin_since(length, &origin);
        }
    }
}

impl Index<NodeId> for WordCircuit {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.builder[id]
    }
}
