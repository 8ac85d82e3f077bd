//! What a block cannot express is an error that names its cause.

use dslx_verilog_reader::{Options, Source};

use crate::try_read;

#[track_caller]
fn check(body: &str, expected: &str) {
    let error =
        try_read(&format!("module m(input clk, a, b, output y);\n{body}\nendmodule")).unwrap_err();
    assert!(error.contains(expected), "{error}");
}

#[test]
fn latches_and_loops() {
    check("reg r; assign y = !r; always @* if (a) r = b;", "`r` at design.v:2 is a latch");
    check(
        "wire w = a & y; assign y = w | b;",
        "combinational loop at design.v:2, through `y`, `w`",
    );
}

#[test]
fn clocks() {
    let register =
        |edge: &str, data: &str| format!("reg r; assign y = r; always @({edge}) r <= {data};");
    check(&register("negedge clk", "a"), "falling edge");
    check(&register("posedge clk", "a ^ clk"), "the clock `clk` is also used as data");
    check(
        &format!("wire gated = clk & a; {}", register("posedge gated", "b")),
        "`gated` at design.v:2 is not an input",
    );
    check(
        &format!("reg s; always @(posedge b) s <= a; {}", register("posedge clk", "s")),
        "several clocks, `clk` and `b`",
    );
    check(
        "reg r; assign y = r; wire both = a & b; always @(posedge clk or posedge both) if (both) r <= 0; else r <= a;",
        "must come from an input port",
    );
}

#[test]
fn several_drivers() {
    for (one, other) in [("a", "b"), ("1'b0", "1'b1"), ("a & b", "1'bx"), ("~a", "~b")] {
        check(&format!("assign y = {one}; assign y = {other};"), "`y` has several drivers");
    }
    check("assign a = 0; assign y = a;", "`a` has several drivers");
    check(
        "reg r; assign y = r; always @(posedge clk) r <= a; always @(posedge clk) r <= b;",
        "has several drivers",
    );
}

#[test]
fn missing_modules_and_black_boxes() {
    check("absent inner(a, y);", "--verilog_libraries");
    check(
        "hollow inner(a, y); endmodule module hollow(input a, output y);",
        "`hollow`, which is missing, empty or a black box",
    );
}

#[test]
fn text_that_is_no_design() {
    check("assign y = ;", "design.v:2: ERROR: syntax error");
    check(
        "assign y = a; endmodule module other(output y); assign y = 0;",
        "the modules `m`, `other`",
    );
    assert_eq!(try_read("// module m;").unwrap_err(), "`design.v` has no module");
    assert!(
        try_read("module m(inout p); assign p = 0; endmodule").unwrap_err().contains("`inout`")
    );
    assert!(try_read("module \\a;b (input p); endmodule").unwrap_err().contains("must be letters"));
}

#[test]
fn a_missing_yosys() {
    let sources = [Source { name: "m.v", text: "module m(output y); assign y = 0; endmodule" }];
    let error = dslx_verilog_reader::read(
        &sources,
        &Options { yosys: "absent-yosys", ..Options::default() },
    )
    .unwrap_err();
    assert!(error.contains("cannot find `absent-yosys`; install the package `yosys`"), "{error}");
}
