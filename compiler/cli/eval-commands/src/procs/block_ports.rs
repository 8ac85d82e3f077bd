//! Which ports of a block carry which channel.

use dslx_frame::{Context, Result};
use dslx_ir::{Block, ChannelKind, ChannelPorts, Direction, FlopKind, PortId, PortKind};
use dslx_protos::{ChannelDirectionProto, ChannelInterfaceProto, ModuleSignatureProto};

pub(super) struct Interface {
    pub channels: Vec<ChannelPorts>,
    /// For a block made from a function, whose ports each count as a channel: the cycles from inputs to outputs.
    pub latency: Option<u64>,
    /// An input that enables the pipeline's registers, and is held high.
    pub enable: Option<PortId>,
}

impl Interface {
    pub fn of(block: &Block, signature: &ModuleSignatureProto) -> Result<Interface> {
        let channels = match block.channel_ports.is_empty() {
            true => signature
                .channel_interfaces
                .iter()
                .map(|channel| from_signature(block, channel))
                .collect::<Result<_>>()?,
            false => block.channel_ports.clone(),
        };
        if channels.is_empty() {
            of_function(block, signature)
        } else {
            Ok(Interface { channels, latency: None, enable: None })
        }
    }
}

fn port(block: &Block, name: Option<&String>, kind: PortKind) -> Result<Option<PortId>> {
    let find = |name: &String| {
        let port = block.port_named(name).filter(|&port| block.ports[port].kind == kind);
        port.context(format!("the signature does not match the port `{name}` of `{}`", block.name))
    };
    name.filter(|name| !name.is_empty()).map(find).transpose()
}

fn from_signature(block: &Block, channel: &ChannelInterfaceProto) -> Result<ChannelPorts> {
    let (direction, forward, backward) = match channel.direction() {
        ChannelDirectionProto::Send => (Direction::Send, PortKind::Output, PortKind::Input),
        _ => (Direction::Receive, PortKind::Input, PortKind::Output),
    };
    let streaming = channel.streaming.clone().unwrap_or_default();
    let single = channel.single_value.as_ref().and_then(|single| single.data_port_name.as_ref());
    let data = port(block, streaming.data_port_name.as_ref().or(single), forward)?;
    Ok(ChannelPorts {
        name: channel.channel_name().to_owned(),
        ty: data.map_or(dslx_bits::Type::unit(), |data| block.ports[data].ty.clone()),
        direction,
        kind: if single.is_some() { ChannelKind::SingleValue } else { ChannelKind::Streaming },
        flop: FlopKind::None,
        data,
        valid: port(block, streaming.valid_port_name.as_ref(), forward)?,
        ready: port(block, streaming.ready_port_name.as_ref(), backward)?,
        stage: None,
    })
}

fn of_function(block: &Block, signature: &ModuleSignatureProto) -> Result<Interface> {
    let pipeline = signature.pipeline.clone().unwrap_or_default();
    let control = pipeline.pipeline_control.clone().unwrap_or_default();
    let valid = control.valid.unwrap_or_default();
    let valid_in = port(block, valid.input_name.as_ref(), PortKind::Input)?;
    let valid_out = port(block, valid.output_name.as_ref(), PortKind::Output)?;
    let enable =
        port(block, control.manual.and_then(|manual| manual.input_name).as_ref(), PortKind::Input)?;
    let controls =
        [valid_in, valid_out, enable, block.clock(), block.reset.map(|reset| reset.port)];
    let channels =
        block.ports.iter().filter(|(id, _)| !controls.contains(&Some(*id))).map(|(id, port)| {
            let is_input = port.kind == PortKind::Input;
            ChannelPorts {
                name: port.name.clone(),
                ty: port.ty.clone(),
                direction: if is_input { Direction::Receive } else { Direction::Send },
                kind: ChannelKind::Streaming,
                flop: FlopKind::None,
                data: Some(id),
                valid: if is_input { valid_in } else { valid_out },
                ready: None,
                stage: None,
            }
        });
    let latency =
        signature.fixed_latency.as_ref().map_or(pipeline.latency(), |fixed| fixed.latency());
    Ok(Interface { channels: channels.collect(), latency: Some(latency.unsigned_abs()), enable })
}
