//! Random procs in random shapes send what the interpreter of procs does.

use std::collections::VecDeque;

use dslx_eval::ProcRuntime;
use dslx_ir::{Direction, Top};
use dslx_ir_gen::{Random, Recipe, proc_package};
use dslx_schedule::Throughput;

use super::*;

const ACTIVATIONS: usize = 12;

fn random_options(random: &mut Random) -> Options {
    let mut kind = || {
        let kinds = [FlopKind::None, FlopKind::Flop, FlopKind::Skid, FlopKind::ZeroLatency];
        kinds[random.between(0, 3) as usize]
    };
    let (input_flops, output_flops) = (kind(), kind());
    let scheduling = dslx_schedule::Options {
        pipeline_stages: Some(random.between(1, 6)),
        worst_case_throughput: Throughput::Cycles(random.between(1, 4)),
        ..Default::default()
    };
    Options {
        generator: Generator::Pipeline(Box::new(scheduling)),
        opt_level: 2,
        clock_enable: Some("ce".into()),
        merge_registers: random.one_in(2),
        input_flops,
        output_flops,
        ..bare(1)
    }
}

#[test]
fn under_stalls_and_a_clock_enable() {
    for seed in 0..60 {
        let recipe = Recipe { max_width: 12, steps: 10, calls: false, checks: false };
        let (package, random) = (proc_package(seed, recipe), &mut Random::new(seed));
        let output = generate(package.clone(), &random_options(random)).unwrap();
        let channels = &output.package.blocks[output.top].channel_ports;

        let Some(Top::Proc(top)) = package.top else { panic!("the top is a proc") };
        let mut reference = ProcRuntime::new(&package, top).unwrap();
        let link = |name| reference.network().link_named(name).unwrap();
        let links = Vec::from_iter(channels.iter().map(|ports| link(&ports.name)));
        // What each input has yet to take, and each output to give.
        let mut waiting = vec![VecDeque::new(); channels.len()];
        for (at, ports) in
            channels.iter().enumerate().filter(|(_, it)| it.direction == Direction::Receive)
        {
            waiting[at].extend((0..3 * ACTIVATIONS).map(|_| random.value(&ports.ty)));
            waiting[at].iter().for_each(|value| reference.push(links[at], value.clone()));
        }
        for _ in 0..ACTIVATIONS {
            reference.tick().unwrap();
        }
        let is_output = |at: usize| channels[at].direction == Direction::Send;
        for at in (0..channels.len()).filter(|&at| is_output(at)) {
            waiting[at].extend(reference.queue(links[at]).iter().cloned());
        }

        let (mut hardware, mut is_active) = (Hardware::of(&output), vec![false; channels.len()]);
        for _ in 0..40 * ACTIVATIONS {
            for (at, ports) in channels.iter().enumerate() {
                if is_output(at) {
                    is_active[at] = !random.one_in(3);
                    hardware.0.set(ports.ready.unwrap(), Value::from_bool(is_active[at]));
                    continue;
                }
                is_active[at] |= !waiting[at].is_empty() && !random.one_in(3);
                let data = waiting[at].front().filter(|_| is_active[at]).cloned();
                hardware
                    .0
                    .set(ports.data.unwrap(), data.unwrap_or_else(|| random.value(&ports.ty)));
                hardware.0.set(ports.valid.unwrap(), Value::from_bool(is_active[at]));
            }
            let is_enabled = !random.one_in(4);
            hardware.step(&[("ce", is_enabled)], []);
            for (at, ports) in channels.iter().enumerate().filter(|_| is_enabled) {
                if [ports.valid, ports.ready]
                    .iter()
                    .all(|port| hardware.0.get(port.unwrap()).is_true())
                    && let Some(expected) = waiting[at].pop_front()
                {
                    assert_eq!(*hardware.0.get(ports.data.unwrap()), expected, "seed {seed}");
                    is_active[at] = false;
                }
            }
        }
        let is_done = |at: usize| !is_output(at) || waiting[at].is_empty();
        assert!((0..channels.len()).all(is_done), "seed {seed} is stuck");
    }
}
