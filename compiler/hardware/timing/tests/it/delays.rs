use dslx_timing::{Arrivals, CallDelays, DelayModel, TimingGraph};

use crate::{named, package};

/// Round figures: an AND level takes 10, an XOR level 20, a 32-bit adder 250 and its select 100.
pub const MODEL: &str = "delay_model round
    not constant=1\n and_or log2_count=10\n xor log2_count=20\n add log2_width=50\n increment log2_width=30
    compare log2_width=40\n equal log2_width=15\n multiply log2_width=100 log2_count=100\n divide width_squared=5
    shift log2_width=35\n select log2_width=20\n one_hot_select constant=70\n priority_select constant=80
    gate log2_width=10\n decode constant=61\n encode constant=62\n one_hot constant=63
    array_index log2_count=33\n array_update constant=90";

pub fn arrival_under(model: &DelayModel, lines: &[&str]) -> u64 {
    let package = package("a: bits[32], b: bits[32], c: bits[32], p: bits[1]", lines);
    let graph = package.graph_of(package.top.unwrap());
    Arrivals::new(graph, &TimingGraph::new(graph, model, |_| 0), |_| 0).at(named(graph, "r"))
}

/// When `r` is ready.
fn arrival(lines: &[&str]) -> u64 {
    arrival_under(&DelayModel::parse(MODEL).unwrap(), lines)
}

const SUM: &str = "s: bits[32] = add(a, b)";

#[test]
fn wiring_is_free_except_in_the_unit_model() {
    let lines =
        [SUM, "w: bits[64] = concat(s, c)", "r: bits[40] = bit_slice(w, start=24, width=40)"];
    assert_eq!(arrival(&lines), 250);
    assert_eq!(arrival_under(&DelayModel::default(), &lines), 3);
    assert_eq!(
        arrival(&[
            SUM,
            "w: bits[64] = concat(s, c)",
            "r: bits[8] = bit_slice(w, start=24, width=8)"
        ]),
        0
    );
}

#[test]
fn constant_operands_are_cheap() {
    let with = |value: u32, operation: &str| {
        arrival(&[&format!("k: bits[32] = literal(value={value})"), operation])
    };
    assert_eq!(with(7, "r: bits[32] = add(a, k)"), 150);
    assert_eq!(with(7, "r: bits[32] = and(a, k)"), 0);
    assert_eq!(with(7, "r: bits[32] = xor(a, k)"), 1);
    assert_eq!(with(7, "r: bits[32] = shll(a, k)"), 0);
    assert_eq!(with(7, "r: bits[1] = eq(a, k)"), 50);
    assert_eq!(with(8, "r: bits[32] = umul(a, k)"), 0);
    assert_eq!(with(8, "r: bits[32] = udiv(a, k)"), 0);
    assert_eq!(with(255, "r: bits[32] = umul(a, k)"), with(257, "r: bits[32] = umul(a, k)"));
    assert!(with(255, "r: bits[32] = umul(a, k)") < arrival(&["r: bits[32] = umul(a, b)"]));
}

#[test]
fn an_adder_that_only_feeds_another_merges_with_it() {
    assert_eq!(arrival(&[SUM, "r: bits[32] = sub(s, c)"]), 250 + 60);
}

#[test]
fn adders_that_cannot_merge_overlap_only_if_their_bits_line_up() {
    assert_eq!(arrival(&[SUM, "other: bits[32] = not(s)", "r: bits[32] = add(s, c)"]), 250 + 200);
    let rotated = [
        "low: bits[16] = bit_slice(s, start=0, width=16)",
        "high: bits[16] = bit_slice(s, start=16, width=16)",
    ];
    assert_eq!(
        arrival(&[
            SUM,
            rotated[0],
            rotated[1],
            "w: bits[32] = concat(low, high)",
            "r: bits[32] = add(w, c)"
        ]),
        250 + 250
    );
}

#[test]
fn a_select_is_slower_from_its_selector_than_from_its_data() {
    assert_eq!(arrival(&[SUM, "r: bits[32] = sel(p, cases=[s, c])"]), 250 + 20);
    assert_eq!(
        arrival(&["q: bits[1] = ult(a, b)", "r: bits[32] = sel(q, cases=[a, b])"]),
        200 + 100
    );
}

#[test]
fn one_bit_that_masks_a_word_pays_for_its_fan_out() {
    assert_eq!(
        arrival(&["m: bits[32] = sign_ext(p, new_bit_count=32)", "r: bits[32] = and(m, a)"]),
        10 + 40
    );
}

#[test]
fn a_short_shift_amount_needs_fewer_levels() {
    assert_eq!(arrival(&["r: bits[32] = shrl(a, b)"]), 175);
    assert_eq!(
        arrival(&["n: bits[2] = bit_slice(b, start=0, width=2)", "r: bits[32] = shrl(a, n)"]),
        175 - 3 * 20
    );
}

#[test]
fn a_loop_takes_as_long_as_all_its_trips() {
    let text = "package t
        fn body(i: bits[32], x: bits[32]) -> bits[32] { ret s: bits[32] = add(i, x) }
        top fn f(x: bits[32]) -> bits[32] { ret r: bits[32] = counted_for(x, trip_count=3, stride=1, body=body) }";
    let package = dslx_ir::parse(text).unwrap();
    let graph = package.graph_of(package.top.unwrap());
    let calls = CallDelays::new(&package, graph, &DelayModel::parse(MODEL).unwrap(), None);
    assert_eq!(calls.delay_ps(&graph[named(graph, "r")]), 750);
}
