"""A module outside the checkout, with the rules from a release archive or from git."""

import base64
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import ClassVar

from harness import DIST, REPO, BazelTest, FileServer, Workspace, bundle_archive, copy_checkout, run

VERSION = json.loads((DIST / "tools/bundle.json").read_text())["version"]


class Release(BazelTest):
    checkout: ClassVar[Path]
    server: ClassVar[FileServer]
    user: ClassVar[Workspace]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.checkout = copy_checkout(cls.scratch / "checkout")
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for command in (["init"], ["add", "."], [*identity, "commit", "--message=Release"]):
            run("git", *command, cwd=cls.checkout)
        cls.server = cls.serve(cls.checkout / "dist")
        cls.user = cls.open_workspace(
            shutil.copytree(REPO / "tests/bazel/smoke", cls.scratch / "user")
        )

    def release(self, tag: str) -> subprocess.CompletedProcess[str]:
        options = ["--dist=dist", "--output=dist", f"--base-url={self.server.url}"]
        command = [sys.executable, "scripts/release.py", tag, *options]
        return subprocess.run(command, cwd=self.checkout, capture_output=True, text=True)

    def build_the_design(self, override: str, archive_attributes: str = "") -> None:
        module = (REPO / "tests/bazel/smoke/MODULE.bazel").read_text()
        module = re.sub(r"local_path_override\(.*?\)", override, module, flags=re.DOTALL)
        module = module.replace('"download_only",', f'"download_only", {archive_attributes}')
        (self.user.folder / "MODULE.bazel").write_text(module)
        self.user.succeeds("test", "//...")
        self.assert_says(self.user.output("gray_verilog.sv").read_text(), "module gray")

    def test_the_release_archive_knows_its_bundle(self) -> None:
        self.assert_says(self.release(f"v{VERSION}").stdout, bundle_archive()[1])
        template = json.loads((REPO / ".bcr/source.template.json").read_text())
        name = template["url"].rpartition("/")[2].format(TAG=f"v{VERSION}")
        prefix = template["strip_prefix"].format(VERSION=VERSION)
        first = (self.checkout / "dist" / name).read_bytes()
        integrity = "sha256-" + base64.b64encode(hashlib.sha256(first).digest()).decode()
        self.build_the_design(
            f'archive_override(module_name = "rules_dslx", strip_prefix = "{prefix}", '
            f'urls = ["{self.server.url}/{name}"], integrity = "{integrity}")'
        )

        self.release(f"v{VERSION}")
        self.assertTrue(first == (self.checkout / "dist" / name).read_bytes(), "not reproducible")

    def test_the_rules_work_from_a_git_url(self) -> None:
        commit = run("git", "rev-parse", "HEAD", cwd=self.checkout).strip()
        archive, sha256 = bundle_archive()
        self.build_the_design(
            f'git_override(module_name = "rules_dslx", commit = "{commit}", '
            f'remote = "file://{self.checkout}")',
            f'urls = ["file://{archive}"], sha256 = "{sha256}",',
        )

    def workflow_script(self, name: str, *arguments: str) -> subprocess.CompletedProcess[str]:
        command = [str(self.checkout / ".github/workflows" / name), *arguments]
        github = {"GITHUB_SERVER_URL": "https://github.invalid", "GITHUB_REPOSITORY": "us/rules"}
        env = os.environ | github
        return subprocess.run(command, cwd=self.checkout, env=env, capture_output=True, text=True)

    def test_the_workflow_finds_the_bundle_wherever_it_was_unpacked(self) -> None:
        archive, sha256 = bundle_archive()
        workflow = (REPO / ".github/workflows/release.yml").read_text()
        globs = re.findall(r"release_files: \|\n((?: {8}.*\n)+)", workflow)[0].split()
        for folder in (self.checkout / "bundle", self.checkout):
            shutil.rmtree(self.checkout / "bundle", ignore_errors=True)
            folder.mkdir(exist_ok=True)
            shutil.copy(archive, folder)
            self.assert_says(self.workflow_script("release_prep.sh", f"v{VERSION}").stdout, sha256)
            uploads = [file.name for glob in globs for file in self.checkout.glob(glob)]
            self.assertEqual(uploads, [f"rules_dslx-v{VERSION}.tar.gz", archive.name])

    def test_the_registry_gets_no_placeholder(self) -> None:
        # Publishing substitutes these four, and only in the source template's prefix and URL.
        source = json.loads((REPO / ".bcr/source.template.json").read_text())
        for key in ("strip_prefix", "url"):
            source[key] = source[key].format(OWNER="", REPO="", TAG="", VERSION="")
        self.assertNotRegex(json.dumps(source), r"\{[A-Z]+\}")

        file = self.checkout / ".bcr/metadata.template.json"
        named = {
            "homepage": "",
            "repository": ["github:us/rules"],
            "maintainers": [{"github": "us"}],
        }
        changes: list[dict[str, list[str]]] = [{"maintainers": []}, {"repository": ["OWNER/REPO"]}]
        for wrong in [*changes, {}]:
            file.write_text(json.dumps(named | wrong))
            done = self.workflow_script("check_registry_metadata.sh")
            self.assertEqual(done.returncode, 1 if wrong else 0, wrong)

    def test_a_tag_must_match_the_version(self) -> None:
        refused = self.release("v99.0.0")
        self.assertEqual(refused.returncode, 1)
        self.assert_says(refused.stderr, f"MODULE.bazel has version {VERSION}")
