//! What `Leeway` refuses, against what the scheduler can do.

use dslx_schedule::{Gap, Leeway, Options, Throughput, reschedule, schedule_proc};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::random_design;

#[test]
fn only_impossible_gaps_are_ruled_out() {
    let (mut ruled_out, mut kept) = (0, 0);
    for seed in 0..30 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let package = random_design::proc(&mut rng, 3);
        let proc = package.procs.values().next().unwrap();
        let options = Options {
            pipeline_stages: Some(rng.random_range(2..5)),
            worst_case_throughput: Throughput::Unbounded,
            ..Options::default()
        };
        let schedule = schedule_proc(&package, proc, &options).unwrap();
        let leeway = Leeway::of(&package, proc, &options, &schedule).unwrap();
        let ends = Vec::from_iter(proc.graph.ids().filter(|&id| proc.graph[id].turn.is_some()));
        for (&from, &to) in ends.iter().flat_map(|from| ends.iter().map(move |to| (from, to))) {
            for gap in (-3..2).map(|most| Gap { from, to, most }) {
                let is_kept = reschedule(&package, proc, &options, &schedule, gap).is_some();
                assert!(!(is_kept && leeway.rules_out(gap)), "seed {seed}: {gap:?}");
                ruled_out += u32::from(leeway.rules_out(gap));
                kept += u32::from(is_kept);
            }
        }
    }
    assert!(ruled_out > 100 && kept > 100, "{ruled_out} ruled out, {kept} kept");
}
