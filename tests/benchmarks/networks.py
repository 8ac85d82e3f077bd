"""Networks of procs on one core: the DSLX interpreter, the JIT, and Verilator on our Verilog.

Each design's `main` takes a count on the channel `count`, moves that many items through its procs,
and then sends on `checksum`. A design counts only if all three engines give one checksum.
"""

import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from execution import build_verilated, rate, seconds
from flows import HERE, print_heading, print_row, run, tool

CHECKED_COUNT = 5000

TEST = """import {module};

#[test_proc]
proc Bench {{
    count: chan<u32> out;
    checksum: chan<u32> in;
    done: chan<bool> out;
    config(done: chan<bool> out) {{
        let (count_s, count_r) = chan<u32>("count");
        let (checksum_s, checksum_r) = chan<u32>("checksum");
        spawn {module}::main(count_r, checksum_s);
        (count_s, checksum_r, done)
    }}
    init {{ () }}
    next(state: ()) {{
        let (tok, sum) = recv(send(join(), count, u32:{count}), checksum);
        trace_fmt!("checksum {{}}", sum);
        send(tok, done, true);
    }}
}}
"""

Command = Callable[[int], list[str | Path]]


def as_test(source: Path, folder: Path, *flags: str) -> Command:
    def command(count: int) -> list[str | Path]:
        test = folder / "bench.x"
        test.write_text(TEST.format(module=source.stem, count=count))
        return [tool("dslx"), "test", test, f"--dslx_path={source.parent}", "--max_ticks=0", *flags]

    return command


def verilated(source: Path, folder: Path) -> Command:
    verilog = folder / "subject.sv"
    flags = ["--top=main", "--module_name=subject", "--pipeline_stages=1", "--reset=rst"]
    run(tool("dslx"), "build", source, *flags, "-o", verilog)
    program = build_verilated(verilog, HERE / "verilator_network.cc", folder)
    return lambda count: [program, str(count)]


def checksum(command: Command) -> str:
    done = subprocess.run(command(CHECKED_COUNT), capture_output=True, text=True, check=True)
    return str(re.findall(r"checksum (\d+)", done.stdout + done.stderr)[0])


def items_a_second(command: Command) -> float:
    return rate(lambda count: seconds(*command(count)))


def main(folder: Path) -> None:
    rates = ["million items a second: interpreter", "JIT", "Verilator"]
    print_heading("network", *rates, "JIT ÷ Verilator")
    sources = sorted(HERE.glob("networks/*.x"))
    for source in [it for it in sources if it.stem in sys.argv[1:]] or sources:
        engines = [
            as_test(source, folder),
            as_test(source, folder, "--evaluator=ir-jit", "--eager_jit"),
            verilated(source, folder),
        ]
        if len({checksum(engine) for engine in engines}) > 1:
            sys.exit(f"the engines disagree on {source.name}")
        figures = [items_a_second(engine) for engine in engines]
        cells = [f"{it / 1e6:.3g}" for it in figures]
        print_row([source.stem, *cells, f"{figures[1] / figures[2]:.1f}×"])


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
