//! Finding, naming and describing channels.

use dslx_bits::Value;
use dslx_hir::{ChannelAttributes, Direction, ExprKind, PortAttributes, Program, TypeId, TypeKind};
use dslx_interp::{ChannelId, Instance};
use dslx_ir::{
    Channel, ChannelKind, ChannelOps, FifoConfig, FlopKind, FlowControl, Keyword, Strictness,
};

use crate::converter::Converter;
use crate::mangle::{self, UniqueNames};
use crate::port_types::Port;

/// One end of a channel, as a parameter or a member holds it.
pub struct End {
    pub name: String,
    pub channel: ChannelId,
    pub direction: Direction,
    pub payload: TypeId,
}

impl End {
    pub fn key(&self) -> (ChannelId, Direction, TypeId) {
        (self.channel, self.direction, self.payload)
    }
}

/// The ends among the arguments of an instance's `config`, in upstream's order of ports.
pub fn ports(program: &Program, instance: &Instance) -> Vec<End> {
    let parameters = program[program[instance.proc].config]
        .parameters
        .iter()
        .map(|parameter| &program[parameter.local]);
    parameters
        .zip(&instance.arguments)
        .flat_map(|(local, value)| ends_in(program, &local.name, local.ty, value))
        .collect()
}

/// The ends among an instance's members, with what each member says about them.
pub fn members<'a>(
    program: &'a Program,
    instance: &'a Instance,
) -> impl Iterator<Item = (End, &'a PortAttributes)> {
    program[instance.proc].members.iter().zip(&instance.members).flat_map(|(member, value)| {
        ends_in(program, &member.name, member.ty, value)
            .into_iter()
            .map(|end| (end, &member.attributes))
    })
}

fn ends_in(program: &Program, name: &str, ty: TypeId, value: &Value) -> Vec<End> {
    if let Some((payload, direction)) = program.types.as_channel(ty) {
        let mut found = Vec::new();
        collect_handles(value, &mut Vec::new(), &mut found);
        // The outermost index varies fastest.
        found.sort_by(|(a, _), (b, _)| a.iter().rev().cmp(b.iter().rev()));
        let end = |(indices, channel): (Vec<u32>, _)| End {
            name: indexed(name, &indices),
            channel,
            direction,
            payload,
        };
        return found.into_iter().map(end).collect();
    }
    if !program.types.contains_channel(ty) {
        return Vec::new();
    }
    let parts = value.elements().iter().enumerate().flat_map(|(index, part)| {
        let name = match program[ty] {
            TypeKind::Struct(id) => format!("{name}_{}", program.types[id].fields[index].name),
            _ => format!("{name}_{index}"),
        };
        ends_in(
            program,
            &name,
            program.types.member(ty, index).expect("the value has its type"),
            part,
        )
    });
    parts.collect()
}

fn collect_handles(value: &Value, indices: &mut Vec<u32>, found: &mut Vec<(Vec<u32>, ChannelId)>) {
    let Some(elements) = value.as_elements() else {
        return found.push((indices.clone(), value.bits().to_u64_saturating() as ChannelId));
    };
    for (index, element) in elements.iter().enumerate() {
        indices.push(index as u32);
        collect_handles(element, indices, found);
        indices.pop();
    }
}

/// `lanes__2_0`
fn indexed(name: &str, indices: &[u32]) -> String {
    let indices: Vec<String> = indices.iter().map(u32::to_string).collect();
    if indices.is_empty() {
        mangle::word(name)
    } else {
        format!("{}__{}", mangle::word(name), indices.join("_"))
    }
}

/// Names declared channels, which must come in the order in which they were made.
#[derive(Default)]
pub struct DeclaredNames {
    stems: UniqueNames,
    /// Shared by the channels of one array.
    stem: String,
}

impl DeclaredNames {
    pub fn next(&mut self, channel: &dslx_interp::Channel) -> String {
        if channel.indices.iter().all(|&index| index == 0) {
            self.stem = self.stems.claim(mangle::word(&channel.name));
        }
        indexed(&self.stem, &channel.indices)
    }
}

impl Converter<'_> {
    /// A channel with no attribute but its kind.
    pub(super) fn plain_channel(
        &self,
        name: String,
        source: &dslx_interp::Channel,
        ops: ChannelOps,
    ) -> Channel {
        let mut channel =
            Channel::new(name, self.program.types.layout(source.payload).clone(), ops);
        if source.single_value {
            (channel.kind, channel.flow_control) = (ChannelKind::SingleValue, FlowControl::None);
        }
        channel
    }

    /// A channel that a `config` makes.
    pub(super) fn declared_channel(&self, name: String, source: &dslx_interp::Channel) -> Channel {
        let mut channel = self.plain_channel(name, source, ChannelOps::SendReceive);
        channel.fifo = self.options.default_fifo.filter(|_| !source.single_value);
        if let Some(ExprKind::NewChannel(declaration)) =
            source.declaration.map(|id| &self.program[id].kind)
        {
            let depth = source.declaration.and_then(|id| self.options.depths.get(&id).copied());
            let mut attributes = declaration.attributes.clone();
            attributes.depth = depth.or(attributes.depth);
            apply_attributes(&mut channel, &attributes);
        }
        channel
    }

    pub(super) fn record_channel_sv_type(&mut self, proc: &str, channel: &str, payload: TypeId) {
        let port = Port::Channel { proc: proc.to_owned(), channel: channel.to_owned() };
        self.record_port(port, channel, payload, self.program.types.sv_type(payload));
    }
}

pub fn apply_attributes(channel: &mut Channel, attributes: &ChannelAttributes) {
    let ChannelAttributes {
        depth,
        bypass,
        register_push_outputs: push,
        register_pop_outputs: pop,
        ..
    } = *attributes;
    if channel.ops == ChannelOps::SendReceive
        && channel.kind == ChannelKind::Streaming
        && (depth.is_some() || bypass.or(push).or(pop).is_some())
    {
        channel.fifo = Some(FifoConfig {
            depth: depth.unwrap_or(1),
            bypass: bypass.unwrap_or(depth == Some(0)),
            register_push_outputs: push.unwrap_or(false),
            register_pop_outputs: pop.unwrap_or(false),
        });
    }
    if channel.ops == ChannelOps::SendReceive && attributes.fifo_wrapper.is_some() {
        channel.fifo_wrapper = attributes.fifo_wrapper.clone();
    }
    channel.input_flop_kind = attributes.input_flop_kind.map(flop_kind).or(channel.input_flop_kind);
    channel.output_flop_kind =
        attributes.output_flop_kind.map(flop_kind).or(channel.output_flop_kind);
}

/// Overwrites what a member's attributes give.
pub fn apply_protocol(
    attributes: &PortAttributes,
    strictness: &mut Strictness,
    flow_control: &mut FlowControl,
) {
    *strictness =
        attributes.strictness.as_deref().and_then(Keyword::from_keyword).unwrap_or(*strictness);
    // Only a single-value channel has none, and it stays so.
    if *flow_control != FlowControl::None {
        let stated = attributes.flow_control.as_deref().and_then(Keyword::from_keyword);
        *flow_control = stated.unwrap_or(*flow_control);
    }
}

pub fn flop_kind(kind: dslx_hir::FlopKind) -> FlopKind {
    match kind {
        dslx_hir::FlopKind::None => FlopKind::None,
        dslx_hir::FlopKind::Flop => FlopKind::Flop,
        dslx_hir::FlopKind::Skid => FlopKind::Skid,
        dslx_hir::FlopKind::ZeroLatency => FlopKind::ZeroLatency,
    }
}
