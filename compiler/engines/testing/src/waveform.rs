//! The channels and state of a test proc over time, as a value change dump.
//!
//! Time moves on at each tick, and also within a tick whenever one end of a channel is used again,
//! so every transfer is seen. The signal `tick` tells them apart.

use std::collections::BTreeMap;
use std::io;

use dslx_bits::{Bits, Value};
use dslx_hir::{Direction, ProcId, Program, TypeId, TypeKind, VariantForm};
use dslx_interp::{Channel, Hierarchy, InstanceId, Transfer};
use vcd::{IdCode, TimescaleUnit, Writer};

/// Only this many elements of an array are shown: a RAM model would swamp the rest.
const MOST_ELEMENTS: usize = 256;

/// An index into [`Waveform::shown`].
type Signal = usize;

#[derive(Clone)]
struct ChannelSignals {
    payload: TypeId,
    is_single_value: bool,
    /// The sending end, then the receiving one.
    ends: [EndSignals; 2],
    occupancy: Signal,
    waiting: u64,
}

#[derive(Clone, Default)]
struct EndSignals {
    valid: Signal,
    first_data: Signal,
}

pub(crate) struct Waveform<'a> {
    program: &'a Program,
    writer: Writer<Vec<u8>>,
    /// What the dump calls each signal.
    codes: Vec<IdCode>,
    /// Each signal's latest value, or `None` before its first.
    shown: Vec<Option<Bits>>,
    /// What is different at the current time.
    changes: BTreeMap<Signal, Bits>,
    channels: Vec<ChannelSignals>,
    /// For each instance, the first signal of its state, and the proc that defines that.
    states: Vec<(Signal, ProcId)>,
    tick_signal: Signal,
    ticks: u64,
    time: u64,
    /// The `valid` signals that are high.
    raised: Vec<Signal>,
}

impl<'a> Waveform<'a> {
    pub fn new(program: &'a Program, design: &Hierarchy) -> Self {
        let unset = ChannelSignals {
            payload: TypeId::UNIT,
            is_single_value: false,
            ends: Default::default(),
            occupancy: 0,
            waiting: 0,
        };
        let mut waveform = Waveform {
            program,
            writer: Writer::new(Vec::new()),
            codes: Vec::new(),
            shown: Vec::new(),
            changes: BTreeMap::new(),
            channels: vec![unset; design.channels.len()],
            states: Vec::new(),
            tick_signal: 0,
            ticks: 0,
            time: 0,
            raised: Vec::new(),
        };
        in_memory(waveform.writer.timescale(1, TimescaleUnit::NS));
        waveform.declare_design(design);
        in_memory(waveform.writer.enddefinitions());
        in_memory(waveform.writer.timestamp(0));
        waveform.set(waveform.tick_signal, Bits::zero(64));
        for channel in waveform.channels.clone() {
            waveform.set(channel.occupancy, Bits::zero(32));
            channel.ends.iter().for_each(|end| waveform.set(end.valid, false.into()));
        }
        for (id, instance) in design.instances.iter().enumerate() {
            waveform.set_state(id, &instance.initial_state);
        }
        waveform
    }

    /// Instances come before those that they spawn, so their scopes nest in that order.
    fn declare_design(&mut self, design: &Hierarchy) {
        let mut owned = vec![Vec::new(); design.instances.len()];
        design.channels.iter().enumerate().for_each(|(id, channel)| owned[channel.owner].push(id));
        let mut open: Vec<InstanceId> = Vec::new();
        for (id, instance) in design.instances.iter().enumerate() {
            while open.pop_if(|last| Some(*last) != instance.parent).is_some() {
                self.close_scope();
            }
            open.push(id);
            self.open_scope(&instance.name);
            if instance.parent.is_none() {
                self.tick_signal = self.declare("tick", 64);
            }
            self.states.push((self.shown.len(), instance.proc));
            for element in &self.program[instance.proc].state {
                self.declare_value(&element.name, element.ty);
            }
            for &channel in &owned[id] {
                self.channels[channel] = self.declare_channel(&design.channels[channel]);
            }
        }
        open.iter().for_each(|_| self.close_scope());
    }

    fn declare_channel(&mut self, channel: &Channel) -> ChannelSignals {
        self.open_scope(&channel.indexed_name());
        let ends = ["send", "recv"].map(|end| {
            let valid = self.declare(&format!("{end}_valid"), 1);
            self.declare_value(&format!("{end}_data"), channel.payload);
            EndSignals { valid, first_data: valid + 1 }
        });
        let occupancy = self.declare("occupancy", 32);
        self.close_scope();
        ChannelSignals {
            payload: channel.payload,
            is_single_value: channel.single_value,
            ends,
            occupancy,
            waiting: 0,
        }
    }

