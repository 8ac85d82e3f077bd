"""The cost of checking as the code that is reached grows, and of a test that fills a RAM model."""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from flows import HERE, print_heading, print_row, run, tool

RUNS = 3

# Each function instantiates a parametric one with a width of its own.
LIBRARY_START = """\
fn mix<N: u32, M: u32 = {N + 1}>(x: uN[N]) -> uN[M] {
    for (i, sum) in u32:0..4 { sum + (x >> i) as uN[M] }(0)
}
"""
FUNCTION = """\
pub fn step{n}(x: u32) -> u32 {{
    let wide = mix(x as uN[{n} + 32]);
    match wide[0:2] {{ 0 => x + {n}, 1 | 2 => wide as u32, _ => x }}
}}
"""


def measure(name: str, folder: Path, *command: str | Path) -> None:
    report = folder / "kilobytes"
    seconds = []
    for _ in range(RUNS):
        start = perf_counter()
        run("time", "--format=%M", f"--output={report}", tool("dslx"), *command)
        seconds.append(perf_counter() - start)
    print_row([name, f"{1000 * min(seconds):,.1f}", f"{int(report.read_text()) / 1024:,.1f}"])


def measure_checking(folder: Path, defined: int, used: int) -> None:
    functions = "".join(FUNCTION.format(n=n) for n in range(defined))
    calls = "".join(f"    let x = steps::step{n}(x);\n" for n in range(used))
    (folder / "steps.x").write_text(LIBRARY_START + functions)
    (folder / "top.x").write_text(f"import steps;\nfn main(x: u32) -> u32 {{\n{calls}    x\n}}\n")
    measure(f"check, using {used:,} of {defined:,} functions", folder, "check", folder / "top.x")


def main(folder: Path) -> None:
    print_heading("job", "ms", "MB")
    for defined, used in ((100, 100), (1000, 1000), (10_000, 10_000), (10_000, 1)):
        measure_checking(folder, defined, used)
    measure("test, filling a 64 KB RAM", folder, "test", HERE / "ram_64k.x")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
