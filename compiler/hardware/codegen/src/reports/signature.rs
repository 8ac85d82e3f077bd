//! A module's ports, channels, memories and latency.

use dslx_bits::Type;
use dslx_ir::{
    Block, BlockId, Channel, ChannelKind, ChannelPorts, Direction, FifoConfig, FlopKind,
    FlowControl, Instance, InstanceKind, Package, Port, PortId, PortKind, SecondaryMap,
};
use dslx_protos::*;

use super::{Interface, Timing};
use crate::{Options, Ram};

pub fn signature(
    package: &Package,
    top: BlockId,
    interface: &Interface,
    options: &Options,
) -> ModuleSignatureProto {
    let block = &package.blocks[top];
    let mut signature = ports_of(block, options);
    let controls =
        [&options.input_valid_signal, &options.output_valid_signal, &options.load_enable_signal];
    if let Some(timing) = interface.timing {
        signature.data_ports.retain(|port| !controls.contains(&&port.name));
        let [input_name, output_name, enable] = controls.map(Clone::clone);
        let control = PipelineControl {
            valid: input_name.is_some().then_some(ValidProto { input_name, output_name }),
            manual: enable.is_some().then_some(ManualPipelineControl { input_name: enable }),
        };
        signature.pipeline = Some(PipelineInterface {
            pipeline_control: Some(control)
                .filter(|control| *control != PipelineControl::default()),
            ..pipeline(timing)
        });
    } else if block.clock().is_none() {
        signature.combinational = Some(CombinationalInterface {});
    } else {
        signature.unknown = Some(UnknownInterface {});
    }
    signature.channels =
        interface.channels.iter().map(|(_, channel)| inner_channel(channel)).collect();
    signature.rams = options.rams.iter().map(|each| ram(block, each)).collect();
    signature.instantiations =
        instantiations(package, block, interface, options, &mut SecondaryMap::new());
    signature
}

fn pipeline(timing: Timing) -> PipelineInterface {
    PipelineInterface {
        latency: Some(timing.latency.into()),
        initiation_interval: Some(timing.interval.into()),
        pipeline_control: None,
    }
}

/// What a module holds is listed at its first instance only, since nesting multiplies instances.
fn instantiations(
    package: &Package,
    block: &Block,
    interface: &Interface,
    options: &Options,
    is_listed: &mut SecondaryMap<BlockId, bool>,
) -> Vec<InstantiationProto> {
    let describe = |each| instantiation(package, each, interface, options, is_listed);
    block.instances.values().filter_map(describe).collect()
}

fn ports_of(block: &Block, options: &Options) -> ModuleSignatureProto {
    let clock_enable = options.clock_enable.as_ref().filter(|_| block.clock().is_some());
    let is_data = |&(id, port): &(PortId, &Port)| {
        port.kind != PortKind::Clock
            && block.reset.is_none_or(|reset| reset.port != id)
            && Some(&port.name) != clock_enable
    };
    ModuleSignatureProto {
        module_name: Some(dslx_verilog::legal_name(&block.name).into_owned()),
        data_ports: block.ports.iter().filter(is_data).map(|(_, each)| port(each)).collect(),
        clock_name: block.clock().map(|clock| block.ports[clock].name.clone()),
        clock_enable_name: clock_enable.cloned(),
        reset: block.reset.map(|reset| ResetProto {
            name: Some(block.ports[reset.port].name.clone()),
            asynchronous: Some(reset.asynchronous),
            active_low: Some(reset.active_low),
            reset_data_path: options.reset.as_ref().map(|reset| reset.data_path),
        }),
        channel_interfaces: block
            .channel_ports
            .iter()
            .map(|ports| channel_interface(block, ports))
            .collect(),
        ..Default::default()
    }
}

fn port(port: &Port) -> PortProto {
    let direction = if port.kind == PortKind::Output {
        PortDirectionProto::Output
    } else {
        PortDirectionProto::Input
    };
    PortProto {
        direction: Some(direction.into()),
        name: Some(port.name.clone()),
        width: Some(port.ty.flat_width().into()),
        r#type: Some((&port.ty).into()),
    }
}

fn kind(kind: ChannelKind) -> Option<i32> {
    Some(
        if kind == ChannelKind::Streaming {
            ChannelKindProto::Streaming
        } else {
            ChannelKindProto::SingleValue
        }
        .into(),
    )
}

fn flow_control(has_ready: bool) -> Option<i32> {
    Some(
        if has_ready {
            ChannelFlowControlProto::ReadyValid
        } else {
            ChannelFlowControlProto::ValidData
        }
        .into(),
    )
}

