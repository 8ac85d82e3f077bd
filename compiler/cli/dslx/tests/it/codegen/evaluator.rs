//! `dslx test --evaluator=verilog`.

use super::*;

const FUNCTIONS: &str = "
    fn difference(a: u8, b: u8) -> u8 { a - b }
    fn untested(a: u8) -> u8 { a }
    #[test] fn subtracts() { assert_eq(difference(u8:5, u8:3), u8:2); }
    #[quickcheck(test_count=20)] fn undoes(a: u8, b: u8) -> bool { difference(a, b) + b == a }";

/// The test waits for a total from each word.
fn procs(attribute: &str, last_word: u8) -> String {
    format!(
        r#"
        proc Total {{
            words: chan<u8> in;
            totals: chan<u8> out;
            config(words: chan<u8> in, totals: chan<u8> out) {{ (words, totals) }}
            init {{ u8:0 }}
            next(total: u8) {{
                let (tok, word) = recv(join(), words);
                assert!(word < u8:100, "small_word");
                send(tok, totals, total + word);
                total + word
            }}
        }}
        #[test_proc{attribute}]
        proc TotalTest {{
            words: chan<u8> out;
            totals: chan<u8> in;
            done: chan<bool> out;
            config(done: chan<bool> out) {{
                let (words_s, words_r) = chan<u8>("words");
                let (middle_s, middle_r) = chan<u8>("middle");
                let (totals_s, totals_r) = chan<u8>("totals");
                spawn Total(words_r, middle_s);
                spawn Total(middle_r, totals_s);
                (words_s, totals_r, done)
            }}
            init {{ }}
            next(state: ()) {{
                let tok = send(send(join(), words, u8:2), words, u8:{last_word});
                let (tok, first) = recv(tok, totals);
                let (tok, second) = recv(tok, totals);
                assert_eq((first, second), (u8:2, u8:7));
                send(tok, done, true);
            }}
        }}"#
    )
}

fn test(source: &str, flags: &str) -> Outcome {
    run(Sandbox::new().write("m.x", source), "test m.x", &format!("--evaluator=verilog {flags}"))
}

/// Tests a file of Verilog, as it was built and with one operator changed. Returns the second failure.
fn test_frozen(source: &str, top: &str, flags: &str, [right, wrong]: [&str; 2]) -> String {
    let built = build(source, &format!("--top={top} --opt_level=1 {flags}"));
    let test = |verilog: &str| {
        let flags =
            format!("--evaluator=verilog --top={top} --verilog_file=m.sv --signature_file=m.sig");
        run(built.sandbox.write("m.sv", verilog), "test m.x", &flags)
    };
    test(&built.verilog).success();
    test(&built.has(right).verilog.replace(right, wrong)).failure(1)
}

#[test]
fn the_calls_of_tests_and_quickchecks_run_in_a_simulator() {
    for flags in [
        "",
        "--generator=combinational --nouse_system_verilog",
        "--top=difference --pipeline_stages=3",
    ] {
        let outcome = test(FUNCTIONS, flags);
        assert!(
            outcome.stderr.contains("2 test(s) ran; 0 failed")
                && !outcome.stderr.contains("warning"),
            "{}",
            outcome.stderr
        );
    }
    let message = test_frozen(FUNCTIONS, "difference", "", [" - ", " + "]);
    assert!(
        message.contains("the Verilog and the DSLX interpreter disagree on `difference`"),
        "{message}"
    );
    assert!(message.contains("2 test(s) ran; 2 failed"), "{message}");
}

#[test]
fn spawned_procs_run_in_a_simulator() {
    test(&procs("", 3), "").success();
    test(
        &procs("", 3),
        "--top=Total --pipeline_stages=3 --flop_inputs_kind=skid --stall_percent=80",
    )
    .success();
    for flags in ["", "--nolower_to_proc_scoped_channels"] {
        assert!(
            test_frozen(&procs("", 3), "Total", flags, [" + ", " - "])
                .contains("disagree on `TotalTest`")
        );
    }
}

