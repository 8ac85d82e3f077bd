//! The description of a package's ports that carries `#[sv_type]` to code generation.

use dslx_bits::Type;
use dslx_ir::{ChannelOps, Direction, FuncId, Op, Package, ProcId, Top};
use dslx_lower::SvTypes;
use dslx_protos::{
    InterfaceChannel, InterfaceChannelDirection, InterfaceFunction, InterfaceFunctionBase,
    InterfaceNamedValue, InterfaceProc, PackageInterfaceProto,
};

use crate::flags::given;

pub(crate) fn describe(package: &Package, sv_types: &SvTypes) -> PackageInterfaceProto {
    let mut channels = Vec::new();
    for source in package.channels.values() {
        let direction = match source.ops {
            ChannelOps::ReceiveOnly => InterfaceChannelDirection::In,
            ChannelOps::SendOnly => InterfaceChannelDirection::Out,
            ChannelOps::SendReceive => InterfaceChannelDirection::Inout,
        };
        channels.push(channel(sv_types, None, &source.name, &source.ty, direction));
    }
    for (proc, scope) in
        package.procs.values().filter_map(|proc| Some((proc, proc.scope.as_ref()?)))
    {
        for port in scope.ports.iter().map(|&port| &scope.interfaces[port]) {
            let direction = match port.direction {
                Direction::Receive => InterfaceChannelDirection::In,
                Direction::Send => InterfaceChannelDirection::Out,
            };
            channels.push(channel(sv_types, Some(&proc.name), &port.name, &port.ty, direction));
        }
    }
    PackageInterfaceProto {
        name: Some(package.name.clone()),
        files: package.files.values().cloned().collect(),
        channels,
        functions: package.functions.keys().map(|id| function(package, sv_types, id)).collect(),
        procs: package.procs.keys().map(|id| proc(package, id)).collect(),
        ..Default::default()
    }
}

fn channel(
    sv_types: &SvTypes,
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
        sv_type: sv_types.channels.get(&key).cloned(),
        proc_name: proc.map(str::to_owned),
    }
}

fn function(package: &Package, sv_types: &SvTypes, id: FuncId) -> InterfaceFunction {
    let function = &package.functions[id];
    let parameters = function.param_types().enumerate().map(|(index, ty)| InterfaceNamedValue {
        sv_type: sv_types.parameters.get(&(function.name.clone(), index)).cloned(),
        ..named_value(&dslx_ir::legal_name(function.param_name(index)), ty)
    });
    InterfaceFunction {
        base: base(package, Top::Function(id)),
        parameters: parameters.collect(),
        result_type: Some(function.result_type().into()),
        sv_result_type: sv_types.results.get(&function.name).cloned(),
        ..Default::default()
    }
}

fn proc(package: &Package, id: ProcId) -> InterfaceProc {
    let proc = &package.procs[id];
    let channels = |sends: bool| {
        let operations = proc
            .graph
            .iter()
            .map(|(_, node)| &node.op)
            .filter(|op| matches!(op, Op::Send { .. }) == sends);
        let names = operations
            .filter_map(Op::channel)
            .map(|used| proc.channel(package, used).name.to_owned());
        names.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    };
    InterfaceProc {
        base: base(package, Top::Proc(id)),
        state: proc.state.values().map(|element| named_value(&element.name, &element.ty)).collect(),
        send_channels: channels(true),
        recv_channels: channels(false),
        ..Default::default()
    }
}

fn base(package: &Package, member: Top) -> Option<InterfaceFunctionBase> {
    Some(InterfaceFunctionBase {
        top: Some(package.top == Some(member)),
        name: Some(package.name_of(member).to_owned()),
    })
}

fn named_value(name: &str, ty: &Type) -> InterfaceNamedValue {
    InterfaceNamedValue { name: Some(name.to_owned()), r#type: Some(ty.into()), sv_type: None }
}

/// The types that an interface gives to the ports of the package's top.
pub(crate) fn port_types(
    interface: &PackageInterfaceProto,
    package: &Package,
) -> dslx_codegen::SvTypes {
    let mut types = dslx_codegen::SvTypes::default();
    let Some(top) = package.top else { return types };
    let top = package.name_of(top);
    for function in interface
        .functions
        .iter()
        .filter(|function| function.base.as_ref().is_some_and(|base| base.name() == top))
    {
        types.named.extend(
            function
                .parameters
                .iter()
                .filter_map(|param| Some((param.name().to_owned(), given(param.sv_type())?))),
        );
        types.result = given(function.sv_result_type());
    }
    let channels =
        interface.channels.iter().filter(|channel| ["", top].contains(&channel.proc_name()));
    types.named.extend(
        channels.filter_map(|channel| Some((channel.name().to_owned(), given(channel.sv_type())?))),
    );
    types
}
