//! The neighbours of a function's pipeline, which may pause between calls.

use std::collections::VecDeque;

use dslx_bits::Value;
use dslx_codegen::{Options, Output};
use dslx_ir::PortId;

use super::rig::Rig;
use crate::run::behaviour::{Returned, show};
use crate::sample::spell_arguments;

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

/// Streams the calls that return through the pipeline, and then makes one that must fail an assertion, if there is one.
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
