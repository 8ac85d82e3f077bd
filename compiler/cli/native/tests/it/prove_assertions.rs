//! `dslx prove --assertions_of`, for procs.

use crate::sandbox::{Outcome, Sandbox};

const CREDITS: &str = include_str!("../procs/credit_counter.x");
const NETWORKS: &str = include_str!("../procs/assertions.x");

fn prove(source: &str, name: &str) -> (Sandbox, Outcome) {
    let (sandbox, flag) = (Sandbox::new(), format!("--assertions_of={name}"));
    let outcome =
        sandbox.write("a.x", source).dslx(&["prove", "a.x", &flag, "--output_vcd_dir=waves"]);
    (sandbox, outcome)
}

fn test_in(outcome: &Outcome) -> &str {
    let after_status = outcome.stdout.split_once('\n').unwrap().1;
    &after_status[..after_status.rfind("\n}\n").expect("there is a test") + 3]
}

/// The message of the proof, once the test that it gives has failed the assertion too.
fn refute(source: &str, name: &str, label: &str) -> String {
    let (sandbox, outcome) = prove(source, name);
    sandbox.write("a.x", format!("{source}\n{}", test_in(&outcome)));
    let replay = sandbox.dslx(&["test", "a.x"]).failure(1);
    assert!(replay.contains(label) && replay.contains("1 test(s) ran; 1 failed"), "{replay}");
    outcome.failure(1)
}

#[test]
fn a_credit_counter_is_proved_by_its_alias_or_its_parametrics() {
    let output = prove(CREDITS, "Safe,Credits<u8:7>").1.success();
    assert!(
        output.contains("[ PROVED  ] Safe\n  1 assertion(s) hold")
            && output.contains("[ PROVED  ] Credits<u8:7>\n"),
        "{output}"
    );
}

#[test]
fn one_credit_too_many_fails_after_25_requests() {
    let message = refute(CREDITS, "Unsafe", "has_credit");
    for wanted in [
        "fails the assertion `has_credit` in tick 25",
        "`events` gets (true, false) 25 times",
        "no inputs make an assertion fail sooner",
    ] {
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn a_failure_has_a_waveform_and_its_test_passes_once_it_is_mended() {
    let (sandbox, outcome) = prove(CREDITS, "Unsafe");
    let waveform = sandbox.read("waves/a.Unsafe_counterexample.vcd");
    // `used` has reached 24.
    assert!(
        waveform.contains("$scope module events $end") && waveform.contains("\nb11000 "),
        "{waveform}"
    );
    sandbox.write("a.x", CREDITS.replace("Credits<25>", "Credits<24>") + test_in(&outcome));
    sandbox.dslx(&["test", "a.x"]).success();
}

#[test]
fn a_sequence_is_followed_through_queues() {
    prove(NETWORKS, "InOrder").1.success();
    assert!(refute(NETWORKS, "Wraps", "in_order").contains("`wants` gets true 14 times"));
}

#[test]
fn credits_are_followed_round_a_loop_of_polls() {
    prove(NETWORKS, "Credited").1.success();
    assert!(refute(NETWORKS, "Overdrawn", "has_room").contains("`words` gets u32:0 5 times"));
}

#[test]
fn an_enum_keeps_to_its_names_and_covers_are_decided() {
    let output = prove(NETWORKS, "Fifo").1.success();
    let line = |label: &str| output.lines().find(|line| line.contains(label)).unwrap_or_default();
    assert!(line("`full`").ends_with("is reached in tick 21"), "{output}");
    assert!(line("`over`").ends_with("can never be reached"), "{output}");
    assert!(
        output.contains("`requests[1]` gets Request { op: Op::PUSH, value: u16:0 } "),
        "{output}"
    );
}

#[test]
fn a_poll_can_find_a_value_in_the_first_tick() {
    assert!(refute(NETWORKS, "Eager", "early").contains("`x` gets u8:77"));
}

#[test]
fn a_failure_that_needs_a_late_value_has_a_waveform_but_no_test() {
    let (sandbox, outcome) = prove(NETWORKS, "Race");
    assert!(!outcome.stdout.contains("test_proc"), "{}", outcome.stdout);
    assert!(outcome.failure(1).contains("must find nothing while a value is on its way"));
    assert!(sandbox.read("waves/a.Race_counterexample.vcd").contains("$scope module Reader $end"));
}

#[test]
fn a_failure_is_found_that_needs_more_room_than_the_channel_declares() {
    let source = include_str!("../procs/burst.x").split("#[test_proc]").next().unwrap();
    let source = source
        .replace("send(t, o, v);", "assert!(k != u3:7 || v != u8:9, \"last\"); send(t, o, v);");
    assert!(refute(&source, "main", "last").contains("`i` gets u8:0 7 times, then u8:9"));
}

#[test]
fn a_proc_with_an_impl_and_imported_types_gets_its_test() {
    let source = r#"#![feature(explicit_state_access)]
import float32 as float32;

proc Sums { done: chan<float32::F32> in, count: u8 }

impl Sums {
    fn new(done: chan<float32::F32> in) -> Self { Sums { done, count: 0 } }

    fn next(self) {
        let (_, number) = recv(join(), self.done);
        let count = read(self.count);
        assert!(count < 2, "few");
        write(self.count, count + number.sign as u8);
    }
}
"#;
    assert!(refute(source, "Sums", "few").contains("in tick 3"));
}

#[test]
fn a_failure_beyond_reach_is_unknown_with_its_bound() {
    let source = CREDITS
        .replace("u8", "u40")
        .replace("u40:24", "u40:0x1000000000")
        .replace("<25>", "<0x1000000001>");
    let outcome = Sandbox::new().write("a.x", source).dslx(&[
        "prove",
        "a.x",
        "--assertions_of=Unsafe",
        "--timeout=300ms",
    ]);
    assert!(outcome.stdout.starts_with("[ UNKNOWN ] Unsafe\n"), "{}", outcome.stdout);
    assert!(outcome.failure(1).contains("no answer within 300ms; it does not happen within "));
}

#[test]
fn a_parametric_proc_needs_its_values() {
    assert!(prove(CREDITS, "Credits").1.failure(1).contains("`Credits` has parametrics"));
}
