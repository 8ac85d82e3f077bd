//! Changes to one node that make a design simpler. They need not keep its meaning, nor even its validity.

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{FuncId, Graph, Node, NodeId, NodeMap, Op, Package, SecondaryMap, Top};

#[derive(Clone, Debug)]
pub enum Edit {
    /// Its users take this earlier node instead.
    Forward(NodeId),
    Literal(Value),
    /// For a side effect that gives no token.
    Remove,
    DropOperand(usize),
    /// A call becomes its callee's nodes, and a loop or map becomes calls.
    Expand,
    TripCount(u64),
}

/// Unrolling a longer loop would bury the fault.
const MOST_UNROLLED: u64 = 16;

pub fn edits_of(graph: &Graph, id: NodeId) -> Vec<Edit> {
    let node = &graph[id];
    let alike = || node.operands.iter().copied().filter(|&operand| *graph.ty(operand) == node.ty);
    let mut edits = Vec::new();
    match &node.op {
        Op::Send { .. } | Op::Assert(_) | Op::Trace(_) => {
            edits.push(Edit::Forward(node.operands[0]))
        }
        Op::Cover { .. } | Op::NextValue { .. } => edits.push(Edit::Remove),
        Op::Receive { .. } => edits.push(Edit::Literal(node.ty.zero())),
        Op::Literal(value) if !value.is_zero() => edits.push(Edit::Literal(node.ty.zero())),
        Op::Literal(_) | Op::Param => {}
        op if op.has_side_effect() => {}
        _ if node.ty.is_token() => edits.extend(alike().map(Edit::Forward)),
        _ => {
            edits.push(Edit::Literal(node.ty.zero()));
            let nearby =
                node.operands.iter().flat_map(|&operand| &graph[operand].operands).copied();
            edits.extend(
                alike()
                    .chain(nearby.filter(|&other| *graph.ty(other) == node.ty))
                    .take(8)
                    .map(Edit::Forward),
            );
            edits.push(Edit::Literal(node.ty.ones()));
        }
    }
    match node.op {
        Op::And | Op::Or | Op::Xor | Op::Nand | Op::Nor if node.operands.len() > 2 => {
            edits.extend((0..node.operands.len()).map(Edit::DropOperand))
        }
        Op::CountedFor { trip_count, .. } => {
            edits.extend((trip_count > 1).then_some(Edit::TripCount(trip_count / 2)));
            edits.extend((trip_count <= MOST_UNROLLED).then_some(Edit::Expand));
        }
        Op::Invoke(_) => edits.push(Edit::Expand),
        Op::Map(_)
            if node.ty.as_array().is_some_and(|(_, size)| u64::from(size) <= MOST_UNROLLED) =>
        {
            edits.push(Edit::Expand)
        }
        _ if node.predicate().is_some() => edits.push(Edit::DropOperand(node.operands.len() - 1)),
        _ => {}
    }
    edits
}

pub fn apply(package: &mut Package, member: Top, at: NodeId, edit: &Edit) {
    let (mut graph, mut renumbered) = (Graph::new(), NodeMap::new());
    for (id, old) in package.graph_of(member).iter() {
        let mut node = copy(old, &renumbered);
        renumbered[id] = Some(match edit {
            _ if id != at => graph.push(node),
            Edit::Forward(other) => renumbered[*other].expect("it comes earlier"),
            Edit::Literal(value) => graph.push(Node::new(Op::Literal(value.clone()), &[], node.ty)),
            Edit::Remove => graph.push(Node::new(Op::Tuple, &[], Type::unit())),
            Edit::DropOperand(index) => {
                node.operands.remove(*index);
                graph.push(node)
            }
            Edit::TripCount(count) => {
                if let Op::CountedFor { trip_count, .. } = &mut node.op {
                    *trip_count = *count;
                }
                graph.push(node)
            }
            Edit::Expand => expand(package, &mut graph, node),
        });
    }
    if let Top::Function(id) = member {
        let function = &mut package.functions[id];
        for root in function.params.iter_mut().chain([&mut function.result]) {
            *root = renumbered[*root].expect("every node has a copy");
        }
    }
    *graph_mut(package, member) = graph;
}

fn copy(node: &Node, renumbered: &NodeMap<Option<NodeId>>) -> Node {
    let operands = node
        .operands
        .iter()
        .map(|&operand| renumbered[operand].expect("operands come first"))
        .collect();
    Node { operands, turn: None, ..node.clone() }
}

