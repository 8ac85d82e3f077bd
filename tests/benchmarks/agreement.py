"""Checks in Icarus that two modules agree. A design counts in a benchmark only if they do."""

import random
import re
import sys
from pathlib import Path

from flows import STAGES, run

STREAM_CYCLES = 1000
FEWEST_VALUES = 20
MOST_VALUES_IN_FLIGHT = 8


def corner_value(generator: random.Random, width: int) -> int:
    """Mostly zeros or mostly ones, at times: those reach the corners of arithmetic."""
    a, b, c = (generator.getrandbits(width) for _ in range(3))
    return generator.choice([a, a, a, a & b & c, a | b | c])


def check_same_behaviour(reference: Path, other: Path, cycles: int, stages: int = STAGES) -> None:
    """Exits unless both modules give the same known output in every cycle, on the same inputs."""
    header = reference.read_text().split(f"module {reference.stem}")[1].split(");")[0]
    declarations = re.findall(r"(input|output) +wire +(?:\[(\d+):0\] +)?(\w+)", header)
    ports = {name: (way, int(top or 0) + 1) for way, top, name in declarations if name != "clk"}
    inputs = {name: width for name, (way, width) in ports.items() if way == "input"}
    generator = random.Random(0)
    lines = ["module bench;", "reg clk = 0;", f"wire [{ports['out'][1] - 1}:0] out0, out1;"]
    lines += [f"reg [{width - 1}:0] in_{name};" for name, width in inputs.items()]
    connections = "".join(f".{name}(in_{name}), " for name in inputs)
    for number, module in enumerate([reference.stem, other.stem]):
        lines.append(f"{module} copy{number}({connections}.clk(clk), .out(out{number}));")
    lines.append("initial begin")
    for _ in range(cycles + stages):
        for name, width in inputs.items():
            lines.append(f"in_{name} = {width}'h{corner_value(generator, width):x};")
        lines.append('#1 clk = 1; #1 clk = 0; $display("%h %h", out0, out1);')
    bench = other.with_suffix(".bench.v")
    bench.write_text("\n".join([*lines, "end", "endmodule\n"]))
    run("iverilog", "-g2005", "-o", bench.with_suffix(".vvp"), bench, reference, other)
    outputs = run("vvp", "-n", bench.with_suffix(".vvp")).splitlines()[stages:]
    agreeing = sum(bool(re.fullmatch(r"([0-9a-f]+) \1", line)) for line in outputs)
    if agreeing != cycles:
        sys.exit(f"{other.name} agrees with {reference.name} in {agreeing} of {cycles} cycles")


def stream_of(verilog: Path, stalls: bool) -> list[str]:
    """What a proc sends on its one output channel, for a fixed series of inputs."""
    text = verilog.read_text()
    (in_top, taken), (out_top, sent) = (
        re.findall(rf"{way} +wire +\[(\d+):0\] +(\w*{way})\b", text)[0]
        for way in ("input", "output")
    )
    generator = random.Random(0)
    width = int(in_top) + 1

    def word() -> int:
        """Parsers wait for the byte that starts a frame, and then for a short length."""
        value = corner_value(generator, width)
        return generator.choice([value, value, value & 3, 0x7E % (1 << width)])

    words = [f"{word():x}" for _ in range(STREAM_CYCLES)]
    verilog.with_suffix(".hex").write_text("\n".join(words) + "\n")
    is_willing = "$random(seed) % 3 != 0" if stalls else "1"
    bench = verilog.with_suffix(".bench.v")
    bench.write_text(f"""
module bench;
  reg clk = 0, rst = 1, offers = 0, wants = 0;
  reg [{in_top}:0] words[0:{STREAM_CYCLES - 1}];
  wire [{out_top}:0] result;
  wire takes, gives;
  integer next = 0, seed = 1;
  {verilog.stem} dut(.clk(clk), .rst(rst),
    .{taken}(words[next]), .{taken}_vld(offers), .{taken}_rdy(takes),
    .{sent}(result), .{sent}_vld(gives), .{sent}_rdy(wants));
  always @(posedge clk) begin
    rst <= 0;
    wants <= {is_willing};
    if (!offers || takes) offers <= {is_willing};
    if (offers && takes) next <= next + 1;
    if (wants && gives) $display("%h", result);
  end
  initial begin
    $readmemh("{verilog.stem}.hex", words);
    repeat ({2 * STREAM_CYCLES}) #1 clk = !clk;
  end
endmodule
""")
    run("iverilog", "-g2005", "-o", bench.with_suffix(".vvp"), bench, verilog)
    return run("vvp", "-n", bench.with_suffix(".vvp"), cwd=verilog.parent).split()


def check_same_stream(reference: Path, other: Path) -> None:
    """Exits unless both procs send the same known values, and `other` keeps up when none stalls."""
    for stalls in (False, True):
        wanted, got = stream_of(reference, stalls), stream_of(other, stalls)
        shared = min(len(wanted), len(got))
        is_known = all(re.fullmatch("[0-9a-f]+", word) for word in got)
        if shared < FEWEST_VALUES or wanted[:shared] != got[:shared] or not is_known:
            sys.exit(f"{other.name} does not send what {reference.name} sends")
        if not stalls and len(got) < len(wanted) - MOST_VALUES_IN_FLIGHT:
            sys.exit(f"{other.name} sends {len(got)} values, and {reference.name} {len(wanted)}")
