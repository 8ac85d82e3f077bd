"""Area, clock period and flip-flops after synthesis, beside XLS. Each has its own library."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from flows import compile_ours, compile_upstream, designs, print_heading, print_row
from hardware import check_same_behaviour, synthesise


def main(folder: Path) -> None:
    print_heading("design", "area, µm²", "period, ps", "flip-flops", "area × period")
    theirs, ours = folder / "theirs.v", folder / "ours.v"
    rows = []
    for source in designs():
        compile_upstream(source, theirs)
        compile_ours(source, ours)
        check_same_behaviour(theirs, ours, cycles=200)
        with ThreadPoolExecutor() as pool:
            old, new = pool.map(synthesise, [theirs, ours])
        pairs = [(old.area, new.area), (old.period_ps, new.period_ps), (old.flops, new.flops)]
        ratios = [after / before for before, after in pairs]
        rows.append([*ratios, ratios[0] * ratios[1]])
        changes = [f"{before:,.0f} → {after:,.0f}" for before, after in pairs]
        print_row([source.stem, *changes, f"{rows[-1][-1]:.2f}"])
    means = [f"{geometric_mean(column):.2f}" for column in zip(*rows, strict=True)]
    print_row(["**geometric mean**, dslx / XLS", *means])


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
