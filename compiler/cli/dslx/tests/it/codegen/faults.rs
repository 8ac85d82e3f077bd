//! Kinds of fault that users of XLS have met.

use super::*;

const SHAPES: [&str; 3] =
    ["--generator=combinational", "--pipeline_stages=1", "--pipeline_stages=3 --noflop_inputs"];

#[test]
fn a_proc_takes_no_input_while_it_waits_for_another() {
    let source = stateless_proc(
        &[
            ("a", "chan<u8> in"),
            ("b", "chan<u8> in"),
            ("sum", "chan<u8> out"),
            ("copy", "chan<u8> out"),
        ],
        "let (tok, x) = recv(join(), a); let (tok, y) = recv(tok, b); send(tok, sum, x + y); send(tok, copy, y);",
    );
    let mut bench = build(&source, SHAPES[0]).bench();
    let inputs = [("_a_vld", 1), ("_b_vld", 0), ("_sum_rdy", 1), ("_copy_rdy", 1)];
    assert_eq!(step(&mut bench, &inputs, ["_a_rdy", "_sum_vld"]), [Some(0); 2]);
    for flags in SHAPES {
        let mut procs = build(&source, flags).procs(1);
        procs.stall_percent = 50;
        push_all(&mut procs, "_a", 0..20);
        push_all(&mut procs, "_b", 100..120);
        run_cycles(&mut procs, 250).unwrap();
        assert_eq!(pop_all(&mut procs, "_sum"), Vec::from_iter((100..140).step_by(2)), "{flags}");
        assert_eq!(pop_all(&mut procs, "_copy"), Vec::from_iter(100..120), "{flags}");
    }
}

#[test]
fn a_loop_of_handshakes_is_an_error_that_names_its_channels() {
    let relay = stateless_proc(
        &[("a", "chan<u8> in"), ("y", "chan<u8> out")],
        "let (tok, x) = recv(join(), a); send(tok, y, x + u8:1);",
    );
    let ring = |attributes: &str| {
        format!(
            "#![feature(channel_attributes)]
            {relay}
            proc Outer {{ config(a: chan<u8> in, y: chan<u8> out) {{ spawn P(a, y); () }} init {{ }} next(state: ()) {{ }} }}
            proc Ring {{
                config() {{
                    let (ping_s, ping_r) = #[channel(depth=0)] chan<u8>(\"ping\");
                    let (pong_s, pong_r) = #[channel({attributes})] chan<u8>(\"pong\");
                    spawn Outer(ping_r, pong_s);
                    spawn P(pong_r, ping_s);
                    ()
                }}
                init {{ }}
                next(state: ()) {{ }}
            }}"
        )
    };
    let bare = "--noflop_inputs --noflop_outputs";
    // A plain flop passes ready through, so it does not break the loop.
    for flags in [
        bare,
        "--flop_inputs",
        "--generator=combinational",
        "--nolower_to_proc_scoped_channels",
        "--fifo_module=mine",
    ] {
        let message = refusal(&ring("depth=0"), flags, 1);
        assert!(
            ["combinational loop", "ping`", "pong`", "help:"]
                .iter()
                .all(|part| message.contains(part)),
            "{message}"
        );
    }
    build(&ring("depth=0"), "--flop_inputs_kind=skid").lint();
    build(
        &ring("depth=2, bypass=false, register_push_outputs=true, register_pop_outputs=false"),
        bare,
    );
}

#[test]
fn sends_that_conflict_take_turns_as_in_the_tests() {
    let source = stateless_proc(
        &[("a", "chan<u8> in"), ("y", "chan<u8> out")],
        "let (tok, x) = recv(join(), a); let tok = send(tok, y, x); send_if(tok, y, x > u8:1, x + u8:10);",
    );
    for flags in ["", "--pipeline_stages=1", "--pipeline_stages=3"] {
        let built = build(&source, flags);
        assert!(
            built.messages.contains("m.x:1:")
                && built.messages.contains("cannot be proved mutually exclusive"),
            "{}",
            built.messages
        );
        let mut procs = built.procs(1);
        procs.stall_percent = 30;
        push_all(&mut procs, "_a", 1..4);
        run_cycles(&mut procs, 50).unwrap();
        assert_eq!(pop_all(&mut procs, "_y"), [1, 2, 12, 3, 13], "{flags}");
    }
    assert!(refusal(&source, "--generator=combinational", 1).contains("channel `y` twice"));
}

