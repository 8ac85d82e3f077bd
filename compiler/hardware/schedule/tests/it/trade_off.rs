//! With only a stage count, a longer period is taken where it saves a larger share of the area.

use dslx_bits::Type;
use dslx_ir::{Function, Graph, Node, Op, Package};
use dslx_schedule::{Options, Schedule, schedule_function};
use dslx_timing::{DelayModel, Family};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::random_design;

/// Two stages for a chain of six equal gates, in which the fourth has a narrow result.
fn schedule_chain(narrow: u32, options: &Options) -> Schedule {
    let text = format!(
        "package p
fn f(x: bits[64]) -> bits[1] {{
  r0: bits[64] = reverse(x)
  a: bits[64] = xor(x, r0)
  r1: bits[64] = reverse(a)
  b: bits[64] = xor(a, r1)
  r2: bits[64] = reverse(b)
  c: bits[64] = xor(b, r2)
  low: bits[{narrow}] = bit_slice(c, start=0, width={narrow})
  high: bits[{narrow}] = bit_slice(c, start={start}, width={narrow})
  d: bits[{narrow}] = xor(low, high)
  r3: bits[{narrow}] = reverse(d)
  e: bits[{narrow}] = xor(d, r3)
  first: bits[1] = bit_slice(e, start=0, width=1)
  second: bits[1] = bit_slice(e, start=1, width=1)
  ret g: bits[1] = xor(first, second)
}}
",
        start = 64 - narrow
    );
    let package = dslx_ir::parse(&text).unwrap();
    schedule_function(&package, package.functions.values().next().unwrap(), options).unwrap()
}

#[test]
fn a_large_saving_is_taken() {
    let shortest =
        schedule_chain(32, &Options { trades_period_for_registers: false, ..trading(2) });
    let traded = schedule_chain(32, &trading(2));
    assert_eq!((shortest.register_bits(), traded.register_bits()), (64, 1));
    assert_eq!(traded.min_clock_period_ps, Some(shortest.clock_period_ps));
    assert_eq!(traded.clock_period_ps, (shortest.clock_period_ps * 22 + 5) / 10);
}

#[test]
fn a_small_saving_is_not() {
    let traded = schedule_chain(4, &trading(2));
    assert_eq!(traded.register_bits(), 8);
    assert_eq!(traded.min_clock_period_ps, Some(traded.clock_period_ps));
}

#[test]
fn nor_is_one_that_is_small_beside_the_logic() {
    let delay_model = DelayModel::built_in("asap7").unwrap();
    let kept = schedule_chain(32, &Options { delay_model, ..trading(2) });
    assert_eq!(kept.register_bits(), 64);
    assert_eq!(kept.min_clock_period_ps, Some(kept.clock_period_ps));
}

/// Four stages for a function large enough to be packed: a chain of multipliers, 64 bits wide but
/// for its input, its middle and its result.
fn schedule_long_chain([input, middle, result]: [u32; 3]) -> Schedule {
    let mut graph = Graph::new();
    let param = graph.push(Node::new(Op::Param, &[], Type::Bits(input)));
    let half = || std::iter::repeat_n(64, 600);
    let widths = half().chain([middle]).chain(half()).chain([result]);
    let result = widths.fold(param, |last, width| {
        graph.push(Node::new(Op::UMul, &[last, last], Type::Bits(width)))
    });
    let function = Function::new("f", graph, vec![param], result);
    schedule_function(&Package::new("chain"), &function, &trading(4)).unwrap()
}

/// In a technology whose logic takes no room, so that registers are all of the area.
fn trading(stages: u32) -> Options {
    let delays = include_str!("../../../timing/models/asap7.delays");
    let free_logic = Family::ALL.map(Family::name).join("\n");
    Options {
        delay_model: DelayModel::parse(&format!("{delays}area_model register=1\n{free_logic}"))
            .unwrap(),
        pipeline_stages: Some(stages),
        trades_period_for_registers: true,
        ..Options::default()
    }
}

#[test]
fn stages_left_over_in_a_large_function_go_to_its_narrowest_place() {
    for (widths, cuts) in
        [([2, 3, 4], [2, 2, 3, 0]), ([4, 2, 3], [2, 2, 2, 0]), ([4, 3, 2], [3, 2, 2, 0])]
    {
        let schedule = schedule_long_chain(widths);
        assert_eq!(Vec::from_iter(schedule.stages.iter().map(|stage| stage.register_bits)), cuts);
    }
}

#[test]
fn a_packed_schedule_keeps_the_order_the_period_and_the_stage_count() {
    let mut traded = 0;
    for seed in 0..8 {
        let package = random_design::function(&mut ChaCha8Rng::seed_from_u64(seed), 1200);
        let function = package.functions.values().next().unwrap();
        let stages = 2 + seed as u32;
        let schedule = schedule_function(&package, function, &trading(stages)).unwrap();
        assert_eq!(schedule.stage_count(), stages);
        assert!(schedule.stages.iter().all(|stage| stage.delay_ps <= schedule.clock_period_ps));
        assert!(function.params.iter().all(|&param| schedule.stage(param) == 0));
        for (id, node) in function.graph.iter() {
            assert!(node.operands.iter().all(|&from| schedule.stage(from) <= schedule.stage(id)));
        }
        traded += usize::from(schedule.min_clock_period_ps != Some(schedule.clock_period_ps));
    }
    assert!(traded > 0);
}
