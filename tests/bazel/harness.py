"""Runs real Bazel in a scratch copy of the checkout."""

import base64
import functools
import http.server
import os
import re
import shutil
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path
from typing import Any, ClassVar

REPO = Path(__file__).resolve().parents[2]
DIST = Path(os.environ.get("DSLX_DIST", REPO / "dist")).resolve()
CELLS = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib"
TIMEOUT = 900

# Bazelisk would take the newest Bazel in a scratch module, which has no .bazelversion.
if shutil.which("bazel"):
    os.environ.setdefault("USE_BAZEL_VERSION", (REPO / ".bazelversion").read_text().strip())


def run(*command: str | Path, cwd: Path | None = None) -> str:
    """The output of a command that has to succeed."""
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=TIMEOUT)
    if done.returncode:
        raise AssertionError(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


@functools.cache
def can_sandbox() -> bool:
    """Some systems deny bubblewrap to all users but root."""
    probe = "bwrap --ro-bind / / --unshare-net true"
    return subprocess.run(probe, shell=True, capture_output=True).returncode == 0


@functools.cache
def bazel_major_version() -> int:
    return int(re.findall(r"^bazel (\d+)", run(REPO / "dev", "bazel", "--version"), re.M)[0])


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def bundle_archive() -> tuple[Path, str]:
    """The bundle's archive, and its SHA-256."""
    (archive,) = DIST.glob("*.tar.gz")
    return archive, Path(f"{archive}.sha256").read_text().split()[0]


def copy_checkout(destination: Path) -> Path:
    """Copies all of the project that Bazel reads, with the bundle as its dist/."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", ":!compiler"]
    for name in filter(None, run(*listing, cwd=REPO).split("\0")):
        if (REPO / name).is_file():
            (destination / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(REPO / name, destination / name)
    shutil.copytree(DIST, destination / "dist", symlinks=True)
    return destination


class Workspace:
    """A module's folder, with a Bazel server of its own."""

    def __init__(self, folder: Path, state: Path, flags: tuple[str, ...] = ()) -> None:
        self.folder = folder
        self.flags = flags
        self.state = state

    def bazel(self, command: str, *arguments: str) -> tuple[int, str]:
        startup = [f"--output_base={self.state}/out", "--nohome_rc", "--max_idle_secs=300"]
        startup += ["--host_jvm_args=-XX:+UseSerialGC"]  # The cheapest for a small heap.
        startup += ["--host_jvm_args=-XX:TieredStopAtLevel=1"]  # And for a short life.
        options = ["--color=no", "--noshow_progress", f"--repository_cache={self.state}/cache"]
        options += ["--test_output=errors"] if command == "test" else []
        options += self.flags if command != "shutdown" else []
        done = subprocess.run(
            [str(REPO / "dev"), "bazel", *startup, command, *options, *arguments],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=TIMEOUT,
        )
        return done.returncode, done.stdout

    def succeeds(self, command: str, *arguments: str) -> str:
        code, output = self.bazel(command, *arguments)
        if code:
            raise AssertionError(f"bazel {command} {arguments} failed:\n{output}")
        return output

    def fails(self, command: str, *arguments: str) -> str:
        code, output = self.bazel(command, *arguments)
        if not code:
            raise AssertionError(f"bazel {command} {arguments} should have failed:\n{output}")
        return output

    def output(self, path: str) -> Path:
        return self.folder / "bazel-bin" / path

    def build(self, path: str, *options: str) -> str:
        """Builds a predeclared output, and returns its text."""
        package, _, name = path.rpartition("/")
        self.succeeds("build", f"//{package}:{name}", *options)
        return self.output(path).read_text()

    def close(self) -> None:
        self.bazel("shutdown")


def process_counts(output: str) -> dict[str, int]:
    """How many actions ran in each way, but for those inside Bazel itself."""
    (summary,) = re.findall(r"INFO: \d+ process(?:es)?:? ?(.*)\.", output)
    counts = {way: int(count) for count, way in re.findall(r"(\d+) ([a-z -]+)", summary)}
    return {way: count for way, count in counts.items() if way != "internal"}


class FileServer:
    """Serves a folder on loopback, and notes what was asked for.

    Below /private/ it serves the same files, but only to `user` with the password `secret`, or to
    the bearer of the token `secret`.
    """

    def __init__(self, folder: Path) -> None:
        requests: list[str] = []

        class Handler(http.server.SimpleHTTPRequestHandler):
            def do_GET(self) -> None:
                allowed = ("Basic " + base64.b64encode(b"user:secret").decode(), "Bearer secret")
                if self.path.startswith("/private/"):
                    if self.headers["Authorization"] not in allowed:
                        return self.send_error(403)
                    self.path = self.path.removeprefix("/private")
                super().do_GET()

            def log_message(self, format: str, *args: Any) -> None:
                requests.append(self.path)

        handler = functools.partial(Handler, directory=str(folder))
        self.server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
        self.requests = requests
        self.url = f"http://127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, daemon=True).start()

    def close(self) -> None:
        self.server.shutdown()
        self.server.server_close()


class BazelTest(unittest.TestCase):
    """Gives the tests of a class one scratch folder, and stops their servers afterwards."""

    scratch: ClassVar[Path]
    # Given to every command.
    flags: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def setUpClass(cls) -> None:
        # Bazel's sandbox treats /tmp specially, and few projects live there.
        folder = tempfile.TemporaryDirectory(prefix="rules_dslx.", dir="/var/tmp")
        cls.addClassCleanup(folder.cleanup)
        cls.scratch = Path(folder.name)

    @classmethod
    def open_workspace(cls, folder: Path) -> Workspace:
        workspace = Workspace(folder, Path(tempfile.mkdtemp(dir=cls.scratch)), cls.flags)
        cls.addClassCleanup(workspace.close)
        return workspace

    @classmethod
    def serve(cls, folder: Path) -> FileServer:
        server = FileServer(folder)
        cls.addClassCleanup(server.close)
        return server

    def assert_says(self, output: str, *phrases: str) -> None:
        for phrase in phrases:
            if phrase not in output:
                self.fail(f"{phrase!r} is not in:\n{output}")
