//! Graphs too large to search, whose best schedule is known another way.

use dslx_bits::Type;
use dslx_ir::{Function, Graph, Node, Op, Package};
use dslx_schedule::{Options, Schedule, Strategy, schedule_function};
use dslx_timing::DelayModel;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::random_design;

/// A chain of multipliers, each of which takes 1 ps under the unit model.
fn schedule_chain(widths: impl Iterator<Item = u32>, options: &Options) -> Schedule {
    let mut graph = Graph::new();
    let param = graph.push(Node::new(Op::Param, &[], Type::Bits(64)));
    let result = widths.fold(param, |last, width| {
        graph.push(Node::new(Op::UMul, &[last, last], Type::Bits(width)))
    });
    schedule_function(
        &Package::new("chain"),
        &Function::new("f", graph, vec![param], result),
        options,
    )
    .unwrap()
}

#[test]
fn a_long_chain_is_cut_at_its_narrow_places() {
    let widths = (1..=100_000).map(|position| if position % 10_000 == 0 { 3 } else { 64 });
    let schedule =
        schedule_chain(widths, &Options { clock_period_ps: Some(10_500), ..Options::default() });
    assert_eq!((schedule.stage_count(), schedule.register_bits()), (10, 9 * 3));
}

#[test]
fn spare_stages_go_where_the_fewest_bits_cross() {
    let options =
        Options { pipeline_stages: Some(10_000), clock_period_ps: Some(100), ..Options::default() };
    assert_eq!(schedule_chain([30, 2, 40, 50].into_iter(), &options).register_bits(), 9_999 * 2);
}

#[test]
fn a_longer_period_never_costs_registers() {
    for seed in 0..10 {
        let package = random_design::function(&mut ChaCha8Rng::seed_from_u64(seed), 400);
        let schedule = |strategy, period_relaxation_percent| {
            let delay_model = DelayModel::built_in("sky130").unwrap();
            let options = Options {
                delay_model,
                pipeline_stages: Some(7),
                strategy,
                period_relaxation_percent,
                ..Options::default()
            };
            let schedule =
                schedule_function(&package, package.functions.values().next().unwrap(), &options)
                    .unwrap();
            assert!(schedule.stages.iter().all(|stage| stage.delay_ps <= schedule.clock_period_ps));
            schedule.register_bits()
        };
        let bits = [0, 5, 20, 100].map(|percent| schedule(Strategy::FewestRegisters, percent));
        assert!(bits.is_sorted_by(|tight, loose| tight >= loose), "{bits:?}");
        assert!(bits[0] < schedule(Strategy::Earliest, 0));
    }
}
