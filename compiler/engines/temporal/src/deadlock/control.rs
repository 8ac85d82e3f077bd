//! Which registers of a module decide its handshakes. Only those must stand still for it to have stopped.

use dslx_codegen::Probes;
use dslx_ir::{
    Block, ChannelKind, Instance, InstanceKind, NodeId, NodeMap, Op, Package, Register, RegisterId,
    SecondaryMap,
};

/// Marks what the roots depend on within a block, through its registers and its foreign functions.
fn cone(block: &Block, mut pending: Vec<NodeId>) -> NodeMap<bool> {
    let mut writes = SecondaryMap::<RegisterId, Vec<NodeId>>::new();
    let mut drivers = SecondaryMap::<_, Vec<NodeId>>::new();
    for (id, node) in block.graph.iter() {
        match node.op {
            Op::RegisterWrite { register, .. } => writes[register].push(id),
            Op::InstantiationInput { instance, .. }
                if matches!(block.instances[instance].kind, InstanceKind::Extern(_)) =>
            {
                drivers[instance].push(id);
            }
            _ => {}
        }
    }
    let mut is_needed = NodeMap::<bool>::new();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_needed[id], true) {
            pending.extend(&block.graph[id].operands);
            match block.graph[id].op {
                Op::RegisterRead(register) => pending.extend(&writes[register]),
                Op::InstantiationOutput { instance, .. } => pending.extend(&drivers[instance]),
                _ => {}
            }
        }
    }
    is_needed
}

fn registers<'a>(
    block: &'a Block,
    is_needed: &'a NodeMap<bool>,
) -> impl Iterator<Item = &'a Register> {
    block.graph.iter().filter_map(|(id, node)| match node.op {
        Op::RegisterRead(register) if is_needed[id] => Some(&block.registers[register]),
        _ => None,
    })
}

/// `None` if they also depend on a single-value channel, which can change with no handshake.
///
/// A proc that cannot *spin*, that is end an activation without moving a value, changes a flag whenever a stage is done
/// and nothing moves. Its flags are then enough.
pub(super) fn control_of_proc(
    block: &Block,
    probes: &Probes,
    can_spin: bool,
) -> Option<Vec<String>> {
    let is_needed =
        cone(block, probes.operations.iter().flat_map(|own| [own.waits, own.moves]).collect());
    let is_setting = |op: &Op| match *op {
        Op::InputPort(port) => block
            .channel_ports
            .iter()
            .any(|own| own.kind == ChannelKind::SingleValue && own.data == Some(port)),
        Op::InstantiationOutput { instance, .. } => probes
            .fifos
            .iter()
            .any(|(fifo, own)| *fifo == instance && own.kind == ChannelKind::SingleValue),
        _ => false,
    };
    if block.graph.iter().any(|(id, node)| is_needed[id] && is_setting(&node.op)) {
        return None;
    }
    let kept = registers(block, &is_needed).filter(|own| can_spin || own.ty.flat_width() == 1);
    Some(kept.map(|register| register.name.clone()).collect())
}

pub(super) fn control_of_fifo(package: &Package, fifo: &Instance) -> Vec<String> {
    let InstanceKind::Block(block) = fifo.kind else { return vec!["count".to_owned()] };
    let block = &package.blocks[block];
    let is_handshake = |op: &Op| matches!(*op, Op::OutputPort(port) if ["pop_valid", "push_ready"].contains(&block.ports[port].name.as_str()));
    let roots = block.graph.iter().filter(|(_, node)| is_handshake(&node.op)).map(|(id, _)| id);
    registers(block, &cone(block, roots.collect())).map(|register| register.name.clone()).collect()
}
