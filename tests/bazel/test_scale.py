"""A large graph of libraries costs one action each, and an edit reruns only what it reaches."""

import re

from harness import BazelTest, copy_checkout, process_counts
from library_graph import dependents, write_graph, write_library

LIBRARIES = 1000


class Scale(BazelTest):
    def test_an_edit_reruns_only_what_depends_on_it(self) -> None:
        module = copy_checkout(self.scratch / "checkout") / "examples"
        write_graph(module, LIBRARIES)
        workspace = self.open_workspace(module)
        first = workspace.succeeds("build", "//graph:all")
        self.assertEqual(sum(process_counts(first).values()), LIBRARIES + 2)

        leaf = LIBRARIES - 1
        write_library(module, leaf, LIBRARIES, constant=2)
        second = workspace.succeeds("build", "//graph:all", "--subcommands")
        rerun = set(re.findall(r"SUBCOMMAND: # //graph:(\w+)", second))
        self.assertEqual(rerun, {"top"} | {f"lib{index}" for index in dependents(leaf)})
