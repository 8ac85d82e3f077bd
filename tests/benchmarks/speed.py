"""The time from DSLX to a four-stage pipeline, beside XLS. Both read XLS's standard library."""

from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from agreement import check_same_behaviour
from flows import compile_ours, compile_upstream, designs, print_heading, print_row, upstream_stdlib

RUNS = 3


def main(folder: Path) -> None:
    print_heading("design", "XLS, ms", "dslx, ms", "speed-up")
    theirs, ours = folder / "theirs.v", folder / "ours.v"
    stdlib = f"--dslx_stdlib_path={upstream_stdlib()}"
    rows = []
    for source in designs():
        their_time = min(compile_upstream(source, theirs) for _ in range(RUNS))
        our_time = min(compile_ours(source, ours, stdlib) for _ in range(RUNS))
        check_same_behaviour(theirs, ours, cycles=40)
        rows.append((their_time, our_time))
        print_times(source.stem, their_time, our_time)
    print_times("**geometric mean**", *map(geometric_mean, zip(*rows, strict=True)))


def print_times(name: str, theirs: float, ours: float) -> None:
    print_row([name, f"{theirs * 1000:,.0f}", f"{ours * 1000:.1f}", f"{theirs / ours:.1f}×"])


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
