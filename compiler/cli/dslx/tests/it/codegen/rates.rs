//! How many values procs move when nothing stalls them.

use super::channels::{BARE, pair};
use super::*;

/// The cycles that 60 values take to come out of `_y`, once the pipeline is full.
fn cycles_for_60(built: &Built) -> usize {
    let mut bench = built.bench();
    bench.reset().unwrap();
    let inputs = [("_a", 77), ("_a_vld", 1), ("_y_rdy", 1)];
    let mut sent = (0..2000).filter(|_| step(&mut bench, &inputs, ["_y_vld"]) == [Some(1)]);
    let first = sent.nth(20).unwrap();
    sent.nth(59).unwrap() - first
}

fn with_state(name: &str, ty: &str, initial: &str, body: &str) -> String {
    format!(
        "proc {name} {{
            a: chan<u32> in;
            y: chan<u32> out;
            config(a: chan<u32> in, y: chan<u32> out) {{ (a, y) }}
            init {{ {initial} }}
            next(s: {ty}) {{ let (tok, v) = recv(join(), a); {body} }}
        }}\n"
    )
}

fn interval(signature: &ModuleSignatureProto) -> i64 {
    signature.pipeline.as_ref().unwrap().initiation_interval()
}

const MIX: &str = "let n = (((s * s) ^ v) + s) * (s >> 3) + u32:7;
    let r = ((n * n) ^ s) * (n >> 2) + (n << 1);
    send(tok, y, (r * r) ^ n);
    n";

#[test]
fn a_throughput_bound_is_not_spent() {
    for model in ["unit", "asap7"] {
        let flags =
            format!("--pipeline_stages=12 --worst_case_throughput=12 --delay_model={model}");
        let built = build(&with_state("P", "u32", "u32:1", MIX), &flags);
        assert!(interval(&built.signature) <= 3, "{model}");
        assert_eq!(cycles_for_60(&built) as i64, 60 * interval(&built.signature), "{model}");
    }
}

#[test]
fn a_path_that_just_fills_its_stages_still_gets_a_short_loop() {
    // Twelve operations in a row, of which five are the loop.
    let source = with_state("P", "u32", "u32:1", MIX).replace("recv(join(), a)", "(join(), u32:5)");
    let flags = "--pipeline_stages=12 --worst_case_throughput=12 --delay_model=unit --warnings_as_errors=false";
    assert_eq!(cycles_for_60(&build(&source, flags)), 180);
}

#[test]
fn a_slow_loop_holds_up_only_the_activations_that_write_to_it() {
    let body = "let (turn, slow) = s;
        send(tok, y, slow ^ turn as u32);
        (turn + u2:1, if turn == u2:0 { ((slow * v + v) * slow + v) * slow + v } else { slow })";
    let source = with_state("P", "(u2, u32)", "(u2:0, u32:3)", body);
    let built = build(&source, "--clock_period_ps=2 --worst_case_throughput=8 --delay_model=unit");
    let longest = interval(&built.signature) as usize;
    assert!(longest > 2);
    assert_eq!(cycles_for_60(&built), 15 * (longest + 3));
}

#[test]
fn a_fifo_moves_its_depth_in_the_time_that_a_value_and_its_room_take() {
    for (depth, bypass, push, pop, cycles) in [
        (1, false, true, false, 120),
        (1, true, true, false, 60),
        (2, false, true, true, 90),
        (2, true, true, true, 60),
        (3, false, true, true, 60),
    ] {
        let attributes = format!(
            "depth={depth}, bypass={bypass}, register_push_outputs={push}, register_pop_outputs={pop}"
        );
        assert_eq!(cycles_for_60(&build(&pair("u8", &attributes), BARE)), cycles, "{attributes}");
    }
}

