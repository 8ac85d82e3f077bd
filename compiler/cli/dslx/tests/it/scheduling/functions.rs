use super::{CHAIN, assert_has, run, run_in, stages, stages_in};
use crate::sandbox::Sandbox;

#[test]
fn stages_or_a_clock_or_both() {
    assert_eq!(stages(CHAIN, "--pipeline_stages=2"), "abc|deg");
    assert_eq!(stages(CHAIN, "--clock_period_ps=2"), "ab|cd|eg");
    assert_eq!(stages(CHAIN, "--clock_period_ps=4 --pipeline_stages=3"), "ab||cdeg");
    assert_eq!(stages(CHAIN, "--clock_period_ps=0 --pipeline_stages=1"), "abcdeg");
}

#[test]
fn margin_and_relaxation() {
    assert_eq!(stages(CHAIN, "--clock_period_ps=4"), "ab|cdeg");
    assert_eq!(stages(CHAIN, "--clock_period_ps=4 --clock_margin_percent=25"), "abc|deg");
    assert_eq!(stages(CHAIN, "--pipeline_stages=2 --period_relaxation_percent=34"), "ab|cdeg");
    let unset_clock = "--pipeline_stages=2 --clock_period_ps=0 --clock_margin_percent=20";
    assert_eq!(stages(CHAIN, unset_clock), "abc|deg");
    assert_has(&run(CHAIN, unset_clock).stderr, "--clock_margin_percent has no effect without");
}

#[test]
fn strategies() {
    assert_eq!(stages(CHAIN, "--clock_period_ps=4 --scheduling_strategy=asap"), "abcd|eg");
    assert_eq!(stages(CHAIN, "--clock_period_ps=4 --scheduling_strategy=min_cut"), "ab|cdeg");
    assert_has(
        &run(CHAIN, "--scheduling_strategy=random").failure(2),
        "possible values: sdc, min_cut, asap",
    );
}

#[test]
fn delay_outside_the_module() {
    assert_eq!(stages(CHAIN, "--pipeline_stages=2 --additional_input_delay_ps=4"), "a|bcdeg");
    assert_eq!(stages(CHAIN, "--pipeline_stages=2 --additional_output_delay_ps=4"), "abcde|g");
}

#[test]
fn an_unmet_clock_shows_the_path_and_what_works() {
    let expected = "\
error[no_schedule]: cannot schedule `f` in 2 stage(s) with a clock period of 2 ps
 |
 = note: at chain.x:2:13: 1 ps on this line
 = note: at chain.x:3:13: 1 ps on this line
 = note: at chain.x:4:13: 1 ps on this line
 = note: more stages are needed, because:
         - this path takes 5 ps, and needs at least 3 stages:
               1ps (+  1ps): umul `a` (bits[32]) at chain.x:2:13
               2ps (+  1ps): umul `b` (bits[4]) at chain.x:3:13
               3ps (+  1ps): umul `c` (bits[16]) at chain.x:4:13
               4ps (+  1ps): not `d` (bits[16])
               5ps (+  1ps): neg `e` (bits[16])
 = help: it works with --clock_period_ps=3
 = help: it works with --pipeline_stages=3

";
    let flags = "--pipeline_stages=2 --clock_period_ps=2";
    assert_eq!(run(CHAIN, flags).failure(1), expected);
    assert_eq!(
        run(CHAIN, &format!("{flags} --nominimize_clock_on_failure")).failure(1),
        expected.replace(" = help: it works with --clock_period_ps=3\n", "")
    );
    assert_eq!(
        run(CHAIN, &format!("{flags} --noexplain_infeasibility")).failure(1).matches(" = ").count(),
        1
    );
    assert_has(
        &run(CHAIN, "--clock_period_ps=300 --delay_model=asap7").failure(1),
        "umul `a` (bits[32]) at chain.x:2:13 takes 780 ps on its own",
    );
}

#[test]
fn the_suggested_clock_allows_for_the_margin() {
    let flags = "--pipeline_stages=1 --clock_margin_percent=50 --clock_period_ps";
    assert_has(
        &run(CHAIN, &format!("{flags}=10")).failure(1),
        "it works with --clock_period_ps=11\n",
    );
    assert_eq!(stages(CHAIN, &format!("{flags}=11")), "abcdeg");
}

#[test]
fn recovering_from_an_unmet_clock() {
    let flags = "--pipeline_stages=2 --clock_period_ps=2 --recover_after_minimizing_clock";
    assert_eq!(stages(CHAIN, flags), "abc|deg");
    assert_has(
        &run(CHAIN, flags).stderr,
        "warning[clock_not_met]: `f` cannot meet --clock_period_ps=2; using 3 ps",
    );
}

