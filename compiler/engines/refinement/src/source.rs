//! Procs of the IR as processes.

use std::rc::Rc;

use dslx_bits::Type;
use dslx_gates::Tree;
use dslx_ir::{
    Builder, ChannelKind, ChannelRef, Direction, EntityRef, Function, LinkId, NodeId, NodeMap, Op,
    Package, Proc, ProcId, source_name,
};
use rustc_hash::FxHashMap;

use crate::logic::{Reason, Register, Terms, pack};
use crate::process::{Channel, Link, Member, Network, Operation, Place, Process};

type End = (ChannelRef, Direction);

/// `external` are the links that lead outside, in the order of the comparison.
pub fn network(
    package: &Package,
    elaborated: &dslx_ir::Network,
    external: &[LinkId],
) -> Result<Network, Reason> {
    let internal = elaborated.links.keys().filter(|link| !external.contains(link));
    let order = Vec::from_iter(external.iter().copied().chain(internal));
    let places: FxHashMap<LinkId, usize> = order.iter().copied().zip(0..).collect();
    let mut network = Network::default();
    for (at, &id) in order.iter().enumerate() {
        let channel = &elaborated.links[id];
        if channel.kind != ChannelKind::Streaming {
            return Err(format!("`{}` is a single-value channel", channel.name));
        }
        network.links.push(Link {
            names: vec![channel.name.clone()],
            width: channel.ty.flat_width(),
            is_external: at < external.len(),
            initial: channel.initial_values.iter().map(pack).collect(),
            ..Link::default()
        });
    }
    let mut with_activations = package.clone();
    let mut processes = FxHashMap::<ProcId, (Rc<Process>, Vec<End>)>::default();
    for instance in &elaborated.instances {
        let proc = &package.procs[instance.proc];
        if let std::collections::hash_map::Entry::Vacant(entry) = processes.entry(instance.proc) {
            let (process, ends) = process(&mut with_activations, proc)?;
            entry.insert((Rc::new(process), ends));
        }
        let (process, ends) = &processes[&instance.proc];
        let links = Vec::from_iter(ends.iter().map(|end| places[&instance.link(end.0)]));
        for (at, (&link, &(channel, direction))) in links.iter().zip(ends).enumerate() {
            let link = &mut network.links[link];
            link.names.push(proc.channel(package, channel).name.to_owned());
            if link.end(direction).replace((network.members.len(), at)).is_some() {
                return Err(format!("several procs use one end of `{}`", link.names[0]));
            }
        }
        if !links.is_empty() {
            let name = source_name(&proc.name).to_owned();
            network.members.push(Member { name, process: process.clone(), links });
        }
    }
    Ok(network)
}

fn end_of(op: &Op) -> Option<End> {
    match *op {
        Op::Send { channel } => Some((channel, Direction::Send)),
        Op::Receive { channel, .. } => Some((channel, Direction::Receive)),
        _ => None,
    }
}

/// One activation. It takes the state, and then for each receive a value and, if it does not wait, whether that was
/// there. It gives the next state, and then for each operation its predicate and its value.
pub fn activation(package: &Package, proc: &Proc) -> Function {
    let mut b = Builder::new();
    let mut params = Vec::from_iter(proc.state.values().map(|each| b.param("", each.ty.clone())));
    let (mut results, mut copies) = (params.clone(), Vec::<NodeId>::new());
    for (_, node) in proc.graph.iter() {
        let operands = Vec::from_iter(node.operands.iter().map(|operand| copies[operand.index()]));
        let predicate = node.predicate().map_or_else(|| b.bool(true), |own| copies[own.index()]);
        copies.push(match node.op {
            Op::StateRead { state, .. } => params[state.index()],
            Op::NextValue { state, .. } => {
                results[state.index()] = b.mux(predicate, operands[0], results[state.index()]);
                b.zero(&node.ty)
            }
            Op::Send { .. } => {
                results.extend([predicate, operands[1]]);
                operands[0]
            }
            Op::Receive { channel, blocking } => {
                let ty = proc.channel(package, channel).ty;
                let value = b.param("", ty.clone());
                let found = (!blocking).then(|| b.param("", Type::BOOL));
                params.extend([value].into_iter().chain(found));
                results.extend([predicate, value]);
                let happens = found.map_or(predicate, |found| b.and(predicate, found));
                let zero = b.zero(ty);
                let data = b.mux(happens, value, zero);
                b.tuple(&[operands[0], data, happens][..if blocking { 2 } else { 3 }])
            }
            _ => b.copy(node, &operands),
        });
    }
    let result = b.tuple(&results);
    Function::new(&proc.name, b.finish(), params, result)
}