    /// A signal for each leaf that has bits, and a scope for each aggregate.
    fn declare_value(&mut self, name: &str, ty: TypeId) {
        let types = &self.program.types;
        match types.layout(ty).as_bits() {
            _ if types.layout(ty).flat_width() == 0 => {}
            Some(width) => _ = self.declare(name, width),
            None if let Some(sum) = types.as_sum(ty) => {
                self.open_scope(name);
                self.declare_value("tag", sum.tag);
                for variant in
                    sum.variants.iter().filter(|variant| types.bit_count(variant.payload) > 0)
                {
                    self.open_scope(&variant.name);
                    for field in &variant.fields {
                        let gap = if variant.form == VariantForm::Tuple { "_" } else { "" };
                        self.declare_value(&format!("{gap}{}", field.name), field.ty);
                    }
                    self.close_scope();
                }
                self.close_scope();
            }
            None => {
                self.open_scope(name);
                for (index, member) in
                    (0..MOST_ELEMENTS).map_while(|index| Some((index, types.member(ty, index)?)))
                {
                    match types[ty] {
                        TypeKind::Struct(id) => {
                            self.declare_value(&types[id].fields[index].name, member)
                        }
                        _ => self.declare_value(&format!("_{index}"), member),
                    }
                }
                self.close_scope();
            }
        }
    }

    fn declare(&mut self, name: &str, width: u32) -> Signal {
        self.codes.push(in_memory(self.writer.add_wire(width, &identifier(name))));
        self.shown.push(None);
        self.shown.len() - 1
    }

    fn open_scope(&mut self, name: &str) {
        in_memory(self.writer.add_module(&identifier(name)));
    }

    fn close_scope(&mut self) {
        in_memory(self.writer.upscope());
    }

    pub fn begin_tick(&mut self) {
        self.advance();
        self.ticks += 1;
        self.set(self.tick_signal, Bits::from_u64(64, self.ticks));
    }

    pub fn transfer(&mut self, transfer: Transfer<'_>) {
        let payload = self.channels[transfer.channel].payload;
        let is_receive = transfer.direction == Direction::In;
        let channel = &mut self.channels[transfer.channel];
        channel.waiting = match is_receive {
            _ if channel.is_single_value => 1,
            true => channel.waiting - 1,
            false => channel.waiting + 1,
        };
        let (end, occupancy, waiting) =
            (channel.ends[usize::from(is_receive)].clone(), channel.occupancy, channel.waiting);
        if self.raised.contains(&end.valid) {
            self.advance();
        }
        self.raised.push(end.valid);
        self.set(end.valid, true.into());
        self.set_value(&mut { end.first_data }, payload, transfer.value);
        self.set(occupancy, Bits::from_u64(32, waiting));
    }

    pub fn set_state(&mut self, instance: InstanceId, state: &[Value]) {
        let (mut next, proc) = self.states[instance];
        for (element, value) in self.program[proc].state.iter().zip(state) {
            self.set_value(&mut next, element.ty, value);
        }
    }

    pub fn finish(mut self) -> String {
        self.advance();
        self.write_changes();
        String::from_utf8_lossy(self.writer.writer()).into_owned()
    }

    fn advance(&mut self) {
        self.write_changes();
        self.time += 1;
        in_memory(self.writer.timestamp(self.time));
        for valid in std::mem::take(&mut self.raised) {
            self.set(valid, false.into());
        }
    }

    /// Goes through the leaves as [`Self::declare_value`] does.
    fn set_value(&mut self, next: &mut Signal, ty: TypeId, value: &Value) {
        let types = &self.program.types;
        match value {
            Value::Tuple(parts) if let Some(sum) = types.as_sum(ty) => {
                self.set_value(next, sum.tag, &parts[0]);
                for variant in &sum.variants {
                    let fields = match variant.tag == *parts[0].bits() {
                        true => types.unpack(variant.payload, parts[1].bits()),
                        false => types.layout(variant.payload).zero(),
                    };
                    self.set_value(next, variant.payload, &fields);
                }
            }
            Value::Bits(bits) if bits.width() > 0 => {
                self.set(*next, bits.clone());
                *next += 1;
            }
            Value::Tuple(members) | Value::Array(members) => {
                let member_types = (0..MOST_ELEMENTS).map_while(|index| types.member(ty, index));
                member_types
                    .zip(members.iter())
                    .for_each(|(ty, member)| self.set_value(next, ty, member))
            }
            _ => {}
        }
    }

    fn set(&mut self, signal: Signal, value: Bits) {
        if self.shown[signal].as_ref() == Some(&value) {
            self.changes.remove(&signal);
        } else {
            self.changes.insert(signal, value);
        }
    }

    fn write_changes(&mut self) {
        for (signal, value) in std::mem::take(&mut self.changes) {
            let (code, digits) = (self.codes[signal], value.to_string_radix(2));
            in_memory(match value.width() {
                1 => self.writer.change_scalar(code, !value.is_zero()),
                // A reader fills in the leading zeros.
                _ => self
                    .writer
                    .change_vector(code, digits.bytes().map(|digit| (digit == b'1').into())),
            });
            self.shown[signal] = Some(value);
        }
    }
}

fn in_memory<T>(result: io::Result<T>) -> T {
    result.expect("writing to a vector cannot fail")
}

/// A channel's name can be any string, but a dump's names are single words.
fn identifier(name: &str) -> String {
    let word: String = name
        .chars()
        .filter(|&c| c != ']')
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .collect();
    if word.is_empty() { "_".to_owned() } else { word }
}
