//! A proc's first activations as a function, so that two procs can be compared as functions are.
//!
//! The function takes, for each input channel, every value that the proc could receive. It gives, for
//! each channel, how many values were taken or sent, and for an output the values too. So two procs
//! agree if their streams do, however their operations are arranged.

use dslx_bits::{Type, ceil_log2};
use dslx_ir::{
    Builder, ChannelKind, ChannelOps, ChannelRef, Direction, EntityRef, FuncId, Function, NodeId,
    Op, Package, Proc, ProcId,
};

/// Beyond this, a proof has no chance, and building it could exhaust the memory.
const MAX_UNROLLED_NODES: u64 = 5_000_000;

/// Two procs as functions of one signature.
pub struct Activations {
    /// For each proc, a package and the function in it.
    pub sides: [(Package, FuncId); 2],
    /// What each parameter is.
    pub parameters: Vec<String>,
    /// The channel that each field of the result describes.
    pub channels: Vec<String>,
}

/// A channel that both procs have.
#[derive(PartialEq)]
struct Boundary {
    name: String,
    ty: Type,
    direction: Direction,
    kind: ChannelKind,
}

/// How much of a channel the two procs can use.
struct Demand {
    /// The most values that either can move in all its activations.
    capacity: u32,
    /// Whether either has a receive that does not wait.
    is_polled: bool,
}

/// A channel while the function is built.
struct Stream {
    values: NodeId,
    moved: NodeId,
    /// For a polled input, how many values have arrived by each activation.
    arrived: Option<NodeId>,
}

/// Unrolls two procs that spawn no others. The error is a sentence for the user.
pub fn unroll_activations(
    procs: [(&Package, ProcId); 2],
    count: u32,
) -> Result<Activations, String> {
    let [channels, others] = procs.map(|(package, id)| boundary(package, &package.procs[id]));
    let (channels, others) = (channels?, others?);
    let mut both = channels.iter().chain(&others);
    if let Some(odd) = both.find(|each| !channels.contains(each) || !others.contains(each)) {
        return Err(format!(
            "the procs differ in the name, type or direction of channel `{}`",
            odd.name
        ));
    }
    let largest =
        procs.iter().map(|(package, id)| package.procs[*id].graph.len().max(1) as u64).max();
    if largest.unwrap_or(1) * u64::from(count) > MAX_UNROLLED_NODES {
        return Err(format!("{count} activations come to more than {MAX_UNROLLED_NODES} nodes"));
    }
    let demands = Vec::from_iter(channels.iter().map(|channel| demand(procs, channel, count)));
    let sides = procs.map(|(package, id)| {
        let function = unroll(package, &package.procs[id], &channels, &demands, count);
        let mut package = package.clone();
        let id = package.functions.push(function);
        (package, id)
    });
    let function = &sides[0].0.functions[sides[0].1];
    let parameters =
        (0..function.params.len()).map(|at| function.param_name(at).to_string()).collect();
    Ok(Activations {
        sides,
        parameters,
        channels: channels.into_iter().map(|each| each.name).collect(),
    })
}

fn boundary(package: &Package, proc: &Proc) -> Result<Vec<Boundary>, String> {
    let is_alone = match &proc.scope {
        Some(scope) => scope.channels.is_empty() && scope.instantiations.is_empty(),
        None => {
            package.procs.len() == 1
                && package.channels.values().all(|each| each.ops != ChannelOps::SendReceive)
        }
    };
    if !is_alone {
        return Err(format!(
            "`{}` has other procs or channels inside it, and only single procs can be compared",
            proc.name
        ));
    }
    let ends = match &proc.scope {
        Some(scope) => Vec::from_iter(scope.interfaces.values().cloned()),
        None => Vec::from_iter(package.channels.values().map(|channel| {
            channel.end(if channel.ops == ChannelOps::SendOnly {
                Direction::Send
            } else {
                Direction::Receive
            })
        })),
    };
    let describe = |end: dslx_ir::ChannelInterface| Boundary {
        name: end.name,
        ty: end.ty,
        direction: end.direction,
        kind: end.kind,
    };
    Ok(ends.into_iter().map(describe).collect())
}

fn demand(procs: [(&Package, ProcId); 2], channel: &Boundary, count: u32) -> Demand {
    let mut demand = Demand { capacity: count, is_polled: false };
    for (package, id) in procs {
        let proc = &package.procs[id];
        let is_on_it = |op: &&Op| {
            op.channel().is_some_and(|own| proc.channel(package, own).name == channel.name)
        };
        let uses = Vec::from_iter(proc.graph.iter().map(|(_, node)| &node.op).filter(is_on_it));
        demand.capacity = demand.capacity.max(uses.len() as u32 * count);
        demand.is_polled |= uses.iter().any(|op| matches!(op, Op::Receive { blocking: false, .. }));
    }
    demand
}