fn expand(package: &Package, graph: &mut Graph, node: Node) -> NodeId {
    let Some(id) = node.op.callee() else { return graph.push(node) };
    let callee = &package.functions[id];
    let number = |graph: &mut Graph, width: u32, value: i64| {
        graph.push(Node::new(
            Op::Literal(Bits::from_i64(width, value).into()),
            &[],
            Type::Bits(width),
        ))
    };
    let call = |graph: &mut Graph, arguments: &[NodeId]| {
        graph.push(Node::new(Op::Invoke(id), arguments, callee.result_type().clone()))
    };
    match node.op {
        Op::CountedFor { trip_count, stride, .. } => {
            (0..trip_count as i64).fold(node.operands[0], |carry, trip| {
                let index =
                    number(graph, callee.graph.width(callee.params[0]), trip.wrapping_mul(stride));
                call(graph, &[&[index, carry], &node.operands[1..]].concat())
            })
        }
        Op::Map(_) => {
            let element = |at: u32| {
                let operands = [node.operands[0], number(graph, 32, at.into())];
                let item = graph.push(Node::new(
                    Op::ArrayIndex { assumed_in_bounds: false },
                    &operands,
                    callee.graph.ty(callee.params[0]).clone(),
                ));
                call(graph, &[item])
            };
            let elements: Vec<NodeId> =
                (0..node.ty.as_array().map_or(0, |(_, size)| size)).map(element).collect();
            graph.push(Node::new(Op::Array, &elements, node.ty))
        }
        _ => {
            let mut renumbered = NodeMap::new();
            callee
                .params
                .iter()
                .zip(&node.operands)
                .for_each(|(&param, &argument)| renumbered[param] = Some(argument));
            for (id, inner) in callee.graph.iter().filter(|(_, inner)| inner.op != Op::Param) {
                renumbered[id] = Some(graph.push(copy(inner, &renumbered)));
            }
            renumbered[callee.result].expect("every node has a copy")
        }
    }
}

fn graph_mut(package: &mut Package, member: Top) -> &mut Graph {
    match member {
        Top::Function(id) => &mut package.functions[id].graph,
        Top::Proc(id) => &mut package.procs[id].graph,
        Top::Block(id) => &mut package.blocks[id].graph,
    }
}

/// Drops dead nodes, and the functions that nothing calls.
pub fn sweep(package: &mut Package) {
    let is_effectful = package.effectful_functions();
    let mut is_called = SecondaryMap::<FuncId, bool>::new();
    let callers_first: Vec<Top> = package.members().collect();
    for &member in callers_first.iter().rev() {
        match member {
            Top::Function(id) if !is_called[id] && package.top != Some(member) => continue,
            Top::Function(id) => {
                is_called[id] = true;
                package.functions[id].remove_dead_nodes(|callee| is_effectful[callee]);
            }
            _ => {
                let is_root = |_, node: &Node| {
                    node.op.has_side_effect()
                        || node.op.is_source()
                        || node.op.callee().is_some_and(|callee| is_effectful[callee])
                };
                graph_mut(package, member).retain_reached(is_root);
            }
        }
        package
            .graph_of(member)
            .iter()
            .filter_map(|(_, node)| node.op.callee())
            .for_each(|callee| is_called[callee] = true);
    }
    // A block may instantiate a foreign function by its id.
    if !package.blocks.is_empty() {
        return;
    }
    let mut renumbered = SecondaryMap::<FuncId, Option<FuncId>>::new();
    for (id, function) in
        std::mem::take(&mut package.functions).into_iter().filter(|(id, _)| is_called[*id])
    {
        renumbered[id] = Some(package.functions.push(function));
    }
    let renumber = |id: &mut FuncId| *id = renumbered[*id].expect("called functions are kept");
    for member in package.members() {
        let graph = graph_mut(package, member);
        graph
            .ids()
            .for_each(|id| graph.node_mut(id).op.callee_mut().into_iter().for_each(renumber));
    }
    if let Some(Top::Function(id)) = &mut package.top {
        renumber(id);
    }
}

/// Takes source positions out, since they no longer say where a node came from.
pub fn forget_positions(package: &mut Package) {
    package.files.clear();
    for member in package.members() {
        let graph = graph_mut(package, member);
        graph.ids().for_each(|id| graph.node_mut(id).pos = None);
    }
}
