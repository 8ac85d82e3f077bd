//! The description of a package's ports that carries `#[sv_type]` to code generation.

use dslx_bits::Type;
use dslx_ir::{ChannelOps, Direction, FuncId, Op, ProcId, Top};
use dslx_lower::Conversion;
use dslx_protos::{
    InterfaceChannel, InterfaceChannelDirection, InterfaceFunction, InterfaceFunctionBase,
    InterfaceNamedValue, InterfaceProc, PackageInterfaceProto,
};

pub fn package_interface(conversion: &Conversion) -> PackageInterfaceProto {
    let package = &conversion.package;
    let mut channels = Vec::new();
    for source in package.channels.values() {
        let direction = match source.ops {
            ChannelOps::ReceiveOnly => InterfaceChannelDirection::In,
            ChannelOps::SendOnly => InterfaceChannelDirection::Out,
            ChannelOps::SendReceive => InterfaceChannelDirection::Inout,
        };
        channels.push(channel(conversion, None, &source.name, &source.ty, direction));
    }
    for (proc, scope) in
        package.procs.values().filter_map(|proc| Some((proc, proc.scope.as_ref()?)))
    {
        for port in scope.ports.iter().map(|&port| &scope.interfaces[port]) {
            let direction = match port.direction {
                Direction::Receive => InterfaceChannelDirection::In,
                Direction::Send => InterfaceChannelDirection::Out,
            };
            channels.push(channel(conversion, Some(&proc.name), &port.name, &port.ty, direction));
        }
    }
    PackageInterfaceProto {
        name: Some(package.name.clone()),
        files: package.files.values().cloned().collect(),
        channels,
        functions: package.functions.keys().map(|id| function(conversion, id)).collect(),
        procs: package.procs.keys().map(|id| proc(conversion, id)).collect(),
        ..Default::default()
    }
}

fn channel(
    conversion: &Conversion,
    proc: Option<&str>,
    name: &str,
    ty: &Type,
    direction: InterfaceChannelDirection,
) -> InterfaceChannel {
    let key = (proc.unwrap_or_default().to_owned(), name.to_owned());
    InterfaceChannel {
        name: Some(name.to_owned()),
        r#type: Some(ty.into()),
        direction: Some(direction.into()),
        sv_type: conversion.sv_types.channels.get(&key).cloned(),
        proc_name: proc.map(str::to_owned),
    }
}

fn function(conversion: &Conversion, id: FuncId) -> InterfaceFunction {
    let (function, sv_types) = (&conversion.package.functions[id], &conversion.sv_types);
    let parameters = function.param_types().enumerate().map(|(index, ty)| InterfaceNamedValue {
        sv_type: sv_types.parameters.get(&(function.name.clone(), index)).cloned(),
        ..named_value(&dslx_ir::legal_name(function.param_name(index)), ty)
    });
    InterfaceFunction {
        base: base(conversion, Top::Function(id)),
        parameters: parameters.collect(),
        result_type: Some(function.result_type().into()),
        sv_result_type: sv_types.results.get(&function.name).cloned(),
        ..Default::default()
    }
}

fn proc(conversion: &Conversion, id: ProcId) -> InterfaceProc {
    let proc = &conversion.package.procs[id];
    let channels = |sends: bool| {
        let operations = proc
            .graph
            .iter()
            .map(|(_, node)| &node.op)
            .filter(|op| matches!(op, Op::Send { .. }) == sends);
        let names = operations
            .filter_map(Op::channel)
            .map(|used| proc.channel(&conversion.package, used).name.to_owned());
        names.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    };
    InterfaceProc {
        base: base(conversion, Top::Proc(id)),
        state: proc.state.values().map(|element| named_value(&element.name, &element.ty)).collect(),
        send_channels: channels(true),
        recv_channels: channels(false),
        ..Default::default()
    }
}

fn base(conversion: &Conversion, member: Top) -> Option<InterfaceFunctionBase> {
    let package = &conversion.package;
    Some(InterfaceFunctionBase {
        top: Some(package.top == Some(member)),
        name: Some(package.name_of(member).to_owned()),
    })
}

fn named_value(name: &str, ty: &Type) -> InterfaceNamedValue {
    InterfaceNamedValue { name: Some(name.to_owned()), r#type: Some(ty.into()), sv_type: None }
}
