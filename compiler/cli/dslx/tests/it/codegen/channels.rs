//! The ports, buffers and FIFOs of procs.

use super::*;

pub(super) const BARE: &str = "--noflop_inputs --noflop_outputs";
const WORDS: [(&str, &str); 2] = [("a", "chan<u8> in"), ("y", "chan<u8> out")];

fn increment() -> String {
    stateless_proc(&WORDS, "let (tok, word) = recv(join(), a); send(tok, y, word + u8:1);")
}

/// Two procs in a row, joined by a channel of this type that has these attributes.
pub(super) fn pair(ty: &str, attributes: &str) -> String {
    let ends = [("a", &*format!("chan<{ty}> in")), ("y", &*format!("chan<{ty}> out"))];
    let stage = stateless_proc(&ends, "let (tok, word) = recv(join(), a); send(tok, y, word);");
    format!(
        "#![feature(channel_attributes)]
        {stage}
        proc Pair {{
            config(a: chan<{ty}> in, y: chan<{ty}> out) {{
                let (s, r) = #[channel({attributes})] chan<{ty}>(\"middle\");
                spawn P(a, s);
                spawn P(r, y);
                ()
            }}
            init {{ }}
            next(state: ()) {{ }}
        }}"
    )
}

/// The cycles that one value takes to get through, and how many go in while none is taken out.
fn latency_and_room(built: &Built) -> (usize, usize) {
    let mut bench = built.bench();
    bench.reset().unwrap();
    let cycles: Vec<_> = (0..12)
        .map(|_| step(&mut bench, &[("_a_vld", 1), ("_y_rdy", 0)], ["_y_vld", "_a_rdy"]))
        .collect();
    (
        cycles.iter().position(|cycle| cycle[0] == Some(1)).unwrap(),
        cycles.iter().filter(|cycle| cycle[1] == Some(1)).count(),
    )
}

#[test]
fn suffixes_name_the_ports() {
    assert_eq!(
        build(&increment(), "").ports(),
        ["clk", "rst", "_a", "_a_vld", "_y_rdy", "_a_rdy", "_y", "_y_vld"]
    );
    let flags = "--streaming_channel_data_suffix=_d --streaming_channel_valid_suffix=_v --streaming_channel_ready_suffix=_r";
    assert_eq!(
        build(&increment(), flags).ports()[2..],
        ["_a_d", "_a_v", "_y_r", "_a_r", "_y_d", "_y_v"]
    );
    assert!(
        refusal(&increment(), "--streaming_channel_valid_suffix=_rdy", 2).contains("must differ")
    );
}

#[test]
fn the_valid_signals_of_functions_are_left_out_with_a_warning() {
    let built = build(&increment(), "--input_valid_signal=go --output_valid_signal=done");
    assert_eq!(built.ports(), build(&increment(), "").ports());
    assert!(built.messages.contains("--output_valid_signal has no effect on a proc"));
}

#[test]
fn each_buffer_has_its_latency_and_room_and_keeps_full_throughput() {
    assert_eq!(latency_and_room(&build(&increment(), BARE)), (0, 0));
    for (kind, expected) in [("flop", (1, 1)), ("skid", (1, 2)), ("zerolatency", (0, 1))] {
        for (side, other) in [("inputs", "outputs"), ("outputs", "inputs")] {
            let built = build(&increment(), &format!("--flop_{side}_kind={kind} --noflop_{other}"));
            assert_eq!(latency_and_room(&built), expected, "{kind} at the {side}");
            assert_eq!(built.latency(), expected.0 as i64);
            let mut procs = built.procs(0);
            push_all(&mut procs, "_a", 0..10);
            run_cycles(&mut procs, 10 + expected.0 as u32).unwrap();
            assert_eq!(pop_all(&mut procs, "_y"), Vec::from_iter(1..=10));
        }
    }
}

#[test]
fn a_built_fifo_has_the_depth_and_latency_of_its_attributes() {
    let cases = [
        ("depth=0", (0, 0)),
        ("depth=3, bypass=true, register_push_outputs=false, register_pop_outputs=false", (0, 3)),
        ("depth=4, bypass=false, register_push_outputs=true, register_pop_outputs=false", (1, 4)),
        ("depth=3, bypass=true, register_push_outputs=true, register_pop_outputs=true", (1, 3)),
        ("depth=2, bypass=false, register_push_outputs=true, register_pop_outputs=true", (2, 2)),
    ];
    for (attributes, expected) in cases {
        assert_eq!(
            latency_and_room(&build(&pair("u8", attributes), BARE)),
            expected,
            "{attributes}"
        );
    }
}

