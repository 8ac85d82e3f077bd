//! The designs of `tests/verilog` pass Verilator's `-Wall`, Icarus and Yosys.

use super::*;

const DIALECTS: [&str; 2] = ["--use_system_verilog", "--nouse_system_verilog --noreset_data_path"];

#[test]
fn operations() {
    let source = design_file("operations.x");
    build(&source, "--generator=combinational --opt_level=0").lint();
    build(&source, "--pipeline_stages=3 --nouse_system_verilog --reset=rst --source_annotation_strategy=comment").lint();
}

#[test]
fn checks() {
    let source = design_file("checks.x");
    for dialect in DIALECTS {
        build(&source, &format!("{dialect} --generator=combinational")).lint();
        build(&source, &format!("{dialect} --reset=rst_n --reset_active_low --reset_asynchronous --input_valid_signal=go")).lint();
    }
}

#[test]
fn procs() {
    let source = design_file("procs.x");
    let pipeline = "--pipeline_stages=3 --worst_case_throughput=0 --add_idle_output";
    build(&source, &format!("--top=Network {pipeline} --flop_inputs_kind=skid {}", DIALECTS[0]))
        .lint();
    build(
        &source,
        &format!("--top=Repeat {pipeline} --flop_outputs_kind=zerolatency {}", DIALECTS[1]),
    )
    .lint();
    build(&design_file("polling.x"), "--generator=combinational").lint();
}

#[test]
fn names_that_only_verilator_minds() {
    build("fn main(register: u8, unused_bits: u8, step: u8, _spare: u8) -> u8 { let queue = register + step; queue ^ queue[0:4] as u8 ^ unused_bits }", "").lint();
}
