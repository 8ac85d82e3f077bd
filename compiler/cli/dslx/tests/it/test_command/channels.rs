//! Tests that see the depths of FIFOs, and the report on their traffic.

use crate::sandbox::{Outcome, Sandbox};

/// `Drain` reads nothing until `Burst` has sent all of its 16 values, so `data` must hold them.
const BURST: &str = r#"proc Burst {
    i: chan<u8> in;
    data: chan<u8> out;
    fin: chan<()> out;
    config(i: chan<u8> in, data: chan<u8> out, fin: chan<()> out) { (i, data, fin) }
    init { u4:0 }
    next(k: u4) {
        let (tok, v) = recv(join(), i);
        let tok = send(tok, data, v);
        send_if(tok, fin, k == u4:15, ());
        k + u4:1
    }
}
proc Drain {
    data: chan<u8> in;
    fin: chan<()> in;
    o: chan<u8> out;
    config(data: chan<u8> in, fin: chan<()> in, o: chan<u8> out) { (data, fin, o) }
    init { u4:0 }
    next(k: u4) {
        let (tok, _) = recv_if(join(), fin, k == u4:0, ());
        let (tok, v) = recv(tok, data);
        send_if(tok, o, k == u4:15, v);
        k + u4:1
    }
}
proc Pair {
    config(i: chan<u8> in, o: chan<u8> out) {
        let (data_s, data_r) = chan<u8DEPTH>("data");
        let (fin_s, fin_r) = chan<(), u32:1>("fin");
        spawn Burst(i, data_s, fin_s);
        spawn Drain(data_r, fin_r, o);
    }
    init { () }
    next(state: ()) { }
}
#[test_proc]
proc Test {
    i: chan<u8> out;
    o: chan<u8> in;
    done: chan<bool> out;
    config(done: chan<bool> out) {
        let (i_s, i_r) = chan<u8>("i");
        let (o_s, o_r) = chan<u8>("o");
        spawn Pair(i_r, o_s);
        (i_s, o_r, done)
    }
    init { () }
    next(state: ()) {
        let tok = for (k, tok) in u8:0..u8:16 { send(tok, i, k) }(join());
        let (tok, last) = recv(tok, o);
        send(tok, done, last == u8:15);
    }
}
"#;

fn run(depth: Option<u32>, flags: &str) -> Outcome {
    let depth = depth.map_or(String::new(), |depth| format!(", u32:{depth}"));
    let sandbox = Sandbox::new();
    sandbox.write("burst.x", BURST.replace("DEPTH", &depth));
    sandbox.dslx(&Vec::from_iter(["test", "burst.x"].into_iter().chain(flags.split_whitespace())))
}

fn passes(depth: Option<u32>, flags: &str) -> String {
    let outcome = run(depth, flags);
    assert!(outcome.stderr.contains("1 test(s) ran; 0 failed"), "{outcome:?}");
    outcome.stderr
}

/// The figures in the last row of a report that starts with this name.
fn row<'a>(log: &'a str, name: &str) -> Vec<&'a str> {
    let mut rows = log.lines().map(|line| Vec::from_iter(line.split_whitespace()));
    rows.rfind(|row| row.first() == Some(&name)).unwrap_or_else(|| panic!("{log}"))[1..].to_vec()
}

#[test]
fn depths_count_only_with_bounded_channels() {
    passes(Some(1), "");
    passes(Some(16), "--bounded_channels");
    let log = run(Some(15), "--bounded_channels").failure(1);
    for expected in [
        "`Test.Pair.Burst` is blocked sending to `Test.Pair.data`, whose FIFO of depth 15 is full",
        "burst.x:9:",
        "`Test.Pair.Drain` is blocked receiving from `Test.Pair.fin`, which is empty",
    ] {
        assert!(log.contains(expected), "{expected}: {log}");
    }
}

#[test]
fn a_channel_of_the_design_that_states_no_depth_has_that_of_the_hardware() {
    let log = run(None, "--bounded_channels").failure(1);
    assert!(log.contains("whose FIFO of depth 1 is full"), "{log}");
}

#[test]
fn a_channel_of_depth_zero_hands_each_value_straight_over() {
    let sandbox = Sandbox::new();
    let source = BURST.replace("DEPTH", ", u32:0").replace("k == u4:0, ()", "false, ()");
    sandbox.write("burst.x", source.replace("chan<(), u32:1>", "chan<(), u32:2>"));
    let outcome = sandbox.dslx(&["test", "burst.x", "--bounded_channels", "--report_channels"]);
    assert!(outcome.stderr.contains("0 failed"), "{outcome:?}");
    assert_eq!(row(&outcome.stderr, "Test.Pair.data")[..3], ["0", "0", "16"]);
}

#[test]
fn a_deadlock_of_the_verilog_names_the_full_fifo() {
    let log = run(Some(1), "--evaluator=verilog --top=Pair").failure(1);
    for expected in [
        "`Pair.Burst` is blocked sending to `Pair.data`, whose FIFO of depth 1 is full",
        "burst.x:9:",
        "`Pair.Drain` is stuck, and has nothing to receive from `Pair.fin`",
        "burst.x:21:",
    ] {
        assert!(log.contains(expected), "{expected}: {log}");
    }
}

#[test]
fn the_report_gives_the_depth_that_a_channel_needs() {
    let log = passes(Some(1), "--report_channels");
    let data = row(&log, "Test.Pair.data");
    assert_eq!((&data[..3], data[4]), (&["-", "16", "16"][..], "0"));
    assert_eq!(row(&log, "Test.Pair.Burst")[0], "16");
    assert!(!passes(Some(1), "").contains("most held"));
}

#[test]
fn the_report_of_a_failed_test_shows_where_it_waited() {
    let log = run(Some(2), "--bounded_channels --report_channels").failure(1);
    let data = row(&log, "Test.Pair.data");
    assert_eq!(data[..3], ["2", "2", "0"]);
    assert_ne!(data[4], "0");
}

#[test]
fn the_report_counts_the_fifos_of_the_verilog() {
    let log = passes(Some(20), "--evaluator=verilog --report_channels --noflop_inputs");
    assert!(log.contains("channels in the Verilog of `Pair`"), "{log}");
    let data = row(&log, "Pair.data");
    // `fin` bypasses its FIFO, so the first value leaves in the cycle in which the last comes.
    assert_eq!((&data[..3], data[4]), (&["20", "15", "16"][..], "0"));
    assert_eq!(row(&log, "Pair.fin")[2], "1");
}

#[test]
fn the_ir_evaluators_refuse_both_flags() {
    for flag in ["--bounded_channels", "--report_channels"] {
        let log = run(Some(1), &format!("--evaluator=ir-interpreter {flag}")).failure(2);
        assert!(log.contains(flag), "{log}");
    }
}
