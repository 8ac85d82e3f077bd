//! The scheduling flags and `dslx delay`. Under the unit model every operation takes 1 ps.

mod benchmark;
mod delay;
mod explore;
mod fpga;
mod functions;
mod procs;
mod report;
mod synthesis;

use dslx_protos::{PackageScheduleProto, TextFormat};

use crate::sandbox::{Outcome, Sandbox};

/// Six operations in a row, whose narrowest value is `b`.
const CHAIN: &str = r#"package chain
file_number 0 "chain.x"
top fn f(x: bits[8]) -> bits[16] {
  a: bits[32] = umul(x, x, pos=[(0,1,12)])
  b: bits[4] = umul(a, a, pos=[(0,2,12)])
  c: bits[16] = umul(b, b, pos=[(0,3,12)])
  d: bits[16] = not(c)
  e: bits[16] = neg(d)
  ret g: bits[16] = not(e)
}"#;

fn run_in(sandbox: &Sandbox, ir: &str, flags: &str) -> Outcome {
    let common =
        ["delay", "design.ir", "--delay_model=unit", "--output_schedule_path=schedule.textproto"];
    sandbox
        .write("design.ir", ir)
        .dslx(&[&common, &flags.split_whitespace().collect::<Vec<_>>()[..]].concat())
}

fn run(ir: &str, flags: &str) -> Outcome {
    run_in(&Sandbox::new(), ir, flags)
}

/// The nodes with one-letter names, other than the inputs `x` and `y`, with `|` between stages.
fn stages_in(sandbox: &Sandbox, ir: &str, flags: &str) -> String {
    run_in(sandbox, ir, flags).success();
    let mut schedules =
        PackageScheduleProto::from_text(&sandbox.read("schedule.textproto")).unwrap().schedules;
    let stages = schedules.remove(0).value.unwrap().stages;
    let letters = stages.iter().map(|stage| {
        let names = stage.timed_nodes.iter().map(|node| node.node());
        names.filter(|name| name.len() == 1 && !"xy".contains(name)).collect::<String>()
    });
    letters.collect::<Vec<_>>().join("|")
}

fn stages(ir: &str, flags: &str) -> String {
    stages_in(&Sandbox::new(), ir, flags)
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}
