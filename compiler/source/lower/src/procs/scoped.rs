//! Channels scoped to procs: a hierarchy, in which equal instances share one IR proc.

use dslx_bits::Value;
use dslx_hir::{Direction, PortAttributes, Program, TypeId};
use dslx_interp::{ChannelId, Hierarchy, Instance, InstanceId};
use dslx_ir::{
    ChannelInterface, ChannelKind, ChannelRef, FlowControl, InterfaceId, ProcId, ProcInstantiation,
    ProcScope,
};
use rustc_hash::FxHashMap;

use super::channels::{self, DeclaredNames, End};
use crate::converter::Converter;
use crate::mangle::UniqueNames;
use crate::{Result, mangle};

/// The IR procs made so far.
#[derive(Default)]
pub struct Variants {
    made: FxHashMap<Variant, ProcId>,
    /// How many there are of each source proc.
    counts: FxHashMap<dslx_hir::ProcId, usize>,
}

/// All that can make two instances differ. In `arguments`, channels are numbered from zero.
#[derive(PartialEq, Eq, Hash)]
struct Variant {
    proc: dslx_hir::ProcId,
    arguments: Vec<Value>,
    /// For each port, whether its channel holds a single value.
    single_values: Vec<bool>,
}

/// What each instance's `config` made.
struct ConfigResults<'d> {
    design: &'d Hierarchy,
    children: Vec<Vec<InstanceId>>,
    declared: Vec<Vec<ChannelId>>,
}

/// A proc's scope as it is put together.
#[derive(Default)]
struct Wiring {
    scope: ProcScope,
    interfaces: FxHashMap<(ChannelId, Direction, TypeId), InterfaceId>,
    names: UniqueNames,
}

impl Converter<'_> {
    pub(super) fn scoped_design(&mut self, design: &Hierarchy) -> Result<ProcId> {
        let count = design.instances.len();
        let mut hierarchy = ConfigResults {
            design,
            children: vec![Vec::new(); count],
            declared: vec![Vec::new(); count],
        };
        for (id, instance) in design.instances.iter().enumerate() {
            instance.parent.into_iter().for_each(|parent| hierarchy.children[parent].push(id));
        }
        for (id, channel) in
            design.channels.iter().enumerate().filter(|(_, channel)| channel.port.is_none())
        {
            hierarchy.declared[channel.owner].push(id);
        }
        self.variant(&hierarchy, 0)
    }

    fn variant(&mut self, hierarchy: &ConfigResults, id: InstanceId) -> Result<ProcId> {
        let instance = &hierarchy.design.instances[id];
        let variant = Variant::of(self.program, hierarchy.design, instance);
        if let Some(&made) = self.variants.made.get(&variant) {
            return Ok(made);
        }
        let number =
            *self.variants.counts.entry(instance.proc).and_modify(|count| *count += 1).or_default();
        let name = mangle::proc(
            self.program,
            &self.program[instance.proc],
            &self.numbered(instance.proc, number),
        );
        let made = self.scoped_proc(hierarchy, id, name)?;
        self.variants.made.insert(variant, made);
        Ok(made)
    }

    fn scoped_proc(
        &mut self,
        hierarchy: &ConfigResults,
        id: InstanceId,
        name: String,
    ) -> Result<ProcId> {
        let (program, design) = (self.program, hierarchy.design);
        let instance = &design.instances[id];
        let mut wiring = Wiring::default();
        for port in channels::ports(program, instance) {
            let interface = wiring.add_port(program, design, &port);
            self.record_channel_sv_type(
                &name,
                &wiring.scope.interfaces[interface].name,
                port.payload,
            );
        }
        let mut declared_names = DeclaredNames::default();
        for &channel in &hierarchy.declared[id] {
            let source = &design.channels[channel];
            let name = wiring.names.claim(format!("_{}", declared_names.next(source)));
            let (sender, receiver) = wiring.scope.add_channel(self.declared_channel(name, source));
            wiring.interfaces.extend([
                ((channel, Direction::Out, source.payload), sender),
                ((channel, Direction::In, source.payload), receiver),
            ]);
        }
        channels::members(program, instance)
            .for_each(|(end, attributes)| wiring.apply(&end, attributes));

        let mut copies = FxHashMap::default();
        for &child in &hierarchy.children[id] {
            let proc = self.variant(hierarchy, child)?;
            let copy = *copies.entry(proc).and_modify(|count| *count += 1).or_insert(0u32);
            let suffix = if copy == 0 { String::new() } else { format!("_{copy}") };
            let ports = channels::ports(program, &design.instances[child]);
            wiring.scope.instantiations.push(ProcInstantiation {
                name: format!("{}_inst{suffix}", self.package.procs[proc].name),
                proc,
                args: ports.iter().map(|port| wiring.interface(port)).collect(),
                pos: design.instances[child].spawn.map(|span| self.position(span)),
            });
        }

        let ends = wiring.interfaces.iter().map(|(&key, &end)| (key, ChannelRef::Interface(end)));
        let mut proc = self.behaviour(design, instance, name, ends.collect())?;
        proc.scope = Some(wiring.scope);
        Ok(self.package.procs.push(proc))
    }
}

