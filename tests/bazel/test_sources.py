"""The module extension: where bundles come from, and which one is used."""

import hashlib
import json
import shutil
import tempfile
from pathlib import Path
from typing import ClassVar

from harness import (
    DIST,
    BazelTest,
    FileServer,
    Workspace,
    bundle_archive,
    copy_checkout,
    run,
    write,
)

VERSION = json.loads((DIST / "tools/bundle.json").read_text())["version"]
VERSIONS = {"xls_version": VERSION, "xlsynth_driver_version": VERSION}
PREFIXES = {"installed_tools_root_prefix": "../tools", "installed_driver_root_prefix": "../driver"}

EXTENSION = """
bazel_dep(name = "rules_dslx", repo_name = "rules_xlsynth", version = "0.1.0")
xls = use_extension("@rules_xlsynth//:extensions.bzl", "xls")
"""

BUILD = """
load("@rules_xlsynth//:rules.bzl", "dslx_library", "dslx_to_ir")
dslx_library(name = "lib", srcs = ["lib.x"])
dslx_to_ir(name = "default", lib = ":lib", top = "main")
dslx_library(name = "lib2", srcs = ["lib.x"], xls_bundle = "@other//:bundle")
dslx_to_ir(name = "other", lib = ":lib2", top = "main", xls_bundle = "@other_toolchain//:bundle")
genrule(name = "unrelated", outs = ["unrelated.txt"], cmd = "touch $@")
"""


def declare(name: str, source: str, **attributes: str | list[str]) -> str:
    arguments = {"name": name, "artifact_source": source, **attributes}
    spelled = ", ".join(f"{key} = {json.dumps(value)}" for key, value in arguments.items())
    return f'xls.toolchain({spelled})\nuse_repo(xls, "{name}", "{name}_toolchain")\n'


def mark(tools: Path, marker: str) -> None:
    """Has a bundle's optimiser sign its output."""
    (tools / "opt_main").unlink()
    write(tools / "opt_main", f'#!/bin/sh\necho "// {marker}"\nexec "${{0%/*}}/dslx" opt "$@"\n')
    (tools / "opt_main").chmod(0o755)


