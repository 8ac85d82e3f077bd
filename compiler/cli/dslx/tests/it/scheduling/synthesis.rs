//! Feedback and `dslx characterise`, with Yosys, OpenSTA and the OSU cells.

use super::*;

const CELLS: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";

/// The model counts the negations and xors, which cancel in synthesis.
const PADDED: &str = "package p
top fn f(x: bits[8], y: bits[8]) -> bits[8] {
  i: bits[8] = neg(x)
  j: bits[8] = neg(i)
  k: bits[8] = xor(j, y)
  l: bits[8] = xor(k, y)
  m: bits[8] = xor(l, y)
  n: bits[8] = xor(m, y)
  a: bits[8] = add(n, y)
  b: bits[8] = and(a, x)
  ret c: bits[8] = sub(y, b)
}";

const WIDE_GATE: &str =
    "package p\ntop fn f(x: bits[1], y: bits[8]) -> bits[8] { ret a: bits[8] = gate(x, y) }";

fn with_feedback(flags: &str) -> String {
    format!("--use_fdo --fdo_synthesis_libraries={CELLS} --fdo_iteration_number=2 {flags}")
}

/// The period of each round.
fn measured(ir: &str, flags: &str) -> Vec<u32> {
    let outcome = run(ir, &with_feedback(flags));
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    let words: Vec<&str> = outcome.stderr.split_whitespace().collect();
    words.windows(2).filter(|pair| pair[1] == "ps").map(|pair| pair[0].parse().unwrap()).collect()
}

#[test]
fn feedback_lowers_the_measured_period() {
    let periods = measured(
        PADDED,
        "--pipeline_stages=2 --fdo_iteration_number=3 --fdo_path_evaluate_strategy=cone",
    );
    assert!(periods[1..].iter().any(|&period| period < periods[0] * 9 / 10), "{periods:?}");
}

#[test]
fn a_driver_and_a_load_slow_a_stage() {
    let period = |flags: &str| measured(WIDE_GATE, &format!("--pipeline_stages=1 {flags}"))[0];
    let ideal = period("--fdo_synthesizer_name=yosys --fdo_yosys_path=yosys --fdo_sta_path=sta");
    assert!((30..200).contains(&ideal), "one gate takes {ideal} ps");
    assert!(period("--fdo_default_driver_cell=INVX1") > ideal + 50);
    assert!(period("--fdo_default_load=INVX8") > ideal + 50);
}

#[test]
fn a_proc_is_generated_with_feedback_whatever_its_library_is_called() {
    let source = "proc Sum {
        numbers: chan<u8> in;
        sums: chan<u8> out;
        config(numbers: chan<u8> in, sums: chan<u8> out) { (numbers, sums) }
        init { u8:0 }
        next(sum: u8) {
            let (tok, number) = recv(join(), numbers);
            assert!(number != u8:3, \"not_three\");
            send(tok, sums, (sum ^ number) + sum);
            sum + number
        }
    }";
    let sandbox = Sandbox::new();
    let library = "my cells; [exit] $x.lib";
    sandbox.write("sum.x", source).write(library, std::fs::read(CELLS).unwrap());
    let libraries = format!("--fdo_synthesis_libraries={library}");
    let outcome = sandbox.dslx(&[
        "build",
        "sum.x",
        "--pipeline_stages=2",
        "--use_fdo",
        "--fdo_iteration_number=2",
        &libraries,
    ]);
    assert_has(&outcome.stderr, "note[synthesis_measured]: synthesis of `Sum` measured");
    assert_has(&outcome.success(), "endmodule");
}

