//! `--target`, and the forms that a clock calls for.

use crate::sandbox::{Outcome, Sandbox};

const MAC: &str = "fn main(a: u16, b: u16, c: u32) -> u32 {
    let total = a as u32 * b as u32 + c;
    total
}

#[test]
fn corners() {
    assert_eq(main(0xffff, 0xffff, 0x1fffe), 0xffffffff);
    assert_eq(main(300, 7, 1), 2101);
}
";

fn build(source: &str, flags: &str) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("a.x", source);
    sandbox.dslx(&Vec::from_iter("build a.x".split(' ').chain(flags.split_whitespace())))
}

fn has_multiplier(verilog: &str) -> bool {
    verilog.lines().any(|line| !line.trim_start().starts_with("//") && line.contains(" * "))
}

#[test]
fn operators_stay_whole_by_default() {
    let built = build(MAC, "");
    assert_eq!(built.stderr, "");
    let verilog = built.success();
    assert!(has_multiplier(&verilog) && verilog.contains(" total = "), "{verilog}");
    assert!(verilog.lines().count() < 30, "{verilog}");
    assert_eq!(verilog, build(MAC, "--target=generic").success());
}

#[test]
fn gate_forms_name_their_expression() {
    let verilog = build(MAC, "--target=asic").success();
    assert!(!has_multiplier(&verilog), "{verilog}");
    assert!(verilog.contains("// Part of: total = c + a * b\n"), "{verilog}");
    assert!(verilog.contains(" total_mix = ") && !verilog.contains(" mix = "), "{verilog}");
}

#[test]
fn the_register_of_a_field_is_named_after_it() {
    let source = "struct Job { a: u16, b: u16, offset: u16 }
        fn main(job: Job) -> u16 { job.a * job.b + job.offset }";
    let verilog = build(source, "--pipeline_stages=2").success();
    assert!(verilog.contains("p1_job_offset <= p0_job[15:0];"), "{verilog}");
}

#[test]
fn a_refusal_names_the_shortest_clock_in_gates_too() {
    let refusal = build(MAC, "--clock_period_ps=20").failure(1);
    let (_, advice) = refusal.split_once("from gates, it works with --clock_period_ps=").unwrap();
    let shortest: u32 = advice.trim().parse().unwrap();
    build(MAC, &format!("--clock_period_ps={shortest}")).success();
    build(MAC, &format!("--clock_period_ps={}", shortest - 1)).failure(1);
}

#[test]
fn gates_are_used_by_default_only_where_the_clock_calls_for_them() {
    let relaxed = build(MAC, "--clock_period_ps=2000");
    assert!(relaxed.stderr.is_empty() && has_multiplier(&relaxed.stdout), "{relaxed:?}");
    let tight = build(MAC, "--clock_period_ps=400");
    assert!(tight.stderr.contains("since whole operators cannot meet the clock"), "{tight:?}");
    assert!(!has_multiplier(&tight.success()));
    let fpga = build(MAC, "--clock_period_ps=4000 --target=ecp5").failure(1);
    assert!(fpga.contains("cannot schedule"), "{fpga}");
}

#[test]
fn gates_save_a_stage_unless_the_stages_are_given() {
    let cube = "fn main(a: u16, b: u16, c: u16, d: u16) -> u16 { a * b * c * d }";
    let saving = build(cube, "--clock_period_ps=1400");
    assert!(saving.stderr.contains("would take 3 stages rather than 2"), "{saving:?}");
    let roomy = build(cube, "--clock_period_ps=1400 --pipeline_stages=3");
    assert!(roomy.stderr.is_empty() && has_multiplier(&roomy.stdout), "{roomy:?}");
}

#[test]
fn every_target_computes_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write("a.x", MAC);
    for target in ["generic", "asic", "ecp5", "ice40", "xc7"] {
        let log =
            sandbox.dslx(&["test", "a.x", "--evaluator=verilog", "--target", target]).failure(0);
        assert!(log.contains("1 test(s) ran; 0 failed"), "{target}: {log}");
    }
}

#[test]
fn a_target_brings_its_model_unless_another_is_named() {
    let model_under = |flags: &[&str]| {
        let sandbox = Sandbox::new();
        sandbox.write("a.x", MAC);
        sandbox
            .dslx(
                &[&["build", "a.x", "--scheduling_options_used_textproto_file=used"], flags]
                    .concat(),
            )
            .success();
        let used = sandbox.read("used");
        used.lines().find_map(|line| line.strip_prefix("delay_model: ")).unwrap().to_owned()
    };
    assert_eq!(model_under(&[]), "\"asap7\"");
    assert_eq!(model_under(&["--target=ecp5"]), "\"ecp5\"");
    assert_eq!(model_under(&["--target=asic", "--delay_model=sky130"]), "\"sky130\"");
    assert!(build(MAC, "--target=tsmc").failure(2).contains("the targets are generic, asic, ecp5"));
}

