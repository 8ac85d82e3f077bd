//! How the Verilog reads, and its assertions, covers and traces.

use super::*;

const CHAIN: &str = "fn main(a: u8, b: u8, c: u8) -> u8 {\n    (((a + b) >> c) - a) ^ b\n}";
const PLAIN: &str = "--generator=combinational --opt_level=1";
const AWKWARD: &str = r#"package p
    top fn f(t: token, a: bits[8]) -> bits[8] {
        holds: bits[1] = or_reduce(a)
        check: token = assert(t, holds, message="100% \"sure\" `define */ \\ %d", label="end module")
        ret r: bits[8] = not(a)
    }"#;

#[test]
fn the_dialect_decides_the_constructs() {
    let source = design_file("checks.x");
    build(&source, "").has("always_ff").has("assert property").has("cover property");
    build(&source, "--nouse_system_verilog")
        .has("always @(posedge clk)")
        .lacks("always_ff")
        .lacks("property");
}

#[test]
fn the_inline_depth_bounds_each_expression() {
    let wires = |flags: &str| {
        let built = build(CHAIN, &format!("{PLAIN} {flags}"));
        assert_eq!(built.call(&[5, 11, 1]), Ok(3 ^ 11));
        built.verilog.matches("\n  wire").count()
    };
    assert_eq!([wires(""), wires("--max_inline_depth=2"), wires("--separate_lines")], [0, 2, 4]);
}

#[test]
fn a_seed_shuffles_the_lines() {
    let text = |seed: u32| {
        build(CHAIN, &format!("{PLAIN} --separate_lines --randomize_order_seed={seed}")).verilog
    };
    let sorted =
        |text: String| std::collections::BTreeSet::from_iter(text.lines().map(str::to_owned));
    assert_eq!(text(1), text(1));
    assert!((2..5).any(|seed| text(seed) != text(1)));
    assert_eq!(sorted(text(1)), sorted(text(2)));
}

#[test]
fn source_positions_are_comments_or_directives() {
    let annotated = |how: &str| {
        build(CHAIN, &format!("{PLAIN} --separate_lines --source_annotation_strategy={how}"))
    };
    annotated("none").lacks("m.x");
    annotated("comment").has("a + b;  // at m.x:2:");
    assert_eq!(annotated("directive").has("`line 2 \"m.x\" 0\n").call(&[5, 11, 1]), Ok(3 ^ 11));
}

#[test]
fn registers_are_named_after_the_fields_of_the_state() {
    let built = build(&design_file("procs.x"), "--top=Client");
    let names = ["turn", "last"].map(|field| {
        built
            .verilog
            .lines()
            .any(|line| line.starts_with("  reg") && line.ends_with(&format!("_{field};")))
    });
    assert_eq!(names, [true; 2], "{}", built.verilog);
}

#[test]
fn instances_are_named_after_their_procs_and_channels() {
    let built = build(&design_file("procs.x"), "--top=Network");
    built
        .has(" Feedback_inst (")
        .has(" Feedback_inst_1 (")
        .has(" twice_fifo (")
        .has("._pairs(_pairs)");
}

#[test]
fn an_assertion_fires_only_for_valid_arguments() {
    let source = design_file("checks.x");
    for flags in ["--generator=combinational", "--pipeline_stages=2", "--nouse_system_verilog"] {
        let built = build(&source, flags);
        assert_eq!(built.call(&[0x03_0201]), Ok(6));
        assert!(
            matches!(built.call(&[0x03_ff01]), Err(Error::Assertion { label, .. }) if label == "no_sentinel"),
            "{flags}"
        );
    }
    let mut bench = build(&source, "--input_valid_signal=go --reset=rst --noflop_inputs").bench();
    step(&mut bench, &[("rst", 1), ("go", 1), ("values", 0xff)], []);
    step(&mut bench, &[("rst", 0), ("go", 0)], []);
    bench.set_bit(bench.find("go").unwrap(), true);
    assert!(matches!(bench.cycle(), Err(Error::Assertion { .. })));
}

#[test]
fn macros_guard_assertions_and_traces() {
    let source = design_file("checks.x");
    let fires = |flags: &str| build(&source, flags).call(&[0xff]).is_err();
    assert!(!fires("--assertion_macro_names=ASSERT_ON,OTHER"));
    assert!(fires("--assertion_macro_names=ASSERT_ON,!OTHER"));
    assert!(fires("--assertion_macro_names="));
    assert!(refusal(&source, "--assertion_macro_names=a b", 2).contains("macro"));
    assert!(log("--simulation_macro_name=OTHER").is_empty());
    assert!(!log("--simulation_macro_name=!OTHER").is_empty());
}

fn log(flags: &str) -> Vec<String> {
    let mut function =
        build(&design_file("checks.x"), &format!("--input_valid_signal=go --reset=rst {flags}"))
            .function();
    let argument = value(function.parameter_types().next().unwrap(), 0x03_1a01);
    function.run(&[vec![argument]]).unwrap();
    function.bench.take_log()
}

#[test]
fn a_trace_prints_its_text_once_and_as_it_is() {
    let lines = ["\"100%\" `sure */ \\ 1 0x1a", "endmodule"];
    assert_eq!(log(""), lines);
    assert_eq!(log("--nouse_system_verilog"), lines);
    assert_eq!(log("--max_trace_verbosity=1"), lines);
    assert_eq!(log("--max_trace_verbosity=2"), [lines[0], lines[1], "verbose 3"]);
}

#[test]
fn an_assertions_message_and_label_stay_text() {
    let message = "100% \"sure\" `define */ \\ %d".to_owned();
    let built = build(AWKWARD, "--pipeline_stages=1");
    assert_eq!(
        built.call(&[0, 0]),
        Err(Error::Assertion { label: "end module".into(), message: message.clone() })
    );
    built.has("end_module: assert").lint();

    for print in ["$display(\"{message}\")", "$display(\"%s\", \"{message}\")"] {
        let format = format!(
            "always @(posedge {{clk}}) /* {{message}} */ if (!{{rst}} && !{{condition}}) begin : {{label}} {print}; end"
        );
        let mut bench = build(
            AWKWARD,
            &format!("--pipeline_stages=1 --noflop_inputs --reset=r --assert_format={format}"),
        )
        .bench();
        step(&mut bench, &[("a", 1)], []);
        step(&mut bench, &[("a", 0)], []);
        assert_eq!(bench.take_log(), std::slice::from_ref(&message));
    }
    assert!(refusal(AWKWARD, "--pipeline_stages=1 --assert_format={rst}", 1).contains("no reset"));
}

#[test]
fn a_files_name_stays_in_its_comment() {
    let ir = "package p\nfile_number 0 \"a\\\"`b\\nendmodule\\\\\"
        top fn f(a: bits[8]) -> bits[8] { ret r: bits[8] = not(a, pos=[(0,1,1)]) }";
    for how in ["comment", "directive"] {
        assert_eq!(
            build(ir, &format!("--pipeline_stages=1 --source_annotation_strategy={how}"))
                .has("endmodule?")
                .call(&[1]),
            Ok(254)
        );
    }
}

#[test]
fn an_sv_type_cannot_carry_statements() {
    let source = "#[sv_type(\"logic x); endmodule\")] type T = u8; fn main(a: T) -> T { a }";
    assert!(attempt(source, "").1.stderr.contains("not the name of a SystemVerilog type"));
}
