//! The SystemVerilog that Yosys does not read by itself.

use crate::{Run, read, try_read};

#[test]
fn whole_arrays_are_assigned_by_position() {
    let module = read(
        "module m(input clk, rst, load, input [3:0] a, input i, output [7:0] y, z);
           wire [3:0] first[2] = '{4'h1, 4'h2};
           wire [3:0] rows[2][2];
           assign rows = '{'{a, ~a}, first};
           wire [3:0] backwards[1:0];
           assign backwards = first;
           reg [3:0] held[2];
           always_ff @ (posedge clk)
             if (rst) held <= first;
             else held <= load ? rows[i] : (held);
           assign y = {held[0], held[1]};
           assign z = {backwards[0], backwards[1]};
         endmodule",
    );
    let mut run = Run::new(&module);
    assert_eq!(run.cycle(&[("rst", 1), ("a", 3)]).get("z"), 0x21);
    let inputs = [(1, 0), (0, 1), (1, 1), (0, 0)];
    let held = inputs.map(|(load, i)| run.cycle(&[("rst", 0), ("load", load), ("i", i)]).get("y"));
    assert_eq!(held, [0x12, 0x3c, 0x3c, 0x12]);
}

#[test]
fn a_list_of_the_wrong_length_is_refused() {
    for list in ["'{a}", "'{a, a, a}"] {
        let text = format!(
            "module m(input a, output y); wire t[2]; assign t = {list}; assign y = t[0]; endmodule"
        );
        assert!(try_read(&text).is_err(), "{list}");
    }
}

#[test]
fn assertions_are_left_out_and_lines_keep_their_numbers() {
    let module = read(
        "module m(input clk, input [3:0] a, b, output [3:0] y);
           small_a: assert property (@(posedge clk) disable iff ($sampled(b !== 0)) a < 3)
             else $fatal(0, \"a \\\"; endmodule // is large\");
           /* assert final ( */ assert final (a != 9);
           assign y = a % b;
         endmodule",
    );
    assert_eq!(module.undefined[0].cause, "a division by zero at design.v:5");
    assert_eq!(Run::new(&module).cycle(&[("a", 9), ("b", 5)]).get("y"), 4);
}

#[test]
fn ports_may_have_packed_types() {
    let design = |body: &str| {
        format!(
            "package types;
               typedef enum logic [1:0] {{ A = 2'd0, B = 2'd2 }} mode_t;
               typedef logic signed [3:0] s4_t;
               typedef s4_t [1:0] row_t;
               typedef struct packed {{ mode_t mode; row_t [2:0] rows; struct packed {{ logic low; }} inner; }} all_t;
             endpackage
             module m(input types::s4_t a, input wire types::row_t row, output types::all_t y); {body} endmodule"
        )
    };
    let module = read(&design("assign y = types::all_t'(a);"));
    assert_eq!(Run::new(&module).cycle(&[("a", 0xe)]).get("y"), (1 << 27) - 2);
    // In a plain vector this would be one bit. A newer Yosys reads it by itself.
    if let Ok(module) = try_read(&design("assign y = {row[1]};")) {
        assert_eq!(Run::new(&module).cycle(&[("row", 0x50)]).get("y"), 5);
    }
}