#[test]
fn back_pressure_finds_a_handshake_that_ignores_ready() {
    let flags = "--noflop_inputs --noflop_outputs";
    let built = build(&procs("", 3), &format!("--top=Total {flags}"));
    built.sandbox.write("m.sv", built.has("& _totals_rdy").verilog.replace("& _totals_rdy", ""));
    let frozen = "--evaluator=verilog --top=Total --verilog_file=m.sv --signature_file=m.sig";
    run(&built.sandbox, "test m.x", &format!("{frozen} --stall_percent=0")).success();
    assert!(
        run(&built.sandbox, "test m.x", &format!("{frozen} --stall_percent=90"))
            .failure(1)
            .contains("before it was taken")
    );
}

#[test]
fn an_expected_failure_must_happen_in_the_verilog_too() {
    let source = procs(r#"(expected_fail_label="small_word")"#, 200);
    test(&source, "").success();
    assert!(test(&source, "--assertion_macro_names=NEVER").failure(1).contains("disagree"));
}

#[test]
fn a_library_puts_the_users_own_module_to_the_test() {
    test(OFFSET, "").success();
    let sandbox = Sandbox::new();
    sandbox.write("m.x", OFFSET).write("offset.v", OFFSET_MODULE);
    let flags = "--evaluator=verilog --verilog_libraries=offset.v --ffi_fallback_delay_ps=10";
    assert!(run(&sandbox, "test m.x", flags).failure(1).contains("disagree on `main`"));
}

#[test]
fn hardware_that_cannot_be_built_fails_the_test() {
    let message = test(FUNCTIONS, "--clock_period_ps=1").failure(1);
    let expected =
        "error[cannot_run]: cannot generate Verilog: error[no_schedule]: cannot schedule";
    assert_eq!(message.matches(expected).count(), 2, "{message}");
    assert!(!message.contains("disagree") && !message.contains("assertion"), "{message}");
}

#[test]
fn a_missing_fifo_module_is_no_disagreement() {
    let network = r#"
        proc Twice {
            config(words: chan<u8> in, totals: chan<u8> out) {
                let (inner_s, inner_r) = chan<u8, 2>("inner");
                spawn Total(words, inner_s);
                spawn Total(inner_r, totals);
            }
            init { }
            next(state: ()) { }
        }
        #[test_proc]"#;
    let source = procs("", 3)
        .replace("#[test_proc]", network)
        .replace(r#"let (middle_s, middle_r) = chan<u8>("middle");"#, "")
        .replace("spawn Total(words_r, middle_s);", "")
        .replace("Total(middle_r, totals_s)", "Twice(words_r, totals_s)");
    let test = |flags: &str| {
        let built = build(&source, &format!("--top=Twice --fifo_module=xls_fifo_wrapper {flags}"));
        let frozen = "--evaluator=verilog --top=Twice --verilog_file=m.sv --signature_file=m.sig";
        run(built.sandbox.write("m.sv", &built.verilog), "test m.x", frozen)
    };
    let message = test("").failure(1);
    assert!(message.contains("error[cannot_run]: iverilog cannot compile the design"), "{message}");
    assert!(message.contains("with --materialize_internal_fifos"), "{message}");
    test("--materialize_internal_fifos").success();
}

#[test]
fn a_run_that_tests_no_verilog_says_so() {
    assert!(
        test(FUNCTIONS, "--top=untested").failure(1).contains("no test calls or spawns `untested`")
    );
    assert!(test("#[test] fn empty() { }", "").stderr.contains("no Verilog was tested"));
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    let without = run(Sandbox::new().write("m.x", FUNCTIONS), "test m.x", "--pipeline_stages=2");
    assert!(without.failure(2).contains("`--pipeline_stages` needs `--evaluator=verilog`"));
    assert!(test(FUNCTIONS, "--output_schedule_path=x").failure(2).contains("keeps no Verilog"));
    assert!(
        test(FUNCTIONS, "--top=f --verilog_file=v --signature_file=s --reset=r")
            .failure(2)
            .contains("cannot change")
    );
}
