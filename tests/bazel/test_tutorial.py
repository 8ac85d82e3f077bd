"""Follows docs/tutorial.md and the last step of docs/procs-tutorial.md, with their own blocks."""

import re

from harness import REPO, BazelTest, copy_checkout, write


class Tutorial(BazelTest):
    def test_it_leads_to_frozen_verilog(self) -> None:
        page = (REPO / "docs/tutorial.md").read_text()
        module, design, build, freeze = re.findall(r"```(?:starlark|dslx)\n(.*?)```", page, re.S)
        copy_checkout(self.scratch / "rules_dslx")
        folder = self.scratch / "dot"
        for name, text in (("MODULE.bazel", module), ("dot.x", design), ("BUILD.bazel", build)):
            write(folder / name, text)
        workspace = self.open_workspace(folder)
        self.assert_says(workspace.succeeds("test", "//..."), "3 tests pass")

        write(folder / "BUILD.bazel", f"{build}\n{freeze}")
        workspace.succeeds("run", ":dot_frozen.update")
        self.assertIn("module dot", workspace.build("dot.frozen.sv"))

        write(folder / "dot.x", design.replace("u18:0)", "u18:1)"))
        self.assert_says(workspace.fails("build", ":dot_frozen"), "dot_frozen.update")

        page = (REPO / "docs/procs-tutorial.md").read_text()
        procs, test, targets = re.findall(r"```(?:starlark|dslx[\w-]*)\n(.*?)```", page, re.S)
        write(folder / "meter.x", f"{procs}\n{test}")
        write(folder / "BUILD.bazel", f"{build}\n{targets}")
        self.assert_says(workspace.succeeds("test", ":meter_verilog_test"), "1 test passes")
