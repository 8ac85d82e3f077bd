"""The CPU time to prove Verilog equivalent to its source, and to refute a changed operator."""

import re
import resource
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from flows import DELAY_MODEL, HERE, STAGES, designs, is_proc, print_heading, print_row, run, tool

TIMEOUT = "60s"
TARGETS = {"default": f"--delay_model={DELAY_MODEL}", "asic": "--target=asic"}
SWAPS = {"+": "-", "-": "+", "*": "+", "^": "|", "&": "|", "|": "&", "<": ">", "==": "!="}
# A swap can be harmless, as from XOR to OR where no two bits meet.
MOST_MUTANTS = 5


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compare(source: Path, verilog: Path) -> tuple[str, float]:
    """No flag says how the Verilog was made. The time is that of Yosys and of every thread."""
    start = cpu_seconds()
    command: list[str | Path] = [tool("dslx"), "equiv", source, verilog, "--top=main"]
    said = subprocess.run([*command, f"--timeout={TIMEOUT}"], capture_output=True, text=True)
    if said.stdout.startswith("Verified"):
        return "refuted" if said.returncode else "proved", cpu_seconds() - start
    if "neither proved nor refuted" not in said.stderr:
        raise RuntimeError(said.stderr)
    return "unknown", cpu_seconds() - start


def build(source: Path, verilog: Path, target_flag: str) -> None:
    stated = re.search(r"// Stages: (\d+)", source.read_text())
    stages = stated[1] if stated else STAGES
    flags = [target_flag, f"--pipeline_stages={stages}", "--use_system_verilog=false"]
    flags += ["--reset=rst", "--worst_case_throughput=1"] if is_proc(source) else []
    run(tool("dslx"), "build", source, "--top=main", *flags, "-o", verilog)


def mutants(verilog: str) -> Iterator[str]:
    """With one operator swapped, from the middle of the code on."""
    code = re.sub(r"//.*", "", verilog)
    places = list(re.finditer(rf"(?<= )({'|'.join(map(re.escape, SWAPS))})(?= )", code))
    for place in places[len(places) // 2 :][:MOST_MUTANTS]:
        yield code[: place.start()] + SWAPS[place[1]] + code[place.end() :]


def refute(source: Path, verilog: Path) -> tuple[str, float]:
    outcome = "no operator", 0.0
    for mutant in mutants(verilog.read_text()):
        verilog.write_text(mutant)
        outcome = compare(source, verilog)
        if outcome[0] != "proved":
            break
    return outcome


def main(verilog: Path) -> None:
    print_heading("design", *(f"{name}{kind}" for name in TARGETS for kind in ("", ", changed")))
    sources = designs() + ([] if sys.argv[1:] else sorted(HERE.glob("tuned/*.x")))
    verdicts: list[list[str]] = []
    for source in sources:
        outcomes = []
        for flag in TARGETS.values():
            build(source, verilog, flag)
            outcomes += [compare(source, verilog), refute(source, verilog)]
        print_row([source.stem, *(f"{verdict}, {seconds:.1f} s" for verdict, seconds in outcomes)])
        verdicts.append([verdict for verdict, _ in outcomes])
    counts = [Counter(column).most_common() for column in zip(*verdicts, strict=True)]
    print_row(["**all**", *(", ".join(f"{n} {verdict}" for verdict, n in it) for it in counts)])


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch, "design.v"))
