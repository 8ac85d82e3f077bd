"""A large graph of libraries costs one action each, and an edit reruns only what it reaches."""

import re

from harness import BazelTest, copy_checkout, process_counts, write

LIBRARIES = 1000
FAN_OUT = 4


def children(index: int) -> list[int]:
    first = index * FAN_OUT + 1
    return list(range(first, min(first + FAN_OUT, LIBRARIES)))


def source(index: int, constant: int = 1) -> str:
    imports = "".join(f"import graph.lib{child};\n" for child in children(index))
    terms = "".join(f" ^ lib{child}::mix(x)" for child in children(index))
    return f"{imports}pub fn mix(x: u16) -> u16 {{ (x + u16:{index + constant}){terms} }}\n"


def target(index: int) -> str:
    deps = [f":lib{child}" for child in children(index)]
    return f'dslx_library(name = "lib{index}", srcs = ["lib{index}.x"], deps = {deps})\n'


class Scale(BazelTest):
    def test_an_edit_reruns_only_what_depends_on_it(self) -> None:
        folder = copy_checkout(self.scratch / "checkout") / "examples"
        for index in range(LIBRARIES):
            write(folder / f"graph/lib{index}.x", source(index))
        load = 'load("@rules_dslx//:rules.bzl", "dslx_library", "dslx_to_ir")\n'
        top = 'dslx_to_ir(name = "top", lib = ":lib0", top = "mix")\n'
        write(folder / "graph/BUILD.bazel", load + top + "".join(map(target, range(LIBRARIES))))
        workspace = self.open_workspace(folder)
        first = workspace.succeeds("build", "//graph:all")
        self.assertEqual(sum(process_counts(first).values()), LIBRARIES + 2)

        reached = [LIBRARIES - 1]
        while reached[-1]:
            reached.append((reached[-1] - 1) // FAN_OUT)
        write(folder / f"graph/lib{reached[0]}.x", source(reached[0], constant=2))
        second = workspace.succeeds("build", "//graph:all", "--subcommands")
        rerun = set(re.findall(r"SUBCOMMAND: # //graph:(\w+)", second))
        self.assertEqual(rerun, {"top"} | {f"lib{index}" for index in reached})
