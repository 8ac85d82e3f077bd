//! The order of a graph's effects, which is part of its meaning.
//!
//! Tokens say only part of it: two receives on one channel take its values in the order in which they were written,
//! with or without a token between them. So each effect carries its [`Turn`] from the moment that it is made, and a
//! copy of it keeps that turn. The verifier requires the nodes to stand in the order of their turns. That is what lets
//! the engines, the scheduler and the text form simply go through a graph from its first node to its last.

use std::num::NonZeroU32;

use cranelift_entity::EntityRef;
use dslx_bits::Bits;
use rustc_hash::FxHashMap;

use crate::{Graph, Node, NodeId, Op};

/// The place of an effect or a call in program order. Turns are compared only within one graph and its rewrites.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Turn(NonZeroU32);

impl Turn {
    /// The turn after `last`, or the first of all.
    pub(crate) fn after(last: Option<Turn>) -> Turn {
        Turn(last.map_or(NonZeroU32::MIN, |last| last.0.saturating_add(1)))
    }
}

impl Op {
    /// Whether nodes of this operation keep their order among each other, in a function or a proc.
    pub fn is_ordered(&self) -> bool {
        self.has_side_effect() || matches!(self, Op::StateRead { .. })
    }

    /// A call has a turn too, for the effects that it may hold.
    pub(crate) fn takes_turn(&self) -> bool {
        self.is_ordered() || self.callee().is_some()
    }
}

impl Graph {
    /// The first effect that stands after one whose turn is the same or later.
    pub fn first_out_of_turn(&self) -> Option<NodeId> {
        let mut last = None;
        let mut effects = self.iter().filter(|(_, node)| node.op.is_ordered());
        effects
            .find(|(_, node)| std::mem::replace(&mut last, node.turn) >= node.turn)
            .map(|(id, _)| id)
    }
}

/// A way in which a rewrite changed the order of effects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Disorder {
    /// This node of the new graph stands after an effect that it used to precede.
    OutOfTurn(NodeId),
    /// This node of the new graph is no effect of the old one.
    Invented(NodeId),
    /// An effect waits for a value that it did not need before, which can deadlock a proc or slow it down.
    NewDependence {
        /// The effect, in the new graph.
        effect: NodeId,
        /// The receive or state read, in the new graph.
        source: NodeId,
    },
}

impl Disorder {
    /// A sentence about the nodes of `after`, for whoever has to mend the rewrite.
    pub fn describe(&self, after: &Graph) -> String {
        let name = |id: NodeId| format!("`{}` (node {})", after[id].op.mnemonic(), id.index());
        match *self {
            Disorder::OutOfTurn(id) => format!("{} has lost its place among the effects", name(id)),
            Disorder::Invented(id) => format!("{} was not there before", name(id)),
            Disorder::NewDependence { effect, source } => {
                format!("{} has come to depend on {}", name(effect), name(source))
            }
        }
    }
}

/// Checks that a rewrite kept effects in their order, and made none depend on a further receive or state read.
///
/// `origin` gives the turn in `before` of each turn in `after`. They differ only where calls were inlined or state
/// was split, so that one effect became several.
pub fn check_rewrite(
    before: &Graph,
    after: &Graph,
    origin: impl Fn(Turn) -> Turn,
) -> Result<(), Disorder> {
    if let Some(id) = after.first_out_of_turn() {
        return Err(Disorder::OutOfTurn(id));
    }
    let by_turn: FxHashMap<Turn, NodeId> =
        before.iter().filter_map(|(id, node)| Some((node.turn?, id))).collect();
    let (mut originals, mut last) = (Vec::new(), None);
    for (id, node) in after.iter().filter(|(_, node)| node.op.is_ordered()) {
        let original = node.turn.and_then(|turn| by_turn.get(&origin(turn)).copied());
        let original = original
            .filter(|&original| may_become(&before[original], node))
            .ok_or(Disorder::Invented(id))?;
        if last.replace(original) > Some(original) {
            return Err(Disorder::OutOfTurn(id));
        }
        originals.push((id, original));
    }

    // Both graphs number their sources as the old one does.
    let old_sources = before.ids().filter(|&id| is_source(&before[id]));
    let old_bits: FxHashMap<NodeId, u32> = old_sources.zip(0..).collect();
    let new_bits: FxHashMap<NodeId, u32> = originals
        .iter()
        .filter_map(|(id, original)| Some((*id, *old_bits.get(original)?)))
        .collect();
    let count = old_bits.len() as u32;
    let (old, new) = (dependences(before, &old_bits, count), dependences(after, &new_bits, count));
    for &(effect, original) in &originals {
        if let Some(bit) = new[effect.index()].and(&old[original.index()].not()).set_bits().next() {
            let source = after.ids().find(|id| new_bits.get(id) == Some(&bit));
            return Err(Disorder::NewDependence { effect, source: source.unwrap_or(effect) });
        }
    }
    Ok(())
}

fn is_source(node: &Node) -> bool {
    matches!(node.op, Op::Receive { .. } | Op::StateRead { .. })
}

fn may_become(old: &Node, new: &Node) -> bool {
    let is_check = matches!(new.op, Op::Assert(_) | Op::Trace(_) | Op::Cover { .. });
    (old.op.mnemonic() == new.op.mnemonic() && old.op.channel() == new.op.channel())
        || (old.op.callee().is_some() && is_check)
}

/// For each node, a bit for each source that it is or depends on.
fn dependences(graph: &Graph, bit_of: &FxHashMap<NodeId, u32>, count: u32) -> Vec<Bits> {
    let mut sets: Vec<Bits> = Vec::with_capacity(graph.len());
    for (id, node) in graph.iter() {
        let own = bit_of.get(&id).map_or(Bits::zero(count), |&bit| Bits::single_bit(count, bit));
        sets.push(node.operands.iter().fold(own, |set, operand| set.or(&sets[operand.index()])));
    }
    sets
}
