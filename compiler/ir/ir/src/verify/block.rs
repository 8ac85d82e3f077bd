//! The rules of blocks.

use cranelift_entity::SecondaryMap;
use dslx_bits::Type;
use rustc_hash::FxHashSet;

use super::distinct;
use super::signature::{Checked, Signature, require};
use crate::{Block, BlockId, InstanceId, InstanceKind, Op, Package, PortId, PortKind, RegisterId};

pub(super) fn check_node(package: &Package, id: BlockId, node: Signature) -> Checked {
    let block = &package.blocks[id];
    let source = |ty: &Type| node.arity(0..=0).and(node.gives(ty));
    let sink = |ty: &Type, count: usize| {
        node.arity(count..=count).and(node.operand_is(0, ty)).and(node.gives(&Type::unit()))
    };
    let port_type = |port: PortId, kind| {
        let port = block.ports.get(port).filter(|port| port.kind == kind);
        port.map(|port| &port.ty).ok_or("does not match a port of the block")
    };
    let register_of = |register: RegisterId| {
        block.registers.get(register).ok_or("names a register that does not exist")
    };
    let instance_port_type = |instance: InstanceId, port: &str, kind| {
        let instance = block
            .instances
            .get(instance)
            .filter(|instance| is_defined(package, id, &instance.kind));
        let instance = instance.ok_or("names an instantiation that does not exist")?;
        let found = instance.kind.port(package, port).filter(|(found, _)| *found == kind);
        found
            .map(|(_, ty)| ty)
            .ok_or_else(|| format!("names `{port}`, which is no such port of `{}`", instance.name))
    };
    match &node.node.op {
        Op::InputPort(port) => source(port_type(*port, PortKind::Input)?),
        Op::OutputPort(port) => sink(port_type(*port, PortKind::Output)?, 1),
        Op::RegisterRead(register) => source(&register_of(*register)?.ty),
        Op::RegisterWrite { register, has_load_enable, has_reset } => {
            let register = register_of(*register)?;
            sink(&register.ty, 1 + usize::from(*has_load_enable) + usize::from(*has_reset))
                .and(node.rest_are(1, &Type::BOOL))?;
            require(*has_reset == register.reset_value.is_some(), || {
                format!("needs a reset exactly when register `{}` has a reset value", register.name)
            })
        }
        Op::InstantiationInput { instance, port } => {
            match (instance_port_type(*instance, port, PortKind::Input)?, node.operand(0)?) {
                // Existing IR connects bits of another width, which Verilog extends or truncates.
                (Type::Bits(_), given @ Type::Bits(_)) => sink(given, 1),
                (wanted, _) => sink(&wanted, 1),
            }
        }
        Op::InstantiationOutput { instance, port } => {
            source(&instance_port_type(*instance, port, PortKind::Output)?)
        }
        _ => Err("cannot stand in a block".into()),
    }
}

fn is_defined(package: &Package, parent: BlockId, kind: &InstanceKind) -> bool {
    match *kind {
        InstanceKind::Block(child) => child < parent,
        InstanceKind::Extern(function) => package.functions.is_valid(function),
        InstanceKind::Fifo { .. } | InstanceKind::DelayLine { .. } => true,
    }
}

pub(super) fn check(package: &Package, id: BlockId) -> Checked {
    let block = &package.blocks[id];
    distinct("port", block.ports.values().map(|port| port.name.as_str()))?;
    distinct("register", block.registers.values().map(|register| register.name.as_str()))?;
    distinct("instantiation", block.instances.values().map(|instance| instance.name.as_str()))?;
    require(block.ports.values().filter(|port| port.kind == PortKind::Clock).count() <= 1, || {
        "there is more than one clock".into()
    })?;
    require(block.registers.is_empty() || block.clock().is_some(), || {
        "registers need a clock port".into()
    })?;
    let is_bit_input = |port| {
        block
            .ports
            .get(port)
            .is_some_and(|port| port.kind == PortKind::Input && port.ty == Type::BOOL)
    };
    require(block.reset.is_none_or(|reset| is_bit_input(reset.port)), || {
        "the reset must be an input port of one bit".into()
    })?;
    for register in block.registers.values() {
        if let Some(value) = &register.reset_value {
            require(block.reset.is_some(), || {
                format!(
                    "register `{}` has a reset value, but the block has no reset",
                    register.name
                )
            })?;
            require(value.has_type(&register.ty), || {
                format!("the reset value of `{}` is not of type {}", register.name, register.ty)
            })?;
        }
    }
    for channel in &block.channel_ports {
        let exists = [channel.data, channel.valid, channel.ready]
            .into_iter()
            .flatten()
            .all(|port| block.ports.is_valid(port));
        require(exists, || format!("channel `{}` names a port that does not exist", channel.name))?;
    }
    for instance in block.instances.values() {
        require(is_defined(package, id, &instance.kind), || {
            format!("`{}` instantiates what is not defined before it", instance.name)
        })?;
    }
    check_connections(package, block)
}

/// Each port, register and instance input has the nodes that it needs, and no more.
fn check_connections(package: &Package, block: &Block) -> Checked {
    let mut port_nodes = SecondaryMap::<PortId, u32>::new();
    let mut is_written = SecondaryMap::<RegisterId, bool>::new();
    let mut driven = FxHashSet::default();
    for (_, node) in block.graph.iter() {
        match &node.op {
            Op::InputPort(port) | Op::OutputPort(port) => port_nodes[*port] += 1,
            Op::RegisterWrite { register, .. } => is_written[*register] = true,
            Op::InstantiationInput { instance, port } => {
                require(driven.insert((*instance, &**port)), || {
                    format!(
                        "input `{port}` of `{}` is driven twice",
                        block.instances[*instance].name
                    )
                })?
            }
            _ => {}
        }
    }
    for (id, port) in block.ports.iter().filter(|(_, port)| port.kind != PortKind::Clock) {
        require(port_nodes[id] == 1, || {
            format!("port `{}` needs one node, but has {}", port.name, port_nodes[id])
        })?;
    }
    for (id, register) in block.registers.iter() {
        require(is_written[id], || format!("register `{}` is never written", register.name))?;
    }
    for (id, instance) in block.instances.iter() {
        let InstanceKind::Block(child) = instance.kind else { continue };
        for port in package.blocks[child].ports.values().filter(|port| port.kind == PortKind::Input)
        {
            require(driven.contains(&(id, port.name.as_str())), || {
                format!("input `{}` of `{}` is not driven", port.name, instance.name)
            })?;
        }
    }
    Ok(())
}
