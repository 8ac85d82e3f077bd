//! What is known about the value of each node of a graph: its fixed bits, its intervals, and how its bits relate.
//!
//! Intervals flow forwards through the word operations of a `dslx_gates::Circuit`. All else is asked of a SAT solver,
//! about the gates nearest to the node.
//!
//! # Invariants
//!
//! - Every answer holds for all inputs and all state. What cannot be proved within the budget is not known.
//! - Calls, loops and the halves of a partial product count as unknown values, and assertions are not assumed.
//! - Budgets count work, and no answer depends on what was asked before it.

#![warn(missing_docs)]

mod gates;
mod intervals;
mod transfer;
mod tuning;

use dslx_bits::Bits;
use dslx_gates::{Circuit, Lit, TooLarge};
use dslx_ir::{EntityRef, Graph, NodeId, NodeMap, Op, Package};

use gates::Gates;
pub use intervals::{Intervals, KnownBits};
use tuning::WIDEST_BOUNDED;

/// How hard [`Analysis::intervals`] tries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// A node's intervals follow from those of its operands, from its known bits, and from whether it is one-hot.
    #[default]
    Fast,
    /// Its least and greatest values also heed how operands depend on each other, as a select's on its condition.
    WithContext,
}

/// One bit of a node, counted from the least significant.
pub type NodeBit = (NodeId, u32);

/// Answers questions about the nodes of one graph whose type is bits. Any other node, or a bit that a node does
/// not have, is the caller's bug. A `false` means "not proved".
pub struct Analysis {
    level: Level,
    forward: NodeMap<Option<Intervals>>,
    gates: Gates,
}

impl Analysis {
    /// The graph is that of a function, proc or block of a verified package.
    pub fn new(package: &Package, graph: &Graph, level: Level) -> Result<Analysis, TooLarge> {
        let mut graph = graph.clone();
        for id in graph.ids() {
            let node = graph.node_mut(id);
            if node.op.callee().is_some() || matches!(node.op, Op::UMulp | Op::SMulp) {
                node.op = Op::Param;
                node.operands.clear();
            }
        }
        let nodes: Vec<NodeId> = graph.ids().filter(|&id| graph.ty(id).is_bits()).collect();
        let mut circuit = Circuit::new();
        let words: Vec<NodeId> =
            circuit.cone(package, &graph, &nodes)?.iter().map(|tree| tree.leaf()).collect();
        let all = transfer::intervals_of(circuit.graph());
        let mut forward = NodeMap::new();
        for (&node, &word) in nodes.iter().zip(&words) {
            forward[node] = Some(all[word.index()].clone());
        }
        Ok(Analysis { level, forward, gates: Gates::new(&circuit, &nodes, &words)? })
    }

    fn forward(&self, node: NodeId) -> &Intervals {
        self.forward[node].as_ref().expect("the node's type is bits")
    }

    /// The bits that are the same in every value of the node.
    pub fn known_bits(&self, node: NodeId) -> KnownBits {
        let (plain, word) = (self.forward(node).known_bits(), self.gates.word(node));
        let bits = (0..).zip(word).map(|(at, &lit)| match plain.mask.bit(at) {
            true => Some(plain.value.bit(at)),
            false => self.gates.constant(lit),
        });
        let bits: Vec<Option<bool>> = bits.collect();
        let each = |test: fn(Option<bool>) -> bool| {
            Bits::from_bit_fn(bits.len() as u32, |at| test(bits[at as usize]))
        };
        KnownBits { mask: each(|bit| bit.is_some()), value: each(|bit| bit == Some(true)) }
    }

    /// Every value of the node, as an unsigned number, is in one of these.
    pub fn intervals(&self, node: NodeId) -> Intervals {
        let mut fast = self.forward(node).intersect(&Intervals::with_bits(&self.known_bits(node)));
        if (2..=WIDEST_BOUNDED).contains(&(fast.width() as usize))
            && self.has_at_most_one_bit_set(node)
        {
            fast = fast.intersect(&Intervals::single_bits(fast.width(), !self.has_a_bit_set(node)));
        }
        match self.level {
            Level::Fast => fast,
            Level::WithContext => {
                let (least, greatest) = self.gates.bounds(node, fast.least(), fast.greatest());
                fast.intersect(&Intervals::between(least, greatest))
            }
        }
    }

    /// Whether no value of the node has two bits set.
    pub fn has_at_most_one_bit_set(&self, node: NodeId) -> bool {
        let is_plain = |(least, greatest): &(Bits, Bits)| {
            greatest.significant_bits() < 2 || least == greatest && least.count_ones() < 2
        };
        self.forward(node).runs().iter().all(is_plain) || self.gates.never_has_two_bits(node)
    }

    /// Whether the node is never zero.
    pub fn has_a_bit_set(&self, node: NodeId) -> bool {
        !self.forward(node).least().is_zero() || self.gates.is_never_zero(node)
    }

    /// Whether the two bits are never the same.
    pub fn always_differ(&self, left: NodeBit, right: NodeBit) -> bool {
        let pair = [left, right].map(|bit| self.literal(bit));
        self.gates.refutes(&pair, |aig, pair| !aig.xor(pair[0], pair[1]))
    }

    /// Whether the second bit is set whenever the first is.
    pub fn implies(&self, premise: NodeBit, conclusion: NodeBit) -> bool {
        let pair = [premise, conclusion].map(|bit| self.literal(bit));
        self.gates.refutes(&pair, |aig, pair| aig.and(pair[0], !pair[1]))
    }

    /// A constant, where the intervals show the bit to be one.
    fn literal(&self, (node, at): NodeBit) -> Lit {
        let KnownBits { mask, value } = self.forward(node).known_bits();
        if mask.bit(at) { Lit::FALSE ^ value.bit(at) } else { self.gates.word(node)[at as usize] }
    }
}
