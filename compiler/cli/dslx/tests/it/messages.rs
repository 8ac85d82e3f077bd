//! The back end's messages show the source, in each format and from DSLX or IR.

use crate::sandbox::Sandbox;

const TWO_RECEIVERS: &str = "\
proc R { i: chan<u8> in; config(i: chan<u8> in) { (i,) } init { () } next(s: ()) { recv(join(), i); } }
proc main {
    config(i: chan<u8> in) {
        spawn R(i);
        spawn R(i);
    }
    init { () }
    next(s: ()) { }
}";
const PRODUCT: &str =
    "fn main(a: u32, b: u32) -> u32 {\n    let product = a * b;\n    product + a\n}";
const LOOP: &str = "fn main(a: u32) -> u32 {\n    for (i, sum) in u32:0..u32:100 { sum * a + i }(a)\n}\n#[test] fn runs() { main(u32:1); }";

fn run(sandbox: &Sandbox, line: &str, code: i32) -> String {
    sandbox.dslx(&Vec::from_iter(line.split_whitespace())).failure(code)
}

#[test]
fn two_receivers_are_shown_at_both_spawns() {
    let message = run(Sandbox::new().write("m.x", TWO_RECEIVERS), "build m.x", 1);
    assert!(
        message.starts_with("error[shared_channel_end]: two procs receive from channel `i`"),
        "{message}"
    );
    assert!(
        message.contains("4 |         spawn R(i);") && message.contains("5 |         spawn R(i);"),
        "{message}"
    );
}

#[test]
fn an_infeasible_schedule_shows_the_source_as_long_as_that_is_there() {
    let sandbox = Sandbox::new();
    run(sandbox.write("m.x", PRODUCT), "ir m.x --top=main --output_file=m.ir", 0);
    let flags = "--pipeline_stages=1 --clock_period_ps=10 --opt_level=1";
    for command in ["build m.x", "codegen m.ir", "delay m.ir", "benchmark m.ir"] {
        let message = run(&sandbox, &format!("{command} {flags}"), 1);
        assert!(message.starts_with("error[no_schedule]"), "{message}");
        assert!(message.contains("2 |     let product = a * b;"), "{message}");
    }
    std::fs::remove_file(sandbox.path("m.x")).unwrap();
    assert!(run(&sandbox, &format!("codegen m.ir {flags}"), 1).contains("at m.x:2:"));
}

#[test]
fn json_has_one_object_for_each_message() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", PRODUCT).write("two.x", TWO_RECEIVERS).write("bad.ir", "package");
    for (line, exit_code, code, place) in [
        ("build two.x", 1, "shared_channel_end", Some("two.x")),
        ("build m.x --pipeline_stages=1 --clock_period_ps=10", 1, "no_schedule", Some("m.x")),
        (
            "build m.x --clock_period_ps=1 --recover_after_minimizing_clock",
            0,
            "clock_not_met",
            None,
        ),
        ("build m.x --clock_margin_percent=5", 0, "flag_has_no_effect", None),
        ("build m.x --pipeline_stages=-1", 2, "bad_option", None),
        ("opt bad.ir", 1, "invalid_ir", Some("bad.ir")),
        ("opt missing.ir", 1, "bad_input", None),
    ] {
        let log = run(&sandbox, &format!("{line} --error_format=json"), exit_code);
        let objects = Vec::from_iter(
            log.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).expect(&log)),
        );
        assert_eq!(objects[0]["code"], code, "{log}");
        assert!(place.is_none_or(|file| objects[0]["span"]["file"] == file), "{log}");
    }
}

#[test]
fn every_command_that_advises_the_limit_on_unrolling_takes_it() {
    let sandbox = Sandbox::new();
    run(sandbox.write("m.x", LOOP), "ir m.x --top=main --output_file=m.ir", 0);
    for command in [
        "build m.x",
        "stitch m.x --top=both --stages=main",
        "test m.x --evaluator=verilog",
        "opt m.ir",
        "eval m.ir --input=1 --optimize_ir",
        "codegen m.ir --pipeline_stages=1",
        "benchmark m.ir",
    ] {
        let message = run(&sandbox, &format!("{command} --max_unrolled_nodes=20"), 1);
        assert!(
            message.contains("--max_unrolled_nodes") && message.contains("m.x:2:"),
            "{command}: {message}"
        );
    }
}
