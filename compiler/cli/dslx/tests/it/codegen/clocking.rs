//! The clocked block, the clock enable, and `idle` as a reason to stop the clock.

use super::channels::{BARE, pair};
use super::*;

const REGISTERED: &str =
    "depth=2, bypass=false, register_push_outputs=true, register_pop_outputs=true";
/// A user's FIFO that shows a value only three cycles after it has taken it.
const SLOW_FIFO: &str = "module slow #(parameter Width = 1, Depth = 0, EnableBypass = 0, RegisterPushOutputs = 0, RegisterPopOutputs = 0) (
        input clk, rst, push_valid, pop_ready, input [Width-1:0] push_data, output push_ready, pop_valid, output reg [Width-1:0] pop_data);
    reg [1:0] age;
    assign {push_ready, pop_valid} = {age == 0, age == 3};
    always @(posedge clk) begin
        if (push_ready) pop_data <= push_data;
        age <= rst ? 0 : age + (age == 0 ? push_valid : age == 3 ? pop_ready : 1);
    end
    endmodule";

#[test]
fn a_module_has_one_clocked_block() {
    let function = "fn main(a: u16, b: u16) -> u16 { ((a * b) ^ a) * b + a }";
    for (source, top) in [(function, "main"), (&design_file("procs.x"), "Feedback")] {
        for reset in ["--reset=rst", "--reset=rst --noreset_data_path"] {
            let flags =
                format!("--top={top} --pipeline_stages=4 --worst_case_throughput=4 {reset}");
            assert_eq!(build(source, &flags).verilog.matches("always").count(), 1, "{flags}");
        }
    }
}

#[test]
fn idle_stays_low_while_a_value_is_inside_a_fifo() {
    for flags in ["", "--fifo_module=slow"] {
        let built = build(&pair("u8", REGISTERED), &format!("--add_idle_output {flags}"));
        let mut bench = built.with_library(SLOW_FIFO).bench();
        bench.reset().unwrap();
        let cycle = |at| {
            step(&mut bench, &[("_a_vld", u64::from(at == 0)), ("_y_rdy", 1)], ["idle", "_y_vld"])
        };
        let cycles = Vec::from_iter((0..14).map(cycle));
        let leaves = cycles.iter().position(|cycle| cycle[1] == Some(1)).unwrap();
        let is_right = |(at, cycle): (usize, &[_; 2])| cycle[0] == Some(u64::from(at > leaves));
        assert!(cycles.iter().enumerate().all(is_right), "{flags}: {cycles:?}");
    }
}

/// What a bench of the user's own would see at `outputs` in the cycles in which `ce` is high.
fn enabled_cycles(built: &Built, outputs: &str, connections: &str, pauses: bool) -> String {
    let bench = format!(
        "module bench;
          reg clk = 0, rst = 1, ce = 1;
          reg [7:0] n = 0;
          wire [7:0] y;
          wire valid, ready;
          m dut(.clk(clk), .rst(rst), .ce(ce), {connections});
          always #1 clk = !clk;
          always @(posedge clk) begin
            rst <= 0;
            ce <= !{} || $random % 3 == 0;
            // The delay lets the module's own traces print first.
            if (ce && !rst) begin n <= n + 1; #0 $display({outputs}); end
            if (n == 60) $finish;
          end
        endmodule",
        u8::from(pauses)
    );
    built.sandbox.write("all.sv", built.verilog.clone() + SLOW_FIFO + "\n" + &bench);
    let run = |words: &[&str]| built.sandbox.run(Path::new(words[0]), &words[1..], "").success();
    run(&["iverilog", "-g2012", "-s", "bench", "-DSIMULATION", "all.sv"]);
    run(&["vvp", "-n", "a.out"]).lines().take(50).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_cycle_without_the_clock_enable_does_not_count() {
    let function = "fn main(a: u8) -> u8 { trace_fmt!(\"got {}\", a); (a * a) ^ (a + u8:3) }";
    let channels = "._a(n), ._a_vld(n[1]), ._a_rdy(ready), ._y(y), ._y_vld(valid), ._y_rdy(n[3])";
    for (source, outputs, connections) in [
        (function, "y", ".a(n), .out(y)"),
        (&pair("u8", REGISTERED), "y,, valid,, ready", channels),
    ] {
        let built =
            build(source, "--clock_enable=ce --reset=rst --pipeline_stages=3 --module_name=m");
        assert_eq!(built.ports()[..3], ["clk", "rst", "ce"]);
        built.lint();
        let steady = enabled_cycles(&built, outputs, connections, false);
        assert_eq!(steady.lines().count(), 50);
        assert_eq!(enabled_cycles(&built, outputs, connections, true), steady);
    }
}

#[test]
fn the_users_fifo_neither_takes_nor_gives_a_value_without_the_clock_enable() {
    let built = build(
        &pair("u8", REGISTERED),
        &format!("--clock_enable=ce --fifo_module=slow --module_name=m {BARE}"),
    );
    // Each value is the number of those before it.
    let connections =
        "._a(given), ._a_vld(1'b1), ._a_rdy(ready), ._y(y), ._y_vld(valid), ._y_rdy(1'b1));
        reg [7:0] given = 0;
        always @(posedge clk) if (ce && !rst && ready) given <= (given + 1";
    let seen = enabled_cycles(&built, "\"%0d %0d\", valid, y", connections, true);
    let values = Vec::from_iter(seen.lines().filter_map(|line| line.strip_prefix("1 ")));
    assert!(
        values.len() > 9 && values.iter().zip(0..).all(|(value, at)| *value == at.to_string()),
        "{seen}"
    );
}

#[test]
fn simulation_holds_the_clock_enable_high() {
    assert_eq!(build("fn main(a: u8) -> u8 { !a }", "--clock_enable=ce").call(&[1]), Ok(254));
}

#[test]
fn a_clock_enable_needs_registers_to_be_made() {
    let function = "fn main(a: u8) -> u8 { !a }";
    let built = build(function, "--clock_enable=ce --generator=combinational");
    assert!(built.messages.contains("--clock_enable has no effect without a pipeline"));
    assert_eq!(built.ports(), ["a", "out"]);
    let block = build(function, "--output_block_ir_path=b.ir").sandbox.read("b.ir");
    assert!(
        refusal(&block, "--clock_enable=ce --pipeline_stages=1", 1).contains("option_does_not_fit")
    );
}
