"""Lists the names that users' scripts, BUILD files, C programs and DSLX sources can rely on.

A list maps an owner, such as `flags of dslx opt`, to its names.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

REPO = Path(__file__).resolve().parents[2]
FLAGS_OF = "flags of "

Names = dict[str, set[str]]


def output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def command_line(tools: Path, program: str) -> list[str]:
    """`program` is a tool's name, or `dslx` and a subcommand."""
    name, *subcommand = program.split()
    return [str(tools / name), *subcommand]


def accepts(tools: Path, program: str, flag: str) -> bool:
    """Whether a program takes a flag that its help may not show. `flag` may have a value."""
    word = flag if "=" in flag else f"{flag}=1"
    command = [*command_line(tools, program), word, "--help"]
    complaint = subprocess.run(command, capture_output=True, text=True).stderr
    if "=" in flag:
        return not complaint
    return not re.search("unexpected argument|is not supported", complaint)


def subcommands(program: Path) -> list[str]:
    return re.findall(r"^  ([a-z][\w-]*)  +[A-Z]", output(program, "--help"), re.MULTILINE)


def flags(help_text: str) -> Iterator[str]:
    """Each flag of a help text, and `--flag=value` for each value that it lists."""
    for entry in re.split(r"\n(?= {2,6}(?:-\w, )?--)", help_text)[1:]:
        flag = re.findall(r"--\w+", entry)[0]
        yield flag
        for values in re.findall(r"\[possible values: (.*?)\]", entry):
            yield from (f"{flag}={value}" for value in values.split(", "))
        yield from (f"{flag}={value}" for value in re.findall(r"^ +- ([\w-]+):", entry, re.M))
    for line in re.findall(r"^Accepted with no effect: .*", help_text, re.MULTILINE):
        yield from re.findall(r"--\w+", line)


def of_tools(tools: Path) -> Names:
    """The commands and tool names, and the flags that each one's help shows."""
    commands = [name for name in subcommands(tools / "dslx") if name != "help"]
    tool_names = output(tools / "dslx", "tool-names").split()
    names = {"commands of dslx": set(commands), "tools": set(tool_names)}
    for program in [f"dslx {name}" for name in commands] + tool_names:
        names[FLAGS_OF + program] = set(flags(output(*command_line(tools, program), "--help")))
    return names


def of_bin(folder: Path) -> Names:
    """The subcommands of the driver and the bundler, and the flags that their help shows."""
    names = {}
    for program in ("xlsynth-driver", "dslx-bundler"):
        commands = set(subcommands(folder / program)) - {"help"}
        names[f"commands of {program}"] = commands
        for command in commands:
            help_text = output(folder / program, command, "--help")
            names[f"{program} {command}"] = set(re.findall(r"--\w[\w-]*", help_text))
    return names


def of_c_library(tools: Path) -> Names:
    symbols = output("nm", "--dynamic", "--defined-only", tools / "libxls.so")
    headers = "".join(path.read_text() for path in (tools / "include").rglob("*.h"))
    declarations = re.sub(r"(?s)/\*.*?\*/|//[^\n]*", "", headers)
    return {
        "symbols of libxls.so": set(re.findall(r" (xls_\w+)$", symbols, re.MULTILINE)),
        "C declarations": set(re.findall(r"\bxls_\w+", declarations)),
    }


def of_library(folder: Path) -> Names:
    item = re.compile(r"^pub (?:fn|struct|enum|type|const|proc) (\w+)", re.MULTILINE)
    return {f"library {it.stem}": set(item.findall(it.read_text())) for it in folder.glob("*.x")}


def of_checkout(checkout: Path) -> Names:
    """The rules with their attributes, and the diagnostics, whose page the compiler writes."""
    rules = json.loads(output(sys.executable, "-B", REPO / "scripts/rule_names.py", checkout))
    page = (checkout / "docs/diagnostics.md").read_text()
    diagnostics = set(re.findall(r"^### `(\w+)`", page, re.MULTILINE))
    return {owner: set(names) for owner, names in rules.items()} | {"diagnostics": diagnostics}


def to_text(names: Names) -> str:
    lines = (" ".join([f"{owner}:", *sorted(names[owner])]) for owner in sorted(names))
    return "".join(f"{line}\n" for line in lines)


def from_text(text: str) -> Names:
    lines = (f"{line} ".partition(": ") for line in text.splitlines())
    return {owner: set(names.split()) for owner, _, names in lines}
