"""The JIT's compile time and speed on one core, beside XLS's JIT and Verilator on our Verilog."""

import importlib
import re
import resource
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from flows import HERE, designs, print_heading, print_row, run, tool, upstream_stdlib

LEAST_SECONDS = 0.5
ONE_BATCH = 1024


def seconds(*command: str | Path) -> float:
    """The CPU time of a process, which other work on the machine changes little."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = used()
    run(*command)
    return used() - start


def rate(time_of: Callable[[int], float]) -> float:
    """Evaluations a second, without the cost of starting."""
    start, count = min(time_of(ONE_BATCH) for _ in range(3)), 10_000
    while (taken := time_of(count) - start) < max(LEAST_SECONDS, 4 * start):
        count *= 3
    return count / taken


def ours(ir: Path) -> tuple[float, float]:
    """The seconds of a whole process that compiles and runs one batch, and the rate."""

    def time_of(count: int) -> float:
        flags = ["--eager_jit", "--threads=1", "--quiet", f"--random_inputs={count}"]
        return seconds(tool("dslx"), "eval", ir, *flags)

    return min(time_of(ONE_BATCH) for _ in range(3)), rate(time_of)


def upstream(source: Path) -> tuple[float, float]:
    """On its own optimised IR. Each call goes through its Python binding."""
    c_api, raw = importlib.import_module("xls.c_api"), importlib.import_module("xls.raw")
    ir = c_api.convert_dslx_path_to_ir(str(source), str(upstream_stdlib()), [])
    top = f"__{source.stem}__main"
    optimised = c_api.optimize_ir(ir, top)
    package = c_api.Package.parse_ir(optimised)
    start = time.process_time()
    jit = package.get_function(top).to_jit()
    compile_time = time.process_time() - start
    parameters = optimised.split(f"fn {top}(")[1].split(") -> ")[0]
    types = re.findall(r"\w+: (.*?) id=\d+", parameters)
    values = [c_api.Value.parse(value_of(ty)) for ty in types]
    arguments = [value._raw for value in values]

    def time_of(count: int) -> float:
        start = time.process_time()
        for _ in range(count):
            raw.c_api.xls_function_jit_run(jit._raw, arguments)
        return time.process_time() - start

    return compile_time, rate(time_of)


def value_of(ty: str) -> str:
    """A value of an IR type, with 1 in each bit vector."""
    if array := re.fullmatch(r"(.*[\])])\[(\d+)\]", ty):
        return f"[{', '.join([value_of(array[1])] * int(array[2]))}]"
    return re.sub(r"(bits\[\d+\])", r"\1:1", ty)


def build_verilated(verilog: Path, harness: Path, folder: Path) -> Path:
    options = ["--cc", "--exe", "--build", "-O3", "--x-assign", "fast", "-Wno-fatal"]
    compiler = ["-CFLAGS", f"-march=native -I{folder}", "-MAKEFLAGS", "OPT_FAST=-O2"]
    run("verilator", *options, *compiler, "--top-module", "subject", verilog, harness, cwd=folder)
    return folder / "obj_dir/Vsubject"


def verilator(ir: Path, folder: Path) -> float:
    verilog = folder / "subject.sv"
    flags = ["--generator=combinational", "--module_name=subject"]
    verilog.write_text(run(tool("dslx"), "codegen", ir, *flags))
    ports = re.findall(r"^ *input \w+ (?:\[(\d+):0\] )?(\w+)", verilog.read_text(), re.M)
    driving = " ".join(f"Drive(top.{name}, {int(top or 0) + 1});" for top, name in ports)
    (folder / "drive_inputs.inc").write_text(driving)
    program = build_verilated(verilog, HERE / "verilator_main.cc", folder)
    return rate(lambda count: seconds(program, str(count)))


def print_figures(name: str, figures: list[float]) -> None:
    times, rates = figures[:2], figures[2:]
    cells = [f"{it * 1000:.0f}" for it in times] + [f"{it / 1e6:.3g}" for it in rates]
    print_row([name, *cells, f"{rates[0] / rates[2]:.0f}×"])


def main(folder: Path) -> None:
    compile_times = ["compile: dslx, ms", "XLS, ms"]
    rates = ["million a second: dslx", "XLS", "Verilator"]
    print_heading("design", *compile_times, *rates, "dslx ÷ Verilator")
    rows = []
    plain, ir = folder / "plain.ir", folder / "opt.ir"
    for source in designs():
        plain.write_text(run(tool("dslx"), "ir", source, "--top=main"))
        ir.write_text(run(tool("dslx"), "opt", plain))
        (our_time, our_rate), (their_time, their_rate) = ours(ir), upstream(source)
        rows.append([our_time, their_time, our_rate, their_rate, verilator(ir, folder)])
        print_figures(source.stem, rows[-1])
    print_figures("**geometric mean**", [geometric_mean(it) for it in zip(*rows, strict=True)])
    exhaustive = seconds(tool("dslx"), "test", HERE / "exhaustive_32.x")
    print(f"\nAll 2^32 cases of `exhaustive_32.x`, in CPU time: {exhaustive:.1f} s.")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
