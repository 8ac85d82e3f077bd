//! Drives generated hardware as its neighbours would, with stalls, and holds it to the reference.

use std::collections::VecDeque;

use dslx_bits::Value;
use dslx_codegen::{Options, Output};
use dslx_ir::{ChannelPorts, Direction, PortId};

use super::behaviour::{Agreement, Returned, Streams, show};
use super::rig::Rig;
use crate::sample::spell_arguments;

/// Hardware that moves no value for this long has stopped.
const PATIENCE_CYCLES: u32 = 1000;
/// How long to watch for a value too many, once no value moves.
const AFTERMATH_CYCLES: u32 = 24;
const MAX_CYCLES: usize = 100_000;

struct FunctionPorts {
    parameters: Vec<PortId>,
    result: PortId,
    input_valid: Option<PortId>,
    output_valid: Option<PortId>,
    load_enable: Option<PortId>,
    latency: usize,
}

impl FunctionPorts {
    fn new(rig: &Rig, hardware: &Output, options: &Options) -> Result<FunctionPorts, String> {
        let find = |name: &Option<String>| name.as_deref().map(|name| rig.port(name)).transpose();
        let (input_valid, load_enable) =
            (find(&options.input_valid_signal)?, find(&options.load_enable_signal)?);
        Ok(FunctionPorts {
            parameters: rig
                .inputs()
                .filter(|&port| ![input_valid, load_enable].contains(&Some(port)))
                .collect(),
            result: rig.port(&options.output_port_name)?,
            output_valid: find(&options.output_valid_signal)?,
            latency: hardware
                .signature
                .pipeline
                .as_ref()
                .map_or(0, |pipeline| pipeline.latency() as usize),
            input_valid,
            load_enable,
        })
    }

    fn offer(&self, rig: &mut Rig, call: Option<&[Value]>) {
        for (at, &port) in self.parameters.iter().enumerate() {
            match call {
                Some(arguments) => rig.set(port, arguments[at].clone()),
                None => rig.set_unknown(port),
            }
        }
        self.input_valid.into_iter().for_each(|port| rig.set_all_bits(port, call.is_some()));
    }
}

pub fn drive_function(
    rig: &mut Rig,
    hardware: &Output,
    options: &Options,
    calls: &[Vec<Value>],
    expected: &[Option<Returned>],
    stalls: bool,
) -> Result<(), String> {
    let ports = FunctionPorts::new(rig, hardware, options)?;
    let cases = || calls.iter().map(Vec::as_slice).zip(expected);
    let mut waiting: VecDeque<_> =
        cases().filter_map(|(call, returned)| Some((call, &returned.as_ref()?.value))).collect();
    let mut in_flight: VecDeque<Option<(&[Value], &Value)>> = vec![None; ports.latency].into();
    let first = waiting.front().map(|case| case.0);
    // With no valid signal, every cycle's arguments count.
    let filler = first.filter(|_| ports.input_valid.is_none());
    ports.offer(rig, filler);
    ports.load_enable.into_iter().for_each(|port| rig.set_all_bits(port, false));
    if first.is_some() || ports.input_valid.is_some() {
        rig.reset()?;
    }
    while !waiting.is_empty() || in_flight.iter().any(Option::is_some) {
        let is_stalled = stalls && rig.random.one_in(4);
        let case = if is_stalled { None } else { waiting.pop_front() };
        ports.offer(rig, case.map(|case| case.0).or(filler));
        ports.load_enable.into_iter().for_each(|port| rig.set_all_bits(port, !is_stalled));
        rig.cycle().map_err(|failure| format!("no assertion should fail, but {failure}"))?;
        if is_stalled && ports.load_enable.is_some() {
            continue;
        }
        in_flight.push_back(case);
        let due = in_flight.pop_front().flatten();
        if ports.output_valid.is_some_and(|port| rig.get(port).is_true() != due.is_some()) {
            return Err(format!("the valid output is wrong\nin cycle {}", rig.cycles.len()));
        }
        if let Some((call, expected)) = due
            && let actual = rig.get(ports.result)
            && actual != *expected
        {
            return Err(format!(
                "result miscompare\n    args: {}\nexpected: {}\n  actual: {}",
                spell_arguments(call),
                show(expected),
                show(&actual)
            ));
        }
    }
    let Some((call, _)) = cases().find(|case| case.1.is_none()) else { return Ok(()) };
    // A failed assertion would end a simulation, so this part is not recorded.
    let recorded = rig.cycles.len();
    let fails = (0..=ports.latency).any(|cycle| {
        ports.offer(rig, (cycle == 0 || ports.input_valid.is_none()).then_some(call));
        ports.load_enable.into_iter().for_each(|port| rig.set_all_bits(port, true));
        rig.cycle().is_err()
    });
    rig.cycles.truncate(recorded);
    fails.then_some(()).ok_or_else(|| {
        format!("an assertion should fail, but none does\n    args: {}", spell_arguments(call))
    })
}

