"""The time and memory that argmax64 takes as its input grows."""

from pathlib import Path
from tempfile import TemporaryDirectory

from flows import HERE, compile_ours, our_steps, print_heading, print_row, run

RUNS = 3


def peak_megabytes(source: Path, verilog: Path) -> float:
    """Of the largest of the three processes."""
    report = verilog.with_suffix(".kilobytes")
    peaks = []
    for step in our_steps(source, verilog):
        run("time", "--format=%M", f"--output={report}", *step)
        peaks.append(int(report.read_text()))
    return max(peaks) / 1024


def main(folder: Path) -> None:
    print_heading("N", "ms", "growth", "MB", "growth")
    text = (HERE / "designs/argmax64.x").read_text()
    source, verilog = folder / "argmax.x", folder / "ours.v"
    before = None
    for count in (64, 640, 6400):
        source.write_text(text.replace("const N = u32:64;", f"const N = u32:{count};"))
        milliseconds = 1000 * min(compile_ours(source, verilog) for _ in range(RUNS))
        figures = (milliseconds, peak_megabytes(source, verilog))
        cells = [f"{count:,}"]
        for index, figure in enumerate(figures):
            cells += [f"{figure:,.1f}", f"{figure / before[index]:.1f}×" if before else ""]
        print_row(cells)
        before = figures


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
