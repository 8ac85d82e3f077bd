//! `dslx equiv` and `dslx build --verify` with the Verilog of procs. These tests need Yosys.

use crate::sandbox::{Outcome, Sandbox};

const SOURCE: &str = "
proc Total {
    values: chan<(u4, u2[2])> in; totals: chan<u8> out;
    config(values: chan<(u4, u2[2])> in, totals: chan<u8> out) { (values, totals) }
    init { u8:7 }
    next(total: u8) {
        let (tok, (value, weights)) = recv(join(), values);
        let total = total + value as u8 * weights[1] as u8;
        send(tok, totals, total);
        total
    }
}

proc Inverted {
    totals: chan<u8> in; results: chan<u8> out;
    config(values: chan<(u4, u2[2])> in, results: chan<u8> out) {
        let (sent, received) = chan<u8, u32:2>(\"inner\");
        spawn Total(values, sent);
        (received, results)
    }
    init { () }
    next(state: ()) { let (tok, total) = recv(join(), totals); send(tok, results, !total); }
}";

fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    sandbox.dslx(&Vec::from_iter(line.split_whitespace()))
}

fn built(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p.x", SOURCE);
    run(&sandbox, &format!("build p.x -o p.sv --output_signature_path=p.sig {flags}")).success();
    sandbox
}

#[track_caller]
fn proved(sandbox: &Sandbox, files: &str) -> String {
    let report = run(sandbox, &format!("equiv {files} --timeout=2m")).success();
    assert!(report.starts_with("Verified equivalent\n"), "{report}");
    report
}

#[test]
fn a_proc_is_proved_against_its_source_and_another_schedule() {
    let sandbox = built("--top=Total --pipeline_stages=2 --target=asic --verify");
    run(&sandbox, "build p.x --top=Total -o other.sv --noflop_inputs").success();
    for files in
        ["p.x p.sv", "p.sv p.x --signature_file=p.sig", "p.sv p.sv", "other.sv p.sv --source=p.x"]
    {
        proved(&sandbox, files);
    }
}

#[test]
fn the_signature_names_the_ports_of_a_network() {
    let names =
        "--streaming_channel_valid_suffix=_v --streaming_channel_ready_suffix=_r --clock_enable=ce";
    let sandbox = built(&format!("{names} --reset=rst_n --reset_active_low"));
    assert!(!proved(&sandbox, "p.x p.sv --signature_file=p.sig").contains("FIFO"));
    proved(&sandbox, &format!("p.x p.sv {names}"));
}

#[test]
fn a_fifo_that_is_not_given_is_an_assumption() {
    let sandbox = built("--fifo_module=xls_fifo_wrapper");
    assert!(proved(&sandbox, "p.x p.sv").ends_with("is taken to do what its parameters say.\n"));
}

#[test]
fn a_changed_operator_is_refuted() {
    let sandbox = built("--top=Total --pipeline_stages=2");
    sandbox.write("changed.sv", sandbox.read("p.sv").replacen(" + ", " - ", 1));
    for files in ["p.x changed.sv", "p.sv changed.sv"] {
        let outcome = run(&sandbox, &format!("equiv {files} --timeout=2m"));
        assert!(
            outcome.code == 1 && outcome.stdout.starts_with("Verified NOT equivalent; "),
            "{outcome:?}"
        );
        assert!(outcome.stdout.contains("totals"), "{outcome:?}");
    }
}
