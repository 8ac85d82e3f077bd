//! The verdicts on the hardware of random networks are those of a search through its states, which reads no probe.
//!
//! Every proc needs an input in each activation, so any that can never end another is in a deadlock. None polls, so it
//! makes no difference when the neighbours are willing.

use std::collections::HashMap;

use dslx_bits::Value;
use dslx_codegen::Output;
use dslx_eval::BlockSimulator;
use dslx_flow::HardwareOptions;
use dslx_ir::{Direction, FlopKind};
use dslx_ir_gen::Random;
use dslx_temporal::{Domains, Hardware, Limits, Liveness, prove_deadlock_free};

use crate::networks::Network;

const MOST_STATES: usize = 1500;

/// `None` if there are too many states to tell.
fn can_deadlock(output: &Output) -> Option<bool> {
    let mut simulator = BlockSimulator::new(&output.package, output.top).unwrap();
    let channels = &simulator.block().channel_ports;
    let beats = Vec::from_iter(
        channels.iter().filter(|own| own.direction == Direction::Send).filter_map(|own| own.valid),
    );
    let data = channels.iter().find(|own| own.ty.flat_width() == 1).and_then(|own| own.data);
    for channel in channels {
        let willing =
            if channel.direction == Direction::Send { channel.ready } else { channel.valid };
        simulator.set(willing.unwrap(), Value::from_bool(true));
    }
    let ready = channels.iter().find(|own| own.data == data).and_then(|own| own.ready);
    // The registers, and the bit that is on offer.
    let bits = &[false, true][..1 + usize::from(data.is_some())];
    let mut states =
        Vec::from_iter(bits.iter().map(|&bit| (simulator.registers_mut().to_vec(), bit)));
    let mut numbers: HashMap<_, _> = states.iter().cloned().zip(0..).collect();
    // By state: those that follow it, and a bit for each proc that can still end an activation.
    let (mut successors, mut can_beat) = (Vec::new(), Vec::new());
    while let Some((registers, bit)) = states.get(successors.len()).cloned() {
        simulator.registers_mut().clone_from_slice(&registers);
        data.into_iter().for_each(|port| simulator.set(port, Value::from_bool(bit)));
        simulator.cycle().unwrap();
        can_beat.push(
            beats.iter().fold(0, |all, &port| all << 1 | u32::from(simulator.get(port).is_true())),
        );
        let is_taken = ready.is_none_or(|port| simulator.get(port).is_true());
        let next = bits.iter().filter(|&&own| is_taken || own == bit).map(|&bit| {
            *numbers.entry((simulator.registers_mut().to_vec(), bit)).or_insert_with_key(|state| {
                states.push(state.clone());
                states.len() - 1
            })
        });
        successors.push(Vec::from_iter(next));
        if states.len() > MOST_STATES {
            return None;
        }
    }
    loop {
        let before = can_beat.clone();
        for (state, next) in successors.iter().enumerate().rev() {
            can_beat[state] = next.iter().fold(can_beat[state], |all, &own| all | can_beat[own]);
        }
        if can_beat == before {
            return Some(can_beat.iter().any(|own| own.count_ones() as usize != beats.len()));
        }
    }
}

#[test]
fn verdicts_agree_with_a_search_of_every_state() {
    let (mut proved, mut refuted) = (0, 0);
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let (network, mut options) =
            (Network::new(&mut random, false), HardwareOptions::standalone());
        options.codegen.has_probes = true;
        options.codegen.input_flops =
            random.pick(&[FlopKind::None, FlopKind::ZeroLatency, FlopKind::Flop]);
        options.codegen.output_flops = random.pick(&[FlopKind::None, FlopKind::Flop]);
        options.scheduling.pipeline_stages = random.one_in(3).then_some(3);
        let conversion = dslx_flow::lower::Options { emit_assert: false, ..Default::default() };
        // Some have a combinational loop, or no schedule.
        let Ok(generated) = network.check().build(Some("Top"), &conversion, options) else {
            continue;
        };
        let Some(truth) = can_deadlock(&generated.output) else { continue };
        let hardware =
            Hardware { output: &generated.output, clock_enable: None, domains: &Domains::new() };
        match (prove_deadlock_free(hardware, &Limits::default().at_most(6)).unwrap(), truth) {
            (Liveness::Proved { .. }, false) => proved += 1,
            (Liveness::Refuted(_), true) => refuted += 1,
            (verdict, _) => panic!("seed {seed}: {verdict:?}, but {truth}\n{}", network.source()),
        }
    }
    assert!(proved >= 10 && refuted >= 5, "{proved} proved, {refuted} refuted");
}
