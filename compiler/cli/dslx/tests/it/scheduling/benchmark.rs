use super::*;

/// Four operations in a row, none of which the optimiser can improve.
const MIX: &str = r#"package mix
file_number 0 "mix.x"
top fn f(x: bits[8], y: bits[8]) -> bits[8] {
  a: bits[8] = add(x, y, pos=[(0,1,12)])
  b: bits[8] = xor(a, y, pos=[(0,2,12)])
  c: bits[8] = add(b, y, pos=[(0,3,12)])
  ret d: bits[8] = and(c, y, pos=[(0,4,12)])
}"#;

fn benchmark(ir: &str, flags: &[&str]) -> Outcome {
    let common = ["benchmark_main", "design.ir", "--delay_model=unit"];
    Sandbox::new().write("design.ir", ir).dslx(&[&common, flags].concat())
}

#[test]
fn the_report_has_the_critical_path_with_source_positions() {
    let report = benchmark(MIX, &["--opt_level=2"]).success();
    assert_has(&report, "Nodes as read: 6\n");
    assert_has(&report, "  add                        2 node(s)        16 bit(s)\n");
    assert_has(&report, "Critical path delay: 4ps\n");
    assert_has(&report, "      2ps (+  1ps): xor `b` (bits[8]) at mix.x:3:13\n");
    assert!(!report.contains("Stage"));
}

#[test]
fn a_pipeline_adds_its_stages_and_flops_and_no_verilog() {
    let report = benchmark(MIX, &["--opt_level=2", "--pipeline_stages=2"]).success();
    assert_has(
        &report,
        "Stage 0: 2ps, then 16 register bit(s)\nStage 1: 2ps, then 0 register bit(s)\n",
    );
    assert_has(&report, &format!("Flop count: {}\n", 16 + 16 + 8));
    assert!(!report.contains("endmodule"));
}

#[test]
fn the_design_is_optimised_first() {
    let ir = "package p\ntop fn f(x: bits[8]) -> bits[8] {\n a: bits[8] = not(x)\n ret b: bits[8] = not(a)\n}";
    assert_has(&benchmark(ir, &[]).success(), "Critical path delay: 0ps\n");
    assert_has(
        &benchmark(ir, &["--run_evaluators"]).failure(2),
        "--run_evaluators is not supported",
    );
}

#[test]
fn a_proc_needs_no_reset_flag() {
    let ir = "package p
        top proc counter(count: bits[8], init={0}) {
          one: bits[8] = literal(value=1)
          more: bits[8] = add(count, one)
          done: () = next_value(param=count, value=more)
        }";
    let report = benchmark(ir, &["--opt_level=0", "--pipeline_stages=1"]).success();
    assert_has(&report, "Worst-case throughput: 1\n");
}