#[test]
fn faults_of_feedback_are_named() {
    for (flags, code, message) in [
        ("--fdo_synthesis_libraries=", 2, "give --fdo_synthesis_libraries"),
        ("--fdo_iteration_number=1", 2, "--fdo_iteration_number must be from 2"),
        ("--fdo_delay_driven_path_number=-1", 2, "--fdo_delay_driven_path_number=-1 is negative"),
        ("--fdo_fanout_driven_path_number=-1", 2, "--fdo_fanout_driven_path_number=-1 is negative"),
        (
            "--fdo_refinement_stochastic_ratio=0",
            2,
            "--fdo_refinement_stochastic_ratio must be above 0",
        ),
        ("--fdo_path_evaluate_strategy=all", 2, "`all` is not path, cone or window"),
        ("--fdo_synthesizer_name=other", 2, "can only be yosys"),
        ("--fdo_synthesis_libraries=none.lib", 1, "cannot read none.lib"),
        ("--fdo_synthesis_libraries=design.ir", 1, "is it a Liberty file?"),
        ("--fdo_yosys_path=./no_yosys", 1, "no_yosys`; install the package `yosys`"),
        ("--fdo_sta_path=./no_sta", 1, "no_sta`; install the package `opensta`"),
        ("--fdo_default_load=[exit]", 1, "the libraries have no cell `[exit]`"),
        ("--clock_period_ps=10", 1, "stage 0 takes"),
    ] {
        let flags = with_feedback(&format!("--pipeline_stages=1 {flags}"));
        assert_has(&run(WIDE_GATE, &flags).failure(code), message);
    }
}

#[test]
fn a_library_becomes_a_model_of_delay_and_area() {
    let samples = r#"op_samples { op: "kSub" samples { result_width: 5 operand_widths: 5 operand_widths: 5 } }
        op_samples { op: "kIdentity" samples { result_width: 1 operand_widths: 1 } }"#;
    let sandbox = Sandbox::new();
    sandbox.write("samples.textproto", samples).write("gate.ir", WIDE_GATE);
    let flags =
        ["--liberty", CELLS, "--quick_run", "--samples_file=samples.textproto", "-o", "osu.delays"];
    sandbox.dslx(&[&["characterise"], &flags[..]].concat()).success();
    let model = sandbox.read("osu.delays");
    assert_has(model.lines().find(|line| line.starts_with("add ")).unwrap(), "# 1 points");
    let report = sandbox
        .dslx(&[
            "benchmark",
            "gate.ir",
            "--delay_model=osu.delays",
            "--pipeline_stages=1",
            "--opt_level=0",
        ])
        .success();
    assert_has(&report, "Delay model: osu018_stdcells");
    // In the library, an AND2X2 has an area of 32 and a DFFPOSX1 of 96. The gates' enable may need two buffers.
    assert_has(&model, "area_model register=96\n");
    let area = report.split_once("Flop count: 17\nEstimated area: ").unwrap().1.lines().next();
    let logic = area.unwrap().parse::<u32>().unwrap() - 17 * 96;
    assert!((8 * 32..=8 * 32 + 2 * 24).contains(&logic), "{report}");
    assert_has(&model, "paths           register=321 ");
}

#[test]
fn measured_delays_become_a_model() {
    let ops = "Not And Xor Add Neg ULt Eq UMul UDiv Shll Sel OneHotSel PrioritySel Gate Decode Encode OneHot ArrayIndex ArrayUpdate";
    let mut points = String::new();
    for (op, log2) in ops.split(' ').flat_map(|op| [(op, 2), (op, 3), (op, 5)]) {
        let (bits, delay) = (format!("bit_count: {}", 1 << log2), 57 + 100 * log2);
        let operation = format!("op: \"k{op}\" {bits} operands {{ {bits} }} operands {{ {bits} }}");
        points += &format!(
            "data_points {{ operation {{ {operation} }} delay: {delay} delay_offset: 50 }}\n"
        );
    }
    let sandbox = Sandbox::new();
    let fit = |text: &str| {
        sandbox.write("lab.textproto", text).dslx(&["characterise", "--data_points=lab.textproto"])
    };
    let model = fit(&points).success();
    assert_has(&model, "delay_model lab\n");
    assert_has(&model, "add             constant=7 log2_width=100 ");
    assert_has(&fit(&points.replace("kGate", "kConcat")).failure(1), "gives no figure for `gate`");
    assert_has(&fit(&points.replace("kGate", "kGoat")).failure(1), "`kGoat` is not an operation");
}
