"""Area and clock period after synthesis, beside XLS. Each compiler has its own standard library."""

import argparse
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from agreement import check_same_behaviour, check_same_stream
from flows import HERE, STAGES, compile_upstream, is_proc, print_heading, print_row, run, tool
from synthesis import OSU_CELLS, flags_of, synthesise

# The other designs of that folder take minutes each to synthesise.
SMALL = [HERE / "designs" / f"{name}.x" for name in ("alu32", "divide24", "fir16", "fp32_add")]
GROUPS = {
    "tuned": [*sorted(HERE.glob("tuned/*.x")), *SMALL],
    "held_out": sorted(HERE.glob("held_out/*.x")),
    "calibration": sorted(HERE.glob("calibration/*.x")),
}
# The flows that measure each target, unless the command line names one. No flow times an xc7.
FLOWS = {
    "generic": ["cells", "ecp5"],
    "asic": ["cells"],
    "ecp5": ["ecp5"],
    "ice40": ["ice40"],
    "xc7": ["ecp5"],
}


@dataclass(frozen=True)
class Contest:
    target: str
    flow: str
    liberty: Path

    def has_prediction(self) -> bool:
        """Whether the target's own model is one of this flow."""
        on_own_cells = self.flow == "cells" and "sky130" in self.liberty.name
        return self.target == self.flow or (self.target == "asic" and on_own_cells)


def build(source: Path, verilog: Path, stages: int, target: str) -> int:
    """Returns the period that the target's model predicts."""
    schedule = verilog.with_suffix(".textproto")
    run(
        *(tool("dslx"), "build", source, "--top=main", "--warnings_as_errors=false"),
        *(f"--target={target}", f"--pipeline_stages={stages}", "--use_system_verilog=false"),
        *(["--reset=rst"] if is_proc(source) else []),
        f"--module_name={verilog.stem}",
        f"--output_verilog_path={verilog}",
        f"--output_schedule_path={schedule}",
    )
    return max(map(int, re.findall(r"path_delay_ps: (\d+)", schedule.read_text())))


def compare(source: Path, contest: Contest, folder: Path) -> tuple[float, float] | None:
    """Prints the design's row, and returns our area and period as shares of XLS's, if both fit."""
    stated = re.search(r"// Stages: (\d+)", source.read_text())
    stages = int(stated[1]) if stated else STAGES
    theirs, ours = folder / "theirs.v", folder / "ours.v"
    compile_upstream(source, theirs, stages, "sky130" if contest.flow == "cells" else "asap7")
    predicted = build(source, ours, stages, contest.target)
    if is_proc(source):
        check_same_stream(theirs, ours)
    else:
        check_same_behaviour(theirs, ours, cycles=200, stages=stages)
    flags = flags_of(contest.flow, contest.liberty)
    with ThreadPoolExecutor() as pool:
        old, new = pool.map(synthesise, [theirs, ours], [flags, flags])
    name = source.stem + (" (proc)" if is_proc(source) else "")
    if not (old and new):
        areas = [f"{side['area']:,.0f}" if side else "does not fit" for side in (old, new)]
        print_row([name, " → ".join(areas)])
        return None
    area, period = (new[key] / old[key] for key in ("area", "period_ps"))
    changes = [f"{old[key]:,.0f} → {new[key]:,.0f}" for key in ("area", "period_ps")]
    error = [f"{new['period_ps'] / predicted:.2f}"] if contest.has_prediction() else []
    print_row([name, *changes, f"{area * period:.2f}", *error])
    return area, period


def print_table(group: str, sources: list[Path], contest: Contest) -> None:
    flow = contest.liberty.name if contest.flow == "cells" else contest.flow
    print(f"### {group}: `--target={contest.target}` on {flow}\n")
    error = ["measured ÷ predicted period"] if contest.has_prediction() else []
    print_heading("design", "area", "period, ps", "area × period", *error)
    with TemporaryDirectory() as scratch:
        ratios = [compare(source, contest, Path(scratch)) for source in sources]
    if not any(ratios):
        return
    area, period = map(geometric_mean, zip(*filter(None, ratios), strict=True))
    means = [f"{mean:.2f}" for mean in (area, period, area * period)]
    print_row(["**geometric mean**, dslx ÷ XLS", *means, *[""] * len(error)])
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", help="names of groups or of designs, or files")
    parser.add_argument("--target", choices=FLOWS, default="generic")
    parser.add_argument("--flow", choices=("cells", "ecp5", "ice40"))
    parser.add_argument("--liberty", type=Path, default=OSU_CELLS)
    options = parser.parse_args()
    names = options.designs or list(GROUPS)
    groups = {name: GROUPS[name] for name in names if name in GROUPS}
    known = {path.stem: path for path in HERE.glob("*/*.x")}
    if others := [known.get(name, Path(name).resolve()) for name in names if name not in GROUPS]:
        groups["named"] = others
    for flow in [options.flow] if options.flow else FLOWS[options.target]:
        for group, sources in groups.items():
            print_table(group, sources, Contest(options.target, flow, options.liberty.resolve()))


if __name__ == "__main__":
    main()
