"""Runs the fuzzer's DSLX functions through XLS, since all our engines could share a misreading.

Usage: PYTHON compare_upstream.py DSLX [COUNT [SEED]], with a Python that has xls-python.
XLS converts each sample and interprets it, and must get what our DSLX interpreter got. It must
also read our IR. Samples that differ are kept, and their folders are named.
"""

import collections
import importlib
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Any

BATCH = 250
CALLS = 8
TOP = "__sample__main"

# By name, since a linter would take the project's own xls/ folder for the package.
xls: Any = importlib.import_module("xls.c_api")


def difference(folder: Path, package: Any) -> str | None:
    function = package.get_function(TOP)
    calls = (folder / "args.txt").read_text().splitlines()
    results = (folder / "sample.x.results").read_text().splitlines()
    for call, result in zip(calls, results, strict=True):
        expected = result.partition("//")[0].strip()
        arguments = [xls.Value.parse(text.strip()) for text in call.split(";")]
        try:
            actual = function.interpret(arguments).to_string()
        except RuntimeError as error:
            if expected or "ABORTED" not in str(error).upper():
                return f"for {call}, XLS fails with {error}"
            continue
        if not expected or actual != xls.Value.parse(expected).to_string():
            return f"for {call}, we give {result} and XLS gives {actual}"
    return None


def for_xls(source: str) -> str:
    """The same program, kept clear of two quirks of XLS's converter."""
    # With no top named, only a public function that asserts keeps its plain signature.
    source = source.replace("fn main(", "pub fn main(")
    # A loop body that ends in a bare name returns its last operation instead.
    return re.sub(r" (\w+) \}\(", r" (\1,).0 }(", source)


def verdict(folder: Path) -> tuple[str, str]:
    try:
        xls.Package.parse_ir((folder / "sample.ir").read_text())
    except RuntimeError as error:
        return "differ", f"XLS cannot read our IR: {error}"
    try:
        source = folder / "sample.x"
        source.write_text(for_xls(source.read_text()))
        package = xls.Package.parse_ir(xls.convert_dslx_path_to_ir(str(source)))
    except RuntimeError as error:
        return "refused by XLS", str(error)
    problem = difference(folder, package)
    return ("differ", problem) if problem else ("agree", "")


def isolated_verdict(folder: Path) -> tuple[str, str]:
    with ProcessPoolExecutor(max_workers=1) as pool:
        try:
            return pool.submit(verdict, folder).result()
        except BrokenProcessPool:
            return "crash XLS", ""


def main(dslx: str, count: int = 1000, seed: int = 0) -> int:
    work = Path(tempfile.mkdtemp(prefix="dslx-upstream-"))
    tally: collections.Counter[str] = collections.Counter()
    for first in range(0, count, BATCH):
        numbers = range(first, min(first + BATCH, count))
        flags = {
            "crash_path": work / "crashers",
            "save_temps_path": work,
            "seed": seed,
            "first_sample": first,
            "sample_count": len(numbers),
            "calls_per_sample": CALLS,
            "generate_proc": "false",
            "ir_percent": 0,
            "emit_sum_types": "false",
            "use_llvm_jit": "false",
            "worker_count": 1,
        }
        command = [dslx, "fuzz", *(f"--{name}={value}" for name, value in flags.items())]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        for folder in (work / f"sample{number}" for number in numbers):
            kind, detail = isolated_verdict(folder)
            tally[kind] += 1
            if kind == "agree":
                shutil.rmtree(folder)
            else:
                print(f"{folder}: {kind}: {' '.join(detail.split())[:400]}", flush=True)
    print(", ".join(f"{number} {kind}" for kind, number in tally.most_common()))
    return 1 if tally["differ"] or not tally["agree"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])))
