//! `dslx build --verify`. These tests need Yosys.

use crate::sandbox::{Outcome, Sandbox};

fn build(sandbox: &Sandbox, flags: &str) -> Outcome {
    sandbox.dslx(&Vec::from_iter(format!("build f.x {flags}").split_whitespace()))
}

#[test]
fn a_proof_changes_no_output() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.x",
        "struct Pair { low: u4, high: s6 }
         fn f(pair: Pair, byte: u8) -> Pair {
             assert!(byte != u8:3, \"is_three\");
             Pair { low: pair.low * byte as u4, high: pair.high % byte as s6 }
         }",
    );
    for flags in [
        "",
        "--target=ecp5 --pipeline_stages=3 --nouse_system_verilog",
        "--output_sv_package_path=types.sv",
    ] {
        let verified = build(&sandbox, &format!("--verify {flags}"));
        assert!(
            verified.stderr.contains("Verified: the Verilog is equivalent to f.x\n"),
            "{verified:?}"
        );
        assert_eq!(verified.success(), build(&sandbox, flags).success());
    }
}

#[test]
fn nothing_is_written_without_a_proof() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.x",
        "#[extern_verilog(\"twice {fn}(.x({x}), .y({return}));\")]
         fn twice(x: u8) -> u8 { x + x }
         fn f(x: u8) -> u8 { twice(x) }",
    );
    for (name, shift) in [("right.v", 1), ("wrong.v", 2)] {
        sandbox.write(
            name,
            format!(
                "module twice(input [7:0] x, output [7:0] y); assign y = x << {shift}; endmodule"
            ),
        );
    }
    let outputs = "--verify -o f.sv --output_signature_path=f.sig";
    let cases = [
        ("", "--verilog_libraries"),
        (
            "--verilog_libraries=wrong.v",
            "NOT equivalent to its source, so nothing is written; results differ",
        ),
        ("--verilog_libraries=wrong.v --verify_timeout=1ns", "neither proved nor refuted"),
    ];
    for (flags, expected) in cases {
        let error = build(&sandbox, &format!("{outputs} {flags}")).failure(1);
        assert!(error.contains(expected), "{error}");
        assert!(!sandbox.path("f.sv").exists() && !sandbox.path("f.sig").exists());
    }
    build(&sandbox, &format!("{outputs} --verilog_libraries=right.v")).success();
    assert!(sandbox.read("f.sv").contains("twice"));
    assert!(build(&sandbox, "--verilog_libraries=right.v").failure(2).contains("need --verify"));
}
