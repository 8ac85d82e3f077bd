"""A generated tree of libraries, for the test and the benchmark of scale."""

from pathlib import Path

from harness import write

FAN_OUT = 4


def children(index: int, size: int) -> range:
    first = index * FAN_OUT + 1
    return range(first, min(first + FAN_OUT, size))


def dependents(index: int) -> list[int]:
    """A library, and all that import it."""
    return [index, *dependents((index - 1) // FAN_OUT)] if index else [0]


def write_library(module: Path, index: int, size: int, constant: int = 1) -> None:
    imports = "".join(f"import graph.lib{child};\n" for child in children(index, size))
    terms = "".join(f" ^ lib{child}::mix(x)" for child in children(index, size))
    body = f"pub fn mix(x: u16) -> u16 {{ (x + u16:{index + constant}){terms} }}\n"
    write(module / f"graph/lib{index}.x", imports + body)


def write_graph(module: Path, size: int) -> None:
    """Writes the package //graph, whose target `top` converts all of the libraries to IR."""
    lines = [
        'load("@rules_dslx//:rules.bzl", "dslx_library", "dslx_to_ir")',
        'dslx_to_ir(name = "top", lib = ":lib0", top = "mix")',
    ]
    for index in range(size):
        write_library(module, index, size)
        deps = [f":lib{child}" for child in children(index, size)]
        lines.append(f'dslx_library(name = "lib{index}", srcs = ["lib{index}.x"], deps = {deps})')
    write(module / "graph/BUILD.bazel", "\n".join(lines))
