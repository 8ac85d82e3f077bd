"""Runs the tools on XLS's own test files.

Usage: conformance.py CHECKOUT [KIND...], with a Python that has xls-python. CHECKOUT is a checkout
of github.com/google/xls, or any folder with its layout.

XLS's BUILD files say which of its files are meant to pass, and with which flags. This script takes
every file that looks like a case instead, so some are no cases at all. It lists each file that does
not pass, and fails if fewer of a kind pass than that kind's floor.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from agreement import check_same_behaviour
from flows import compile_ours, compile_upstream, tool

TIMEOUT_SECONDS = 300
CYCLES = 200
TEST = re.compile(r"^\s*#\[(?:test|test_proc|quickcheck)\b", re.MULTILINE)


def attempt(name: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    command = [tool(name), *arguments]
    return subprocess.run(
        command, capture_output=True, text=True, errors="replace", timeout=TIMEOUT_SECONDS
    )


def passes_its_tests(file: Path) -> str | None:
    done = attempt("interpreter_main", file, "--warnings_as_errors=false")
    verdict = re.search(r"(\d+) test\(s\) ran; 0 failed", done.stderr)
    has_run_all = verdict and int(verdict[1]) >= len(TEST.findall(file.read_text()))
    return None if done.returncode == 0 and has_run_all else done.stderr


def is_refused(file: Path) -> str | None:
    done = attempt("interpreter_main", file, "--compare=interpreter")
    has_place = re.search(r"\.x:\d+", done.stderr)
    return None if done.returncode == 1 and has_place else f"exit {done.returncode}"


def is_formatted(file: Path) -> str | None:
    return None if attempt("dslx_fmt", "--check", file).returncode == 0 else "it would change"


def is_valid_ir(file: Path) -> str | None:
    done = attempt("parse_ir", file)
    return None if done.returncode == 0 else done.stderr


def has_the_same_verilog(file: Path) -> str | None:
    """Both compilers' pipelines for `main` must agree in every cycle, under Icarus."""
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours.v"), Path(folder, "theirs.v")
        compile_ours(file, ours)
        compile_upstream(file, theirs)
        check_same_behaviour(theirs, ours, CYCLES)
    return None


@dataclass(frozen=True)
class Kind:
    patterns: tuple[str, ...]
    # What a file must contain to be a case.
    sign: str
    # Gives what went wrong, if anything.
    check: Callable[[Path], str | None]
    # How many are known to pass, at the commit that the workflow names. Raise it as more do.
    floor: int


PROGRAMS = ("xls/dslx/tests/*.x",)
IR = ("xls/dslx/ir_convert/testdata/*.ir", "xls/ir/testdata/*.ir")
KINDS = {
    "test": Kind(PROGRAMS, "", passes_its_tests, 223),
    "reject": Kind(("xls/dslx/tests/errors/*.x",), "", is_refused, 103),
    "fmt": Kind(PROGRAMS, "", is_formatted, 218),
    "ir": Kind(IR, r"^package ", is_valid_ir, 482),
    "verilog": Kind(PROGRAMS, r"^(pub )?fn main\(\s*\w", has_the_same_verilog, 71),
}


def reaches_floor(name: str, kind: Kind) -> bool:
    def is_passed(file: Path) -> bool:
        try:
            problem = kind.check(file)
        # The steps that the benchmarks share report a failure by exiting.
        except (SystemExit, subprocess.TimeoutExpired, KeyError) as error:
            problem = str(error)
        if problem is not None:
            print(f"{name}: {file}: {problem.strip()[:200]!r}\n", end="", flush=True)
        return problem is None

    def is_case(file: Path) -> bool:
        return re.search(kind.sign, file.read_text(errors="replace"), re.MULTILINE) is not None

    files = sorted(file for pattern in kind.patterns for file in Path().glob(pattern))
    cases = list(filter(is_case, files))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = sum(pool.map(is_passed, cases))
    print(f"{name}: {passed} of {len(cases)} pass; at least {kind.floor} must", flush=True)
    return passed >= kind.floor


def main() -> int:
    # The files import each other by their paths from the top of the checkout.
    os.chdir(sys.argv[1])
    verdicts = [reaches_floor(name, KINDS[name]) for name in sys.argv[2:] or KINDS]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
