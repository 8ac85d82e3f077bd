//! Merges a RAM's read and write requests into one channel.

use dslx_bits::{Type, Value};
use dslx_ir::{
    ChannelRef, EntityRef, Graph, Node, NodeId, NodeMap, Op, Package, PrimaryMap, ProcId,
};

use crate::{End, Result};

/// The channel of the reads becomes that of all requests, and the channel of the writes is removed.
pub fn merge_requests(
    package: &mut Package,
    owner: Option<ProcId>,
    read: &End,
    write: &End,
) -> Result {
    let fields = |end: &End| end.ty.as_tuple().unwrap_or_default().to_vec();
    let read_mask = fields(read).split_off(1);
    let merged =
        Type::tuple(fields(write).into_iter().chain(read_mask).chain([Type::BOOL, Type::BOOL]));
    for (id, proc) in package.procs.iter_mut() {
        if owner.is_none_or(|owner| owner == id) {
            proc.graph = repack(&proc.graph, read.channel, write.channel, &merged);
        }
    }
    match (read.channel, write.channel, owner) {
        (ChannelRef::Global(kept), ChannelRef::Global(removed), _) => {
            package.channels[kept].ty = merged;
            remove(&mut package.channels, removed);
        }
        (ChannelRef::Interface(kept), ChannelRef::Interface(removed), Some(owner)) => {
            let scopes = package.procs.values().flat_map(|proc| &proc.scope);
            let is_spawned =
                scopes.flat_map(|scope| &scope.instantiations).any(|each| each.proc == owner);
            let scope = package.procs[owner].scope.as_mut().expect("its ports were found");
            let mut passed_on = scope.instantiations.iter().flat_map(|child| &child.args);
            if is_spawned || passed_on.any(|end| [kept, removed].contains(end)) {
                return Err(
                    "for a RAM with one port, the outermost proc must send the requests itself"
                        .into(),
                );
            }
            scope.interfaces[kept].ty = merged;
            remove(&mut scope.interfaces, removed);
            scope.ports.retain(|&port| port != removed);
            let arguments = scope.instantiations.iter_mut().flat_map(|child| &mut child.args);
            scope.ports.iter_mut().chain(arguments).for_each(|id| *id = shifted(*id, removed));
        }
        _ => unreachable!("both channels are found in one place"),
    }
    Ok(())
}

fn remove<K: EntityRef, V>(map: &mut PrimaryMap<K, V>, removed: K) {
    let all = std::mem::replace(map, PrimaryMap::new());
    *map = all.into_iter().filter(|(id, _)| *id != removed).map(|(_, value)| value).collect();
}

/// What `id` is once `removed` has gone.
fn shifted<K: EntityRef>(id: K, removed: K) -> K {
    K::new(id.index() - usize::from(id.index() > removed.index()))
}

fn repack(old: &Graph, read: ChannelRef, write: ChannelRef, merged: &Type) -> Graph {
    let (mut graph, mut copies) = (Graph::new(), NodeMap::<Option<NodeId>>::new());
    for (id, node) in old.iter() {
        let mut node = node.clone();
        for operand in &mut node.operands {
            *operand = copies[*operand].expect("operands come first");
        }
        if let Op::Send { channel } = &mut node.op
            && [read, write].contains(channel)
        {
            node.operands[1] = request(&mut graph, node.operands[1], *channel == write, merged);
            *channel = read;
        }
        if let Op::Send { channel } | Op::Receive { channel, .. } = &mut node.op {
            *channel = match (*channel, write) {
                (ChannelRef::Global(id), ChannelRef::Global(gone)) => {
                    ChannelRef::Global(shifted(id, gone))
                }
                (ChannelRef::Interface(id), ChannelRef::Interface(gone)) => {
                    ChannelRef::Interface(shifted(id, gone))
                }
                (other, _) => other,
            };
        }
        copies[id] = Some(graph.push(node));
    }
    graph
}

/// `(address, data, write_mask, read_mask, we, re)`, with zeros for the parts that the request lacks.
fn request(graph: &mut Graph, payload: NodeId, is_write: bool, merged: &Type) -> NodeId {
    let sources =
        if is_write { [Some(0), Some(1), Some(2), None] } else { [Some(0), None, None, Some(1)] };
    let mut fields = Vec::new();
    for (source, ty) in sources.into_iter().zip(merged.as_tuple().unwrap_or_default()) {
        fields.push(graph.push(match source {
            Some(index) => Node::new(Op::TupleIndex(index), &[payload], ty.clone()),
            None => Node::new(Op::Literal(ty.zero()), &[], ty.clone()),
        }));
    }
    for enable in [is_write, !is_write] {
        fields.push(graph.push(Node::new(Op::Literal(Value::from_bool(enable)), &[], Type::BOOL)));
    }
    graph.push(Node::new(Op::Tuple, &fields, merged.clone()))
}