fn unroll(
    package: &Package,
    proc: &Proc,
    channels: &[Boundary],
    demands: &[Demand],
    count: u32,
) -> Function {
    let (mut b, mut params) = (Builder::new(), Vec::new());
    let mut streams = Vec::new();
    for (channel, demand) in channels.iter().zip(demands) {
        let (all, width) = (
            Type::array(channel.ty.clone(), demand.capacity),
            ceil_log2(u64::from(demand.capacity) + 1),
        );
        let is_input = channel.direction == Direction::Receive;
        let values = if is_input { b.param(channel.name.as_str(), all) } else { b.zero(&all) };
        let is_polled = demand.is_polled && channel.kind == ChannelKind::Streaming;
        let arrived = is_polled.then(|| {
            b.param(format!("{}_arrived", channel.name), Type::array(Type::Bits(width), count))
        });
        params.extend(is_input.then_some(values).into_iter().chain(arrived));
        streams.push(Stream { values, arrived, moved: b.uint(width, 0) });
    }
    let position = |channel: ChannelRef| {
        let name = proc.channel(package, channel).name;
        channels
            .iter()
            .position(|each| each.name == name)
            .expect("every channel is on the boundary")
    };
    let mut state = Vec::from_iter(
        proc.state.values().map(|each| b.literal(each.init.clone(), each.ty.clone())),
    );
    for activation in 0..count {
        let (now, mut next, mut copies) =
            (b.uint(32, activation.into()), state.clone(), Vec::<NodeId>::new());
        for (_, node) in proc.graph.iter() {
            let operands =
                Vec::from_iter(node.operands.iter().map(|operand| copies[operand.index()]));
            let enabled = node.predicate().map_or_else(|| b.bool(true), |own| copies[own.index()]);
            copies.push(match node.op {
                Op::StateRead { state: id, .. } => state[id.index()],
                Op::NextValue { state: id, .. } => {
                    next[id.index()] = b.mux(enabled, operands[0], next[id.index()]);
                    b.zero(&node.ty)
                }
                Op::Send { channel } => {
                    streams[position(channel)].send(&mut b, operands[1], enabled);
                    operands[0]
                }
                Op::Receive { channel, blocking } => {
                    let at = position(channel);
                    let (data, is_valid) =
                        streams[at].receive(&mut b, channels[at].kind, now, enabled, blocking);
                    b.tuple(&[operands[0], data, is_valid][..if blocking { 2 } else { 3 }])
                }
                _ => b.copy(node, &operands),
            });
        }
        state = next;
    }
    let summary = |(channel, stream): (&Boundary, &Stream)| match channel.direction {
        Direction::Send => b.tuple(&[stream.moved, stream.values]),
        Direction::Receive => stream.moved,
    };
    let fields = Vec::from_iter(channels.iter().zip(&streams).map(summary));
    let result = b.tuple(&fields);
    Function::new(format!("{}_activations", proc.name), b.finish(), params, result)
}

impl Stream {
    fn advance(&mut self, b: &mut Builder, enabled: NodeId) {
        let step = b.resize(enabled, b.width(self.moved), false);
        self.moved = b.binary(Op::Add, self.moved, step);
    }

    fn send(&mut self, b: &mut Builder, data: NodeId, enabled: NodeId) {
        let updated = b.array_update(self.values, data, &[self.moved]);
        self.values = b.mux(enabled, updated, self.values);
        self.advance(b, enabled);
    }

    /// The value, which is zero if none is taken, and whether one is.
    fn receive(
        &mut self,
        b: &mut Builder,
        kind: ChannelKind,
        now: NodeId,
        mut enabled: NodeId,
        blocking: bool,
    ) -> (NodeId, NodeId) {
        if let Some(arrived) = self.arrived.filter(|_| !blocking) {
            let limit = b.array_index(arrived, &[now]);
            let is_there = b.binary(Op::ULt, self.moved, limit);
            enabled = b.and(enabled, is_there);
        }
        // A single value may change between activations, and reading it does not use it up.
        let value = b.array_index(
            self.values,
            &[if kind == ChannelKind::Streaming { self.moved } else { now }],
        );
        if kind == ChannelKind::Streaming {
            self.advance(b, enabled);
        }
        let zero = b.zero(&b.ty(value).clone());
        (b.mux(enabled, value, zero), enabled)
    }
}
