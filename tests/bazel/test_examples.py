"""The examples: here, on a remote worker, and from the cache in another checkout."""

import unittest
from pathlib import Path
from typing import ClassVar

import remote_execution
from harness import BazelTest, Workspace, copy_checkout, process_counts, run


def frozen_verilog(workspace: Workspace) -> dict[str, Path]:
    return {file.name: file for file in workspace.output("").glob("*/*.frozen.*v")}


class Examples(BazelTest):
    first: ClassVar[Workspace]
    second: ClassVar[Workspace]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.first = cls.open_workspace(copy_checkout(cls.scratch / "first") / "examples")
        cls.second = cls.open_workspace(copy_checkout(cls.scratch / "autre dépôt/2") / "examples")

    def test_two_folders_give_the_same_clean_verilog(self) -> None:
        self.first.succeeds("test", "//...")
        self.second.succeeds("build", "//...", "--compilation_mode=opt")
        first, second = frozen_verilog(self.first), frozen_verilog(self.second)
        self.assertGreaterEqual(len(first), 4)
        for name, file in first.items():
            self.assertEqual(file.read_text(), second[name].read_text())
            run("verilator", "--lint-only", file)

    @unittest.skipUnless(remote_execution.BUILDGRID, "./dev test sets the service up on Debian 12")
    def test_a_second_checkout_gets_every_action_from_the_cache(self) -> None:
        with remote_execution.service(self.scratch / "remote") as url:
            counts = []
            for workspace in (self.first, self.second):
                workspace.succeeds("clean")
                output = workspace.succeeds("test", "//...", f"--remote_executor={url}", "--jobs=4")
                counts.append(process_counts(output))
        executed, cached = counts
        self.assertEqual(set(executed) - {"remote cache hit"}, {"remote"})
        self.assertEqual(cached, {"remote cache hit": sum(executed.values())})
