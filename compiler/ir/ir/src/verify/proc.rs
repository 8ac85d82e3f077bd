//! The rules of procs and channels.

use cranelift_entity::PrimaryMap;
use dslx_bits::Type;

use super::signature::{Checked, Signature, require};
use super::{check_size, distinct};
use crate::{
    Channel, ChannelId, ChannelOps, ChannelRef, Direction, Keyword, Op, Package, Proc, ProcId,
    ProcScope, StateId,
};

pub(super) fn check_node(package: &Package, proc: &Proc, node: Signature) -> Checked {
    let state_type = |state: StateId| {
        proc.state
            .get(state)
            .map(|element| &element.ty)
            .ok_or("names a state element that does not exist")
    };
    // These all end in an optional predicate.
    let fixed_operands =
        |count: usize| node.arity(count..=count + 1).and(node.rest_are(count, &Type::BOOL));
    match node.node.op {
        Op::Send { channel } => {
            let data = channel_type(package, proc, channel, Direction::Send)?;
            fixed_operands(2)
                .and(node.operand_is(0, &Type::Token))
                .and(node.operand_is(1, data))
                .and(node.gives(&Type::Token))
        }
        Op::Receive { channel, blocking } => {
            let data = channel_type(package, proc, channel, Direction::Receive)?;
            let result = Type::tuple(
                [Type::Token, data.clone()].into_iter().chain((!blocking).then_some(Type::BOOL)),
            );
            fixed_operands(1).and(node.operand_is(0, &Type::Token)).and(node.gives(&result))
        }
        Op::StateRead { state, .. } => fixed_operands(0).and(node.gives(state_type(state)?)),
        Op::NextValue { state, .. } => fixed_operands(1)
            .and(node.operand_is(0, state_type(state)?))
            .and(node.gives(&Type::unit())),
        _ => Err("cannot stand in a proc".into()),
    }
}

fn channel_type<'a>(
    package: &'a Package,
    proc: &'a Proc,
    channel: ChannelRef,
    direction: Direction,
) -> Checked<&'a Type> {
    let closed =
        if direction == Direction::Send { ChannelOps::ReceiveOnly } else { ChannelOps::SendOnly };
    let found = match (channel, &proc.scope) {
        (ChannelRef::Global(id), None) => package
            .channels
            .get(id)
            .map(|channel| (&channel.name, &channel.ty, channel.ops != closed)),
        (ChannelRef::Interface(id), Some(scope)) => {
            scope.interfaces.get(id).map(|end| (&end.name, &end.ty, end.direction == direction))
        }
        _ => None,
    };
    let (name, ty, is_allowed) = found.ok_or("names a channel that is not in scope")?;
    require(is_allowed, || format!("cannot {} on channel `{name}`", direction.keyword()))?;
    Ok(ty)
}

pub(super) fn check(package: &Package, id: ProcId) -> Checked {
    let proc = &package.procs[id];
    for element in proc.state.values() {
        require(element.init.has_type(&element.ty), || {
            format!("the initial value of `{}` is not of type {}", element.name, element.ty)
        })?;
    }
    proc.scope.as_ref().map_or(Ok(()), |scope| check_scope(package, id, scope))
}

pub(super) fn check_channels(channels: &PrimaryMap<ChannelId, Channel>) -> Checked {
    distinct("channel", channels.values().map(|channel| channel.name.as_str()))?;
    channels.values().try_for_each(|Channel { name, ty, initial_values, .. }| {
        check_size(ty).map_err(|problem| format!("channel `{name}` {problem}"))?;
        require(initial_values.iter().all(|value| value.has_type(ty)), || {
            format!("an initial value of channel `{name}` is not of type {ty}")
        })
    })
}

fn check_scope(package: &Package, id: ProcId, scope: &ProcScope) -> Checked {
    check_channels(&scope.channels)?;
    for &direction in Direction::ALL {
        let ends = scope.interfaces.values().filter(|end| end.direction == direction);
        distinct("channel end", ends.map(|end| end.name.as_str()))?;
    }
    let mut ports = scope.ports.clone();
    ports.sort();
    let unbound =
        scope.interfaces.iter().filter(|(_, end)| end.channel.is_none()).map(|(id, _)| id);
    require(unbound.eq(ports), || {
        "each channel end must be either a port or the end of a declared channel".into()
    })?;
    for end in scope.interfaces.values() {
        let is_consistent = |id| {
            scope
                .channels
                .get(id)
                .is_some_and(|channel| channel.name == end.name && channel.ty == end.ty)
        };
        require(end.channel.is_none_or(is_consistent), || {
            format!("the end `{}` does not match its channel", end.name)
        })?;
    }
    distinct("proc instantiation", scope.instantiations.iter().map(|child| child.name.as_str()))?;
    for child in &scope.instantiations {
        let inner = package
            .procs
            .get(child.proc)
            .filter(|_| child.proc < id)
            .and_then(|proc| proc.scope.as_ref());
        let inner = inner
            .ok_or_else(|| format!("`{}` needs an earlier proc with channel ports", child.name))?;
        require(inner.ports.len() == child.args.len(), || {
            format!(
                "`{}` passes {} channel(s) to a proc that takes {}",
                child.name,
                child.args.len(),
                inner.ports.len()
            )
        })?;
        for (&port, &arg) in inner.ports.iter().zip(&child.args) {
            let port = &inner.interfaces[port];
            let fits = scope
                .interfaces
                .get(arg)
                .is_some_and(|arg| arg.ty == port.ty && arg.direction == port.direction);
            require(fits, || {
                format!(
                    "`{}` needs a channel to {} {} on for `{}`",
                    child.name,
                    port.direction.keyword(),
                    port.ty,
                    port.name
                )
            })?;
        }
    }
    Ok(())
}
