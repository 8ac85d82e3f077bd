//! What a newcomer is told for the usual mistakes, and that the advice works.

use crate::sandbox::Sandbox;

const ADDER: &str = "fn add(a: u8, b: u8) -> u8 { a + b }";

#[track_caller]
fn says(sandbox: &Sandbox, line: &str, code: i32, expected: &str) -> String {
    let message = sandbox.dslx(&Vec::from_iter(line.split(' '))).failure(code);
    assert!(message.contains(expected), "{line}: {message}");
    message
}

/// `source` gets the `advice`, and passes once `wrong` is replaced by `right`.
#[track_caller]
fn advises(source: &str, advice: &str, [wrong, right]: [&str; 2]) {
    let sandbox = Sandbox::new();
    says(sandbox.write("m.x", source), "test m.x", 1, advice);
    says(sandbox.write("m.x", source.replace(wrong, right)), "test m.x", 0, "0 failed");
}

#[test]
fn a_cast_is_not_advised_without_a_word_on_the_bits_that_it_loses() {
    advises(
        "fn f(a: u8, b: u8) -> u9 { a + b } #[test] fn t() { assert_eq(f(255, 1), 256) }",
        "widen the operands with `as u9`",
        ["a + b", "a as u9 + b as u9"],
    );
    advises(
        "fn f(a: u8, b: u16) -> u16 { a * b } #[test] fn t() { assert_eq(f(2, 300), 600) }",
        "drop its high bits with `as u8`, or else widen what it has to match",
        ["a * b", "a as u16 * b"],
    );
    advises(
        "fn f(a: u8) -> u8 { if a { 1 } else { 0 } } #[test] fn t() { assert_eq(f(2), 1) }",
        "compare it, as in `x != 0`",
        ["if a", "if a != 0"],
    );
    advises("fn f(a: u8) -> u9 { a }", "write it with `as u9`", ["{ a }", "{ a as u9 }"]);
}

#[test]
fn built_ins_show_their_spelling_and_their_parameters() {
    for (body, advice, mend) in [
        ("assert_eq!(a, a);", "is a function, with no `!`", ["eq!", "eq"]),
        (r#"assert(a > 0, "some");"#, "did you mean `assert!`?", ["assert", "assert!"]),
        ("assert!(a > 0);", "called as `assert!(condition, label)`", ["0)", r#"0, "some")"#]),
        (r#"println!("{}", a);"#, "`trace_fmt!(", ["println", "trace_fmt"]),
        ("let _b = update([a], a);", "as `update(array, index, value)`", ["],", "], 0,"]),
    ] {
        advises(&format!("fn f(a: u8) {{ {body} }}"), advice, mend);
    }
    advises(
        "proc P { c: chan<u8> out; config(c: chan<u8> out) { (c,) } init { } next(s: ()) { send(c, 1); } }",
        "it is called as `send(tok, channel, value)`",
        ["send(", "send(join(), "],
    );
}

#[test]
fn the_forms_of_verilog_and_rust_are_translated() {
    for (wrong, advice, right) in [
        ("let _y = &x;", "`and_reduce(x)`", "let _y = and_reduce(x);"),
        ("let _y = x ** 2;", "`std::pow`", "let _y = std::pow(x, 2);"),
        ("let _y = x * 1.5;", "a number cannot have a fraction", "let _y = x * 3 / 2;"),
        ("let _y = x[0..4];", "sliced with `x[start:end]`", "let _y = x[0:4];"),
        ("let _y = n[0:4];", "cast it first, with `as u8`", "let _y = (n as u8)[0:4];"),
        ("let _y = a[0:2];", "`array_slice(", "let _y = array_slice(a, 0, zero!<u8[2]>());"),
        ("a[0] = x;", "`let a = update(", "let _a = update(a, 0, x);"),
        ("s.field = x;", "`let s = Name {", "let _s = Name { field: x, ..s };"),
        ("x[0:1] = 1;", "`let x = bit_slice_update(", "let _x = bit_slice_update(x, u3:0, u1:1);"),
    ] {
        let source = format!(
            "import std; struct Name {{ field: u8, other: u8 }}
             fn f(x: u8, n: s8, a: u8[4], s: Name) {{ {wrong} }}"
        );
        advises(&source, advice, [wrong, right]);
    }
}

#[test]
fn advice_on_warnings_and_imports_holds_in_bazel_too() {
    advises(
        "fn f(a: u8) { let b = a; }",
        "start the file with `#![allow(unused_definition)]`",
        ["fn f", "#![allow(unused_definition)] fn f"],
    );
    says(Sandbox::new().write("m.x", "import a.b;"), "check m.x", 1, "its library to `deps`");
}

#[test]
fn a_file_of_the_wrong_language_is_named_as_that() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", ADDER).write("m.sv", "module m; endmodule");
    for line in ["opt m.x", "codegen m.x", "delay m.x", "eval m.x --input=1;2"] {
        says(&sandbox, line, 1, "this takes IR, not DSLX; `dslx ir m.x --top=NAME` converts it");
    }
    sandbox.dslx(&["ir", "m.x", "--top=add", "--output_file=m.ir"]).success();
    let message = sandbox.dslx(&["build", "m.ir"]).failure(1);
    assert_eq!(message, "error: this takes DSLX, and m.ir is IR by its name\n");
    says(&sandbox, "test m.sv", 1, "m.sv is Verilog");
    // The name alone refuses nothing.
    sandbox.write("odd.ir", ADDER).dslx(&["check", "odd.ir"]).success();
}

#[test]
fn a_parametric_design_is_told_to_name_an_instance() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", "fn name<N: u32>(a: uN[N]) -> uN[N] { !a }");
    says(&sandbox, "build m.x", 1, "--top='name<8>'");
    assert!(sandbox.dslx(&["build", "m.x", "--top=name<8>"]).success().contains("module name_8("));
}

#[test]
fn system_verilog_in_a_v_file_gets_a_warning_unless_it_is_asked_for() {
    let sandbox = Sandbox::new();
    says(sandbox.write("m.x", ADDER), "build m.x -o m.v", 0, "warning: m.v gets SystemVerilog");
    for flags in ["m.sv", "m.v --use_system_verilog", "m.v --nouse_system_verilog"] {
        assert_eq!(says(&sandbox, &format!("build m.x -o {flags}"), 0, ""), "");
    }
}

#[test]
fn a_wrong_flag_gets_a_likely_one_or_none() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", ADDER);
    says(&sandbox, "build m.x --stages=2", 2, "exists: '--pipeline_stages'");
    says(&sandbox, "build m.x --pipline-stages 2", 2, "exists: '--pipeline_stages'");
    says(&sandbox, "build m.x --clock_period=500", 2, "exists: '--clock_period_ps'");
    let message =
        says(&sandbox, "build m.x --frequency=9", 2, "Usage: dslx build [OPTIONS] <INPUT>");
    assert!(!message.contains("similar"), "{message}");
    says(&sandbox, "build m.x --flop_inputs false", 2, "write --flop_inputs=false");
}
