"""The programs under test, and the releases that they are held to."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOOLS = Path(os.environ.get("DSLX_TOOLS", HERE.parents[1] / "dist/tools")).resolve()
BIN = TOOLS.parent / "bin"
RELEASES = sorted(path.parent for path in HERE.glob("*/names.txt"))

needs_whole_bundle = unittest.skipUnless(
    (TOOLS / "bundle.json").exists(), "DSLX_TOOLS is not part of a whole bundle"
)


class ReleaseTest(unittest.TestCase):
    """Runs each test once for every release, in a scratch copy of that release's folder."""

    folder: Path

    def run(self, result: unittest.TestResult | None = None) -> unittest.TestResult | None:
        assert RELEASES, f"{HERE} holds no release"
        for release in RELEASES:
            with tempfile.TemporaryDirectory() as scratch:
                self.folder = shutil.copytree(release, Path(scratch, release.name))
                result = super().run(result)
        return result

    def read(self, name: str) -> str:
        return (self.folder / name).read_text()

    def write(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text)

    def start(self, program: Path, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run(
            [program, *arguments], cwd=self.folder, capture_output=True, timeout=300
        )

    def succeeds(self, program: Path, *arguments: str) -> bytes:
        done = self.start(program, *arguments)
        self.assertEqual(done.returncode, 0, f"{self.folder.name}: {arguments}\n{done.stderr!r}")
        return done.stdout

    def dslx(self, arguments: str) -> str:
        return self.succeeds(TOOLS / "dslx", *arguments.split()).decode()

    def dslx_fails(self, arguments: str) -> str:
        done = self.start(TOOLS / "dslx", *arguments.split())
        self.assertEqual(done.returncode, 1, f"{self.folder.name}: {arguments}\n{done.stderr!r}")
        return (done.stdout + done.stderr).decode()
