//! A receive that follows a send may be waiting for the answer to it.
//!
//! A stage acts only once all its receives can, so in one stage the two would wait for each other.

use dslx_ir::{EntityRef, Graph, NodeId, NodeMap, Op};

use super::{Cause, RuleList};

pub(super) fn separate_receives_from_sends(graph: &Graph, rules: &mut RuleList) {
    let nearest = nearest_sends(graph);
    for (id, _) in graph.iter().filter(|(_, node)| matches!(node.op, Op::Receive { .. })) {
        for &send in &nearest[id] {
            rules.require(send, id, 1, Cause::ReceiveAfterSend);
        }
    }
}

/// For each node, the sends that its tokens come from with no other send or receive on the way.
pub fn nearest_sends(graph: &Graph) -> NodeMap<Vec<NodeId>> {
    let mut nearest = NodeMap::<Vec<NodeId>>::new();
    for (id, node) in graph.iter().filter(|(_, node)| node.ty.contains_token()) {
        let mut sends = Vec::new();
        for &operand in &node.operands {
            match graph[operand].op {
                Op::Send { .. } => sends.push(operand),
                Op::Receive { .. } => {}
                _ => sends.extend(&nearest[operand]),
            }
        }
        sends.sort();
        sends.dedup();
        nearest[id] = sends;
    }
    nearest
}

/// Each send, with each blocking receive that comes after it in the source.
///
/// With no token between them they are free to swap. But tests run in source order, so they pass
/// when the receive waits for the send's answer, where the swapped hardware would hang.
///
/// A send is left out where the other pairs imply it: if the receive, or a send before it, depends
/// on another receive after that send.
pub(crate) fn sends_before_receives(graph: &Graph) -> impl Iterator<Item = (NodeId, NodeId)> {
    let (mut sends, mut pairs) = (Vec::new(), Vec::new());
    // For each node, how many sends precede the last receive that it is, or depends on.
    let mut passed = Vec::with_capacity(graph.len());
    let mut passed_by_sends = 0;
    for (id, node) in graph.iter() {
        let mut count =
            node.operands.iter().map(|operand| passed[operand.index()]).max().unwrap_or(0);
        match node.op {
            Op::Send { .. } => {
                sends.push(id);
                passed_by_sends = count.max(passed_by_sends);
            }
            Op::Receive { blocking: true, .. } => {
                pairs.push((id, count.max(passed_by_sends)..sends.len()));
                count = sends.len();
            }
            _ => {}
        }
        passed.push(count);
    }
    pairs.into_iter().flat_map(move |(receive, range)| {
        Vec::from_iter(sends[range].iter().map(|&send| (send, receive)))
    })
}

#[cfg(test)]
mod tests {
    use dslx_bits::{Type, Value};
    use dslx_ir::{ChannelId, ChannelRef, Node};

    use super::*;

    /// Each step is a receive (`r`), a send of the last value received (`f`), or a send of a constant (`s`).
    fn pairs(steps: &str) -> Vec<(usize, usize)> {
        let (mut graph, channel) = (Graph::new(), ChannelRef::Global(ChannelId::new(0)));
        let token = graph.push(Node::new(Op::Literal(Value::Token), &[], Type::Token));
        let mut received = token;
        for step in steps.chars() {
            let (op, operands) = match step {
                'r' => (Op::Receive { channel, blocking: true }, vec![token]),
                'f' => (Op::Send { channel }, vec![token, received]),
                _ => (Op::Send { channel }, vec![token, token]),
            };
            let id = graph.push(Node::new(op, &operands, Type::Token));
            received = if step == 'r' { id } else { received };
        }
        let step = |id: NodeId| id.index() - 1;
        sends_before_receives(&graph).map(|(send, receive)| (step(send), step(receive))).collect()
    }

    #[test]
    fn lanes_side_by_side_need_one_pair_each() {
        assert_eq!(pairs("rfrfrfrf"), [(1, 2), (3, 4), (5, 6)]);
    }

    #[test]
    fn a_send_that_depends_on_no_receive_implies_nothing() {
        assert_eq!(pairs("srsr"), [(0, 1), (0, 3), (2, 3)]);
        assert_eq!(pairs("srsfr"), [(0, 1), (2, 4), (3, 4)]);
    }
}
