"""The designs of the benchmarks, and the two compilers' ways from them to Verilog."""

import os
import re
import subprocess
import sys
import sysconfig
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

HERE = Path(__file__).resolve().parent
STAGES = 4
DELAY_MODEL = "asap7"


def tool(name: str) -> Path:
    return Path(os.environ["DSLX_TOOLS"], name)


def designs(default: Sequence[str] = ()) -> list[Path]:
    """Those that the command line names, or else the default ones, or else all."""
    names = sys.argv[1:] or default
    named = [Path(it) if it.endswith(".x") else HERE / "designs" / f"{it}.x" for it in names]
    return [path.resolve() for path in named] or sorted(HERE.glob("designs/*.x"))


def upstream_stdlib() -> Path:
    return Path(sysconfig.get_path("platlib"), "xls/_blob/dslx_stdlib")


def run(*command: str | Path, cwd: Path | None = None) -> str:
    """The standard output of a program that must succeed."""
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout[-2000:]}{done.stderr}")
    return done.stdout


def our_steps(source: Path, verilog: Path, *source_flags: str) -> list[list[str | Path]]:
    """Three processes, as in a Bazel build. The module takes the name of its file."""
    ir, optimised = verilog.with_suffix(".ir"), verilog.with_suffix(".opt.ir")
    convert = ["--top=main", "--warnings_as_errors=false", f"--output_file={ir}", *source_flags]
    generate = [
        f"--delay_model={DELAY_MODEL}",
        f"--module_name={verilog.stem}",
        f"--output_verilog_path={verilog}",
        f"--pipeline_stages={STAGES}",
        "--use_system_verilog=false",
    ]
    return [
        [tool("ir_converter_main"), source, *convert],
        [tool("opt_main"), ir, f"--output_path={optimised}"],
        [tool("codegen_main"), optimised, *generate],
    ]


def compile_ours(source: Path, verilog: Path, *source_flags: str) -> float:
    """Returns seconds, with the start of each process."""
    steps = our_steps(source, verilog, *source_flags)
    start = time.perf_counter()
    for step in steps:
        run(*step)
    return time.perf_counter() - start


def compile_upstream(
    source: Path, verilog: Path, stages: int = STAGES, model: str = DELAY_MODEL
) -> float:
    """Returns seconds, without the start of the process."""
    script = HERE / "upstream_flow.py"
    return float(run(sys.executable, "-B", script, source, verilog, str(stages), model))


def is_proc(source: Path) -> bool:
    return bool(re.search(r"^(pub )?proc main\b", source.read_text(), re.MULTILINE))


def print_heading(*columns: str) -> None:
    print_row(columns)
    print("|---|" + "--:|" * (len(columns) - 1))


def print_row(cells: Iterable[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)
