//! Small random functions and procs.

use dslx_bits::{Type, Value};
use dslx_ir::{
    Channel, ChannelOps, ChannelRef, Function, Graph, Node, NodeId, Op, Package, Proc,
    StateElement, Top,
};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

struct Maker<'a> {
    rng: &'a mut ChaCha8Rng,
    graph: Graph,
    values: Vec<NodeId>,
}

impl Maker<'_> {
    fn value(&mut self, op: Op, operands: &[NodeId], width: u32) -> NodeId {
        let id = self.graph.push(Node::new(op, operands, Type::Bits(width)));
        self.values.push(id);
        id
    }

    /// Recent values are likelier, so that paths are long.
    fn pick(&mut self) -> NodeId {
        let from = if self.rng.random_bool(0.6) { self.values.len().saturating_sub(2) } else { 0 };
        *self.values[from..].choose(self.rng).unwrap()
    }

    fn grow(&mut self, nodes: usize) {
        for _ in 0..nodes {
            let (a, b) = (self.pick(), self.pick());
            let (width, other) = (self.graph.width(a), self.graph.width(b));
            let same = if width == other { b } else { a };
            let (any, part) = (self.rng.random_range(1..40), self.rng.random_range(0..width));
            match self.rng.random_range(0..10) {
                0 => self.value(Op::Add, &[a, same], width),
                1 => self.value(Op::Xor, &[a, same], width),
                2 => self.value(Op::BitSlice { start: part / 2 }, &[a], width - part),
                3 => self.value(Op::Concat, &[a, b], width + other),
                4 => self.value(Op::SignExt, &[a], width + any),
                5 => self.value(Op::Shll, &[a, b], width),
                6 => self.value(Op::XorReduce, &[a], 1),
                _ => self.value(Op::UMul, &[a, b], any),
            };
        }
    }
}

pub fn function(rng: &mut ChaCha8Rng, nodes: usize) -> Package {
    let mut maker = Maker { rng, graph: Graph::new(), values: Vec::new() };
    let params = vec![maker.value(Op::Param, &[], 8), maker.value(Op::Param, &[], 13)];
    maker.grow(nodes);
    let parts = [maker.pick(), maker.pick(), maker.pick()];
    let width = parts.iter().map(|&part| maker.graph.width(part)).sum();
    let result = maker.value(Op::Concat, &parts, width);
    let mut package = Package::new("random");
    package.top = Some(Top::Function(package.functions.push(Function::new(
        "f",
        maker.graph,
        params,
        result,
    ))));
    package
}

/// Reads one state element, sends on `out`, receives on `in` and writes the state, with logic between.
pub fn proc(rng: &mut ChaCha8Rng, nodes_between: usize) -> Package {
    let (mut package, mut proc) = (Package::new("random"), Proc::new("p"));
    let state = proc.state.push(StateElement {
        name: "s".into(),
        ty: Type::Bits(9),
        init: Value::from_u64(9, 0),
    });
    let mut maker = Maker { rng, graph: Graph::new(), values: Vec::new() };
    let start = maker.graph.push(Node::new(Op::Literal(Value::Token), &[], Type::Token));
    maker.value(Op::StateRead { state, label: None }, &[], 9);
    maker.grow(nodes_between);

    let data = maker.pick();
    let channel = ChannelRef::Global(package.channels.push(Channel::new(
        "out",
        maker.graph.ty(data).clone(),
        ChannelOps::SendOnly,
    )));
    let sent = maker.graph.push(Node::new(Op::Send { channel }, &[start, data], Type::Token));
    let token = if maker.rng.random_bool(0.5) { sent } else { start };
    let channel = ChannelRef::Global(package.channels.push(Channel::new(
        "in",
        Type::Bits(5),
        ChannelOps::ReceiveOnly,
    )));
    let received = maker.graph.push(Node::new(
        Op::Receive { channel, blocking: true },
        &[token],
        Type::tuple([Type::Token, Type::Bits(5)]),
    ));
    maker.value(Op::TupleIndex(1), &[received], 5);
    maker.grow(nodes_between);

    let factors = [maker.pick(), maker.pick()];
    let next = maker.value(Op::UMul, &factors, 9);
    maker.graph.push(Node::new(Op::NextValue { state, label: None }, &[next], Type::unit()));
    proc.graph = maker.graph;
    package.top = Some(Top::Proc(package.procs.push(proc)));
    package
}
