"""The module extension: where bundles come from, and which one is used."""

import hashlib
import json
import re
import shutil
import tempfile
import unittest
from pathlib import Path
from typing import ClassVar

from harness import (
    CELLS,
    DIST,
    REPO,
    BazelTest,
    FileServer,
    Workspace,
    bazel_major_version,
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
load("@rules_xlsynth//:rules.bzl", "dslx_library", "dslx_test", "dslx_to_ir", "dslx_to_sv_types")
load("@rules_xlsynth//:rules.bzl", "xls_benchmark_ir", "xls_dslx_test", "xls_ir_verilog_fdo")
dslx_library(name = "lib", srcs = ["lib.x"])
dslx_to_ir(name = "default", lib = ":lib", top = "main")
dslx_library(name = "lib2", srcs = ["lib.x"], xls_bundle = "@other//:bundle")
dslx_to_ir(name = "other", lib = ":lib2", top = "main", xls_bundle = "@other_toolchain//:bundle")
genrule(name = "unrelated", outs = ["unrelated.txt"], cmd = "touch $@")
dslx_test(name = "test", lib = ":lib")
dslx_test(name = "licensed_test", lib = ":lib", exec_compatible_with = ["//platforms:has_licence"])
dslx_to_sv_types(name = "types", deps = [":lib"], sv_enum_case_naming_policy = "enum_qualified")
[
    xls_dslx_test(
        name = simulator + "_test",
        dslx_test_args = {"verilog_simulator": simulator},
        evaluator = "verilog",
        library = ":lib",
    )
    for simulator in ("iverilog", "verilator")
]
xls_ir_verilog_fdo(
    name = "measured",
    src = ":default",
    codegen_args = {"pipeline_stages": "1"},
    standard_cells = "cells.lib",
    verilog_file = "measured.sv",
)
xls_benchmark_ir(name = "benchmark", src = ":default", standard_cells = "cells.lib")
"""

LIBRARY = """
pub enum Mode : u1 { ON = 1 }
pub fn main(x: u8) -> u8 { x + u8:1 }
#[test]
fn counts() { assert_eq(main(u8:1), u8:2); }
"""

PLATFORMS = """
package(default_visibility = ["//visibility:public"])
constraint_setting(name = "licence")
constraint_value(name = "has_licence", constraint_setting = ":licence")
platform(name = "mac", constraint_values = ["@platforms//os:macos"])
platform(name = "plain", parents = ["@platforms//host"])
platform(name = "licensed", parents = [":plain"], constraint_values = [":has_licence"])
"""


def declare(name: str, source: str, **attributes: object) -> str:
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
        write(cls.scratch / "project/lib.x", LIBRARY)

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

    def local(
        self, name: str, marker: str, folder: Path | None = None, **attributes: object
    ) -> str:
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
            **attributes,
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

    def test_a_download_passes_credentials_from_netrc(self) -> None:
        archive, sha256 = bundle_archive()
        source = {"urls": [f"{self.server.url}/private/{archive.name}"], "sha256": sha256}
        basic, bearer = self.scratch / "basic.netrc", self.scratch / "bearer.netrc"
        write(basic, "machine 127.0.0.1 login user password secret\n")
        write(bearer, "machine 127.0.0.1 password secret\n")
        write(self.scratch / "empty.netrc", "")
        shutil.rmtree(self.project.state / "cache", ignore_errors=True)

        # Bazel's downloader reads the client's $NETRC by itself, but not that of --repo_env.
        self.use(declare("xls", "download_only", **VERSIONS, **source))
        refused = self.project.fails(
            "build", "//:lib", f"--repo_env=NETRC={self.scratch}/empty.netrc"
        )
        self.assert_says(refused, "403")
        self.project.succeeds("build", "//:lib", f"--repo_env=NETRC={basic}")

        shutil.rmtree(self.project.state / "cache")
        self.server.requests.clear()
        token = {
            "netrc": str(bearer),
            "auth_patterns": {"127.0.0.1": "Bearer <password>"},
        }
        self.use(declare("xls", "download_only", **VERSIONS, **source, **token))
        self.project.succeeds("build", "//:lib")
        self.assertEqual(self.server.requests, [f"/{archive.name}"])

    def platform_of(self, test: str, *platforms: str) -> str:
        self.use(self.local("xls", test), 'bazel_dep(name = "platforms", version = "0.0.10")\n')
        write(self.project.folder / "platforms/BUILD.bazel", PLATFORMS)
        flag = "--extra_execution_platforms=" + ",".join(f"//platforms:{it}" for it in platforms)
        action = self.project.succeeds("aquery", f"mnemonic(TestRunner, //:{test})", flag)
        return str(re.findall(r"Execution platform: .*:(\w+)", action)[0])

    def test_a_test_runs_on_a_platform_that_the_bundle_supports(self) -> None:
        # Whichever Bazel this is, the rules do as they would for Bazel 9.
        version = self.scratch / "rules/toolchain/bazel_version.bzl"
        self.addCleanup(version.write_text, version.read_text())
        version.write_text(version.read_text().replace("native.bazel_version", '"9.0.0"'))
        self.assertEqual(self.platform_of("test", "mac", "plain"), "plain")

    @unittest.skipIf(bazel_major_version() >= 9, "Bazel 9 has exec_group_compatible_with for this")
    def test_a_test_keeps_to_its_own_constraints(self) -> None:
        self.assertEqual(self.platform_of("licensed_test", "mac", "plain", "licensed"), "licensed")

    def stand_in(self, program: str) -> Path:
        """A folder with a program of that name, which says that it ran, and fails."""
        folder = self.scratch / f"eda tools/{program}"
        write(folder / program, f"#!/bin/sh\necho the other {program} ran >&2\nexit 1\n")
        (folder / program).chmod(0o755)
        return folder

    def test_named_folders_come_first_for_tests_and_actions(self) -> None:
        folders = [str(self.stand_in("iverilog")), f"../eda tools/{self.stand_in('yosys').name}"]
        self.use(self.local("xls", "first", host_program_folders=folders))
        strict = "--incompatible_strict_action_env"
        output = self.project.fails("test", "//:iverilog_test", strict)
        self.assert_says(output, "the other iverilog ran")
        shutil.copy(CELLS, self.project.folder / "cells.lib")
        for target in ("//:measured", "//:benchmark_synthesis"):
            self.assert_says(self.project.fails("build", target, strict), "the other yosys ran")

    @unittest.skipIf(shutil.which("bazel"), "only Debian's Bazel is sure to see no Verilator")
    def test_a_simulator_is_found_on_the_users_path_or_else_asked_for(self) -> None:
        self.use(self.local("xls", "first"))
        test = ["test", "//:verilator_test", "--incompatible_strict_action_env"]
        missing = self.project.fails(*test)
        self.assert_says(missing, "`verilator` is not on the PATH", '"xls", host_program_folders')
        found = self.project.fails(*test, f"--repo_env=PATH=/usr/bin:{self.stand_in('verilator')}")
        self.assert_says(found, "the other verilator ran")
        self.assertNotIn("host_program_folders", found)

    def test_a_released_manifest_still_gives_its_capabilities(self) -> None:
        for manifest in (REPO / "tests/released").glob("*/bundle.json"):
            self.use(self.local("xls", manifest.parent.name))
            shutil.copy(manifest, self.scratch / "tools" / manifest.parent.name)
            self.assert_says(self.project.build("types.sv"), "Mode_On")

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
        write(self.project.folder / "platforms/BUILD.bazel", PLATFORMS)
        with (self.project.folder / "MODULE.bazel").open("a") as module:
            module.write('\nbazel_dep(name = "platforms", version = "0.0.10")')
        output = self.project.fails("build", "//:lib", "--host_platform=//platforms:mac")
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
