use dslx_protos::{DelayInfoProto, Message, OpProto};

use super::{CHAIN, assert_has, run, run_in};
use crate::sandbox::Sandbox;

const SUM: &str = r#"package sum
file_number 0 "sum.x"
top fn f(x: bits[32], y: bits[32]) -> bits[32] {
  inverse: bits[32] = not(y, pos=[(0,1,4)])
  ret total: bits[32] = add(x, inverse, pos=[(0,2,6)])
}"#;

#[test]
fn the_critical_path_has_source_positions() {
    let expected = "\
# Critical path:
    834ps (+819ps): total: bits[32] = add(x, inverse) at sum.x:3:7
     15ps (+ 15ps): inverse: bits[32] = not(y) at sum.x:2:5
      0ps (+  0ps): y: bits[32] = param()

# Delay of all nodes:
x               :     0ps
y               :     0ps
inverse         :    15ps
total           :   819ps
";
    assert_eq!(run(SUM, "--delay_model=sky130").success(), expected);
}

#[test]
fn a_schedule_gives_a_path_for_each_stage_and_can_be_read_back() {
    let sandbox = Sandbox::new();
    let scheduled = run_in(&sandbox, CHAIN, "--schedule --pipeline_stages=3").success();
    assert_has(
        &scheduled,
        "# Critical path for stage 2:\n      2ps (+  1ps): g: bits[16] = not(e)\n      1ps (+  1ps): e: ",
    );
    sandbox.write("saved", sandbox.read("schedule.textproto"));
    assert_eq!(run_in(&sandbox, CHAIN, "--schedule_path=saved").success(), scheduled);

    let one_stage = run_in(&sandbox, CHAIN, "--schedule_path=saved --stage=1").success();
    assert!(
        one_stage.starts_with("# Critical path for stage 1:") && !one_stage.contains("stage 2")
    );
    assert_has(
        &run_in(&sandbox, CHAIN, "--schedule_path=saved --stage=3").failure(2),
        "but there are 3",
    );
    assert_has(
        &run_in(&sandbox, SUM, "--schedule_path=saved").failure(1),
        "saved gives `y` no stage",
    );
}

#[test]
fn the_result_is_also_a_binary_proto() {
    let sandbox = Sandbox::new();
    run_in(&sandbox, SUM, "--proto_out=delays.pb").success();
    let message =
        DelayInfoProto::decode(&std::fs::read(sandbox.path("delays.pb")).unwrap()[..]).unwrap();
    let path = message.combinational_critical_path.unwrap();
    assert_eq!(
        (path.total_delay_ps(), path.nodes[0].op(), message.all_nodes.len()),
        (2, OpProto::Add, 4)
    );
}
