//! With only a stage count, a longer period is taken where it saves a larger share of the registers.

use dslx_schedule::{Options, Schedule, schedule_function};
use dslx_timing::DelayModel;

/// Two stages for a chain of six equal gates, in which the fourth has a narrow result.
fn schedule_chain(narrow: u32, trades_period_for_registers: bool) -> Schedule {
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
    let options = Options {
        delay_model: DelayModel::built_in("asap7").unwrap(),
        pipeline_stages: Some(2),
        trades_period_for_registers,
        ..Options::default()
    };
    schedule_function(&package, package.functions.values().next().unwrap(), &options).unwrap()
}

#[test]
fn a_large_saving_is_taken() {
    let (shortest, traded) = (schedule_chain(32, false), schedule_chain(32, true));
    assert_eq!((shortest.register_bits(), traded.register_bits()), (64, 1));
    assert_eq!(traded.min_clock_period_ps, Some(shortest.clock_period_ps));
    assert_eq!(traded.clock_period_ps, 2 * shortest.clock_period_ps);
}

#[test]
fn a_small_saving_is_not() {
    let traded = schedule_chain(4, true);
    assert_eq!(traded.register_bits(), 8);
    assert_eq!(traded.min_clock_period_ps, Some(traded.clock_period_ps));
}
