//! The three signals of a channel, where they meet a port or an instance.

use dslx_bits::Type;
use dslx_ir::{Block, ChannelPorts, InstanceId, NodeId, PortId, PortKind};

use crate::draft::{BlockDraft, Pin};

#[derive(Clone, Debug)]
pub struct Terminal {
    pub data: Pin,
    pub valid: Pin,
    pub ready: Pin,
}

/// The two signals that flow forward.
#[derive(Clone, Copy)]
pub struct Stream {
    pub data: NodeId,
    pub valid: NodeId,
}

impl Terminal {
    /// The ports `{side}_data`, `{side}_valid` and `{side}_ready` of an instance.
    pub fn of_side(instance: InstanceId, side: &str) -> Terminal {
        let pin = |signal: &str| Pin::Instance(instance, format!("{side}_{signal}").into());
        Terminal { data: pin("data"), valid: pin("valid"), ready: pin("ready") }
    }

    /// Adds the ports that `of_side` names. `flow` is the direction of the data.
    pub fn add_side(draft: &mut BlockDraft, side: &str, flow: PortKind, ty: &Type) -> Terminal {
        let back = if flow == PortKind::Input { PortKind::Output } else { PortKind::Input };
        let mut pin = |signal: &str, kind, ty: &Type| {
            Pin::Port(draft.port(&format!("{side}_{signal}"), kind, ty.clone()))
        };
        Terminal {
            data: pin("data", flow, ty),
            valid: pin("valid", flow, &Type::BOOL),
            ready: pin("ready", back, &Type::BOOL),
        }
    }

    pub fn of_ports(ports: &ChannelPorts) -> Terminal {
        let pin = |port: Option<PortId>| port.map_or(Pin::Absent, Pin::Port);
        Terminal { data: pin(ports.data), valid: pin(ports.valid), ready: pin(ports.ready) }
    }

    /// A channel of an instance of `block`.
    pub fn of_child(instance: InstanceId, block: &Block, ports: &ChannelPorts) -> Terminal {
        let pin = |port: Option<PortId>| {
            port.map_or(Pin::Absent, |port| {
                Pin::Instance(instance, block.ports[port].name.as_str().into())
            })
        };
        Terminal { data: pin(ports.data), valid: pin(ports.valid), ready: pin(ports.ready) }
    }

    pub fn read(&self, draft: &mut BlockDraft, ty: &Type) -> Stream {
        Stream { data: draft.read(&self.data, ty), valid: draft.read(&self.valid, &Type::BOOL) }
    }

    pub fn drive(&self, draft: &mut BlockDraft, stream: Stream) {
        draft.drive(&self.data, stream.data);
        draft.drive(&self.valid, stream.valid);
    }

    pub fn read_ready(&self, draft: &mut BlockDraft) -> NodeId {
        draft.read(&self.ready, &Type::BOOL)
    }

    /// Wires this source of data to a sink.
    pub fn connect(&self, draft: &mut BlockDraft, sink: &Terminal, ty: &Type) {
        let (stream, ready) = (self.read(draft, ty), sink.read_ready(draft));
        sink.drive(draft, stream);
        draft.drive(&self.ready, ready);
    }
}
