#!/usr/bin/env python3
"""Compares the standard library with XLS's, by proof or, where that is too slow, on samples.

Example: compare.py --dslx dist/tools/dslx --upstream PATH 'float32'
"""

import argparse
import hashlib
import re
import sys
from collections import Counter
from pathlib import Path

from cases import Case, groups
from programs import LIBRARY, Compiler, run, top_of
from sampling import samples

FAILURES = ("different", "rejected")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="picks cases by group and call")
    parser.add_argument("--dslx", type=Path, required=True)
    parser.add_argument(
        "--upstream", type=Path, required=True, help="`UPSTREAM ir FILE.x` prints XLS's IR"
    )
    parser.add_argument("--library", type=Path, default=LIBRARY)
    parser.add_argument("--cache", type=Path, default=Path("target/stdlib-comparison"))
    parser.add_argument("--timeout", default="20s", help="for one proof")
    parser.add_argument("--samples", type=int, default=200_000)
    return parser.parse_args()


def compare_on_samples(
    options: argparse.Namespace, top: str, theirs: Path, ours: Path
) -> tuple[str, str]:
    lines = samples(ours.read_text(), top, options.samples)
    inputs = options.cache / "inputs.txt"
    inputs.write_text("\n".join(lines))
    results = []
    for package in (theirs, ours):
        result = run(options.dslx, "eval", package, f"--top={top}", f"--input_file={inputs}")
        if result.returncode:
            return "different", result.stderr
        results.append(result.stdout.splitlines())
    for line, expected, actual in zip(lines, *results, strict=True):
        if expected != actual:
            return "different", f"{line}\nXLS: {expected}\nours: {actual}"
    return "sampled", ""


def compare(options: argparse.Namespace, top: str, theirs: Path, ours: Path) -> tuple[str, str]:
    flags = (f"--top={top}", f"--timeout={options.timeout}", "--mismatch_exit_code=3")
    proof = run(options.dslx, "equiv", theirs, ours, "--compare_assertions", *flags)
    if proof.returncode == 0:
        return "proved", ""
    if proof.returncode == 3:
        return "different", proof.stdout + proof.stderr
    return compare_on_samples(options, top, theirs, ours)


def verdict(
    options: argparse.Namespace, case: Case, theirs: Compiler, ours: Compiler
) -> tuple[str, str]:
    if not theirs.accepted(case):
        return "rejected by XLS", ""
    if not ours.accepted(case):
        return "rejected", ""
    logic = re.sub(r"id=\d+|\.\d+|pos=\[.*?\]|file_number .*\n", "", ours.path(case).read_text())
    proved = options.cache / "proved" / hashlib.sha256(logic.encode()).hexdigest()
    if proved.exists():
        return "proved", ""
    outcome = compare(options, top_of(case), theirs.path(case), ours.path(case))
    if outcome[0] == "proved":
        proved.parent.mkdir(exist_ok=True)
        proved.touch()
    return outcome


def main() -> int:
    options = parse_options()
    theirs = Compiler((options.upstream, "ir"), options.cache / "xls")
    library = f"--dslx_stdlib_path={options.library}"
    ours = Compiler((options.dslx, "ir", library), options.cache / "ours")
    totals: Counter[str] = Counter()
    for group, everything in groups().items():
        cases = [c for c in everything if re.search(options.pattern, f"{group} {c.label()}")]
        theirs.convert([case for case in cases if not theirs.path(case).exists()])
        ours.convert([case for case in cases if theirs.accepted(case)])
        for case in cases:
            outcome, detail = verdict(options, case, theirs, ours)
            totals[outcome] += 1
            if outcome != "proved":
                print(f"{outcome}: {group} {case.label()}\n{detail}".rstrip(), flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in totals.most_common()))
    return int(not totals or any(totals[failure] for failure in FAILURES))


if __name__ == "__main__":
    sys.exit(main())
