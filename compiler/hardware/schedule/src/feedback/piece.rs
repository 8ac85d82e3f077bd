//! A part of a design that is synthesised on its own.

use dslx_bits::Type;
use dslx_ir::{EntityRef, Function, Graph, Node, NodeId, NodeMap, Op};
use dslx_timing::TimingGraph;

use crate::design::TimedDesign;
use crate::registers::Nets;

/// Nodes that become gates, in order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Piece(Vec<NodeId>);

/// Not so for wiring, inputs, channels, state and foreign functions, which keep the delays that they were given.
pub(super) fn is_gates(design: &TimedDesign, node: NodeId) -> bool {
    let wiring = design.timing.wiring();
    wiring.is_logic(node) && wiring.width(node) > 0 && design.graph[node].op.is_pure()
}

impl Piece {
    /// Of those nodes that are gates, if any are.
    pub fn new(design: &TimedDesign, mut nodes: Vec<NodeId>) -> Option<Piece> {
        nodes.retain(|&node| is_gates(design, node));
        nodes.sort();
        (!nodes.is_empty()).then_some(Piece(nodes))
    }

    pub fn of_each_stage(design: &TimedDesign, stages: &[u32]) -> Vec<Piece> {
        let mut nodes = vec![Vec::new(); stages[design.flow.end()] as usize + 1];
        design.graph.ids().for_each(|node| nodes[stages[node.index()] as usize].push(node));
        nodes.into_iter().filter_map(|nodes| Piece::new(design, nodes)).collect()
    }

    pub fn nodes(&self) -> &[NodeId] {
        &self.0
    }

    fn has(&self, node: NodeId) -> bool {
        self.0.binary_search(&node).is_ok()
    }

    /// The slowest path inside, when each node's delays are multiplied by its factor.
    pub fn delay_ps(&self, model: &TimingGraph, factors: &[f64]) -> f64 {
        let mut arrivals: Vec<f64> = Vec::with_capacity(self.0.len());
        for &node in &self.0 {
            let factor = factors[node.index()];
            let through = model.arcs_into(node).iter().filter_map(|arc| {
                Some(arrivals[self.0.binary_search(&arc.from).ok()?] + factor * arc.delay_ps as f64)
            });
            arrivals.push(through.fold(factor * model.delay_ps(node) as f64, f64::max));
        }
        arrivals.into_iter().fold(0.0, f64::max)
    }

    /// Its parameters are the other logic that it reads, and its result the bits that other logic reads.
    pub fn to_function(&self, design: &TimedDesign, nets: &Nets) -> Function {
        let (graph, wiring) = (design.graph, design.timing.wiring());
        let is_input = |node| wiring.is_logic(node) && !self.has(node);
        let mut is_needed = NodeMap::<bool>::with_capacity(graph.len());
        self.0.iter().for_each(|&node| is_needed[node] = true);
        for (id, node) in graph.iter().rev() {
            if is_needed[id] && !is_input(id) {
                node.operands.iter().for_each(|&operand| is_needed[operand] = true);
            }
        }

        let (mut copy, mut params) = (Graph::new(), Vec::new());
        let mut copies = NodeMap::<Option<NodeId>>::with_capacity(graph.len());
        for (id, node) in graph.iter().filter(|&(id, _)| is_needed[id]) {
            copies[id] = Some(if is_input(id) {
                let name = Some(format!("in{}", params.len()).into());
                params.push(copy.push(Node { name, ..Node::new(Op::Param, &[], node.ty.clone()) }));
                params[params.len() - 1]
            } else {
                let operands =
                    Vec::from_iter(node.operands.iter().filter_map(|&from| copies[from]));
                copy.push(Node::new(node.op.clone(), &operands, node.ty.clone()))
            });
        }

        let mut outputs = Vec::new();
        for net in nets.iter() {
            let source = NodeId::from_u32(net.source);
            let leaves = || net.users.iter().any(|&user| !self.has(NodeId::from_u32(user)));
            let Some(value) = copies[source].filter(|_| self.has(source) && leaves()) else {
                continue;
            };
            if graph.ty(source).is_bits() {
                let slice = Op::BitSlice { start: net.start };
                outputs.push(copy.push(Node::new(slice, &[value], Type::Bits(net.width))));
            } else if outputs.last() != Some(&value) {
                outputs.push(value);
            }
        }
        let ty = Type::tuple(outputs.iter().map(|&output| copy.ty(output).clone()));
        let result = copy.push(Node::new(Op::Tuple, &outputs, ty));
        Function::new("piece", copy, params, result)
    }
}