fn round_trip() -> String {
    with_state("Node", "u32", "u32:0", "send(tok, y, v + s); s ^ v")
        + "proc main {
            a: chan<u32> in;
            y: chan<u32> out;
            ask: chan<u32> out;
            answer: chan<u32> in;
            config(a: chan<u32> in, y: chan<u32> out) {
                let (ask, asked) = chan<u32, u32:1>(\"ask\");
                let (answered, answer) = chan<u32, u32:1>(\"answer\");
                spawn Node(asked, answered);
                (a, y, ask, answer)
            }
            init { }
            next(s: ()) {
                let (tok, v) = recv(join(), a);
                let (tok, w) = recv(send(tok, ask, v), answer);
                send(tok, y, v ^ w);
            }
        }"
}

#[test]
fn the_stages_of_a_round_trip_go_where_they_hide_its_latency() {
    // Four buffers lie on the way. With one stage between, two values share that and a fifth cycle.
    let cycles =
        |stages| cycles_for_60(&build(&round_trip(), &format!("--pipeline_stages={stages}")));
    assert_eq!([2, 3, 5].map(cycles), [150, 100, 60]);
}

#[test]
fn the_shorter_of_two_paths_gets_the_stages_to_keep_up() {
    let ends = [("a", "chan<u32> in"), ("x", "chan<u32> out"), ("y", "chan<u32> out")];
    let fork =
        stateless_proc(&ends, "let (tok, v) = recv(join(), a); send(send(tok, x, v), y, v);");
    let ends = [("a", "chan<u32> in"), ("b", "chan<u32> in"), ("y", "chan<u32> out")];
    let meet = "let (_, v) = recv(join(), a); let (tok, w) = recv(join(), b); send(tok, y, v ^ w);";
    let source = fork.replace("proc P", "proc Fork")
        + &stateless_proc(&ends, meet).replace("proc P", "proc Meet")
        + &with_state("Slow", "()", "", "send(tok, y, (((v * v + v) * v + v) * v + v) * v + v);")
        + "proc main {
            config(a: chan<u32> in, y: chan<u32> out) {
                let (s, r) = chan<u32, u32:0>[3](\"c\");
                spawn Fork(a, s[0], s[1]);
                spawn Slow(r[0], s[2]);
                spawn Meet(r[2], r[1], y);
                ()
            }
            init { }
            next(s: ()) { }
        }";
    assert_eq!(cycles_for_60(&build(&source, "--pipeline_stages=4 --opt_level=2")), 60);
}

#[test]
fn the_signature_and_the_report_state_the_rate_of_each_proc() {
    let source = with_state("P", "u32", "u32:1", MIX)
        + "proc main { config(a: chan<u32> in, y: chan<u32> out) { spawn P(a, y); () } init { } next(s: ()) { } }";
    let flags = "--clock_period_ps=1 --worst_case_throughput=0 --delay_model=unit --output_pipeline_report_path=r.html";
    let built = build(&source, flags);
    let child = built.signature.instantiations[0].block_instantiation.as_ref().unwrap();
    let cycles = interval(child.block_signature.as_ref().unwrap());
    assert!(cycles > 1 && interval(&built.signature) == 1);
    assert_eq!(cycles_for_60(&built) as i64, 60 * cycles);
    assert!(built.sandbox.read("r.html").contains(&format!(" ps<td>{cycles}<td>")));
}

#[test]
fn state_that_cancels_is_not_in_its_own_loop() {
    let body = "let (turn, slow) = s;
        send(tok, y, slow ^ turn as u32);
        (turn + u2:1, if turn == u2:0 { ((slow ^ (v >> 1)) ^ u32:4) ^ slow } else { slow })";
    let source = with_state("P", "(u2, u32)", "(u2:0, u32:3)", body);
    let flags =
        "--pipeline_stages=4 --clock_period_ps=1 --worst_case_throughput=3 --delay_model=unit";
    assert_eq!(cycles_for_60(&build(&source, flags)), 60);
}

#[test]
fn wires_that_the_unit_model_counts_do_not_slow_a_network() {
    let ends = [("a", "chan<u32> in"), ("x", "chan<u32> out"), ("y", "chan<u32> out")];
    let fork =
        stateless_proc(&ends, "let (tok, v) = recv(join(), a); send(tok, x, v); send(tok, y, v);");
    let ends = [("a", "chan<u32> in"), ("b", "chan<u32> in"), ("y", "chan<u32> out")];
    let meet = "let (_, v) = recv(join(), a); let (tok, w) = recv(join(), b); send(tok, y, v ^ w);";
    // Five operations, each of which is cut into fields.
    let mix = "send(tok, y, for (i, x) in u32:1..u32:6 { x ^ (x >> i) }(v));";
    let source = fork.replace("proc P", "proc Fork")
        + &stateless_proc(&ends, meet).replace("proc P", "proc Meet")
        + &with_state("Mix", "()", "", mix)
        + "proc main {
            config(a: chan<u32> in, y: chan<u32> out) {
                let (s, r) = chan<u32, u32:1>[3](\"c\");
                spawn Fork(a, s[0], s[1]);
                spawn Mix(r[0], s[2]);
                spawn Meet(r[2], r[1], y);
                ()
            }
            init { }
            next(s: ()) { }
        }";
    let flags = format!(
        "--clock_period_ps=7 --delay_model=unit {}",
        BARE.replace("--pipeline_stages=1", "")
    );
    assert_eq!(cycles_for_60(&build(&source, &flags)), 60);
}

#[test]
fn keeping_work_out_of_a_loop_costs_no_stage_and_no_clock() {
    let body = "send(tok, y, s.1 as u32); (s.0 + v as u8, s.1 + s.0 + v as u8)";
    let source = with_state("P", "(u8, u8)", "(u8:0, u8:0)", body);
    // Two adders in a row take 380 ps, and a carry-save tree with one adder takes less than 320.
    for flags in [
        "--clock_period_ps=370",
        "--clock_period_ps=320",
        "--clock_period_ps=320 --pipeline_stages=1",
    ] {
        let built = build(&source, flags);
        let mut procs = built.lacks("p1_valid").procs(0);
        push_all(&mut procs, "_a", [1, 2, 3, 4]);
        run_cycles(&mut procs, 10).unwrap();
        assert_eq!(pop_all(&mut procs, "_y"), [0, 1, 4, 10], "{flags}");
    }
}

#[test]
fn state_joins_a_chain_of_xors_last_although_shifts_cut_it_into_fields() {
    let body = "send(tok, y, s); (((s ^ (v >> 3)) ^ u32:45) ^ (v >> 2)) ^ u32:77";
    let built =
        build(&with_state("P", "u32", "u32:3", body), "--clock_period_ps=1 --delay_model=unit");
    assert_eq!(cycles_for_60(&built), 60);
    let mut procs = built.procs(0);
    push_all(&mut procs, "_a", [800, 0, 0]);
    run_cycles(&mut procs, 20).unwrap();
    assert_eq!(pop_all(&mut procs, "_y"), [3, 3 ^ 100 ^ 45 ^ 200 ^ 77, 3 ^ 100 ^ 200]);
}