impl Wiring {
    fn add_port(&mut self, program: &Program, design: &Hierarchy, port: &End) -> InterfaceId {
        let direction = match port.direction {
            Direction::In => dslx_ir::Direction::Receive,
            Direction::Out => dslx_ir::Direction::Send,
        };
        let name = self.names.claim(format!("_{}", port.name));
        let mut end =
            ChannelInterface::new(name, program.types.layout(port.payload).clone(), direction);
        if design.channels[port.channel].single_value {
            (end.kind, end.flow_control) = (ChannelKind::SingleValue, FlowControl::None);
        }
        let interface = self.scope.add_port(end);
        self.interfaces.entry(port.key()).or_insert(interface);
        interface
    }

    /// A `config` can only come by an end as an argument or by declaring it.
    fn interface(&self, end: &End) -> InterfaceId {
        self.interfaces[&end.key()]
    }

    fn apply(&mut self, end: &End, attributes: &PortAttributes) {
        let id = self.interface(end);
        let interface = &mut self.scope.interfaces[id];
        channels::apply_protocol(
            attributes,
            &mut interface.strictness,
            &mut interface.flow_control,
        );
        let flop_kind = match end.direction {
            Direction::In => attributes.channel.input_flop_kind,
            Direction::Out => attributes.channel.output_flop_kind,
        };
        interface.flop_kind = flop_kind.map_or(interface.flop_kind, channels::flop_kind);
        if let Some(own) = interface.channel {
            let channel = &mut self.scope.channels[own];
            channels::apply_protocol(
                attributes,
                &mut channel.strictness,
                &mut channel.flow_control,
            );
            channels::apply_attributes(channel, &attributes.channel);
        }
    }
}

impl Variant {
    fn of(program: &Program, design: &Hierarchy, instance: &Instance) -> Variant {
        let mut numbers = FxHashMap::default();
        let parameters =
            program[program[instance.proc].config].parameters.iter().zip(&instance.arguments);
        let arguments = parameters.map(|(parameter, value)| {
            renumber(program, program[parameter.local].ty, value, &mut numbers)
        });
        let ports = channels::ports(program, instance);
        let single_values = ports.iter().map(|port| design.channels[port.channel].single_value);
        Variant {
            proc: instance.proc,
            arguments: arguments.collect(),
            single_values: single_values.collect(),
        }
    }
}

/// Numbers the channel ends in `value` in the order in which they first appear.
fn renumber(
    program: &Program,
    ty: TypeId,
    value: &Value,
    numbers: &mut FxHashMap<(Value, TypeId), u64>,
) -> Value {
    if !program.types.contains_channel(ty) {
        return value.clone();
    }
    let Some(parts) = value.as_elements() else {
        let fresh = numbers.len() as u64;
        return Value::from_u64(u64::BITS, *numbers.entry((value.clone(), ty)).or_insert(fresh));
    };
    let member = |index| program.types.member(ty, index).expect("the value has its type");
    Value::tuple(
        parts
            .iter()
            .enumerate()
            .map(|(index, part)| renumber(program, member(index), part, numbers)),
    )
}
