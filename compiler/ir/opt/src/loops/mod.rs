//! The nodes of a proc that must share a pipeline stage, since the next activation waits for them.
//!
//! A *loop* runs from the read of a state element to its write, perhaps by way of other elements. No register can be
//! put into it without lowering the proc's rate, so its delay bounds the clock however many stages there are. All
//! other logic is *feed-forward*: it can go into an earlier or a later stage.

pub mod guard;

use dslx_ir::{EntityRef, Graph, NodeId, Op};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// What holds nodes together, besides their operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ties {
    /// The reads and writes of one state element.
    State,
    /// Those, and what the scheduler keeps together where it can: the operations on one channel, and a send that
    /// must not fall behind a later receive.
    StateAndChannels,
}

/// The loop that each node is in. Loops that share a node count as one.
#[derive(Default)]
pub struct Loops {
    /// From 1 up, with 0 for feed-forward nodes.
    numbers: Vec<u32>,
}

/// What several effects have in common.
#[derive(PartialEq, Eq, Hash)]
enum Resource {
    State(dslx_ir::StateId),
    ChannelEnd(dslx_ir::ChannelRef, bool),
}

impl Loops {
    /// `nodes` are those in use, with operands ahead of their users.
    pub fn new(graph: &Graph, nodes: &[NodeId], ties: Ties) -> Loops {
        let mut effects: Vec<NodeId> =
            nodes.iter().copied().filter(|&id| graph[id].op.is_ordered()).collect();
        if !effects.iter().any(|&id| matches!(graph[id].op, Op::NextValue { .. })) {
            return Loops::default();
        }
        effects.sort_by_key(|&id| graph[id].turn);

        // An edge leads from a node to one that cannot be in a later stage.
        let mut waits = DiGraph::<Option<NodeId>, ()>::with_capacity(nodes.len(), 2 * nodes.len());
        let mut vertices = vec![NodeIndex::end(); graph.len()];
        for &id in nodes {
            vertices[id.index()] = waits.add_node(Some(id));
            for operand in &graph[id].operands {
                waits.add_edge(vertices[id.index()], vertices[operand.index()], ());
            }
        }
        let (mut first_users, mut sends_so_far) = (FxHashMap::default(), None);
        for id in effects {
            let (op, vertex) = (&graph[id].op, vertices[id.index()]);
            let is_send = matches!(op, Op::Send { .. });
            let resource = match (op, op.channel()) {
                (&(Op::StateRead { state, .. } | Op::NextValue { state, .. }), _) => {
                    Resource::State(state)
                }
                (_, Some(channel)) if ties == Ties::StateAndChannels => {
                    Resource::ChannelEnd(channel, is_send)
                }
                _ => continue,
            };
            let first = *first_users.entry(resource).or_insert(vertex);
            waits.extend_with_edges([(first, vertex), (vertex, first)]);
            if is_send {
                let all = waits.add_node(None);
                waits.extend_with_edges(
                    sends_so_far.into_iter().chain([vertex]).map(|send| (all, send)),
                );
                sends_so_far = Some(all);
            } else if let (Op::Receive { blocking: true, .. }, Some(sends)) = (op, sends_so_far) {
                waits.add_edge(vertex, sends, ());
            }
        }

        let mut numbers = vec![0; graph.len()];
        let loops = kosaraju_scc(&waits).into_iter().filter(|members| members.len() > 1);
        for (members, number) in loops.zip(1..) {
            members
                .into_iter()
                .filter_map(|vertex| waits[vertex])
                .for_each(|id| numbers[id.index()] = number);
        }
        Loops { numbers }
    }

    /// `None` for a feed-forward node, and for one that was built after the loops were found.
    pub fn of(&self, id: NodeId) -> Option<u32> {
        self.numbers.get(id.index()).copied().filter(|&number| number > 0)
    }

    /// Whether `user` is in a loop, and `value` is in the same one.
    pub fn feeds_back(&self, value: NodeId, user: NodeId) -> bool {
        self.of(user).is_some() && self.of(value) == self.of(user)
    }
}
