//! Writes the live part of a circuit out as an ordinary graph, spelled as a designer would.

use dslx_bits::{Type, Value};
use dslx_ir::{
    EntityRef, Function, Graph, Node, NodeId, Op, PrimaryMap, Proc, SecondaryMap, StateId,
};

use crate::circuit::{Live, WordCircuit};

pub fn into_function(mut c: WordCircuit, function: &mut Function) {
    let (graph, ids) = compact(&mut c);
    let exported = |id: NodeId| ids[id.index()].expect("roots are exported");
    function.params = c.params.iter().copied().map(exported).collect();
    function.result = exported(c.result.expect("a function has a result"));
    function.graph = graph;
}

/// State elements that are neither read nor written are left out.
pub fn into_proc(mut c: WordCircuit, proc: &mut Proc) {
    (proc.graph, _) = compact(&mut c);
    proc.state = PrimaryMap::new();
    let mut renumbered = SecondaryMap::<StateId, Option<StateId>>::new();
    for id in proc.graph.ids() {
        if let Op::StateRead { state, .. } | Op::NextValue { state, .. } =
            &mut proc.graph.node_mut(id).op
        {
            *state =
                *renumbered[*state].get_or_insert_with(|| proc.state.push(c.state[*state].clone()));
        }
    }
}

/// Depth first from each root in turn, so that side effects keep their order and values sit near their users.
fn compact(c: &mut WordCircuit) -> (Graph, Vec<Option<NodeId>>) {
    let live = c.live();
    let mut graph = Graph::new();
    graph.reserve(live.order.len());
    let mut ids: Vec<Option<NodeId>> = vec![None; c.graph().len()];
    let mut stack: Vec<(NodeId, Node, usize)> = Vec::new();
    for root in c.roots().collect::<Vec<_>>() {
        if ids[root.index()].is_none() {
            stack.push((root, respell(c, &live, root), 0));
        }
        while let Some((_, node, done)) = stack.last_mut() {
            let Some(operand) = node.operands.get_mut(*done) else {
                let (id, node, _) = stack.pop().expect("the stack has a top");
                ids[id.index()] = Some(graph.push(node));
                continue;
            };
            // Respelling may have added a literal.
            ids.resize(c.graph().len(), None);
            if let Some(exported) = ids[operand.index()] {
                *operand = exported;
                *done += 1;
            } else {
                let operand = *operand;
                stack.push((operand, respell(c, &live, operand), 0));
            }
        }
    }
    (graph, ids)
}

/// Undoes the canonical forms that only serve the rules.
fn respell(c: &mut WordCircuit, live: &Live, id: NodeId) -> Node {
    let mut node = c[id].clone();
    if let Some(inner) = c.as_not(id).filter(|&inner| live.uses(inner) == 1) {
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
            let is_small_negative =
                |bits: &&dslx_bits::Bits| bits.leading_ones() > bits.width() / 2;
            if let Some(magnitude) =
                c.constant(right).filter(is_small_negative).map(|bits| bits.neg())
            {
                let ty = Type::Bits(magnitude.width());
                (node.op, node.operands[1]) = (Op::Sub, c.literal(Value::Bits(magnitude), ty));
            }
        }
        (Op::Literal(_), _) => node.pos = None,
        _ => {}
    }
    node
}
