//! `dslx prove --deadlock_free`

use crate::sandbox::{Outcome, Sandbox};

const BURST: &str = include_str!("../procs/burst.x");
const NETWORKS: &str = include_str!("../procs/deadlocks.x");

fn prove(source: &str, top: &str, flags: &[&str]) -> Outcome {
    let top = format!("--deadlock_free={top}");
    Sandbox::new().write("a.x", source).dslx(&[&["prove", "a.x", &top], flags].concat())
}

fn assert_says(message: &str, wanted: &[&str]) {
    wanted
        .iter()
        .for_each(|wanted| assert!(message.contains(wanted), "no {wanted:?} in\n{message}"));
}

fn burst_with_depth(depth: u32) -> String {
    BURST.replace("chan<u8, u32:1>", &format!("chan<u8, u32:{depth}>"))
}

#[test]
fn a_deadlock_names_its_procs_their_lines_and_a_cure() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("a.x", BURST).dslx(&[
        "prove",
        "a.x",
        "--deadlock_free=main",
        "--output_vcd_dir=waves",
    ]);
    assert_says(
        &outcome.failure(1),
        &[
            "`main.Burst` is blocked sending to `main.data`, whose FIFO of depth 1 is full",
            "let t = send(t, data, v);",
            "`main.Drain` is blocked receiving from `main.fin`, which is empty",
            "recv_if(join(), fin, k == u3:0, ());",
            "a depth of 5 for `main.data` cures this, which is proved",
        ],
    );
    assert_says(
        &sandbox.read("waves/a.main_deadlock.vcd"),
        &["$scope module data_fifo $end", "push_ready", "#4\n"],
    );
}

#[test]
fn the_verilog_hangs_in_a_simulator_exactly_when_the_proof_says_so() {
    // Flags on which `dslx build` and `dslx test` agree.
    let flags = ["--flop_inputs_kind=flop", "--pipeline_stages=1"];
    for (depth, code) in [(4, 1), (5, 0)] {
        let (source, sandbox) = (burst_with_depth(depth), Sandbox::new());
        assert_eq!(prove(&source, "main", &flags).code, code, "depth {depth}");
        let test = [&["test", "a.x", "--evaluator=verilog", "--top=main"], &flags[..]].concat();
        let outcome = sandbox.write("a.x", source).dslx(&test);
        assert_eq!(
            (outcome.code, outcome.stderr.contains("deadlock")),
            (code, code == 1),
            "{}",
            outcome.stderr
        );
    }
}

#[test]
fn the_flags_shape_the_hardware_that_is_proved() {
    let source = burst_with_depth(5);
    let bare = prove(&source, "main", &["--flop_inputs=false"]).failure(1);
    assert_says(&bare, &["FIFO of depth 5 is full", "a depth of 6 for"]);
    for flag in [
        "--fifo_module=xls_fifo_wrapper",
        "--lower_to_proc_scoped_channels=false",
        "--clock_enable=enable",
        "--reset_active_low",
        "--pipeline_stages=3",
    ] {
        prove(&source, "main", &[flag]).success();
        assert_says(
            &prove(BURST, "main", &[flag]).failure(1),
            &["is blocked sending to", "cures this, which is proved"],
        );
    }
}

#[test]
fn procs_that_wait_for_each_other_are_found_while_another_runs() {
    assert_says(
        &prove(NETWORKS, "Ring", &[]).failure(1),
        &[
            "`Ring.Copy` is blocked receiving from `Ring.ping`",
            "`Ring.Copy#1` is blocked receiving from `Ring.pong`",
            "no depth cures this",
        ],
    );
}

#[test]
fn a_proc_that_polls_is_stuck_too() {
    assert_says(
        &prove(NETWORKS, "Polls", &[]).failure(1),
        &["`Polls.PollDrain` is idle, polling `Polls.fin`"],
    );
}

#[test]
fn a_receiver_that_runs_can_starve_its_sender() {
    let message = prove(NETWORKS, "PollsAndBeats", &[]).failure(1);
    assert_says(&message, &["never receives from `PollsAndBeats.data` again", "a depth of 5 for"]);
    let message = prove(NETWORKS, "Starves", &[]).failure(1);
    assert_says(
        &message,
        &["`Starves.Sulk` never receives from `Starves.c` again", "a depth of 128"],
    );
}

#[test]
fn no_depth_cures_a_branch_that_loses_values() {
    assert_says(
        &prove(NETWORKS, "Lossy", &[]).failure(1),
        &["still a deadlock with a depth of 1024 for `Lossy.short`"],
    );
}

#[test]
fn procs_that_are_idle_or_finished_are_no_deadlock() {
    let output = prove(NETWORKS, "Finishes,Lanes,Balanced", &[]).success();
    assert!(
        output.ends_with("3 test(s) ran; 0 failed; 0 skipped.\n")
            && !output.contains("not decided"),
        "{output}"
    );
}

#[test]
fn flags_of_hardware_need_a_proc_to_shape() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("a.x", BURST).dslx(&[
        "prove",
        "a.x",
        "--assertions_of=main",
        "--pipeline_stages=2",
    ]);
    assert_says(&outcome.failure(2), &["`--pipeline_stages` needs `--deadlock_free`"]);
    assert_says(&prove("fn f() {}", "f", &[]).failure(1), &["there is no proc named `f`"]);
}

#[test]
fn headers_and_bodies_that_travel_apart_stay_in_step() {
    prove(include_str!("../procs/packets.x"), "Packets", &[]).success();
}

#[test]
fn starvation_that_is_out_of_reach_is_unknown_unless_it_is_allowed() {
    let source = NETWORKS.replace("v as u3 == 5", "s.1 == 0x100_0000");
    let outcome = prove(&source, "Starves", &[]);
    assert!(outcome.stdout.starts_with("[ UNKNOWN ] Starves\n"), "{}", outcome.stdout);
    assert_says(
        &outcome.failure(1),
        &["not decided: whether `Starves.Pass` can wait on `Starves.c`"],
    );
    let output = prove(&source, "Starves", &["--allow_undecided_starvation"]).success();
    assert!(
        output.contains("can stop for good") && !output.contains("cannot deadlock"),
        "{output}"
    );
}
