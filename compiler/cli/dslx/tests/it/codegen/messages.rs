//! The back end's errors and warnings show the source, in its own names.

use super::*;

const TWO_RECEIVERS: &str = "proc R { i: chan<u8> in; config(i: chan<u8> in) { (i,) } init { } next(s: ()) { recv(join(), i); } }
proc main {
    config(i: chan<u8> in) {
        spawn R(i);
        spawn R(i);
    }
    init { }
    next(s: ()) { }
}";

/// The line of each label, and the rest of the one message.
fn marked_lines(source: &str, flags: &str) -> (Vec<u64>, serde_json::Value) {
    let text = refusal(source, &format!("--error_format=json {flags}"), 1);
    let message: serde_json::Value = serde_json::from_str(&text).unwrap();
    let labels = message["labels"].as_array().unwrap();
    (labels.iter().map(|label| label["span"]["line"].as_u64().unwrap()).collect(), message)
}

#[test]
fn two_receivers_are_shown_at_their_spawns() {
    let (lines, message) = marked_lines(TWO_RECEIVERS, "");
    assert_eq!(lines, [4, 5]);
    assert_eq!(message["code"], "shared_channel_end");
    assert_eq!(message["message"], "two procs receive from channel `i`");
}

#[test]
fn ir_has_no_spawns_so_the_receive_is_named_instead() {
    let ir = convert(TWO_RECEIVERS, "main").to_string();
    let text = refusal(&ir, "--pipeline_stages=1", 1);
    assert!(
        text.contains("at m.x:1:81: `R` uses it") && text.contains("they are `R` and `R`"),
        "{text}"
    );
}

#[test]
fn a_loop_that_is_too_slow_is_shown_line_by_line() {
    let source = "struct State { total: u32 }
        proc Sum {
            y: chan<u32> out;
            config(y: chan<u32> out) { (y,) }
            init { State { total: u32:3 } }
            next(s: State) {
                send(join(), y, s.total);
                let square = s.total * s.total;
                let mixed = square ^ u32:5;
                State { total: mixed + s.total }
            }
        }";
    let (mut lines, message) = marked_lines(source, "--clock_period_ps=2 --delay_model=unit");
    lines.sort();
    assert!([8, 9, 10].iter().all(|line| lines.contains(line)), "{message}");
    assert_eq!(message["message"], "cannot schedule `Sum` with a clock period of 2 ps");
    assert!(message["notes"][0]["message"].as_str().unwrap().contains("total` must be written"));
    assert_eq!(message["help"][0], "it works with --clock_period_ps=3");
}
