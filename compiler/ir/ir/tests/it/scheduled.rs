//! The forms that XLS prints between scheduling and code generation.

use dslx_ir::parse;

fn read(members: &str) -> String {
    parse(&format!("package p\n{members}"))
        .map_or_else(|error| error.message, |package| package.to_string())
}

const HANDSHAKE: &str = "active_inputs_valid a: bits[1] = not(one)
    active_outputs_ready b: bits[1] = not(one)
    ret c: bits[1] = not(a)";

#[test]
fn stages_change_nothing_that_a_member_computes() {
    let (head, first) = ("f(x: bits[8]) -> bits[8]", "y: bits[8] = neg(x)");
    assert_eq!(
        read(&format!(
            "top scheduled_fn {head} {{ stage {{ {first} }} stage {{ }} stage {{ ret z: bits[8] = not(y) }} }}"
        )),
        read(&format!("top fn {head} {{ {first} ret z: bits[8] = not(y) }}"))
    );
    let (head, write) = ("p(x: bits[8], init={1})", "w: () = next_value(state_element=x, value=y)");
    let plain = read(&format!("proc {head} {{ {first} {write} }}"));
    assert!(plain.contains("next_value"), "{plain}");
    assert_eq!(
        read(&format!("scheduled_proc {head} {{ stage {{ {first} }} stage {{ {write} }} }}")),
        plain
    );
}

#[test]
fn a_block_has_the_inputs_and_the_result_of_its_source() {
    let text = read(&format!(
        "scheduled_block b() {{ source fn f(x: bits[8]) -> bits[8] {{ }} one: bits[1] = literal(value=1)
         controlled_stage(one, one) {{ y: bits[8] = neg(x) {HANDSHAKE} }} source_return y }}"
    ));
    assert!(
        text.contains("block b(x: bits[8], out: bits[8])") && text.contains("output_port(y"),
        "{text}"
    );
}

#[test]
fn a_block_that_still_has_the_state_of_its_source_is_a_proc() {
    let text = read(&format!(
        "scheduled_block b() {{ source proc p(s: bits[8], init={{1}}) {{ }} one: bits[1] = literal(value=1)
         controlled_stage(one, one) {{ y: bits[8] = state_read(state_element=s) {HANDSHAKE} }} }}"
    ));
    assert!(text.contains("proc b(s: bits[8], init={1})"), "{text}");
}

#[test]
fn stages_and_their_marks_stand_nowhere_else() {
    for (members, problem) in [
        ("fn f() -> () { stage { ret x: () = tuple() } }", "can only stand in a `scheduled_fn`"),
        ("scheduled_block b() { active_inputs_valid x: () = tuple() }", "expected `ret`"),
        ("scheduled_block b() { controlled_stage(x, y) { } }", "no node named `x`"),
        ("scheduled_block b() { phase { } }", "expected `stage`"),
        ("scheduled_proc p() { source proc q() { } }", "only a block has a `source`"),
    ] {
        assert!(read(members).contains(problem), "{}", read(members));
    }
}

#[test]
fn a_fifo_keeps_its_module_and_a_fuzz_test_is_a_function() {
    let fifo =
        "block b() { instantiation q(data_type=bits[1], depth=1, fifo_wrapper=mine, kind=fifo) }";
    assert!(read(fifo).contains("fifo_wrapper=mine, kind=fifo"), "{}", read(fifo));
    let function = "fn f() -> () { ret x: () = tuple() }";
    assert_eq!(
        read(&format!("#[fuzz_test(domains = `a {{ b: \"c\" }}`)] {function}")),
        read(function)
    );
}