#[test]
fn a_promise_of_exclusion_is_checked_as_the_hardware_runs() {
    let source = stateless_proc(
        &[("a", "chan<u2> in"), ("y", "chan<u2> out")],
        "let (tok, x) = recv(join(), a); send_if(tok, y, x[0:1], x); send_if(tok, y, x[1:2], !x);",
    );
    let promise = "#[channel_strictness(\"runtime_mutually_exclusive\")] y: chan";
    let mut procs = build(
        &format!("#![feature(channel_attributes)]\n{}", source.replacen("y: chan", promise, 1)),
        "",
    )
    .procs(1);
    push_all(&mut procs, "_a", [1, 0, 2]);
    run_cycles(&mut procs, 10).unwrap();
    assert_eq!(pop_all(&mut procs, "_y"), [1, 1]);
    push_all(&mut procs, "_a", [3]);
    assert!(
        matches!(run_cycles(&mut procs, 10), Err(Error::Assertion { label, .. }) if label == "y_is_exclusive")
    );
}

#[test]
fn a_send_in_a_match_arm_happens_only_in_that_arm() {
    let source = stateless_proc(
        &[("a", "chan<u8> in"), ("y", "chan<u8> out")],
        "let (tok, x) = recv(join(), a);
         match x[0:2] { u2:0 => { send(tok, y, x); }, u2:1 => { send(tok, y, x + u8:100); }, _ => { }, };",
    );
    for flags in SHAPES {
        let mut procs = build(&source, flags).procs(1);
        procs.stall_percent = 30;
        push_all(&mut procs, "_a", 0..8);
        run_cycles(&mut procs, 60).unwrap();
        assert_eq!(pop_all(&mut procs, "_y"), [0, 101, 4, 105], "{flags}");
    }
}

#[test]
fn a_send_inside_join_in_an_unrolled_loop_keeps_its_condition() {
    let source = stateless_proc(
        &[("a", "chan<u8> in"), ("y", "chan<u8>[2] out")],
        "let (tok, x) = recv(join(), a);
         unroll_for! (i, tok): (u32, token) in u32:0..u32:2 {
             if (x >> i)[0:1] { join(tok, send(tok, y[i], x)) } else { tok }
         }(tok);",
    );
    for flags in SHAPES {
        let mut procs = build(&source, flags).procs(1);
        procs.stall_percent = 30;
        push_all(&mut procs, "_a", 0..8);
        run_cycles(&mut procs, 60).unwrap();
        assert_eq!(
            [pop_all(&mut procs, "_y__0"), pop_all(&mut procs, "_y__1")],
            [[1, 3, 5, 7], [2, 3, 6, 7]],
            "{flags}"
        );
    }
}

#[test]
fn unrolled_assertions_get_labels_of_their_own() {
    build(&design_file("checks.x"), "")
        .has("no_sentinel: assert")
        .has("no_sentinel_1: assert")
        .has("no_sentinel_2: assert");
}

#[test]
fn keywords_as_names_stay_recognisable() {
    let built = build(
        "fn main(input: u8, input_: u8, clk: u8, y: u8) -> u8 { let begin = input - input_; (begin ^ clk) + (begin & y) }",
        "--output_port_name=y",
    );
    assert_eq!(built.ports(), ["clk", "input__1", "input_", "clk_1", "y_1", "y"]);
    assert!(built.messages.contains("the port for `input` is `input__1`"));
    assert_eq!(built.has("begin_ = ").call(&[9, 2, 1, 3]), Ok(9));
}

#[test]
fn arrays_of_arrays_are_legal_in_plain_verilog() {
    let source = "fn main(grid: u4[2][3], row: u2, column: u1) -> u4[2][3] { update(grid, (row, column), grid[row][!column]) }";
    let built = build(source, "--nouse_system_verilog --pipeline_stages=2");
    assert_eq!(built.call(&[0x65_4321, 1, 0]), Ok(0x65_4421));
    built.lint();
}

#[test]
fn sends_leave_in_the_order_of_their_tokens_even_from_a_spawned_proc() {
    let ends = [("a", "chan<u8> in"), ("x", "chan<u8> out"), ("y", "chan<u8> out")];
    let source = stateless_proc(
        &ends,
        "let (tok, v) = recv(join(), a); send(send(tok, x, v), y, v);",
    ) + "proc Outer { config(a: chan<u8> in, x: chan<u8> out, y: chan<u8> out) { spawn P(a, x, y); () } init { } next(s: ()) { } }";
    let mut bench = build(&source, "--top=Outer --noflop_inputs --noflop_outputs").bench();
    bench.reset().unwrap();
    let mut cycle =
        |ready| step(&mut bench, &[("_a_vld", 1), ("_x_rdy", ready), ("_y_rdy", 1)], ["_y_vld"])[0];
    assert_eq!([0, 0, 1, 1, 0].map(&mut cycle), [0, 0, 1, 1, 0].map(Some));
}
