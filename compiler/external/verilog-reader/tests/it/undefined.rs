//! What Verilog leaves undefined follows an input, and nothing else does.

use crate::{Run, read};

fn digits(body: &str, i: u64) -> String {
    let module =
        read(&format!("module m(input [3:0] a, input [2:0] i, output [3:0] y); {body} endmodule"));
    Run::new(&module).digits(&[("a", 0b0110), ("i", i)], "y")
}

#[test]
fn constants_and_wires_without_a_driver() {
    assert_eq!(digits("assign y = i[0] ? a : 4'b1xz0;", 0), "1xx0");
    assert_eq!(digits("assign y = i[0] ? a : 4'b1xz0;", 1), "0110");
    assert_eq!(digits("wire w; assign y[2:0] = {w, a[1:0]};", 0), "xx10");
}

#[test]
fn a_read_past_an_array_of_wires_does_not_wrap_around() {
    for dimension in ["[2]", "[0:1]", "[1:0]"] {
        let body =
            format!("wire [3:0] t{dimension}; assign t[0] = a; assign t[1] = ~a; assign y = t[i];");
        assert_eq!([1, 2].map(|i| digits(&body, i)), ["1001", "xxxx"], "{dimension}");
    }
    let rows = "wire [3:0] t[2][2]; assign t = '{'{a, 4'd1}, '{4'd2, 4'd3}}; assign y = t[0][i];";
    assert_eq!([1, 2].map(|i| digits(rows, i)), ["0001", "xxxx"]);
}

#[test]
fn nor_does_it_whatever_the_type_and_the_scope() {
    let words = "assign t[0] = a; assign t[1] = ~a;";
    let plain = format!("wire [3:0] t[0:1]; {words}");
    for body in [
        format!("typedef logic [3:0] nibble; nibble t[0:1]; {words} assign y = t[i];"),
        format!("bit [3:0] t[0:1]; {words} assign y = t[i[2] ? i : i];"),
        format!("if (1) begin : p {plain} assign y = t[i]; end if (1) begin : q wire t; end"),
        format!(
            "{plain} function [3:0] f(input reg [3:0] t); f = t; endfunction assign y = f(t[i]);"
        ),
        format!("{plain} localparam W = $bits(i); assign y = t[i];"),
        format!(
            "{plain} genvar k; function [3:0] f(input [2:0] k); f = t[k]; endfunction assign y = f(i);"
        ),
        format!("\n`define INDEX i\n{plain} assign y = t[`INDEX];"),
    ] {
        assert_eq!([1, 2].map(|i| digits(&body, i)), ["1001", "xxxx"], "{body}");
    }
}

#[test]
fn a_write_past_an_array_does_nothing() {
    let body = "reg [3:0] t[0:1]; assign y = t[0];
                always @* begin t[0] = a; t[1] = a; if (a[1]) t[i] = ~a; else t[1] = 0; end";
    assert_eq!([0, 1, 2].map(|i| digits(body, i)), ["1001", "0110", "0110"]);

    // An asynchronous reset makes Yosys split what would be a memory.
    let module = read(
        "module m(input clk, rst, input [3:0] a, input [2:0] i, j, output [3:0] y);
           reg [3:0] t[0:1];
           always @(posedge clk or posedge rst) if (rst) begin t[0] <= 1; t[1] <= 2; end else t[i] <= a;
           assign y = t[j];
         endmodule",
    );
    let mut run = Run::new(&module);
    run.cycle(&[("rst", 1)]).cycle(&[("rst", 0), ("i", 2), ("a", 9)]);
    assert_eq!([0, 1, 2].map(|j| run.digits(&[("j", j)], "y")), ["0001", "0010", "xxxx"]);
}

#[test]
fn a_rom_has_only_the_words_that_it_is_given() {
    let body =
        "reg [3:0] t[2:5]; initial begin t[2] = 3; t[3] = 4'b1x00; t[5] = 9; end assign y = t[i];";
    assert_eq!(
        [1, 2, 3, 4, 5, 6].map(|i| digits(body, i)),
        ["xxxx", "0011", "1x00", "xxxx", "1001", "xxxx"]
    );
}

#[test]
fn a_promise_of_a_full_or_parallel_case_is_not_trusted() {
    let case = |attribute: &str| {
        format!(
            "reg [3:0] r; assign y = r;
             always @* (* {attribute} *) casez (i) 3'b??1: r = a; 3'b?1?: r = ~a; endcase"
        )
    };
    assert_eq!([0, 3].map(|i| digits(&case("full_case"), i)), ["xxxx", "0110"]);
    assert_eq!([2, 3].map(|i| digits(&case("full_case, parallel_case"), i)), ["1001", "xxxx"]);
}

#[test]
fn the_cause_has_a_place() {
    let module = read("module m(input [3:0] a, b, output [3:0] y);\n assign y = a / b;\nendmodule");
    assert_eq!(module.undefined[0].cause, "a division by zero at design.v:2");
}

#[test]
fn arms_that_cannot_be_taken_add_no_input() {
    let module = read(
        "module m(input clk, rst, we, input [3:0] a, b, output [3:0] y, z);
           reg [3:0] words[0:15];
           always @(posedge clk) if (!rst) begin if (we) words[a] <= b; end
           assign y = words[b];
           assign z = b == 4'h0 ? 4'hf : a / b;
         endmodule",
    );
    assert!(module.undefined.is_empty(), "{:?}", module.undefined);
}
