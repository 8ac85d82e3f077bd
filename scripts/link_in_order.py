#!/usr/bin/env python3
"""Links `dslx` with the functions that a build runs side by side. It takes the arguments of `cc`.

A small design spends much of its time on faulting in the pages of the program, of which a step
uses a tenth. So the program is linked once, watched in Valgrind as it compiles some examples, and
linked again. The order depends on which functions ran, and never on counts or times.
"""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

REPO = Path(__file__).resolve().parent.parent
EXAMPLES = [
    *(f"designs/{name}.x" for name in ("alu32", "crc32_64", "fir16", "fp32_add", "sort16")),
    "tuned/packet.x",
    "networks/router.x",
]
CODEGEN_FLAGS = ["--pipeline_stages=4", "--delay_model=asap7", "--reset=rst"]
# Each step's name, its arguments, and the file that takes its output.
STEPS = [
    ("ir_converter_main", ["in.x", "--top=main", "--dslx_stdlib_path=stdlib"], "in.ir"),
    ("opt_main", ["in.ir"], "opt.ir"),
    ("codegen_main", ["opt.ir", *CODEGEN_FLAGS], "out.sv"),
]
CALLGRIND = ["--tool=callgrind", "--quiet", "--demangle=no", "--separate-recs=1"]


def functions_run(folder: Path, command: list[str], output: str) -> set[str]:
    valgrind = [shutil.which("valgrind") or "valgrind", *CALLGRIND, "--callgrind-out-file=calls"]
    with (folder / output).open("w") as file:
        subprocess.run(
            [*valgrind, *command],
            cwd=folder,
            env={"PATH": os.defpath},
            stdout=file,
            stderr=subprocess.PIPE,
            text=True,
            check=True,
        )
    return set(re.findall(r"^c?fn=\(\d+\) (\w[^\s']*)", (folder / "calls").read_text(), re.M))


def runs(program: Path, folder: Path) -> Iterator[tuple[str, set[str]]]:
    """Each step on each example, with the functions that it ran."""
    shutil.copy(program, folder / "dslx")
    shutil.copytree(REPO / "compiler/source/stdlib", folder / "stdlib")
    for step, _, _ in STEPS:
        (folder / step).symlink_to("dslx")
    for example in EXAMPLES:
        shutil.copy(REPO / "tests/benchmarks" / example, folder / "in.x")
        for step, arguments, output in STEPS:
            yield step, functions_run(folder, [f"./{step}", *arguments], output)


def hot_functions(program: Path, folder: Path) -> list[str]:
    """What all steps share comes first, and then each step's own, with the most used ahead."""
    users: dict[str, Counter[str]] = defaultdict(Counter)
    for step, functions in runs(program, folder):
        for function in functions:
            users[function][step] += 1

    def place(function: str) -> tuple[int, list[str], int, str]:
        steps = users[function]
        return -len(steps), sorted(steps), -steps.total(), function

    return sorted(users, key=place)


def main(arguments: list[str]) -> int:
    program = Path(arguments[arguments.index("-o") + 1])
    # Valgrind needs the names.
    if status := subprocess.call(["cc", *(it for it in arguments if "--strip-" not in it)]):
        return status
    # With more cores, whether a thread has to wait would decide what runs.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with TemporaryDirectory() as scratch:
        order = Path(scratch, "order")
        try:
            order.write_text("\n".join(hot_functions(program, Path(scratch))) + "\n")
            ordering = f"-Wl,--symbol-ordering-file={order},--no-warn-symbol-ordering"
            subprocess.run(["cc", *arguments, ordering], capture_output=True, text=True, check=True)
            return 0
        except (OSError, subprocess.CalledProcessError) as error:
            cause = getattr(error, "stderr", None) or error
            print(f"`dslx` is linked in no order, and starts more slowly: {cause}", file=sys.stderr)
    return subprocess.call(["cc", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