fn channel_interface(block: &Block, ports: &ChannelPorts) -> ChannelInterfaceProto {
    let name = |port: Option<PortId>| Some(block.ports[port?].name.clone());
    let is_streaming = ports.kind == ChannelKind::Streaming;
    let direction = if ports.direction == Direction::Send {
        ChannelDirectionProto::Send
    } else {
        ChannelDirectionProto::Receive
    };
    let flop_kind = match ports.flop {
        FlopKind::None => FlopKindProto::None,
        FlopKind::Flop => FlopKindProto::Flop,
        FlopKind::Skid => FlopKindProto::Skid,
        FlopKind::ZeroLatency => FlopKindProto::ZeroLatency,
    };
    ChannelInterfaceProto {
        channel_name: Some(ports.name.clone()),
        direction: Some(direction.into()),
        r#type: Some((&ports.ty).into()),
        kind: kind(ports.kind),
        streaming: is_streaming.then(|| StreamingChannelInterfaceProto {
            flow_control: flow_control(ports.ready.is_some()),
            data_port_name: name(ports.data),
            ready_port_name: name(ports.ready),
            valid_port_name: name(ports.valid),
        }),
        single_value: (!is_streaming)
            .then(|| SingleValueChannelInterfaceProto { data_port_name: name(ports.data) }),
        flop_kind: Some(flop_kind.into()),
        stage: ports.stage.map(Into::into),
    }
}

fn fifo_config(config: FifoConfig, ty: &Type) -> FifoConfigProto {
    FifoConfigProto {
        width: Some(ty.flat_width().into()),
        depth: Some(config.depth.into()),
        bypass: Some(config.bypass),
        register_push_outputs: Some(config.register_push_outputs),
        register_pop_outputs: Some(config.register_pop_outputs),
        fifo_wrapper: None,
    }
}

fn inner_channel(channel: &Channel) -> ChannelProto {
    ChannelProto {
        name: Some(channel.name.clone()),
        kind: kind(channel.kind),
        flow_control: channel
            .fifo
            .and(flow_control(channel.flow_control != FlowControl::ValidData)),
        fifo_config: channel.fifo.map(|config| fifo_config(config, &channel.ty)),
        r#type: Some((&channel.ty).into()),
    }
}

fn ram(block: &Block, ram: &Ram) -> RamProto {
    let pin = |suffix: &str| {
        block.port_named(&format!("{}_{suffix}", ram.name)).map(|id| port(&block.ports[id]))
    };
    let (request, response) = (Some(ram.request.clone()), Some(ram.response.clone()));
    let mut proto = RamProto { name: Some(ram.name.clone()), ..Default::default() };
    if let Some(name) = ram.write_request.clone() {
        let read = RamRPortProto {
            request: Some(RamRRequestProto {
                name: request,
                address: pin("rd_addr"),
                enable: pin("rd_en"),
                mask: pin("rd_mask"),
            }),
            response: Some(RamRResponseProto { name: response, data: pin("rd_data") }),
        };
        let write = RamWRequestProto {
            name: Some(name),
            address: pin("wr_addr"),
            data: pin("wr_data"),
            enable: pin("wr_en"),
            mask: pin("wr_mask"),
        };
        proto.ram_1r1w = Some(Ram1R1WProto {
            r_port: Some(read),
            w_port: Some(RamWPortProto { request: Some(write) }),
        });
    } else {
        let request = RamRWRequestProto {
            name: request,
            address: pin("addr"),
            read_enable: pin("re"),
            write_enable: pin("we"),
            write_data: pin("wr_data"),
            write_mask: pin("wr_mask"),
            read_mask: pin("rd_mask"),
        };
        let response = RamRWResponseProto { name: response, read_data: pin("rd_data") };
        proto.ram_1rw = Some(Ram1RWProto {
            rw_port: Some(RamRWPortProto { request: Some(request), response: Some(response) }),
        });
    }
    proto
}

fn instantiation(
    package: &Package,
    instance: &Instance,
    interface: &Interface,
    options: &Options,
    is_listed: &mut SecondaryMap<BlockId, bool>,
) -> Option<InstantiationProto> {
    let mut proto = InstantiationProto::default();
    match &instance.kind {
        InstanceKind::Block(id) => {
            let block = &package.blocks[*id];
            let mut signature = ports_of(block, options);
            signature.pipeline = interface.inner_timing[*id].map(pipeline);
            if !std::mem::replace(&mut is_listed[*id], true) {
                signature.instantiations =
                    instantiations(package, block, interface, options, is_listed);
            }
            proto.block_instantiation = Some(BlockInstantiationProto {
                block_name: signature.module_name.clone(),
                instance_name: Some(instance.name.clone()),
                block_signature: Some(Box::new(signature)),
            });
        }
        InstanceKind::Fifo { ty, config, wrapper, channel } => {
            proto.fifo_instantiation = Some(FifoInstantiationProto {
                instance_name: Some(instance.name.clone()),
                channel_name: channel.clone(),
                fifo_config: Some(FifoConfigProto {
                    fifo_wrapper: wrapper.clone(),
                    ..fifo_config(*config, ty)
                }),
                r#type: Some(ty.into()),
            });
        }
        InstanceKind::Extern(id) => {
            let function = &package.functions[*id];
            let foreign = function.attributes.foreign.as_ref()?;
            let data = ForeignFunctionData {
                code_template: Some(foreign.code_template.clone()),
                delay_ps: foreign.delay_ps.map(u32::cast_signed),
            };
            let module_name = Some(function.name.clone());
            proto.extern_instantiation = Some(ExternInstantiationProto {
                module_name,
                data_ports: Vec::new(),
                foreign_function_data: Some(data),
            });
        }
        InstanceKind::DelayLine { .. } => return None,
    }
    Some(proto)
}
