//! Feedback from the writes of a state element to its reads in the next activation.

use dslx_ir::{Graph, NodeId, Op, Proc, SecondaryMap, StateId};

use super::{Cause, RuleList};
use crate::Options;

pub(crate) struct FeedbackArc {
    pub state: StateId,
    pub read: NodeId,
    pub write: NodeId,
    /// How many writes the element has.
    pub writes: usize,
}

pub(crate) fn feedback_arcs(graph: &Graph) -> Vec<FeedbackArc> {
    let mut writes = SecondaryMap::<StateId, Vec<NodeId>>::new();
    for (id, node) in graph.iter() {
        if let Op::NextValue { state, .. } = node.op {
            writes[state].push(id);
        }
    }
    let mut arcs = Vec::new();
    for (read, node) in graph.iter() {
        if let Op::StateRead { state, .. } = node.op {
            let own = &writes[state];
            arcs.extend(own.iter().map(|&write| FeedbackArc {
                state,
                read,
                write,
                writes: own.len(),
            }));
        }
    }
    arcs
}

pub(super) fn bound_feedback(
    proc: &Proc,
    options: &Options,
    throughput: Option<u32>,
    rules: &mut RuleList,
) {
    for FeedbackArc { state, read, write, .. } in feedback_arcs(&proc.graph) {
        rules.require(read, write, 0, Cause::WriteAfterRead);
        let own = options.arc_throughput(label(&proc.graph, write), label(&proc.graph, read));
        if let Some(cycles) = own.into_iter().chain(throughput).min() {
            rules.require(write, read, 1 - i64::from(cycles), Cause::Feedback { state, cycles });
        }
    }
}

fn label(graph: &Graph, node: NodeId) -> Option<&str> {
    match &graph[node].op {
        Op::StateRead { label, .. } | Op::NextValue { label, .. } => label.as_deref(),
        _ => None,
    }
}