#[test]
fn foreign_functions_take_their_own_delay_or_the_fallback() {
    let design = |delay: &str| {
        format!(
            "package p\n#[ffi_proto(\"\"\"code_template: \"m {{fn}} (.x({{x}}), .y({{return}}));\"\n{delay}\"\"\")]
            fn outside(x: bits[8]) -> bits[8] {{ ret y: bits[8] = not(x) }}
            top fn f(x: bits[8]) -> bits[8] {{
              a: bits[8] = invoke(x, to_apply=outside)
              ret b: bits[8] = invoke(a, to_apply=outside)
            }}"
        )
    };
    assert_eq!(stages(&design(""), "--clock_period_ps=100 --ffi_fallback_delay_ps=60"), "a|b");
    assert_eq!(
        stages(&design("delay_ps: 50"), "--clock_period_ps=100 --ffi_fallback_delay_ps=60"),
        "ab"
    );
    assert_has(
        &run(&design(""), "--clock_period_ps=100 --delay_model=asap7").stderr,
        "foreign function `outside` states no delay",
    );
}

#[test]
fn a_model_is_loaded_from_a_file() {
    let model = include_str!("../../../../../hardware/timing/models/asap7.delays");
    let sandbox = Sandbox::new();
    sandbox
        .write("slow.delays", model.replace("constant=0 ", "constant=5000 "))
        .write("bad.delays", "delay_model m\nadd 1");
    assert_eq!(stages_in(&sandbox, CHAIN, "--clock_period_ps=5000 --delay_model=asap7"), "abcdeg");
    assert_eq!(
        stages_in(&sandbox, CHAIN, "--clock_period_ps=5000 --delay_model=slow.delays"),
        "abc|d|e|g"
    );
    assert_has(
        &run_in(&sandbox, CHAIN, "--delay_model=bad.delays").failure(1),
        "bad.delays: line 2: expected TERM=NUMBER",
    );
    assert_has(
        &run(CHAIN, "--delay_model=asap").failure(2),
        "`asap` is neither a file nor one of asap7, sky130, unit",
    );
}

#[test]
fn the_options_used_can_be_read_back_and_flags_override_them() {
    let sandbox = Sandbox::new();
    stages_in(
        &sandbox,
        CHAIN,
        "--clock_period_ps=4 --nomulti_proc --opt_level=1 --scheduling_options_used_textproto_file=used.textproto",
    );
    for line in [
        "clock_period_ps: 4\n",
        "multi_proc: false\n",
        "opt_level: 1\n",
        "minimize_clock_on_failure: true\n",
    ] {
        assert_has(&sandbox.read("used.textproto"), line);
    }
    assert_eq!(stages_in(&sandbox, CHAIN, "--scheduling_options_proto=used.textproto"), "ab|cdeg");
    assert_eq!(
        stages_in(&sandbox, CHAIN, "--scheduling_options_proto=used.textproto --clock_period_ps=3"),
        "abc|deg"
    );
    sandbox.write("bad.textproto", "\nclock: 3");
    assert_has(
        &run_in(&sandbox, CHAIN, "--scheduling_options_proto=bad.textproto").failure(1),
        "bad.textproto:2:1: ",
    );
}

#[test]
fn the_schedule_metrics_and_report_are_written() {
    let sandbox = Sandbox::new();
    sandbox.write("chain.x", "fn f(x: u8) -> u16 {\n    let a = square(x);\n");
    stages_in(
        &sandbox,
        CHAIN,
        "--pipeline_stages=2 --output_scheduling_pass_metrics_path=passes --output_pipeline_report_path=report.html",
    );
    let schedule = sandbox.read("schedule.textproto");
    assert_has(&schedule, "node: \"e\"\n        node_delay_ps: 1\n        path_delay_ps: 2\n");
    assert_has(&schedule, "min_clock_period_ps: 3\n    length: 2\n");
    assert_has(&sandbox.read("passes"), "pass_name: \"schedule f\"");
    assert_has(
        &sandbox.read("report.html"),
        "<tr id=\"f0-2\" class=\"critical\"><td>2<td>0<td><code>    let a = square(x);",
    );
}

#[test]
fn wrong_options_are_refused_by_name() {
    for (flags, message) in [
        ("--schedule", "needs --pipeline_stages, --clock_period_ps or both"),
        ("--pipeline_stages=-1", "--pipeline_stages=-1 is negative"),
        ("--pipeline_stages=10001", "--pipeline_stages must be from 1 to 10000"),
        (
            "--clock_period_ps=2 --clock_margin_percent=100",
            "--clock_margin_percent must be below 100",
        ),
        (
            "--clock_period_ps=2 --period_relaxation_percent=5",
            "--period_relaxation_percent cannot be used with --clock_period_ps",
        ),
        (
            "--clock_period_ps=2 --dynamic_throughput_objective_weight=nan",
            "--dynamic_throughput_objective_weight must be from 0",
        ),
        ("--io_constraints=a:send:b:recv:1", "`a:send:b:recv:1` is not CHANNEL:send|recv"),
        ("--additional_channel_delay_ps=a:in=3", "`in` is neither send nor recv"),
        ("--opt_level=4", "--opt_level must be from 0 to 3"),
    ] {
        assert_has(&run(CHAIN, flags).failure(2), message);
    }
}

#[test]
fn flags_for_the_solvers_of_xls_change_nothing() {
    assert_eq!(
        stages(
            CHAIN,
            "--pipeline_stages=2 --use_fdo=false --fdo_iteration_number=3 --default_next_value_z3_rlimit -1"
        ),
        "abc|deg"
    );
}
