//! Under random stalls and resets, hardware gives what the IR interpreter gives.

use dslx_eval::ProcRuntime;
use dslx_ir::Top;
use dslx_simulator::ChannelIndex;

use super::*;

const BUFFERS: [&str; 4] = ["none", "flop", "skid", "zerolatency"];
const INPUTS: usize = 120;
const OUTPUTS: usize = 16;

/// `DSLX_STALL_ROUNDS=50` makes a longer search.
fn rounds() -> u64 {
    std::env::var("DSLX_STALL_ROUNDS").map_or(1, |count| count.parse().unwrap())
}

fn buffer_flag(side: &str, kind: &str) -> String {
    if kind == "none" { format!("--noflop_{side}") } else { format!("--flop_{side}_kind={kind}") }
}

/// Each stage count meets each kind of buffer, at the inputs and at the outputs. The rest is random.
fn for_each_shape(stage_counts: [u32; 3], mut check: impl FnMut(&str, &mut ChaCha8Rng)) {
    for round in 0..rounds() {
        let random = &mut seeded(round);
        for stages in stage_counts.map(|stages| stages + round as u32 % 4) {
            let turn = random.random_range(0..BUFFERS.len());
            for (at, inputs) in BUFFERS.iter().enumerate() {
                let outputs = BUFFERS[(at + turn) % BUFFERS.len()];
                let mut flags = format!(
                    "--pipeline_stages={stages} --worst_case_throughput=0 --delay_model=unit {} {}",
                    buffer_flag("inputs", inputs),
                    buffer_flag("outputs", outputs)
                );
                let choices = [
                    " --noreset_data_path",
                    " --reset_active_low",
                    " --reset_asynchronous",
                    " --nouse_system_verilog",
                    " --register_merge_strategy=none",
                    " --nomerge_on_mutual_exclusion",
                    " --scheduling_strategy=asap",
                    " --opt_level=1",
                    " --nolower_to_proc_scoped_channels",
                ];
                flags.extend(choices.into_iter().filter(|_| random.random_ratio(2, 5)));
                check(&flags, random);
            }
        }
    }
}

/// Gives both the same inputs, and returns what each output of the hardware must start with.
fn feed(
    package: &Package,
    procs: &mut ProcBench,
    random: &mut ChaCha8Rng,
) -> Vec<(ChannelIndex, Vec<Value>)> {
    let Some(Top::Proc(top)) = package.top else { panic!("the top is a proc") };
    let mut reference = ProcRuntime::new(package, top).unwrap();
    let link = |name: &str| {
        reference.network().link_named(name.strip_prefix("m_").unwrap_or(name)).unwrap()
    };
    let channels: Vec<_> = procs
        .channels()
        .map(|(channel, name, is_output)| (channel, link(name), is_output))
        .collect();
    for &(channel, link, _) in channels.iter().filter(|each| !each.2) {
        for _ in 0..INPUTS {
            let value = random_value(procs.channel_type(channel), random);
            reference.push(link, value.clone());
            procs.push(channel, value);
        }
    }
    for _ in 0..2 * INPUTS {
        reference.tick().unwrap();
    }
    let outputs = channels.into_iter().filter(|each| each.2);
    outputs
        .map(|(channel, link, _)| (channel, reference.queue(link).iter().cloned().collect()))
        .collect()
}

fn agrees(top: &str, stage_counts: [u32; 3]) {
    let source = design_file("procs.x");
    let package = convert(&source, top);
    for_each_shape(stage_counts, |flags, random| {
        let mut procs = build(&source, &format!("--top={top} {flags}")).procs(random.random());
        // The first two runs end in a reset, with values still on their way.
        for limit in [random.random_range(1..8), random.random_range(8..40), 5000] {
            procs.stall_percent = [0, 30, 60][random.random_range(0..3)];
            let expected = feed(&package, &mut procs, random);
            let has_enough = |procs: &ProcBench| {
                expected.iter().all(|(channel, _)| procs.waiting(*channel) >= OUTPUTS)
            };
            for _ in 0..limit {
                if !has_enough(&procs) {
                    procs.cycle().unwrap_or_else(|error| panic!("{flags}: {error}"));
                }
            }
            assert!(limit < 5000 || has_enough(&procs), "{flags}: the hardware is stuck");
            for (channel, expected) in expected {
                let got: Vec<Value> = std::iter::from_fn(|| procs.pop(channel)).collect();
                assert_eq!(got, expected[..got.len()], "{flags}");
            }
            procs.reset().unwrap();
        }
    });
}

#[test]
fn state_feedback() {
    agrees("Feedback", [1, 2, 5]);
}

#[test]
fn state_that_is_also_sent() {
    agrees("Totals", [1, 1, 3]);
    let built = build(&design_file("procs.x"), "--top=Totals --pipeline_stages=1");
    built.has("reg [31:0] status_reg;").lint();
}

#[test]
fn conditional_operations() {
    agrees("Cross", [1, 3, 6]);
}

#[test]
fn several_operations_on_a_channel() {
    agrees("Repeat", [3, 4, 7]);
}

#[test]
fn exclusive_sends() {
    agrees("Shortcut", [1, 2, 4]);
}

#[test]
fn a_request_and_its_answer() {
    agrees("Client", [2, 3, 5]);
}

#[test]
fn a_network_with_fifos() {
    agrees("Network", [1, 2, 4]);
}

#[test]
fn a_channel_back_to_the_same_proc() {
    agrees("Delay", [1, 2, 4]);
}

#[test]
fn receives_that_do_not_block() {
    let source = design_file("polling.x");
    for_each_shape([1, 2, 3], |flags, random| {
        let mut procs = build(&source, &format!("{flags} --lower_to_proc_scoped_channels"))
            .procs(random.random());
        procs.stall_percent = 50;
        let (left, right) = (Vec::from_iter(1..=12), Vec::from_iter(101..=112));
        push_all(&mut procs, "_left", left.clone());
        push_all(&mut procs, "_right", right.clone());
        run_cycles(&mut procs, 200).unwrap_or_else(|error| panic!("{flags}: {error}"));
        let merged = pop_all(&mut procs, "_merged");
        let side = |shift: u32| -> Vec<u64> {
            let fields = merged.iter().map(|both| (both >> shift) & 0x1_ffff);
            fields.filter(|&field| field != 0).map(|field| field - 0x1_0000).collect()
        };
        assert_eq!((side(17), side(0)), (left, right), "{flags}");
        // Both sends of an activation must have seen the same.
        let found: Vec<u64> =
            merged.iter().map(|both| ((both >> 33) << 1) | ((both >> 16) & 1)).collect();
        assert_eq!(pop_all(&mut procs, "_log"), found, "{flags}");
    });
}
