"""Simulates and synthesises the Verilog of the benchmarks."""

import random
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from flows import STAGES, run

CELLS = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib"


@dataclass(frozen=True)
class Cost:
    area: float
    flops: int
    period_ps: float


def check_same_behaviour(reference: Path, other: Path, cycles: int) -> None:
    """Exits unless both modules give the same known output in every cycle, on the same inputs."""
    header = reference.read_text().split(f"module {reference.stem}")[1].split(");")[0]
    declarations = re.findall(r"(input|output) +wire +(?:\[(\d+):0\] +)?(\w+)", header)
    ports = {name: (way, int(top or 0) + 1) for way, top, name in declarations if name != "clk"}
    inputs = {name: width for name, (way, width) in ports.items() if way == "input"}
    generator = random.Random(0)

    def value(width: int) -> int:
        """Mostly zeros or mostly ones, at times: those reach the corners of arithmetic."""
        a, b, c = (generator.getrandbits(width) for _ in range(3))
        return generator.choice([a, a, a, a & b & c, a | b | c])

    lines = ["module bench;", "reg clk = 0;", f"wire [{ports['out'][1] - 1}:0] out0, out1;"]
    lines += [f"reg [{width - 1}:0] in_{name};" for name, width in inputs.items()]
    connections = "".join(f".{name}(in_{name}), " for name in inputs)
    for number, module in enumerate([reference.stem, other.stem]):
        lines.append(f"{module} copy{number}({connections}.clk(clk), .out(out{number}));")
    lines.append("initial begin")
    for _ in range(cycles + STAGES):
        lines += [f"in_{name} = {width}'h{value(width):x};" for name, width in inputs.items()]
        lines.append('#1 clk = 1; #1 clk = 0; $display("%h %h", out0, out1);')
    bench = other.with_suffix(".bench.v")
    bench.write_text("\n".join([*lines, "end", "endmodule\n"]))
    run("iverilog", "-g2005", "-o", bench.with_suffix(".vvp"), bench, reference, other)
    outputs = run("vvp", "-n", bench.with_suffix(".vvp")).splitlines()[STAGES:]
    agreeing = sum(bool(re.fullmatch(r"([0-9a-f]+) \1", line)) for line in outputs)
    if agreeing != cycles:
        sys.exit(f"{other.name} agrees with {reference.name} in {agreeing} of {cycles} cycles")


def synthesise(verilog: Path, buffer: str = "buffer") -> Cost:
    """Also writes the netlist, as `<module>.cells.v`. The period is ABC's, of the logic alone."""
    steps = [
        f"read_verilog {verilog.name}",
        f"synth -flatten -noabc -top {verilog.stem}",
        f"dfflibmap -liberty {CELLS}",
        f"abc -liberty {CELLS} -script +strash;dc2;map;topo;{buffer};stime,-p",
        "opt_clean -purge",
        f"stat -liberty {CELLS}",
        "splitnets -ports -format _",
        "opt_clean -purge",
        f"write_verilog -noattr -noexpr -nohex {verilog.stem}.cells.v",
    ]
    log = run("yosys", "-p", "; ".join(steps), cwd=verilog.parent)
    return Cost(
        area=float(re.findall(r"Chip area for .*: ([\d.]+)", log)[-1]),
        flops=verilog.with_suffix(".cells.v").read_text().count("\n  DFF"),
        period_ps=float(re.findall(r"Delay = *([\d.]+) ps", log)[-1]),
    )


def clock_period_ps(verilog: Path) -> float:
    """By OpenSTA, of what `synthesise` wrote: with the flip-flops' own delay and set-up time."""
    script = verilog.with_suffix(".tcl")
    commands = [
        f"read_liberty {CELLS}",
        "set_cmd_units -time ps",
        f"read_verilog {verilog.stem}.cells.v",
        f"link_design {verilog.stem}",
        "create_clock -period 100000 [get_ports clk]",
        'puts "period: [expr {100000 - [worst_slack -max]}]"',
    ]
    script.write_text("\n".join(commands) + "\n")
    log = run("sta", "-no_splash", "-no_init", "-exit", script.name, cwd=verilog.parent)
    return float(re.findall(r"period: ([\d.]+)", log)[-1])
