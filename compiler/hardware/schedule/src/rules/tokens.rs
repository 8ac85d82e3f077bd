//! A receive that follows a send may be waiting for the answer to it.
//!
//! A stage acts only once all its receives can, so in one stage the two would wait for each other.

use dslx_ir::{Graph, NodeId, NodeMap, Op};

use super::{Cause, RuleList};

pub(super) fn separate_receives_from_sends(graph: &Graph, rules: &mut RuleList) {
    // The sends that each value's tokens follow, with no other send or receive between.
    let mut nearest_sends = NodeMap::<Vec<NodeId>>::new();
    for (id, node) in graph.iter() {
        match node.op {
            Op::Send { .. } => nearest_sends[id] = vec![id],
            Op::Receive { .. } => {
                for &send in &nearest_sends[node.operands[0]] {
                    rules.require(send, id, 1, Cause::ReceiveAfterSend);
                }
            }
            _ if node.ty.contains_token() => {
                let mut sends: Vec<NodeId> = node
                    .operands
                    .iter()
                    .flat_map(|&operand| &nearest_sends[operand])
                    .copied()
                    .collect();
                sends.sort();
                sends.dedup();
                nearest_sends[id] = sends;
            }
            _ => {}
        }
    }
}

/// Each send, with each blocking receive that comes after it in the source.
///
/// With no token between them they are free to swap. But tests run in source order, so they pass
/// when the receive waits for the send's answer, where the swapped hardware would hang.
pub(crate) fn sends_before_receives(graph: &Graph) -> impl Iterator<Item = (NodeId, NodeId)> {
    let nodes = |is_wanted: fn(&Op) -> bool| {
        Vec::from_iter(graph.iter().filter(|(_, node)| is_wanted(&node.op)).map(|(id, _)| id))
    };
    let receives = nodes(|op| matches!(op, Op::Receive { blocking: true, .. }));
    nodes(|op| matches!(op, Op::Send { .. })).into_iter().flat_map(move |send| {
        let later = &receives[receives.partition_point(|&receive| receive < send)..];
        Vec::from_iter(later.iter().map(|&receive| (send, receive)))
    })
}