#[test]
fn a_fifo_can_be_the_users_module() {
    let attributes =
        "depth=3, bypass=false, register_push_outputs=true, register_pop_outputs=false";
    let settings = ".Depth(3), .EnableBypass(0), .RegisterPushOutputs(1), .RegisterPopOutputs(0))";
    // This one is not a FIFO at all, so its effect is plain to see.
    let library = "module mine #(parameter Width = 1, Depth = 0, EnableBypass = 0, RegisterPushOutputs = 0, RegisterPopOutputs = 0) (
            input clk, rst, push_valid, pop_ready, input [Width-1:0] push_data, output push_ready, pop_valid, output [Width-1:0] pop_data);
        assign {push_ready, pop_valid} = {pop_ready, push_valid};
        assign pop_data = push_data + Depth;
        endmodule";
    let built = build(&pair("u8", attributes), "--fifo_module=mine").with_library(library);
    let mut procs = built.has(&format!("mine #(.Width(8), {settings}")).procs(0);
    push_all(&mut procs, "_a", [10, 20]);
    run_cycles(&mut procs, 10).unwrap();
    assert_eq!(pop_all(&mut procs, "_y"), [13, 23]);

    let own = pair("u8", &format!("{attributes}, fifo_wrapper=own"));
    build(&own, "--fifo_module=mine").has(&format!("own #(.Width(8), {settings}")).lacks("mine");
    build(&convert(&own, "Pair").to_string(), "--pipeline_stages=1 --reset=rst --fifo_module=")
        .has("own #(");

    build(&pair("()", attributes), "--fifo_module=mine").lacks("mine");
    build(&pair("()", attributes), "--nodata_fifo_module=mine")
        .has(&format!("mine #({settings}"))
        .lacks("push_data");

    let ir = convert(&pair("u8", attributes), "Pair").to_string();
    let flags = "--pipeline_stages=1 --reset=rst";
    build(&ir, flags).has("xls_fifo_wrapper #(");
    build(&ir, &format!("{flags} --fifo_module=")).lacks("xls_fifo_wrapper");
    build(&ir, &format!("{flags} --materialize_internal_fifos")).lacks("xls_fifo_wrapper");
}

#[test]
fn multi_proc_decides_whether_the_other_procs_get_modules() {
    build(&pair("u8", "depth=0"), "").has("module __m__P_0_next(");
    build(&pair("u8", "depth=0"), "--nomulti_proc")
        .lacks("module __m__P_0_next(")
        .has("__m__P_0_next P_inst (");
}

#[test]
fn idle_is_set_while_nothing_is_offered_or_inside() {
    let attributes =
        "depth=2, bypass=false, register_push_outputs=true, register_pop_outputs=false";
    let mut bench = build(&pair("u8", attributes), "--add_idle_output --pipeline_stages=2").bench();
    bench.reset().unwrap();
    let mut cycle = |valid| {
        step(&mut bench, &[("_a_vld", valid), ("_y_rdy", 1)], ["idle", "_y_vld"])
            .map(Option::unwrap)
    };
    assert_eq!([cycle(0), cycle(1)], [[1, 0], [0, 0]]);
    let later: Vec<[u64; 2]> = (0..12).map(|_| cycle(0)).collect();
    let leaves = later.iter().position(|cycle| cycle[1] == 1).unwrap();
    assert!(
        later.iter().enumerate().all(|(at, cycle)| (cycle[0] == 1) == (at > leaves)),
        "{later:?}"
    );
}

/// Sends what it receives if `on` is odd, whether or not that is zero.
const CONDITIONAL: &str = "package p
    chan on(bits[1], id=0, kind=single_value, ops=receive_only)
    chan a(bits[8], id=1, kind=streaming, ops=receive_only, flow_control=ready_valid)
    chan y(bits[8], id=2, kind=single_value, ops=send_only)
    top proc p() {
        start: token = after_all()
        first: (token, bits[1]) = receive(start, channel=on)
        is_on: bits[1] = tuple_index(first, index=1)
        second: (token, bits[8]) = receive(start, predicate=is_on, channel=a)
        word: bits[8] = tuple_index(second, index=1)
        sent: token = send(start, word, channel=y)
    }";

#[test]
fn a_receive_that_does_not_happen_gives_zero_unless_gating_is_off() {
    let output = |flags: &str| {
        let mut bench = build(CONDITIONAL, &format!("--generator=combinational {flags}")).bench();
        step(&mut bench, &[("on", 0), ("a", 7)], ["y"])[0]
    };
    assert_eq!([output(""), output("--nogate_recvs")], [Some(0), Some(7)]);
}

