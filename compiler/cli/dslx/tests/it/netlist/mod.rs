//! `dslx netlist` and `dslx cells`, on small netlists whose results are worked out here.

mod errors;

use std::path::Path;

use crate::sandbox::{Outcome, Sandbox};

const LIBRARY: &str = include_str!("cells.lib");

fn attempt(verilog: &str, samples: &str, flags: &[&str]) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("cells.lib", LIBRARY).write("n.v", verilog).write("in.txt", samples);
    let files = ["netlist", "--netlist=n.v", "--cell_library=cells.lib", "--input_file=in.txt"];
    sandbox.dslx(&[&files, flags].concat())
}

/// The numbers that come out when these go in, as values of `width` bits.
fn run(verilog: &str, width: u32, inputs: &[u64], flags: &[&str]) -> Vec<u64> {
    let samples: String = inputs.iter().map(|input| format!("bits[{width}]:{input}\n")).collect();
    let number = |line: &str| line.split_once(":0x").unwrap().1.replace('_', "");
    let output = attempt(verilog, &samples, flags).success();
    output.lines().map(|line| u64::from_str_radix(&number(line), 16).unwrap()).collect()
}

#[test]
fn functions_follow_libertys_precedence() {
    let verilog = "module m(input a, b, c, output [2:0] y);
        MIX g(.A(a), .B(b), .C(c), .XOR_FIRST(y[2]), .AND_FIRST(y[1]), .FROM_OUTPUT(y[0])); endmodule";
    let expected = (0..8).map(|n| {
        let (a, b, c) = (n >> 2, n >> 1 & 1, n & 1);
        let and_first = a | (b & !c);
        (a & (b ^ c)) << 2 | and_first << 1 | (and_first ^ 1)
    });
    assert_eq!(run(verilog, 3, &[0, 1, 2, 3, 4, 5, 6, 7], &[]), expected.collect::<Vec<u64>>());
}

