"""The rate of generated procs beside XLS's, with the same flags and nothing that stalls.

Usage: rates.py [FIRST_SEED COUNT]. Exits with 1 if the two send different values.
"""

import importlib
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from flows import print_heading, print_row, run, tool, upstream_stdlib
from proc_designs import Design, design
from upstream_flow import DEFAULTS

PROC_DEFAULTS = {
    "gate_recvs": True,
    "multi_proc": True,
    "streaming_channel_ready_suffix": "_rdy",
    "streaming_channel_valid_suffix": "_vld",
}
API_SPELLINGS: dict[object, str] = {"skid": "skid_buffer", "zerolatency": "zero_latency_buffer"}
SHARED = {"module_name": "dut", "reset": "rst", "use_system_verilog": False}
# The pipelines fill during the first values, which are not timed. The rest are a multiple of
# every short pattern in which values may come.
SKIPPED, TIMED = 24, 60
BENCH = f"""
module bench;
  reg clk = 0, rst = 1;
  reg [15:0] word = 1;
  wire [15:0] result;
  wire is_taken, is_sent;
  integer cycle = 0, sent = 0;
  dut dut(.clk(clk), .rst(rst), .m__i(word), .m__i_vld(!rst), .m__i_rdy(is_taken),
          .m__o(result), .m__o_vld(is_sent), .m__o_rdy(1'b1));
  always #1 clk = !clk;
  always @(posedge clk) begin
    cycle <= cycle + 1;
    rst <= cycle < 2;
    if (!rst && is_taken) word <= word * 5 + 3;
    if (!rst && is_sent) begin
      $display("%0d %0d", cycle, result);
      sent <= sent + 1;
    end
    if (sent > {SKIPPED + TIMED} || cycle > 10000) $finish;
  end
endmodule
"""


def upstream_verilog(sample: Design) -> str | None:
    """None if XLS refuses the flags for this design."""
    c_api = importlib.import_module("xls.c_api")
    ir = c_api.convert_dslx_to_ir(sample.source, "m.x", "m", str(upstream_stdlib()), [])
    top = "__m__main_0_next"
    package = c_api.Package.parse_ir(c_api.optimize_ir(ir, top))
    package.set_top(top)
    flags = DEFAULTS | PROC_DEFAULTS | SHARED
    flags |= {name: API_SPELLINGS.get(value, value) for name, value in sample.flags.items()}
    try:
        return str(package.schedule_and_codegen(with_delay_model=True, **flags).get_verilog_text())
    except RuntimeError:
        return None


def our_verilog(sample: Design, folder: Path) -> str | None:
    (folder / "m.x").write_text(sample.source)
    flags = [f"--{name}={str(value).lower()}" for name, value in (SHARED | sample.flags).items()]
    flags += ["--nolower_to_proc_scoped_channels", "--warnings_as_errors=false"]
    command = [str(tool("dslx")), "build", "m.x", *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return done.stdout if done.returncode == 0 else None


def simulate(verilog: str, folder: Path) -> tuple[int, list[str]] | None:
    """The cycles that the timed values take, and all values. None if the design gets stuck."""
    (folder / "bench.v").write_text(verilog + BENCH)
    run("iverilog", "-g2012", "-o", "bench", "bench.v", cwd=folder)
    lines = run("vvp", "-n", "bench", cwd=folder).splitlines()
    sent = [line.split() for line in lines if line[:1].isdigit()][: SKIPPED + TIMED + 1]
    if len(sent) <= SKIPPED + TIMED:
        return None
    return int(sent[-1][0]) - int(sent[SKIPPED][0]), [value for _, value in sent]


def main(seeds: range, folder: Path) -> None:
    ratios: dict[str, list[float]] = defaultdict(list)
    remarks = []
    for seed in seeds:
        sample = design(seed)
        verilog = upstream_verilog(sample)
        theirs = simulate(verilog, folder) if verilog else None
        if not theirs:
            continue
        verilog = our_verilog(sample, folder)
        ours = simulate(verilog, folder) if verilog else None
        if not ours:
            remarks.append(f"seed {seed}: {'stuck' if verilog else 'refused'} with {sample.flags}")
            continue
        if ours[1] != theirs[1]:
            sys.exit(f"seed {seed}: the values differ")
        for kind in (sample.kind, "**all**"):
            ratios[kind].append(theirs[0] / ours[0])
        if ours[0] > theirs[0]:
            remarks.append(f"seed {seed}: {ours[0]} cycles for {theirs[0]} with {sample.flags}")
    print_heading("design", "built by both", "faster", "slower", "least rate", "mean rate")
    for kind, all_ratios in sorted(ratios.items(), reverse=True):
        counts = len(all_ratios), sum(it > 1 for it in all_ratios), sum(it < 1 for it in all_ratios)
        figures = min(all_ratios), geometric_mean(all_ratios)
        print_row([kind.replace("_", " "), *map(str, counts), *(f"{it:.2f}" for it in figures)])
    print("".join(f"\n- {remark}" for remark in remarks))


if __name__ == "__main__":
    numbers = [int(word) for word in sys.argv[1:] if word.isdigit()]
    first, count = numbers if len(numbers) == 2 else (0, 300)
    with TemporaryDirectory() as scratch:
        main(range(first, first + count), Path(scratch))