class Sources(BazelTest):
    project: ClassVar[Workspace]
    server: ClassVar[FileServer]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.server = cls.serve(copy_checkout(cls.scratch / "rules") / "dist")
        cls.project = cls.open_workspace(cls.scratch / "project")
        write(cls.scratch / "project/BUILD.bazel", BUILD)
        write(cls.scratch / "project/lib.x", "pub fn main(x: u8) -> u8 { x + u8:1 }\n")

    def setUp(self) -> None:
        self.uninstall()
        self.server.requests.clear()

    def use(self, *declarations: str, register: str = 'register_toolchains("@xls//:all")') -> None:
        override = 'local_path_override(module_name = "rules_dslx", path = "../rules")\n'
        text = EXTENSION + override + "".join(declarations) + register
        write(self.project.folder / "MODULE.bazel", text)

    def served(self) -> dict[str, str | list[str]]:
        archive, sha256 = bundle_archive()
        return {"urls": [f"{self.server.url}/{archive.name}"], "sha256": sha256}

    def local(self, name: str, marker: str, folder: Path | None = None) -> str:
        tools = (folder or self.scratch / "tools") / marker
        shutil.copytree(DIST / "tools", tools, symlinks=True)
        mark(tools, marker)
        return declare(
            name,
            "local_paths",
            local_tools_path=str(tools),
            local_dslx_stdlib_path=f"{tools}/xls/dslx/stdlib",
            local_driver_path="../rules/dist/bin/xlsynth-driver",
            local_libxls_path=f"{tools}/libxls.so",
        )

    def install(self, marker: str) -> None:
        archive, sha256 = bundle_archive()
        prefixes = [f"--{name}={path}" for name, path in PREFIXES.items()]
        command = ["install", str(archive), f"--sha256={sha256}", *prefixes]
        run(DIST / "bin/dslx-bundler", *command, cwd=self.project.folder)
        mark(self.scratch / f"tools/v{VERSION}", marker)

    def uninstall(self) -> None:
        for prefix in ("tools", "driver"):
            shutil.rmtree(self.scratch / prefix, ignore_errors=True)

    def marker(self, target: str = "default") -> str | None:
        ir = self.project.build(f"{target}.opt.ir")
        self.assert_says(ir, "fn __lib__main(")
        return ir.splitlines()[0].removeprefix("// ") if ir.startswith("// ") else None

    def test_download_only_fetches_only_when_used(self) -> None:
        shutil.rmtree(self.project.state / "cache", ignore_errors=True)
        unused = declare(
            "other",
            "download_only",
            **VERSIONS,
            urls=[f"{self.server.url}/unused"],
            sha256="0" * 64,
        )
        self.use(
            declare("xls", "download_only", **VERSIONS, **self.served()),
            unused,
            register='register_toolchains("@xls//:all", "@other_toolchain//:all")',
        )
        self.project.succeeds("build", "//:unrelated")
        self.assertEqual(self.server.requests, [])
        self.assertIsNone(self.marker())
        self.assertEqual(self.server.requests, [f"/{bundle_archive()[0].name}"])

    def test_installed_only_needs_the_installation(self) -> None:
        self.use(declare("xls", "installed_only", **VERSIONS, **PREFIXES))
        self.assert_says(
            self.project.fails("build", "//:default"), f"tools/v{VERSION}", "is missing"
        )
        self.install("installed")
        self.assertEqual(self.marker(), "installed")

    def test_auto_follows_the_installation(self) -> None:
        self.use(declare("xls", "auto", **VERSIONS, **PREFIXES, **self.served()))
        self.assertIsNone(self.marker())
        self.install("first")
        self.assertEqual(self.marker(), "first")
        mark(self.scratch / f"tools/v{VERSION}", "second")
        self.assertEqual(self.marker(), "second")
        self.uninstall()
        self.assertIsNone(self.marker())

    def test_an_override_runs_the_other_bundle(self) -> None:
        self.use(self.local("xls", "registered"), self.local("other", "overriding"))
        self.assertEqual(self.marker("default"), "registered")
        self.assertEqual(self.marker("other"), "overriding")

    def test_a_bundle_in_tmp_reaches_the_sandbox_and_is_followed(self) -> None:
        with tempfile.TemporaryDirectory(dir="/tmp") as folder:
            self.use(self.local("xls", "first", Path(folder)))
            self.assertEqual(self.marker(), "first")
            mark(Path(folder) / "first", "second")
            self.assertEqual(self.marker(), "second")

    def test_only_an_override_works_without_a_registered_bundle(self) -> None:
        self.use(self.local("other", "overriding"), register="")
        self.assertEqual(self.marker("other"), "overriding")
        self.assert_says(self.project.fails("build", "//:lib"), "no DSLX toolchain is registered")

    def test_a_bundle_is_not_used_on_another_platform(self) -> None:
        self.use(declare("xls", "download_only", **VERSIONS, **self.served()))
        platform = 'platform(name = "mac", constraint_values = ["@platforms//os:macos"])'
        write(self.project.folder / "mac/BUILD.bazel", platform)
        with (self.project.folder / "MODULE.bazel").open("a") as module:
            module.write('\nbazel_dep(name = "platforms", version = "0.0.10")')
        output = self.project.fails("build", "//:lib", "--host_platform=//mac")
        self.assert_says(output, "no DSLX toolchain is registered")

    def test_each_source_is_strict_about_its_attributes(self) -> None:
        local = {"local_tools_path": "/t"}
        cases: list[tuple[str, dict[str, str], str]] = [
            ("local_paths", local, "requires local_dslx_stdlib_path, local_driver_path"),
            ("local_paths", local | VERSIONS, "does not accept xls_version, xlsynth_driver"),
            ("auto", VERSIONS, "requires installed_tools_root_prefix, installed_driver"),
            ("auto", VERSIONS | PREFIXES | local, "does not accept local_tools_path"),
            ("installed_only", VERSIONS | PREFIXES | {"sha256": "0"}, "does not accept sha256"),
            ("download_only", {"xls_version": "1"}, "requires xlsynth_driver_version"),
            ("download_only", VERSIONS | PREFIXES, "does not accept installed_tools_root_prefix"),
            ("download_only", VERSIONS | {"sha256": "0"}, "takes urls and sha256 only together"),
            ("downloaded", VERSIONS, "download_only"),
        ]
        for source, attributes, message in cases:
            with self.subTest(message):
                self.use(declare("xls", source, **attributes))
                self.assert_says(self.project.fails("build", "//:default"), message)

    def test_an_unknown_version_says_so(self) -> None:
        self.use(
            declare("xls", "download_only", xls_version="0.0.7", xlsynth_driver_version="0.0.7")
        )
        output = self.project.fails("build", "//:default")
        self.assert_says(output, "no archive is known for version 0.0.7")

    def test_a_corrupt_archive_is_refused(self) -> None:
        corrupt = bundle_archive()[0].read_bytes()[:100_000]
        (self.scratch / "rules/dist/corrupt.tar.gz").write_bytes(corrupt)
        actual, urls = hashlib.sha256(corrupt).hexdigest(), [f"{self.server.url}/corrupt.tar.gz"]
        self.use(declare("xls", "download_only", **VERSIONS, urls=urls, sha256="1" * 64))
        self.assert_says(self.project.fails("build", "//:default"), actual, "1" * 64)
        self.use(declare("xls", "download_only", **VERSIONS, urls=urls, sha256=actual))
        self.assert_says(self.project.fails("build", "//:default"), "Error extracting")

    def test_the_root_module_wins_and_then_the_highest_version(self) -> None:
        dependencies = ""
        for index, version in enumerate(["0.9.0", "0.10.0", "0.10.0-rc.1"]):
            name = f"dependency{index}"
            bundle = declare(
                "xls", "download_only", xls_version=version, xlsynth_driver_version=version
            )
            write(
                self.scratch / name / "MODULE.bazel",
                f'module(name = "{name}")' + EXTENSION + bundle,
            )
            dependencies += f'bazel_dep(name = "{name}")\n'
            dependencies += f'local_path_override(module_name = "{name}", path = "../{name}")\n'
        self.use(dependencies, 'use_repo(xls, "xls")\n')
        self.assert_says(self.project.fails("build", "//:default"), "known for version 0.10.0 (")
        self.use(dependencies, self.local("xls", "root"))
        self.assertEqual(self.marker(), "root")
