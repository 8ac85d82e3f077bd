//! Finds the memories that are filled in order, as line buffers, delay lines and ring buffers are.
//!
//! The words of such a memory that have been written since the reset are those below a counter, until that first
//! reaches the end. So one flag does the work of a flag for each word.

use std::collections::BTreeSet;

use dslx_bits::Value;
use dslx_ir::{Block, Graph, Node, NodeId, Op, RegisterId, evaluate};
use rustc_hash::FxHashMap;

use crate::thresholds::MOST_COUNTER_NODES;

/// One-bit nodes, each with the value that it must have.
type Conditions = BTreeSet<(NodeId, bool)>;

/// The counter, if the memory has one write port whose address is a register that is reset to zero, and that goes up
/// by one with each write and at no other time. What it does after the last word does not matter.
pub fn counter_of(block: &Block, memory: RegisterId) -> Option<RegisterId> {
    let graph = &block.graph;
    let store = only_write(graph, memory)?;
    let update = &graph[store.operands[0]];
    let (Op::ArrayUpdate { .. }, &[base, _, index]) = (&update.op, &update.operands[..]) else {
        return None;
    };
    let size = update.ty.as_array()?.1;
    // A set bit above the counter puts a write out of bounds, which is how one is skipped.
    let (low, high) = match graph[index].op {
        Op::Concat => graph[index].operands.split_last()?,
        _ => (&index, &[][..]),
    };
    let Op::RegisterRead(counter) = graph[*low].op else { return None };
    let step = only_write(graph, counter)?;
    let mut writes = conditions(graph, store.load_enable());
    high.iter().for_each(|&part| require(graph, part, false, &mut writes));

    let is_in_step = graph[base].op == Op::RegisterRead(memory)
        && writes == conditions(graph, step.load_enable())
        && step.reset().is_some_and(|reset| Some(reset) == store.reset())
        && block.registers[counter].reset_value.as_ref().is_some_and(Value::is_zero)
        && graph.ty(*low).as_bits()? >= dslx_bits::ceil_log2(size.into());
    (is_in_step && counts_up(graph, counter, step.operands[0], size, &writes)?).then_some(counter)
}

fn only_write(graph: &Graph, wanted: RegisterId) -> Option<&Node> {
    let is_write =
        |node: &&Node| matches!(node.op, Op::RegisterWrite { register, .. } if register == wanted);
    let mut writes = graph.iter().map(|(_, node)| node).filter(is_write);
    writes.next().filter(|_| writes.next().is_none())
}

fn conditions(graph: &Graph, enable: Option<NodeId>) -> Conditions {
    let mut all = Conditions::new();
    enable.into_iter().for_each(|enable| require(graph, enable, true, &mut all));
    all
}

/// Adds that all bits of `id` have this value, as the conditions that this is the conjunction of.
fn require(graph: &Graph, id: NodeId, value: bool, all: &mut Conditions) {
    let (mut pending, mut seen) = (vec![(id, value)], Conditions::new());
    while let Some((id, value)) = pending.pop() {
        let operands = graph[id].operands.iter().copied();
        match (&graph[id].op, value) {
            _ if !seen.insert((id, value)) => {}
            (Op::Literal(literal), false) if literal.is_zero() => {}
            (Op::Not, _) => pending.extend(operands.map(|inner| (inner, !value))),
            (Op::And, true) | (Op::Or, false) => {
                pending.extend(operands.map(|inner| (inner, value)))
            }
            _ => drop(all.insert((id, value))),
        }
    }
}

/// Whether `next` is the counter plus one for every word but the last, given the conditions of a write. `None` if it
/// depends on anything else.
fn counts_up(
    graph: &Graph,
    counter: RegisterId,
    next: NodeId,
    size: u32,
    given: &Conditions,
) -> Option<bool> {
    let mut values = FxHashMap::default();
    for &(id, is_set) in given {
        values.insert(id, if is_set { graph.ty(id).ones() } else { graph.ty(id).zero() });
    }
    let (mut cone, mut pending) = (BTreeSet::new(), vec![next]);
    while let Some(id) = pending.pop() {
        let op = &graph[id].op;
        if values.contains_key(&id) {
            continue;
        }
        if !(op.is_pure() || *op == Op::RegisterRead(counter)) || cone.len() > MOST_COUNTER_NODES {
            return None;
        }
        if cone.insert(id) {
            pending.extend(&graph[id].operands);
        }
    }
    let width = graph.width(next);
    Some((1..u64::from(size)).all(|expected| {
        for &id in &cone {
            let node = &graph[id];
            let value = match &node.op {
                Op::RegisterRead(_) => Value::from_u64(width, expected - 1),
                Op::Literal(value) => value.clone(),
                op => evaluate(
                    op,
                    &Vec::from_iter(node.operands.iter().map(|each| &values[each])),
                    &node.ty,
                ),
            };
            values.insert(id, value);
        }
        values[&next] == Value::from_u64(width, expected)
    }))
}