#[test]
fn wiring_keeps_the_order_of_bits() {
    let verilog = r"`timescale 1ns/1ps
        module swap(x, y); input [3:0] x; output [0:3] y; assign y = {x[1:0], x[3:2]}; endmodule
        (* top = 1 *) module m(\a.b , y, z);
          output [11:0] z; input [7:0] \a.b ; wire [7:0] \a.b ; output [4:-3] y;
          supply1 one; wire [1:0] pair = 2'd2;
          swap high(\a.b [7:4], y[4:1]), low(.y(y[0:-3]), .x(\a.b [3:0]));
          xnor (implicit, one, \a.b [0], 1'b0);
          assign z[11:4] = {{2{pair}}, 3'o5, implicit}, z[3:0] = 'hc;
        endmodule";
    assert_eq!(run(verilog, 8, &[0x1e, 0x81], &[]), [0x4baac, 0x24abc]);
}

#[test]
fn values_fill_the_ports_and_take_the_output_type() {
    let verilog = "module m(input [3:0] a, input [7:0] b, output [7:0] p, output [3:0] q);
        assign p = b, q = a; endmodule";
    let samples = "(bits[2]:1, bits[2]:2); [bits[4]:3, bits[4]:4]";
    let output = attempt(verilog, samples, &["--output_type=(bits[4][2], bits[4])"]).success();
    assert_eq!(output, "([bits[4]:0x3, bits[4]:0x4], bits[4]:0x6)\n");
}

#[test]
fn three_state_drivers_share_a_wire() {
    let verilog = "module m(input a, b, use_a, use_b, output y);
        TBUF p(.A(a), .EN(use_a), .Y(y)); TBUF q(.A(b), .EN(use_b), .Y(y)); endmodule";
    assert_eq!(run(verilog, 4, &[0b1010, 0b1001, 0b0101, 0b1111], &[]), [1, 0, 1, 1]);
    assert!(attempt(verilog, "bits[4]:0b1011", &[]).failure(1).contains("`y` is 1'bx"));
    assert!(attempt(verilog, "bits[4]:0b1000", &[]).failure(1).contains("`y` is 1'bz"));
}

const SHIFTER: &str = "module m(input clk, rn, d, output q);
    DFF a(.CK(clk), .RN(rn), .SN(1'b1), .D(d), .Q(t)), b(.CK(clk), .RN(rn), .SN(1'b1), .D(t), .Q(q));
    endmodule";

#[test]
fn flip_flops_start_unknown_and_change_together() {
    let reset = ["--clock=clk", "--reset=rn", "--reset_active_low"];
    assert_eq!(run(SHIFTER, 1, &[1, 0, 1, 1, 0], &reset), [0, 0, 1, 0, 1]);
    assert_eq!(run(SHIFTER, 2, &[3, 2, 3], &["--clock=clk", "--latency=2"]), [1, 0, 1]);
    assert_eq!(run(SHIFTER, 2, &[3, 2, 3], &["--clock=clk", "--zero_state"]), [0, 0, 1]);
    let error = attempt(SHIFTER, "bits[2]:3", &["--clock=clk", "--latency=1"]).failure(1);
    assert!(
        error.contains("in.txt:1: the output `q` is 1'bx; flip-flops start unknown"),
        "{error}"
    );
}

#[test]
fn clear_and_preset_need_no_clock() {
    let verilog = "module m(input clk, rn, sn, output q, qn);
        DFF a(.CK(clk), .RN(rn), .SN(sn), .D(qn), .Q(q), .QN(qn)); endmodule";
    let inputs = [0b001, 0b010, 0b000, 0b010, 0b011, 0b111, 0b011, 0b111];
    assert_eq!(run(verilog, 3, &inputs, &[]), [0b01, 0b10, 0b00, 0b10, 0b10, 0b01, 0b01, 0b10]);
}

#[test]
fn a_latch_holds_while_it_is_closed() {
    let verilog = "module m(input g, d, output q); LATCH l(.G(g), .D(d), .Q(q)); endmodule";
    assert_eq!(run(verilog, 2, &[0b11, 0b10, 0b01, 0b11, 0b00], &[]), [1, 0, 0, 1, 1]);
}

#[test]
fn a_gated_clock_drives_a_ripple_counter() {
    let verilog = "module m(input clk, count, output [1:0] q);
        CLOCK_GATE g(.CK(clk), .E(count), .GCK(gated));
        DFF a(.CK(gated), .RN(1'b1), .SN(1'b1), .D(an), .Q(q[0]), .QN(an));
        DFF b(.CK(an), .RN(1'b1), .SN(1'b1), .D(bn), .Q(q[1]), .QN(bn)); endmodule";
    let flags = ["--clock=clk", "--zero_state", "--latency=1"];
    assert_eq!(run(verilog, 1, &[1, 0, 1, 1, 0, 1], &flags), [1, 1, 2, 3, 3, 0]);
}

const NAND: &str =
    "module inner(input a, b, output y); NAND2 g(.A(a), .B(b), .Y(y), .VDD(1'b1)); endmodule
    module m(input a, b, output y); inner i(a, b, y); endmodule";

#[test]
fn cells_are_dumped_by_their_paths() {
    let outcome = attempt(NAND, "bits[2]:2", &["--dump_cells=i.g"]);
    assert_eq!(outcome.stderr, "i.g: A=1 B=0 Y=1\n");
}

#[test]
fn a_condensed_library_runs_the_same_under_upstreams_names() {
    let sandbox = Sandbox::new();
    sandbox.write("cells.lib", LIBRARY).write("n.v", SHIFTER);
    let tool = |name: &str, flags: &[&str]| {
        let _ = std::os::unix::fs::symlink(crate::PROGRAM, sandbox.path(name));
        sandbox.run(&sandbox.path(name), flags, "").success()
    };
    sandbox.run(Path::new("gzip"), &["cells.lib"], "").success();
    for form in ["--nooutput_textproto", "--output_textproto"] {
        tool(
            "function_extractor_main",
            &["--cell_library=cells.lib.gz", "--output_path=cells.pb", form],
        );
        let flags = "--netlist n.v --module m --cell_library_proto cells.pb --inputs bits[2]:3 --clock clk --latency 2";
        assert_eq!(
            tool("netlist_interpreter_main", &flags.split(' ').collect::<Vec<_>>()),
            "bits[1]:0x1\n"
        );
    }
    let text = sandbox.read("cells.pb");
    assert!(
        text.contains("kind: FLOP") && text.contains("STATE_TABLE_SIGNAL_LOW_OR_HIGH"),
        "{text}"
    );
    assert!(!text.contains("not this one") && !text.contains("\"T\""), "{text}");
}
