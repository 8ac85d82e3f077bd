//! The line `paths` of a model.

use dslx_timing::{DelayModel, Target, table_gates};

use crate::delays::{MODEL, arrival_under};
use crate::package;

fn model(paths: &str) -> DelayModel {
    let families = MODEL.split_once('\n').unwrap().1;
    DelayModel::parse(&format!("{MODEL}\npaths {paths}\narea_model register=1\n{families}"))
        .unwrap()
}

#[test]
fn a_path_pays_for_its_registers_once() {
    let lines = ["s: bits[32] = xor(a, b)", "r: bits[32] = and(s, c)"];
    assert_eq!(arrival_under(&model("register=400"), &lines), 400 + 20 + 10);
    assert_eq!(arrival_under(&model("register=400 merged_gate_percent=50"), &lines), 400 + 20 + 5);
}

#[test]
fn carry_chains_in_a_row_run_side_by_side() {
    let lines = ["s: bits[32] = add(a, b)", "r: bits[32] = add(s, c)"];
    assert_eq!(arrival_under(&model("chained_adder=7"), &lines), 250 + 7);
}

#[test]
fn a_constant_table_costs_as_much_as_a_shorter_array() {
    let words = Vec::from_iter((0..32).map(|word| word.to_string())).join(", ");
    let table = format!("t: bits[8][32] = literal(value=[{words}])");
    let lines = [&table, "r: bits[8] = array_index(t, indices=[a])"];
    let package = package("a: bits[32]", &lines);
    let graph = package.graph_of(package.top.unwrap());
    for (words_per_gate, levels) in [(1, 5), (8, 2), (1000, 1), (0, 5)] {
        let model = model(&format!("table_words_per_gate={words_per_gate}"));
        assert_eq!(arrival_under(&model, &lines), 33 * levels);
        assert_eq!(model.areas().unwrap().of_logic(graph), 33.0 * levels as f64);
    }
}

#[test]
fn a_large_table_takes_the_area_of_its_contents() {
    let area = |word: fn(u32) -> u32| {
        let words = Vec::from_iter((0..256).map(word));
        let table = format!("t: bits[8][256] = literal(value={words:?})");
        let package = package("a: bits[8]", &[&table, "r: bits[8] = array_index(t, indices=[a])"]);
        Target::ASIC.model().areas().unwrap().of_logic(package.graph_of(package.top.unwrap()))
    };
    assert!(10.0 * area(|at| 255 - at) < area(|at| at * at * at % 251));
    // Five kinds of leaf, and one select for each of the five higher bits.
    assert_eq!(table_gates(256, 8, |at, bit| at >> bit & 1 == 1), 10);
}

#[test]
fn every_target_but_the_generic_one_counts_its_registers() {
    let registers = Target::ALL.map(|target| target.model().stated_register_delay_ps());
    assert_eq!(registers, [0, 386 + 77, 525, 1390 + 1320, 367]);
}

#[test]
fn an_operation_on_a_few_bits_is_a_gate() {
    let lines = [
        "x: bits[2] = bit_slice(a, start=0, width=2)",
        "y: bits[2] = bit_slice(b, start=0, width=2)",
        "s: bits[2] = add(x, y)",
        "r: bits[2] = xor(s, x)",
    ];
    let arrival = |inputs| {
        arrival_under(&model(&format!("merged_gate_percent=50 gate_inputs={inputs}")), &lines)
    };
    // An XOR of three bits takes 32.
    assert_eq!([3, 4].map(arrival), [50 + 20, 32 + 10]);
}

#[test]
fn a_shifted_one_or_mask_is_a_decoder() {
    for (value, shift) in [(1, "shll"), (u32::MAX, "shll"), (1 << 31, "shrl")] {
        let lines = [
            format!("k: bits[32] = literal(value={value})"),
            format!("r: bits[32] = {shift}(k, a)"),
        ];
        assert_eq!(arrival_under(&model("register=0"), &[&lines[0], &lines[1]]), 61);
    }
}

#[test]
fn a_path_pays_its_overhead_once() {
    let lines = ["s: bits[32] = xor(a, b)", "r: bits[32] = and(s, c)"];
    assert_eq!(arrival_under(&model("register=400 overhead=70"), &lines), 400 + 70 + 20 + 10);
}

#[test]
fn gates_merge_only_if_their_inputs_fit() {
    let lines = ["s: bits[32] = sel(p, cases=[a, b])", "r: bits[32] = sel(p, cases=[s, c])"];
    let arrival = |inputs| {
        arrival_under(&model(&format!("merged_gate_percent=50 gate_inputs={inputs}")), &lines)
    };
    assert_eq!([4, 5].map(arrival), [100 + 20, 100 + 10]);
}

#[test]
fn a_carry_out_does_not_wait_for_the_sum() {
    let lines = [
        "x: bits[17] = bit_slice(a, start=0, width=17)",
        "y: bits[17] = bit_slice(b, start=0, width=17)",
        "s: bits[17] = sub(x, y)",
        "borrow: bits[1] = bit_slice(s, start=16, width=1)",
        "low: bits[16] = bit_slice(s, start=0, width=16)",
        "wide: bits[32] = zero_ext(low, new_bit_count=32)",
        "r: bits[32] = sel(borrow, cases=[wide, c])",
    ];
    // Sixteen bits take 200 to add and 160 to compare.
    assert_eq!(arrival_under(&model("register=1"), &lines), 1 + 204 - 40 + 100);
    assert_eq!(arrival_under(&model("register=0"), &lines), 204 + 100);
}

#[test]
fn a_wider_carry_chain_goes_on_where_the_first_ends() {
    let lines = [
        "x: bits[16] = bit_slice(a, start=0, width=16)",
        "s: bits[16] = add(x, x)",
        "wide: bits[32] = zero_ext(s, new_bit_count=32)",
        "r: bits[32] = add(wide, c)",
    ];
    assert_eq!(arrival_under(&model("chained_adder=7"), &lines), 200 + 7 + 50);
}

#[test]
fn a_bare_carry_chain_needs_an_inverter_and_gains_nothing_from_a_constant() {
    let both = |lines: &[&str]| {
        ["bare_carries=0", "bare_carries=1"].map(|paths| arrival_under(&model(paths), lines))
    };
    assert_eq!(both(&["r: bits[32] = sub(a, b)"]), [250, 250 + 10]);
    assert_eq!(both(&["k: bits[32] = literal(value=1000)", "r: bits[1] = ult(a, k)"]), [60, 200]);
}

#[test]
fn a_block_ram_is_quick_only_if_a_register_holds_its_index() {
    let table = format!(
        "t: bits[8][512] = literal(value={:?})",
        Vec::from_iter((0..512).map(|at| at % 251))
    );
    let arrival = |index: &str| {
        let read = format!("r: bits[8] = array_index(t, indices=[{index}])");
        arrival_under(&model("block_ram=5"), &[&table, "s: bits[32] = xor(a, b)", &read])
    };
    assert_eq!(["a", "s"].map(arrival), [5, 20 + 33 * 9]);
}

#[test]
fn the_largest_gate_takes_any_feeder() {
    let lines = ["s: bits[32] = xor(a, b)", "r: bits[32] = and(s, c)"];
    let arrival = |inputs: u32| {
        arrival_under(&model(&format!("merged_gate_percent=50 gate_inputs={inputs}")), &lines)
    };
    assert_eq!(arrival(u32::MAX), arrival(1000));
}
