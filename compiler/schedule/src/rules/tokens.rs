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
