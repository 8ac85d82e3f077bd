use std::path::Path;

use crate::sandbox::Sandbox;

const STAGES: &str = "
struct Pair { low: u4, high: u4[2] }
fn f_cycle0(x: u8, go: u8) -> (Pair, u8) { (Pair { low: x as u4, high: [u4:1, (x >> 4) as u4] }, go) }
fn f_cycle1(pair: Pair, y: u8) -> (u8, u8) { (pair.low ++ pair.high[1], y) }
fn f_cycle2(both: (u8, u8)) -> u8 { both.0 + both.1 }
fn double(x: u8) -> u8 { x + x }
fn g_cycle0(x: u8) -> u8 { x }
fn g_cycle2(x: u8) -> u8 { x }
";

/// Offers two inputs with a gap between them, and prints each valid output with its cycle.
const BENCH: &str = "
module bench;
  reg clk = 0, rst = 1, go = 0;
  reg [7:0] x;
  wire done;
  wire [7:0] out;
  integer cycle;
  f dut(.clk(clk), .rst(rst), .go(go), .x(x), .done(done), .out(out) `MORE);
  initial begin
    for (cycle = -1; cycle < 8; cycle = cycle + 1) begin
      {rst, go, x} = {cycle < 0, cycle == 0 || cycle == 2, 8'h12 + cycle[7:0]};
      #1 if (cycle >= 0 && done !== 0) $write(\"%0d:%h \", cycle, out);
      clk = 1;
      #1 clk = 0;
    end
  end
endmodule
";

fn simulate(flags: &[&str], more_ports: &str) -> String {
    let sandbox = Sandbox::new();
    let control = [
        "--input_valid_signal=go",
        "--output_valid_signal=done",
        "--reset=rst",
        "--nouse_system_verilog",
    ];
    let verilog = sandbox
        .write("m.x", STAGES)
        .dslx(&[&["stitch", "m.x", "--top=f"], &control[..], flags].concat())
        .success();
    sandbox.write("all.v", format!("`define MORE {more_ports}\n{verilog}{BENCH}"));
    sandbox.run(Path::new("iverilog"), &["-g2005", "-o", "bench", "all.v"], "").success();
    sandbox.run(Path::new("vvp"), &["bench"], "").success()
}

#[test]
fn each_register_adds_a_cycle() {
    // The parameter `go` gives way to the valid signal of that name.
    let second_input = ", .go_1(8'd1)";
    assert_eq!(simulate(&[], second_input), "4:22 6:42 ");
    assert_eq!(simulate(&["--noflop_inputs"], second_input), "3:22 5:42 ");
    assert_eq!(simulate(&["--noflop_inputs", "--noflop_outputs"], second_input), "2:22 4:42 ");
}

#[test]
fn a_function_can_be_several_stages() {
    assert_eq!(simulate(&["--stages=double,double", "--noflop_outputs"], ""), "2:48 4:50 ");
}

#[test]
fn stages_that_do_not_fit_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", STAGES);
    for (flags, code, expected) in [
        (["--top=g", "--flop_inputs"], 1, "there is no stage `g_cycle1`"),
        (["--top=h", "--flop_inputs"], 1, "there is no stage `h_cycle0`"),
        (
            ["--top=h", "--stages=double,f_cycle2"],
            1,
            "`double` returns bits[8], but the next stage, `f_cycle2`",
        ),
        (["--top=double", "--stages=double"], 2, "both called `double`"),
    ] {
        let message = sandbox.dslx(&[&["stitch", "m.x"], &flags[..]].concat()).failure(code);
        assert!(message.contains(expected), "{message}");
    }
}
