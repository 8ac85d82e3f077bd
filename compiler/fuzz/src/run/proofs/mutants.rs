//! Designs that are wrong in one place.
//!
//! A prover simulates too, and so never has to reason about a fault that most inputs show. Many of these faults
//! therefore act only while an input has one of the very values that the sample gives it.

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{EntityRef, Graph, Node, NodeId, Op, Package, Top};
use dslx_ir_gen::Random;

use crate::run::behaviour::Behaviour;
use crate::sample::Inputs;

/// Operations of which any can stand in for another.
const FAMILIES: [&[Op]; 6] = [
    &[Op::And, Op::Or, Op::Xor, Op::Nand],
    &[Op::Add, Op::Sub],
    &[Op::UMul, Op::SMul],
    &[Op::UDiv, Op::SDiv, Op::UMod, Op::SMod],
    &[Op::Eq, Op::Ne, Op::ULt, Op::ULe, Op::SLt, Op::UGt, Op::UGe, Op::SGe],
    &[Op::Shll, Op::Shrl, Op::Shra],
];

/// Copies a function, proc or block. `edit` adds each node, whose operands are the new ones, and gives what stands for it.
fn rebuild(
    package: &mut Package,
    member: Top,
    mut edit: impl FnMut(&mut Graph, NodeId, Node) -> NodeId,
) {
    let (mut graph, mut copies) = (Graph::new(), Vec::<NodeId>::new());
    for (id, node) in package.graph_of(member).iter() {
        let operands = node.operands.iter().map(|operand| copies[operand.index()]).collect();
        copies.push(edit(&mut graph, id, Node { operands, turn: None, ..node.clone() }));
    }
    match member {
        Top::Function(id) => {
            let function = &mut package.functions[id];
            function.graph = graph;
            function
                .params
                .iter_mut()
                .chain([&mut function.result])
                .for_each(|id| *id = copies[id.index()]);
        }
        Top::Proc(id) => package.procs[id].graph = graph,
        Top::Block(id) => package.blocks[id].graph = graph,
    }
}

fn literal(graph: &mut Graph, value: Value, ty: &Type) -> NodeId {
    graph.push(Node::new(Op::Literal(value), &[], ty.clone()))
}

/// The top function, or any proc or block, as the top is.
fn some_member(package: &Package, random: &mut Random) -> Option<Top> {
    Some(match package.top? {
        top @ Top::Function(_) => top,
        Top::Proc(_) => random.pick(&Vec::from_iter(package.procs.keys().map(Top::Proc))),
        Top::Block(_) => random.pick(&Vec::from_iter(package.blocks.keys().map(Top::Block))),
    })
}

fn pick_if_any<T: Clone>(random: &mut Random, choices: impl Iterator<Item = T>) -> Option<T> {
    let choices = Vec::from_iter(choices);
    (!choices.is_empty()).then(|| random.pick(&choices))
}

/// With one other operation, or with one bit inverted.
pub fn of_logic(package: &Package, inputs: &Inputs, random: &mut Random) -> Option<Package> {
    let member = some_member(package, random)?;
    let graph = package.graph_of(member);
    let is_logic =
        |node: &Node| node.op.is_pure() && node.ty.as_bits().is_some_and(|width| width > 0);
    let target = pick_if_any(random, graph.ids().filter(|&id| is_logic(&graph[id])))?;
    let values: Vec<&Value> = match inputs {
        Inputs::Calls(calls) => calls.iter().flatten().collect(),
        Inputs::Channels(channels) => channels.iter().flat_map(|(_, values)| values).collect(),
    };
    let is_input = |node: &Node| match node.op {
        Op::TupleIndex(1) => matches!(graph[node.operands[0]].op, Op::Receive { .. }),
        _ => matches!(node.op, Op::Param | Op::InputPort(_)),
    };
    let earlier =
        graph.iter().take(target.index()).filter(|(_, node)| is_input(node) && node.width() > 1);
    let triggers = earlier.flat_map(|(id, node)| {
        values.iter().filter(|each| each.has_type(&node.ty)).map(move |&each| (id, each))
    });
    let trigger = pick_if_any(random, triggers).filter(|_| !random.one_in(3));

    let mut mutant = package.clone();
    rebuild(&mut mutant, member, |graph, id, node| {
        // The nodes before the target keep their numbers.
        let right = graph.push(node.clone());
        if id != target {
            return right;
        }
        let family = FAMILIES
            .iter()
            .find(|family| family.contains(&node.op))
            .map_or(&[][..], |family| family);
        let others =
            family.iter().filter(|&op| *op != node.op && graph.ty(node.operands[0]).is_bits());
        let wrong = match pick_if_any(random, others) {
            Some(op) => graph.push(Node::new(op.clone(), &node.operands, node.ty.clone())),
            None => {
                let bit = Bits::single_bit(node.width(), random.between(0, node.width() - 1));
                let bit = literal(graph, Value::Bits(bit), &node.ty);
                graph.push(Node::new(Op::Xor, &[right, bit], node.ty.clone()))
            }
        };
        let Some((input, value)) = trigger else { return wrong };
        let value = literal(graph, value.clone(), &graph.ty(input).clone());
        let is_triggered = graph.push(Node::new(Op::Eq, &[input, value], Type::BOOL));
        graph.push(Node::new(
            Op::Sel { has_default: false },
            &[is_triggered, right, wrong],
            node.ty,
        ))
    });
    Some(mutant)
}

/// With one assertion in place of all others: that a result, or a value which is sent, is not one that was seen.
pub fn with_assertion(
    package: &Package,
    reference: &Behaviour,
    random: &mut Random,
) -> Option<Package> {
    let member = some_member(package, random)?;
    let graph = package.graph_of(member);
    let (target, checked) = match member {
        Top::Function(id) => (package.functions[id].result, package.functions[id].result),
        _ => {
            let sends = graph.iter().filter(|(_, node)| matches!(node.op, Op::Send { .. }));
            pick_if_any(random, sends.map(|(id, node)| (id, node.operands[1])))?
        }
    };
    let seen: Vec<&Value> = match reference {
        Behaviour::Calls(calls) => calls.iter().flatten().map(|each| &each.value).collect(),
        Behaviour::Streams(streams) => {
            streams.iter().flatten().flat_map(|(_, values)| values).collect()
        }
    };
    let ty = graph.ty(checked);
    let value = pick_if_any(random, seen.into_iter().filter(|each| each.has_type(ty)))?;

    let mut mutant = package.clone();
    let members =
        package.functions.keys().map(Top::Function).chain(package.procs.keys().map(Top::Proc));
    for each in members {
        rebuild(&mut mutant, each, |graph, id, node| {
            let copy = graph.push(match node.op {
                Op::Assert(_) => Node::new(Op::Identity, &node.operands[..1], Type::Token),
                _ => node.clone(),
            });
            if (each, id) == (member, target) {
                let checked = if checked == target { copy } else { node.operands[1] };
                let value = literal(graph, value.clone(), ty);
                let mut fails = graph.push(Node::new(Op::Eq, &[checked, value], Type::BOOL));
                if let Some(predicate) = node.predicate() {
                    fails = graph.push(Node::new(Op::And, &[fails, predicate], Type::BOOL));
                }
                let holds = graph.push(Node::new(Op::Not, &[fails], Type::BOOL));
                let token = literal(graph, Value::Token, &Type::Token);
                let assertion =
                    dslx_ir::Assertion { message: "it was seen".to_owned(), label: None };
                graph.push(Node::new(Op::Assert(assertion.into()), &[token, holds], Type::Token));
            }
            copy
        });
    }
    Some(mutant)
}
