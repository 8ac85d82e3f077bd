//! The order of sends that share a stage.

use super::*;

const VALID: [&str; 3] = ["x_vld", "y_vld", "z_vld"];

fn ready(x: bool, y: bool) -> [(&'static str, bool); 4] {
    [("a_vld", true), ("x_rdy", x), ("y_rdy", y), ("z_rdy", true)]
}

#[test]
fn a_send_waits_for_those_that_its_token_comes_from() {
    let body = "first: token = send(start, word, channel=x)
        second: token = send(first, word, channel=y)
        third: token = send(second, word, channel=z)";
    let output = generate(proc(body), &bare(1)).unwrap();
    let mut hardware = Hardware::of(&output);
    assert_eq!(hardware.step(&ready(false, true), VALID), [true, false, false]);
    assert_eq!(hardware.step(&ready(true, false), VALID), [true, true, false]);
    assert_eq!(hardware.step(&ready(false, false), VALID), [false, true, false]);
    assert_eq!(hardware.step(&ready(false, true), VALID), [false, true, true]);
    for _ in 0..3 {
        assert_eq!(hardware.step(&ready(true, true), VALID), [true; 3]);
    }
}

#[test]
fn a_send_that_does_not_happen_still_hands_the_order_on() {
    let body = "odd: bits[1] = bit_slice(word, start=0, width=1)
        first: token = send(start, word, channel=x)
        second: token = send(first, word, predicate=odd, channel=y)
        third: token = send(second, word, channel=z)";
    let output = generate(proc(body), &bare(1)).unwrap();
    let mut hardware = Hardware::of(&output);
    assert_eq!(hardware.step(&ready(false, false), VALID), [true, false, false]);
    assert_eq!(hardware.step(&ready(true, false), VALID), [true, false, true]);
}

#[test]
fn sends_with_no_token_between_them_do_not_wait_for_each_other() {
    let body = "first: token = send(start, word, channel=x)
        second: token = send(start, word, channel=y)";
    let output = generate(proc(body), &bare(1)).unwrap();
    assert_eq!(Hardware::of(&output).step(&ready(false, false), VALID), [true, true, false]);
}

#[test]
fn exclusive_sends_get_no_path_from_ready_to_valid() {
    let body = "odd: bits[1] = bit_slice(word, start=0, width=1)
        even: bits[1] = not(odd)
        first: token = send(start, word, predicate=odd, channel=x)
        second: token = send(first, word, predicate=even, channel=y)";
    let output = generate(proc(body), &bare(1)).unwrap();
    let block = &output.package.blocks[output.top];
    let valid = dslx_ir::Op::OutputPort(block.port_named("y_vld").unwrap());
    let ready = dslx_ir::Op::InputPort(block.port_named("x_rdy").unwrap());
    let cone = block.graph.reached_from(|_, node| node.op == valid);
    assert!(block.graph.iter().all(|(id, node)| !(cone[id] && node.op == ready)));
}

#[test]
fn a_value_that_a_stage_has_taken_early_is_not_idle() {
    let body = "again: (token, bits[8]) = receive(start, channel=a)
        other: bits[8] = tuple_index(again, index=1)
        sum: bits[8] = add(word, other)
        sent: token = send(start, sum, channel=x)";
    let output = generate(proc(body), &Options { add_idle_output: true, ..bare(1) }).unwrap();
    let mut hardware = Hardware::of(&output);
    let idle = [false, true, false, true, false]
        .map(|valid| hardware.step(&[("a_vld", valid), ("x_rdy", true)], ["idle"])[0]);
    assert_eq!(idle, [true, false, false, false, true]);
}
