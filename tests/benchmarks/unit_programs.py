"""Runs the tools on the small programs that stand inside XLS's C++ unit tests.

Usage: unit_programs.py FOLDER. FOLDER has those programs as files, and their list, `unit.tsv`.
A row is a kind, a file, the top or the count of tests (or `-`), and any folders to import from.
Every row must pass.
"""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TOOLS = Path(os.environ["DSLX_TOOLS"]).resolve()


def attempt(name: str, *arguments: str, given: str = "") -> subprocess.CompletedProcess[str]:
    command = [str(TOOLS / name), *arguments]
    return subprocess.run(
        command, input=given, capture_output=True, text=True, errors="replace", timeout=300
    )


def passes(kind: str, file: str, argument: str, *folders: str) -> bool:
    source = [file, "--warnings_as_errors=false", f"--dslx_path={':'.join(folders or ['.'])}"]
    match kind:
        case "parse":
            return attempt("dslx_fmt", file).returncode == 0
        case "fmt":
            return attempt("dslx_fmt", "--check", file).returncode == 0
        case "ir":
            return attempt("parse_ir", file).returncode == 0
        case "accept":
            return attempt("typecheck_main", *source).returncode == 0
        case "refuse":
            done = attempt("typecheck_main", *source)
            return done.returncode == 1 and re.search(r"\.x:\d+", done.stderr) is not None
        case "convert":
            top = [] if argument == "-" else [f"--top={argument}"]
            done = attempt("ir_converter_main", *source, *top)
            return (
                not done.returncode and not attempt("parse_ir", "-", given=done.stdout).returncode
            )
        case "test":
            done = attempt("dslx_interpreter_main", *source)
            verdict = re.search(r"(\d+) test\(s\) ran; 0 failed", done.stderr)
            return not done.returncode and verdict is not None and int(verdict[1]) >= int(argument)
    raise SystemExit(f"{file}: `{kind}` is no kind of check")


def main() -> int:
    os.chdir(sys.argv[1])
    rows = [line.split("\t") for line in Path("unit.tsv").read_text().splitlines()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(lambda row: passes(*row), rows))
    for row, verdict in zip(rows, verdicts, strict=True):
        if not verdict:
            print(f"{row[0]}: {row[1]} does not pass")
    print(f"unit programs: {sum(verdicts)} of {len(rows)} pass")
    return 0 if rows and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