#[test]
fn single_value_channels_have_no_handshake_and_are_flopped_on_request() {
    let delay = |flags: &str| {
        let built = build(CONDITIONAL, &format!("--pipeline_stages=1 --reset=rst {flags}"));
        assert_eq!(built.ports()[2..], ["a", "a_vld", "on", "a_rdy", "y"]);
        let mut bench = built.bench();
        bench.reset().unwrap();
        let mut cycle = |on| step(&mut bench, &[("on", on), ("a", 7), ("a_vld", 1)], ["y"]);
        assert_eq!([cycle(0), cycle(0)], [[Some(0)]; 2]);
        (0..5).position(|_| cycle(1) == [Some(7)])
    };
    assert_eq!([delay(""), delay("--noflop_single_value_channels")], [Some(2), Some(0)]);
}

#[test]
fn a_channel_with_no_ready_signal_asserts_that_nothing_is_lost() {
    let source = format!(
        "#![feature(channel_attributes)]\n{}",
        increment().replacen("a: chan", "#[channel_flow_control(\"valid_data\")] a: chan", 1)
    );
    let overruns = |flags: &str| {
        let built = build(&source, flags);
        assert!(!built.ports().contains(&"_a_rdy"));
        let mut procs = built.procs(0);
        procs.stall_percent = 50;
        push_all(&mut procs, "_a", 0..50);
        matches!(run_cycles(&mut procs, 100), Err(Error::Assertion { label, .. }) if label == "a_is_taken")
    };
    assert!(overruns("") && !overruns("--noadd_invariant_assertions"));
}

#[test]
fn stages_that_are_never_busy_together_share_registers() {
    // The whole table is needed for the request, and again in the later stage of the answer.
    let source = "proc Main {
        requests: chan<u16> out;
        answers: chan<u16> in;
        config(requests: chan<u16> out, answers: chan<u16> in) { (requests, answers) }
        init { u16[5]:[1, 2, 3, 4, 5] }
        next(table: u16[5]) {
            let (_, answer) = recv(send(join(), requests, table[table[0]]), answers);
            [table[1] ^ answer, table[2] ^ answer, table[3] ^ answer, table[4] ^ answer, table[0] ^ answer]
        }
    }";
    let flags = format!("--pipeline_stages=4 --worst_case_throughput=0 --delay_model=unit {BARE}");
    let bits = |strategy: &str| {
        build(source, &format!("{flags} --top=Main --register_merge_strategy={strategy}"))
            .register_bits()
    };
    assert!(bits("identity") + 5 * 16 <= bits("none"));
}

#[test]
fn a_fifo_starts_with_the_channels_initial_values() {
    let ir = "package p
        chan ring(bits[8], initial_values={5, 6}, id=0, kind=streaming, ops=send_receive, flow_control=ready_valid, fifo_depth=3, bypass=false, register_push_outputs=true, register_pop_outputs=false)
        chan y(bits[8], id=1, kind=streaming, ops=send_only, flow_control=ready_valid)
        top proc p() {
            start: token = after_all()
            got: (token, bits[8]) = receive(start, channel=ring)
            word: bits[8] = tuple_index(got, index=1)
            twice: bits[8] = add(word, word)
            back: token = send(start, twice, channel=ring)
            sent: token = send(start, word, channel=y)
        }";
    let mut procs = build(ir, "--pipeline_stages=1 --reset=rst").procs(0);
    run_cycles(&mut procs, 30).unwrap();
    assert_eq!(pop_all(&mut procs, "y")[..6], [5, 6, 10, 12, 20, 24]);
}

#[test]
fn state_needs_a_clock_and_a_reset() {
    let ir = convert(&design_file("procs.x"), "Feedback").to_string();
    assert!(refusal(&ir, "--pipeline_stages=1", 1).contains("needs a reset"));
    assert!(refusal(&ir, "--generator=combinational", 1).contains("needs a clock"));
}

#[test]
fn a_trace_prints_once_however_long_its_stage_waits() {
    let source = stateless_proc(
        &WORDS,
        "let (tok, word) = recv(join(), a); trace_fmt!(\"got {}\", word); send(tok, y, word);",
    );
    let mut procs = build(&source, BARE).procs(3);
    procs.stall_percent = 70;
    push_all(&mut procs, "_a", [4, 5, 6]);
    run_cycles(&mut procs, 80).unwrap();
    assert_eq!(procs.bench.take_log(), ["got 4", "got 5", "got 6"]);
}