#[test]
fn state_fields_keep_their_names_through_ir_text() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.x",
        "struct State { phase: u2, count: u8 }
         proc main {
             o: chan<u8> out;
             config(o: chan<u8> out) { (o,) }
             init { zero!<State>() }
             next(state: State) {
                 send_if(join(), o, state.phase == u2:3, state.count);
                 State { phase: state.phase + u2:1, count: state.count + u8:3 }
             }
         }",
    );
    sandbox.write("a.ir", sandbox.dslx(&["ir", "a.x", "--top=main"]).success());
    sandbox.write("b.ir", sandbox.dslx(&["opt", "a.ir"]).success());
    let verilog =
        sandbox.dslx(&["codegen", "b.ir", "--pipeline_stages=1", "--reset=rst"]).success();
    assert!(
        verilog.contains("reg [1:0] state_phase;") && verilog.contains("reg [7:0] state_count;"),
        "{verilog}"
    );
}

const DIVIDER: &str = "fn main(n: u16, d: u16) -> (u16, u16) { (n / d, n % d) }

#[test]
fn corners() {
    assert_eq(main(65535, 21845), (3, 0));
    assert_eq(main(65534, 21845), (2, 21844));
    assert_eq(main(50000, 7), (7142, 6));
    assert_eq(main(9, 0), (65535, 0));
}
";

const SQUARES: &str = "
const SQUARES = for (i, table) in u32:0..u32:1024 {
    update(table, i, (i * i * 10 / 71) as u18)
}(u18[1024]:[0, ...]);

fn main(i: u10) -> u18 { SQUARES[i] }

#[test]
fn corners() {
    assert_eq(main(0), 0);
    assert_eq(main(603), 51212);
    assert_eq(main(1023), 147398);
}
";

#[test]
fn area_and_delay_are_traded_only_where_the_stages_favour_it() {
    let has = |source, stages: u32, part: &str| {
        build(source, &format!("--target=asic --pipeline_stages={stages}")).success().contains(part)
    };
    assert!(has(SQUARES, 2, "SQUARES_term1(") && has(SQUARES, 1, "SQUARES("));
    let triple = "{1'b0, p0_d} + {2'h0, p0_d[15:1]}";
    assert!(has(DIVIDER, 2, triple) && !has(DIVIDER, 16, triple));

    for source in [DIVIDER, SQUARES] {
        let sandbox = Sandbox::new();
        sandbox.write("a.x", source);
        let test = ["test", "a.x", "--evaluator=verilog", "--target=asic", "--pipeline_stages=2"];
        let log = sandbox.dslx(&test).failure(0);
        assert!(log.contains("1 test(s) ran; 0 failed"), "{log}");
    }
}

#[test]
fn only_an_array_that_becomes_a_memory_is_timed_as_a_block_ram() {
    let with_next = |words: &str| {
        let source = format!(
            "pub proc main {{
                i: chan<(u7, u8)> in;
                o: chan<u8> out;
                config(i: chan<(u7, u8)> in, o: chan<u8> out) {{ (i, o) }}
                init {{ (u8[128]:[0, ...], u7:0) }}
                next(state: (u8[128], u7)) {{
                    let (words, place) = state;
                    let (tok, (next_place, x)) = recv(join(), i);
                    send(tok, o, words[place]);
                    ({words}, next_place)
                }}
            }}"
        );
        build(&source, "--target=ice40 --pipeline_stages=1 --clock_period_ps=18000")
    };
    assert!(with_next("update(words, next_place, x)").success().contains(" [0:127];"));
    let shifted = with_next("[x] ++ array_slice(words, u32:0, u8[127]:[0, ...])").failure(1);
    assert!(shifted.contains("no_schedule"), "{shifted}");
}

#[test]
fn very_many_narrow_accumulators_keep_their_adders() {
    let adders = |count: u32| {
        let source = format!(
            "pub proc main {{
                i: chan<u12[{count}]> in;
                o: chan<u12[{count}]> out;
                config(i: chan<u12[{count}]> in, o: chan<u12[{count}]> out) {{ (i, o) }}
                init {{ u12[{count}]:[0, ...] }}
                next(sums: u12[{count}]) {{
                    let (tok, x) = recv(join(), i);
                    send(tok, o, sums);
                    for (k, all) in u32:0..u32:{count} {{ update(all, k, sums[k] + x[k]) }}(sums)
                }}
            }}"
        );
        let verilog = build(&source, "--target=asic").success();
        let code = verilog.lines().filter(|line| !line.trim_start().starts_with("//"));
        code.map(|line| line.matches("+ ").count()).sum::<usize>()
    };
    assert_eq!([8, 130].map(adders), [0, 130]);
}