/// The package gains a function.
fn process(package: &mut Package, proc: &Proc) -> Result<(Process, Vec<End>), Reason> {
    let function = activation(package, proc);
    let function = package.functions.push(function);
    let (mut terms, mut words) = (Terms::default(), Vec::new());
    let stored = |each: &dslx_ir::StateElement| terms.stored(&each.name, &each.ty, &mut words);
    let mut arguments = Vec::from_iter(proc.state.values().map(stored));
    let mut operations = Vec::new();
    for (_, node) in proc.graph.iter() {
        let Some(end) = end_of(&node.op) else { continue };
        let ty = proc.channel(package, end.0).ty;
        let mut received = None;
        if let Op::Receive { blocking, .. } = node.op {
            let (data, found) =
                (terms.variable(ty.flat_width()), (!blocking).then(|| terms.variable(1)));
            arguments.extend([terms.unpack(ty, data)].into_iter().chain(found.map(Tree::Leaf)));
            received = Some((data, found));
        }
        operations.push((end, ty, received));
    }
    let result = terms.circuit.call(package, function, &arguments).map_err(|limit| limit.0)?;
    let (nexts, results) = result.members().split_at(proc.state.len());

    let (mut next_words, mut init_words) = (Vec::new(), Vec::new());
    for (element, next) in proc.state.values().zip(nexts) {
        let init = terms.circuit.constant(&element.init);
        terms.store(&element.ty, next, &mut next_words);
        terms.store(&element.ty, &init, &mut init_words);
    }
    let register = |(((name, value), next), init): (((String, NodeId), NodeId), NodeId)| Register {
        name,
        value,
        next,
        init: terms.as_literal(init).cloned(),
    };
    let state = words.into_iter().zip(next_words).zip(init_words).map(register).collect();

    let (mut ends, mut channels, mut places) = (Vec::new(), Vec::new(), Vec::new());
    for ((end, ty, received), result) in operations.into_iter().zip(results.chunks(2)) {
        let (data, found) = received.unwrap_or_else(|| (terms.pack(ty, &result[1]), None));
        let at = ends.iter().position(|&known| known == end).unwrap_or_else(|| {
            ends.push(end);
            channels.push(Channel { direction: end.1, fields: fields(ty), operations: Vec::new() });
            ends.len() - 1
        });
        let stage = places.len();
        places.push((at, channels[at].operations.len()));
        channels[at].operations.push(Operation { predicate: result[0].leaf(), data, found, stage });
    }
    let (requests, replies) = (requests(proc, &places), replies(proc, &places));
    Ok((Process { terms, state, channels, requests, replies, is_hardware: false }, ends))
}

/// As [`Channel::fields`].
pub fn fields(ty: &Type) -> Vec<u32> {
    match ty {
        Type::Bits(width) => vec![*width],
        Type::Tuple(members) => members.iter().rev().flat_map(fields).collect(),
        Type::Array(element, size) => fields(element).repeat(*size as usize),
        Type::Token => Vec::new(),
    }
}

/// `places` has each operation, in program order.
fn requests(proc: &Proc, places: &[Place]) -> Vec<[Place; 2]> {
    let nodes = proc.graph.iter().filter(|(_, node)| end_of(&node.op).is_some());
    let (operations, mut requests) = (Vec::from_iter(nodes.zip(places)), Vec::new());
    for &((send, _), &request) in
        operations.iter().filter(|each| matches!(each.0.1.op, Op::Send { .. }))
    {
        let mut follows = NodeMap::<bool>::with_capacity(proc.graph.len());
        for (id, node) in proc.graph.iter().skip(send.index()) {
            follows[id] = id == send || node.operands.iter().any(|&at| follows[at]);
        }
        let answers = operations.iter().filter(|((id, node), _)| {
            follows[*id] && matches!(node.op, Op::Receive { blocking: true, .. })
        });
        requests.extend(answers.map(|&(_, &answer)| [request, answer]));
    }
    requests
}

/// Only tokens count, since the optimiser may find that a value is not needed.
fn replies(proc: &Proc, places: &[Place]) -> Vec<[Place; 2]> {
    let nodes = proc.graph.iter().filter(|(_, node)| end_of(&node.op).is_some());
    let (operations, mut replies) = (Vec::from_iter(nodes.zip(places)), Vec::new());
    for &((receive, _), &awaited) in
        operations.iter().filter(|each| matches!(each.0.1.op, Op::Receive { blocking: true, .. }))
    {
        let mut follows = NodeMap::<bool>::with_capacity(proc.graph.len());
        for (id, node) in proc.graph.iter().skip(receive.index()) {
            follows[id] = id == receive
                || node.ty.contains_token() && node.operands.iter().any(|&at| follows[at]);
        }
        let sends = operations
            .iter()
            .filter(|((id, node), _)| follows[*id] && matches!(node.op, Op::Send { .. }));
        replies.extend(sends.map(|&(_, &reply)| [reply, awaited]));
    }
    replies
}