struct Stream<'a> {
    ports: &'a ChannelPorts,
    /// To send, or to expect.
    values: &'a [Value],
    moved: usize,
    is_offered: bool,
    is_ready: bool,
    stall_percent: u32,
}

impl Stream<'_> {
    fn is_output(&self) -> bool {
        self.ports.direction == Direction::Send
    }

    fn drive(&mut self, rig: &mut Rig, is_willing: bool) {
        if self.is_output() {
            self.is_ready = is_willing || self.ports.ready.is_none();
            return self
                .ports
                .ready
                .into_iter()
                .for_each(|port| rig.set_all_bits(port, is_willing));
        }
        self.is_offered |= is_willing && self.moved < self.values.len();
        self.ports.valid.into_iter().for_each(|port| rig.set_all_bits(port, self.is_offered));
        match self.ports.data {
            Some(port) if self.is_offered => rig.set(port, self.values[self.moved].clone()),
            Some(port) => rig.set_unknown(port),
            None => {}
        }
    }

    /// Says whether a value moved.
    fn sample(&mut self, rig: &mut Rig, agreement: Agreement) -> Result<bool, String> {
        let (name, at) = (&self.ports.name, self.moved);
        if self.is_output() {
            let was_offered = std::mem::replace(
                &mut self.is_offered,
                self.ports.valid.is_none_or(|port| rig.get(port).is_true()),
            );
            if was_offered && !self.is_offered {
                return Err(format!(
                    "a value was withdrawn before it was taken\n channel: {name}, value {at}"
                ));
            }
            let actual = self.is_offered.then(|| {
                self.ports.data.map_or_else(|| self.ports.ty.zero(), |port| rig.get(port))
            });
            let expected = self.values.get(at);
            if let Some(actual) = actual.filter(|actual| {
                expected.map_or(agreement == Agreement::Exact, |expected| expected != actual)
            }) {
                let expected = expected.map_or("nothing".into(), show);
                return Err(format!(
                    "result miscompare\n channel: {name}, value {at}\nexpected: {expected}\n  actual: {}",
                    show(&actual)
                ));
            }
        } else {
            self.is_ready =
                self.is_offered && self.ports.ready.is_none_or(|port| rig.get(port).is_true());
        }
        let has_moved = self.is_offered && self.is_ready;
        self.is_offered &= !has_moved;
        self.moved += usize::from(has_moved);
        Ok(has_moved && at < self.values.len())
    }
}

pub fn drive_procs(
    rig: &mut Rig,
    hardware: &Output,
    inputs: &[(String, Vec<Value>)],
    expected: &Streams,
    agreement: Agreement,
    stalls: bool,
) -> Result<(), String> {
    let mut streams: Vec<Stream> = Vec::new();
    for ports in &hardware.package.blocks[hardware.top].channel_ports {
        let given = inputs.iter().find(|input| input.0 == ports.name).map(|input| &input.1);
        let values = given.or(expected.get(&ports.name)).map_or(&[][..], Vec::as_slice);
        let stall_percent = if stalls { rig.random.pick(&[0, 0, 25, 50, 75]) } else { 0 };
        streams.push(Stream {
            ports,
            values,
            moved: 0,
            is_offered: false,
            is_ready: false,
            stall_percent,
        });
    }
    if let Some((name, _)) = expected.iter().find(|(name, values)| {
        !values.is_empty() && streams.iter().all(|stream| stream.ports.name != **name)
    }) {
        return Err(format!("an output has no ports\n channel: {name}"));
    }
    streams.iter_mut().for_each(|stream| stream.drive(rig, false));
    rig.reset()?;
    let mut quiet_cycles = 0;
    while rig.cycles.len() < MAX_CYCLES {
        let late =
            streams.iter().find(|stream| stream.is_output() && stream.moved < stream.values.len());
        match late {
            None if quiet_cycles >= AFTERMATH_CYCLES => break,
            Some(_) if quiet_cycles >= PATIENCE_CYCLES && agreement == Agreement::Prefix => break,
            Some(Stream { ports, moved, .. }) if quiet_cycles >= PATIENCE_CYCLES => {
                return Err(format!(
                    "the hardware stopped early\n channel: {}, value {moved}",
                    ports.name
                ));
            }
            _ => {}
        }
        for stream in &mut streams {
            let is_willing = rig.random.between(1, 100) > stream.stall_percent;
            stream.drive(rig, is_willing);
        }
        match rig.cycle() {
            Err(_) if agreement == Agreement::Prefix => break,
            result => {
                result.map_err(|failure| format!("no assertion should fail, but {failure}"))?
            }
        }
        quiet_cycles += 1;
        for stream in &mut streams {
            if stream.sample(rig, agreement)? {
                quiet_cycles = 0;
            }
        }
    }
    Ok(())
}
