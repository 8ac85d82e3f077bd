use std::process::Command;

use crate::sandbox::Sandbox;

const DESIGN: &str = "
module p0mod(input clk, input [2:0] a, output reg [2:0] o); always @(posedge clk) o <= ~a; endmodule
module p1mod(input clk, input [2:0] a, output reg o); always @(posedge clk) o <= &a[1:0]; endmodule
module top(input clk, input [2:0] a, output o); wire [2:0] m; p0mod x(clk, a, m); p1mod y(clk, m, o); endmodule
";

/// The `stat` of Yosys 0.66, and the reports of OpenSTA, with the lines between left out.
const OTHER_TOOLS: &str = "
=== p0mod ===
       17        - wires
        5      416 cells
        1       32   AND2X1
        4      384   DFFPOSX1

   Chip area for module '\\p0mod': 416.000000
Startpoint: p0mod_0/_29_ (rising edge-triggered flip-flop clocked by clk)
Endpoint: p0mod_0/_10_ (rising edge-triggered flip-flop clocked by clk)
           0.34   data arrival time
          -0.34   data arrival time
Startpoint: a[0] (input port)
Endpoint: o (output port)
           0.50   data arrival time
wns -0.30
";

fn on_one_line(text: String) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn reads_a_real_gzipped_yosys_log() {
    let sandbox = Sandbox::new();
    sandbox.write("design.v", DESIGN);
    let script =
        "yosys -p 'read_verilog design.v; synth -top top; ltp -noff p?mod; stat' | gzip > log.gz";
    assert!(
        Command::new("sh")
            .args(["-c", script])
            .current_dir(sandbox.path(""))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(
        on_one_line(sandbox.dslx(&["synthesis-metrics", "log.gz"]).success()),
        "overall { flops: 4 cells: 8 } per_stage { levels: 1 flops: 3 cells: 6 } per_stage { levels: 1 flops: 1 cells: 2 }"
    );
}

#[test]
fn reads_newer_yosys_and_opensta() {
    let sandbox = Sandbox::new();
    assert_eq!(
        on_one_line(
            sandbox
                .write("log", OTHER_TOOLS)
                .dslx(&["synthesis-metrics", "log", "--time_unit=ns"])
                .success()
        ),
        "overall { crit_path_delay_ps: 500 crit_path_start: \"a[0]\" crit_path_end: \"o\" wns: -300 } \
         per_stage { area_um2: 416 flops: 4 cells: 5 crit_path_delay_ps: 340 \
         crit_path_start: \"p0mod_0/_29_\" crit_path_end: \"p0mod_0/_10_\" }"
    );
}

#[test]
fn a_log_without_figures_is_an_error() {
    let message =
        Sandbox::new().write("log", "hello").dslx(&["synthesis-metrics", "log"]).failure(1);
    assert!(message.contains("no log has"), "{message}");
}
