//! Registers, resets, memories and instances.

use dslx_bits::Value;
use dslx_ir::PortKind;
use dslx_verilog_reader::Options;

use crate::{Run, read, try_read_with};

#[test]
fn instances_are_flattened_and_registers_keep_their_paths() {
    let module = read(
        "(* keep_hierarchy *) module counter #(parameter STEP = 1) (input clk, rst, en, output [3:0] q);
           reg [3:0] count = 4'd7; assign q = count;
           always @(posedge clk) if (rst) count <= 2; else if (en) count <= count + STEP;
         endmodule
         module m(input tick, rst, en, output [3:0] y); counter #(3) inner(tick, rst, en, y); endmodule",
    );
    let block = module.definition();
    assert_eq!(Vec::from_iter(block.registers.values().map(|each| &*each.name)), ["inner.count"]);
    assert_eq!(block.ports[block.port_named("tick").unwrap()].kind, PortKind::Clock);
    assert_eq!(module.initial_values[0].1, Value::from_u64(4, 7));
    let mut run = Run::new(&module);
    let inputs = [(1, 0), (0, 1), (0, 0), (1, 1), (0, 0)];
    assert_eq!(
        inputs.map(|(rst, en)| run.cycle(&[("rst", rst), ("en", en)]).get("y")),
        [0, 2, 5, 5, 2]
    );
}

#[test]
fn an_asynchronous_reset_acts_in_its_own_cycle() {
    let module = read(
        "module m(input clk, rst_n, input [3:0] d, output reg [3:0] y);
           wire [3:0] first[1]; assign first[0] = 4'd9;
           always @(posedge clk or negedge rst_n) if (!rst_n) y <= first[0]; else y <= d;
         endmodule",
    );
    let mut run = Run::new(&module);
    assert_eq!(
        [1, 1, 0, 1, 1].map(|rst_n| run.cycle(&[("rst_n", rst_n), ("d", 4)]).get("y")),
        [0, 4, 9, 9, 4]
    );
}

#[test]
fn a_later_write_to_a_memory_wins_and_may_be_partial() {
    let module = read(
        "module m(input clk, input [1:0] we, input [2:0] a, b, input [7:0] d, output [7:0] y);
           reg [7:0] words[1:5];
           always @(posedge clk) begin
             if (we[0]) words[a] <= d;
             if (we[1]) words[b][3:0] <= 4'h5;
           end
           assign y = words[a];
         endmodule",
    );
    let mut run = Run::new(&module);
    run.cycle(&[("we", 3), ("a", 2), ("b", 2), ("d", 0xab)]);
    run.cycle(&[("we", 1), ("a", 5), ("d", 0xcd)])
        .cycle(&[("a", 7), ("d", 0xff)])
        .cycle(&[("a", 0)]);
    let words = [1, 2, 3, 4, 5].map(|a| run.cycle(&[("we", 0), ("a", a)]).get("y"));
    assert_eq!(words, [0, 0xa5, 0, 0, 0xcd]);
}

#[test]
fn writes_in_the_two_arms_of_an_if_do_not_collide() {
    let module = read(
        "module m(input clk, c, input [1:0] a, b, output [7:0] y);
           reg [7:0] words[0:3];
           always @(posedge clk) if (c) words[a] <= 1; else words[b] <= 2;
           assign y = words[a];
         endmodule",
    );
    let mut run = Run::new(&module);
    assert_eq!([1, 0, 0].map(|c| run.cycle(&[("c", c), ("a", 3), ("b", 3)]).get("y")), [0, 1, 2]);
}

#[test]
fn writes_of_one_word_from_two_blocks_leave_it_undefined() {
    let module = read(
        "module m(input clk, input [1:0] a, b, output [7:0] y);
           reg [7:0] words[0:3];
           always @(posedge clk) words[a] <= 1;
           always @(posedge clk) words[b] <= 2;
           assign y = words[a];
         endmodule",
    );
    let mut run = Run::new(&module);
    let undefined = &*module.definition().ports[module.undefined[0].port].name;
    assert_eq!(
        [0, 3, 0].map(|b| run.cycle(&[("a", 3), ("b", b), (undefined, 77)]).get("y")),
        [0, 1, 77]
    );
}

#[test]
fn the_hierarchy_can_be_kept_and_a_missing_fifo_is_modelled() {
    let text = "
        module divide #(parameter W = 1) (input clk, input [W-1:0] a, b, output [W-1:0] y); assign y = a / b; endmodule
        module delay(input clk, input [3:0] d, output reg [3:0] q); always @(posedge clk) q <= d; endmodule
        module m(input clk, rst, valid, input [3:0] a, b, output [3:0] y);
          wire [3:0] quotient, late;
          divide #(4) first(clk, a, b, quotient);
          delay second(.clk(clk), .d(quotient), .q(late));
          xls_fifo_wrapper #(.Width(4), .Depth(2), .EnableBypass(0), .RegisterPushOutputs(1), .RegisterPopOutputs(0))
            queue(.clk(clk), .rst(rst), .push_valid(valid), .push_data(late), .pop_ready(1'b1), .pop_data(y));
        endmodule";
    for (keeps_hierarchy, blocks) in [(false, 1), (true, 3)] {
        let module =
            try_read_with(text, Options { keeps_hierarchy, ..Options::default() }).unwrap();
        assert_eq!(module.package.blocks.len(), blocks);
        let undefined = &*module.definition().ports[module.undefined[0].port].name;
        let mut run = Run::new(&module);
        run.cycle(&[("a", 12), ("b", 4), (undefined, 7)]).cycle(&[("valid", 1), ("b", 0)]);
        assert_eq!([(); 2].map(|()| run.cycle(&[]).get("y")), [3, 7]);
    }
}
