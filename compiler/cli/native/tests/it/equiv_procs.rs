//! `dslx equiv --activation_count`

use crate::sandbox::{Outcome, Sandbox};

fn compare(first: &str, second: &str, line: &str) -> Outcome {
    let sandbox = Sandbox::new();
    for (name, body) in [("first", first), ("second", second)] {
        let source = format!(
            "proc main {{ i: chan<u8> in; o: chan<u8> out; config(i: chan<u8> in, o: chan<u8> out) {{ (i, o) }}
             init {{ u8:0 }} next(n: u8) {{ {body} }} }}"
        );
        let ir = sandbox.write("p.x", source).dslx(&["ir", "p.x"]).success();
        sandbox.write(name, ir);
    }
    sandbox.write("second", sandbox.dslx(&["opt", "second"]).success());
    sandbox.dslx(&[&Vec::from_iter(line.split_whitespace())[..], &["first", "second"]].concat())
}

const SUM: &str = "let (tok, v) = recv(join(), i); send(tok, o, n + v); n + v";

#[test]
fn procs_agree_if_their_streams_do() {
    let in_two_arms = "let (tok, v) = recv(join(), i); let sum = v + n;
        send_if(send_if(tok, o, v > u8:9, sum), o, v <= u8:9, sum); sum";
    let verdict = compare(SUM, in_two_arms, "equiv --activation_count=4").success();
    assert_eq!(verdict, "Verified equivalent for 4 activation(s)\n");
    assert!(compare(SUM, in_two_arms, "equiv").success().starts_with("Verified equivalent\n"));
    assert!(
        compare(SUM, SUM, "equiv --compare_assertions").failure(2).contains("--activation_count")
    );
}

#[test]
fn a_difference_in_state_shows_one_activation_later() {
    let forgets = "let (tok, v) = recv(join(), i); send(tok, o, n + v); v";
    compare(SUM, forgets, "equiv --activation_count=2").success();
    let outcome = compare(SUM, forgets, "equiv --activation_count=3");
    assert!(
        outcome.code == 1 && outcome.stdout.starts_with("Verified NOT equivalent"),
        "{outcome:?}"
    );
    assert_eq!(compare(SUM, forgets, "check_ir_equivalence_main --activation_count=3").code, 255);
}

#[test]
fn order_waiting_and_unused_values_all_count() {
    let pair = |result: &str| {
        format!(
            "let (tok, _a) = recv(join(), i); let (tok, _b) = recv(tok, i); send(tok, o, {result}); n"
        )
    };
    let once = "let (tok, a) = recv(join(), i); send(tok, o, a); n";
    let polls = "let (tok, a, _) = recv_non_blocking(join(), i, u8:0); send(tok, o, a); n";
    compare(polls, polls, "equiv --activation_count=2").success();
    for (first, second) in [(&*pair("_a"), &*pair("_b")), (&pair("_a"), once), (once, polls)] {
        assert_eq!(compare(first, second, "equiv --activation_count=1").code, 1, "{second}");
    }
}
