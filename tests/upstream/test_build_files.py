"""XLS's own BUILD files, with these rules in place of XLS's."""

import ast
import re
import shutil
import sys
from pathlib import Path

from xls_checkout import REPO, XLS, needs_xls

sys.path.append(str(REPO / "tests/bazel"))
from harness import BazelTest, copy_checkout, write  # noqa: E402

FOLDERS = ["xls/examples", "xls/modules", "third_party/xls_go_math"]

# What these define is for C++ designs or for rules_hdl, so it is taken out, with all that uses it.
REMOVED_LOADS = ("@rules_hdl//", "//xls/common:openroad_warnings", "//xls/contrib/xlscc")

# A `proto_library` needs protobuf, which Debian's Bazel cannot fetch. Its `srcs` are all we read.
PROTO_LIBRARY = "proto_library = native.filegroup\n"

# The labels that every BUILD file of XLS names.
VISIBILITY = """
[package_group(name = name, packages = ["//..."]) for name in ["xls_internal", "xls_users"]]
"""
LICENSE = 'filegroup(name = "license", visibility = ["//visibility:public"])\n'


def without_removed_rules(build_file: str) -> str:
    removed: set[str] = set()
    kept = []
    for statement in ast.parse(build_file).body:
        text = ast.unparse(statement)
        names = {it.id for it in ast.walk(statement) if isinstance(it, ast.Name)}
        if text.startswith(tuple(f"load('{label}" for label in REMOVED_LOADS)):
            removed |= set(re.findall(r"'(\w+)'", text))
        elif not names & removed:
            kept.append(text.replace("@protobuf//bazel:", "//xls:"))
    return "\n".join(kept) + "\n"


def lay_out(checkout: Path) -> None:
    """Makes a copy of our module look like XLS's, whose BUILD files load `//xls/build_rules`."""
    for folder in FOLDERS:
        shutil.copytree(XLS / folder, checkout / folder)
        for path in (checkout / folder).rglob("BUILD"):
            path.write_text(without_removed_rules(path.read_text()))
    write(checkout / "xls/BUILD", VISIBILITY)
    write(checkout / "xls/proto_library.bzl", PROTO_LIBRARY)
    with (checkout / "BUILD.bazel").open("a") as file:
        file.write(LICENSE)
    example = (checkout / "examples/MODULE.bazel").read_text()
    with (checkout / "MODULE.bazel").open("a") as file:
        file.write(example[example.index("xls = ") :].replace("../dist", "dist"))
        file.write('bazel_dep(name = "rules_license", version = "0.0.7")\n')


@needs_xls
class BuildFiles(BazelTest):
    def test_they_load_and_their_dslx_targets_are_analysed(self) -> None:
        checkout = copy_checkout(self.scratch / "xls")
        lay_out(checkout)
        workspace = self.open_workspace(checkout)
        everything = "(//xls/examples/... + //xls/modules/...)"
        # The others need what was taken out, or XLS's own C++ libraries.
        ours = f'kind("^_?(xls_|cpp_types|native_code|proto_to_dslx)", {everything})'
        query = f'{ours} - kind("fdo|synthesis_metrics", {everything})'
        targets = re.findall(r"^//\S+$", workspace.succeeds("query", query), re.MULTILINE)
        self.assertGreater(len(targets), 500)
        write(self.scratch / "targets", "\n".join(targets))
        workspace.succeeds("build", "--nobuild", f"--target_pattern_file={self.scratch}/targets")
        # One small package goes all the way: from a protocol buffer, through DSLX, to Verilog.
        self.assert_says(
            workspace.build("xls/examples/parameterized/design.v"), "module design_top"
        )
