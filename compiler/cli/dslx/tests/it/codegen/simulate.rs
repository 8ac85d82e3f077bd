//! `dslx simulate` and `dslx testbench`.

use super::*;

const DIVIDE: &str = r#"
    fn main(a: u8, b: u8) -> (u8, u8) { assert!(b != u8:0, "has_divisor"); (a / b, a % b) }
    fn quotient(a: u8, b: u8) -> u8 { main(a, b).0 }
    #[test] fn divides() { assert_eq(main(u8:17, u8:5), (u8:3, u8:2)); assert_eq(quotient(u8:200, u8:7), u8:28); }"#;
const VALID: &str = "--pipeline_stages=2 --input_valid_signal=go --output_valid_signal=done";

fn simulate(built: &Built, flags: &str) -> Outcome {
    run(
        built.sandbox.write("m.sv", &built.verilog),
        "simulate m.sv",
        &format!("--signature_file=m.sig {flags}"),
    )
}

#[test]
fn a_function_runs_from_its_signature() {
    for flags in [
        "--generator=combinational",
        "--manual_load_enable_signal=en",
        VALID,
        &format!("{VALID} --add_idle_output"),
    ] {
        assert_eq!(
            simulate(&build(DIVIDE, flags), "--args=bits[8]:17; bits[8]:5").success(),
            "(bits[8]:0x3, bits[8]:0x2)\n"
        );
    }
    let built = build(DIVIDE, VALID);
    assert!(simulate(&built, "--args=bits[8]:1").failure(1).contains("--args"));
    assert!(simulate(&built, "").failure(2).contains("the module is a function"));
}

#[test]
fn both_simulators_stop_at_a_failed_assertion() {
    let built = build(DIVIDE, &format!("{VALID} --noflop_outputs --pipeline_stages=1"));
    built.sandbox.write("args", "bits[8]:9; bits[8]:2\n\nbits[8]:1; bits[8]:0\n");
    for simulator in ["iverilog", "verilator"] {
        let outcome =
            simulate(&built, &format!("--args_file=args --verilog_simulator={simulator}"));
        assert_eq!(outcome.stdout, "(bits[8]:0x4, bits[8]:0x1)\n", "{}", outcome.stderr);
        assert!(outcome.failure(1).contains("assertion `has_divisor` failed"));
    }
}

#[test]
fn a_proc_runs_until_it_has_given_its_values() {
    let body = "let (tok, word) = recv(join(), a); send(tok, y, word + u8:1);";
    let built = build(&stateless_proc(&[("a", "chan<u8> in"), ("y", "chan<u8> out")], body), "");
    built.sandbox.write("values", "_a : {\n  bits[8]:1\n  bits[8]:7\n}\n");
    for flags in ["", "--output_channel_counts=_y=2 --stall_percent=60"] {
        let text = simulate(&built, &format!("--channel_values_file=values {flags}")).success();
        assert_eq!(
            text.split_whitespace().collect::<Vec<_>>(),
            ["_y", ":", "{", "bits[8]:0x2", "bits[8]:0x8", "}"]
        );
    }
    let starved = simulate(
        &built,
        "--channel_values_file=values --output_channel_counts=_y=3 --max_cycles=50",
    );
    assert!(starved.failure(1).contains("gave 2 of its 3 values"));
    assert!(simulate(&built, "--output_channel_counts=z=1").failure(1).contains("it has: _y"));
}

#[test]
fn test_vectors_libraries_and_macros_reach_the_simulator() {
    let built = build(OFFSET, "--generator=combinational --nouse_system_verilog");
    let sandbox = built.sandbox.write("m.v", &built.verilog).write("offset.v", OFFSET_MODULE);
    sandbox.write("vectors", r#"function_args { args: "bits[8]:1" args: "bits[8]:2" }"#);
    let flags = "--signature_file=m.sig --testvector_textproto=vectors --file_type=verilog";
    assert_eq!(
        run(sandbox, "simulate m.v offset.v", flags).success(),
        "bits[8]:0x3\nbits[8]:0x4\n"
    );
    assert_eq!(
        run(sandbox, "simulate m.v offset.v", &format!("{flags} --defines=NONE")).success(),
        "bits[8]:0x1\nbits[8]:0x2\n"
    );
    assert!(run(sandbox, "simulate m.v", flags).failure(1).contains("cannot compile the design"));
}

/// Whether the test bench passes under Icarus, and what it prints.
fn run_test_bench(built: &Built, verilog: &str) -> (bool, String) {
    let sandbox = built.sandbox.write("m.sv", verilog);
    run(sandbox, "testbench m.x", "--signature_file=m.sig --output_file=tb.sv").success();
    sandbox
        .run(Path::new("iverilog"), &["-g2012", "-DASSERT_ON", "-o", "tb", "m.sv", "tb.sv"], "")
        .success();
    let outcome = sandbox.run(Path::new("vvp"), &["-n", "tb"], "");
    (outcome.code == 0, outcome.stdout)
}

#[test]
fn a_test_bench_checks_every_call_that_the_tests_make() {
    for flags in [
        "--generator=combinational",
        "--reset=r --reset_active_low",
        "--manual_load_enable_signal=en",
        VALID,
    ] {
        let built = build(DIVIDE, &format!("{flags} --opt_level=1"));
        let (passes, log) = run_test_bench(&built, &built.verilog);
        assert!(passes && log.contains("2 check(s) passed"), "{flags}: {log}");
        let (passes, log) = run_test_bench(&built, &built.has(" % ").verilog.replace(" % ", " + "));
        assert!(
            !passes && log.contains("FAILED divides, call 2: got 'h1ccf, expected 'h1c04"),
            "{flags}: {log}"
        );
    }
}

#[test]
fn a_test_bench_needs_tests_that_pass_and_call_the_top() {
    let built = build(DIVIDE, "");
    let refusal = |source: &str, top: &str| {
        run(
            built.sandbox.write("m.x", source),
            "testbench m.x",
            &format!("--signature_file=m.sig --top={top}"),
        )
        .failure(1)
    };
    assert!(refusal(&DIVIDE.replace("u8:28", "u8:29"), "main").contains("`divides` must pass"));
    assert!(refusal("fn main(a: u8) -> u8 { a }", "main").contains("no `#[test]`"));
    assert!(refusal(DIVIDE, "quotient").contains("does not fit the module"));
    assert!(refusal(DIVIDE, "absent").contains("no function `absent`"));
}
