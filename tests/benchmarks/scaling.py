"""The time and memory that designs of many shapes take, at one size and at ten times that."""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from flows import is_proc, our_steps, print_heading, print_row, run
from shapes import SHAPES, Shape

RUNS = 3


def measure(shape: Shape, size: int, folder: Path) -> tuple[float, float]:
    """The milliseconds of all three processes, and the megabytes of the largest."""
    source, report = folder / f"{shape.name}.x", folder / "kilobytes"
    source.write_text(shape.source(size))
    steps = our_steps(source, folder / "ours.v")
    steps[-1] += [f"--pipeline_stages={shape.stages(size)}", *shape.flags]
    steps[-1] += ["--reset=rst"] if is_proc(source) else []
    peaks, seconds = [], []
    for step in steps:
        run("time", "--format=%M", f"--output={report}", *step)
        peaks.append(int(report.read_text()))
    for _ in range(RUNS):
        start = time.perf_counter()
        for step in steps:
            run(*step)
        seconds.append(time.perf_counter() - start)
    return 1000 * min(seconds), max(peaks) / 1024


def main(folder: Path) -> None:
    print_heading("shape", "N", "ms", "growth", "MB", "growth")
    named = [shape for shape in SHAPES if shape.name in sys.argv[1:]]
    for shape in named or SHAPES:
        cells = [shape.name, "{:,} → {:,}".format(*shape.sizes)]
        small, large = (measure(shape, size, folder) for size in shape.sizes)
        for before, after in zip(small, large, strict=True):
            cells += [f"{before:,.0f} → {after:,.0f}", f"{after / before:.1f}×"]
        print_row(cells)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
