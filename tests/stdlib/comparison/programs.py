"""Turns cases into IR, with either compiler, and runs that IR."""

import hashlib
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from cases import Case

MODULES = "std apfloat float32 float64 bfloat16 hfloat16 round abs_diff acm_random fixed_point"
LIBRARY = Path(__file__).resolve().parents[3] / "compiler/source/stdlib"


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def name_of(case: Case) -> str:
    return "case_" + hashlib.sha256(case.source("").encode()).hexdigest()[:16]


def top_of(case: Case) -> str:
    return f"__cases__{name_of(case)}"


def module_text(cases: list[Case]) -> str:
    """Line 1 has the imports, and each later line one case."""
    body = "\n".join(case.source(name_of(case)) for case in cases)
    imports = [f"import {name};" for name in MODULES.split() if re.search(rf"\b{name}::", body)]
    return f"{' '.join(imports)}\n{body}\n"


def split_package(package: str, cases: list[Case]) -> dict[Case, str]:
    """For each case, a package with only the functions that it reaches."""
    functions = {m[1]: m[0] for m in re.finditer(r"^fn (\w+)\(.*?^}\n", package, re.M | re.S)}
    header = "\n".join(re.findall(r"^(?:package|file_number) .*", package, re.M))
    packages = {}
    for case in cases:
        reached = {top_of(case)}
        for name, text in reversed(functions.items()):
            if name in reached:
                reached.update(re.findall(r"(?:to_apply|body)=(\w+)", text))
        packages[case] = "\n".join([header, *(t for n, t in functions.items() if n in reached)])
    return packages


@dataclass(frozen=True)
class Compiler:
    """Keeps each case's IR in `folder`. An empty file says that the case was rejected."""

    command: tuple[str | Path, ...]
    folder: Path

    def path(self, case: Case) -> Path:
        return self.folder / f"{name_of(case)}.ir"

    def accepted(self, case: Case) -> bool:
        return self.path(case).stat().st_size > 0

    def convert(self, cases: list[Case]) -> None:
        if not cases:
            return
        source = self.folder / name_of(cases[0]) / "cases.x"
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(module_text(cases))
        result = run(*self.command, source)
        if result.returncode == 0:
            for case, text in split_package(result.stdout, cases).items():
                self.path(case).write_text(text)
        elif len(cases) == 1:
            self.path(cases[0]).write_text("")
        else:
            # Halving finds a rejected case; a message that names its line does so sooner.
            lines = {int(line) for line in re.findall(r"cases\.x:(\d+)", result.stderr)}
            suspects = [case for line, case in enumerate(cases, 2) if line in lines]
            if not 0 < len(suspects) < len(cases):
                suspects = cases[: len(cases) // 2]
            self.convert(suspects)
            self.convert([case for case in cases if case not in suspects])
