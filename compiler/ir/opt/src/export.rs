//! Writes the live part of a circuit out as an ordinary graph, spelled as a designer would.
//!
//! The circuit stays as it is, so that looking at it between passes cannot change what later passes make.

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{
    EntityRef, Graph, Node, NodeId, Op, Package, PrimaryMap, SecondaryMap, StateElement, StateId,
    Top,
};
use rustc_hash::FxHashMap;

use crate::circuit::{Live, WordCircuit};

/// Puts the circuit in place of the function or proc that it was loaded from.
pub fn store(c: &WordCircuit, package: &mut Package, member: Top) {
    match member {
        Top::Function(id) => {
            let (graph, ids) = compact(c);
            let function = &mut package.functions[id];
            let exported = |id: NodeId| ids[id.index()].expect("roots are exported");
            function.params = c.params.iter().copied().map(exported).collect();
            function.result = exported(c.result.expect("a function has a result"));
            function.graph = graph;
        }
        Top::Proc(id) => {
            let proc = &mut package.procs[id];
            (proc.graph, proc.state) = graph_and_state(c);
        }
        Top::Block(_) => unreachable!("blocks are not loaded"),
    }
}

/// All of a proc that passes change. State elements that are neither read nor written are left out.
pub fn graph_and_state(c: &WordCircuit) -> (Graph, PrimaryMap<StateId, StateElement>) {
    let (mut graph, mut elements) = (graph(c), PrimaryMap::new());
    let mut renumbered = SecondaryMap::<StateId, Option<StateId>>::new();
    for id in graph.ids() {
        let Node { op, name, .. } = graph.node_mut(id);
        let is_read = matches!(op, Op::StateRead { .. });
        let (Op::StateRead { state, .. } | Op::NextValue { state, .. }) = op else { continue };
        *state = *renumbered[*state].get_or_insert_with(|| {
            // A piece of a struct has only a number, where its read has the field's name. IR text keeps only the
            // element's.
            let element = c.state[*state].clone();
            let name = name.as_deref().filter(|_| is_read).map_or(element.name, str::to_owned);
            elements.push(StateElement { name, ..element })
        });
    }
    (graph, elements)
}

/// The graph alone, whose state elements are numbered as the circuit's.
pub fn graph(c: &WordCircuit) -> Graph {
    compact(c).0
}

/// Depth first from each root in turn, so that effects keep their order and values sit near their users.
fn compact(c: &WordCircuit) -> (Graph, Vec<Option<NodeId>>) {
    let mut speller =
        Speller { c, live: c.live(), added: Vec::new(), added_ids: FxHashMap::default() };
    let mut graph = Graph::new();
    graph.reserve(speller.live.order.len());
    let mut ids: Vec<Option<NodeId>> = vec![None; c.graph().len()];
    let mut stack: Vec<(NodeId, Node, usize)> = Vec::new();
    for root in c.roots() {
        if ids[root.index()].is_none() {
            stack.push((root, speller.node(root), 0));
        }
        while let Some((_, node, done)) = stack.last_mut() {
            let Some(operand) = node.operands.get_mut(*done) else {
                let (id, node, _) = stack.pop().expect("the stack has a top");
                ids[id.index()] = Some(graph.push(node));
                continue;
            };
            ids.resize(c.graph().len() + speller.added.len(), None);
            if let Some(exported) = ids[operand.index()] {
                *operand = exported;
                *done += 1;
            } else {
                let operand = *operand;
                stack.push((operand, speller.node(operand), 0));
            }
        }
    }
    (graph, ids)
}

struct Speller<'a> {
    c: &'a WordCircuit,
    live: Live,
    /// The literals that the circuit lacks. Their ids follow its own.
    added: Vec<Node>,
    added_ids: FxHashMap<Bits, NodeId>,
}

impl Speller<'_> {
    /// Undoes the canonical forms that only serve the rules.
    fn node(&mut self, id: NodeId) -> Node {
        let c = self.c;
        if let Some(at) = id.index().checked_sub(c.graph().len()) {
            return self.added[at].clone();
        }
        let mut node = c[id].clone();
        if let Some(inner) = c.as_not(id).filter(|&inner| self.live.uses(inner) == 1) {
            let negated = match c[inner].op {
                Op::Eq => Some(Op::Ne),
                Op::ULt => Some(Op::UGe),
                Op::SLt => Some(Op::SGe),
                _ => None,
            };
            if let Some(op) = negated {
                (node.op, node.operands) = (op, c[inner].operands.clone());
            }
        }
        match (&node.op, node.operands.as_slice()) {
            (Op::Concat, &[high, _]) if c.is_zero(high) => {
                node.op = Op::ZeroExt;
                node.operands.remove(0);
            }
            (Op::ULt | Op::UGe | Op::SLt | Op::SGe, &[left, _]) if c.constant(left).is_some() => {
                node.op = match node.op {
                    Op::ULt => Op::UGt,
                    Op::UGe => Op::ULe,
                    Op::SLt => Op::SGt,
                    _ => Op::SLe,
                };
                node.operands.swap(0, 1);
            }
            (Op::Add, &[_, right]) => {
                let is_small_negative = |bits: &&Bits| bits.leading_ones() > bits.width() / 2;
                if let Some(negative) = c.constant(right).filter(is_small_negative) {
                    (node.op, node.operands[1]) = (Op::Sub, self.literal(negative.neg()));
                }
            }
            (Op::Literal(_), _) => node.pos = None,
            _ => {}
        }
        node
    }

    fn literal(&mut self, bits: Bits) -> NodeId {
        let (op, ty) = (Op::Literal(Value::Bits(bits.clone())), Type::Bits(bits.width()));
        self.c.existing(&op, &[], &ty).unwrap_or_else(|| {
            *self.added_ids.entry(bits).or_insert_with(|| {
                self.added.push(Node::new(op, &[], ty));
                NodeId::new(self.c.graph().len() + self.added.len() - 1)
            })
        })
    }
}
