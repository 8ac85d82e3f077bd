"""Prints how Bazel's work grows with the number of libraries. Sizes may be given as arguments."""

import sys
import tempfile
import time
from pathlib import Path

from harness import Workspace, copy_checkout, process_counts
from library_graph import write_graph, write_library


def timed_build(workspace: Workspace, *options: str) -> tuple[str, int]:
    """The time of a build, and how many actions it ran."""
    start = time.monotonic()
    output = workspace.succeeds("build", "//graph:all", *options)
    return f"{time.monotonic() - start:.1f} s", sum(process_counts(output).values())


def measure(workspace: Workspace, size: int) -> list[object]:
    write_graph(workspace.folder, size)
    workspace.succeeds("clean")
    workspace.succeeds("build", "//common:saturate")
    analysis, _ = timed_build(workspace, "--nobuild")
    build = timed_build(workspace)
    write_library(workspace.folder, size - 1, size, constant=2)
    return [size, analysis, *build, *timed_build(workspace)]


def main() -> None:
    sizes = [int(word) for word in sys.argv[1:]] or [250, 500, 1000, 2000]
    with tempfile.TemporaryDirectory(dir="/var/tmp") as scratch:
        workspace = Workspace(copy_checkout(Path(scratch, "checkout")) / "examples", Path(scratch))
        try:
            measure(workspace, 100)  # Warms the server up.
            print("| libraries | analysis | build | actions | after editing a leaf | actions |")
            print("|---|---|---|---|---|---|")
            for size in sizes:
                print("|", " | ".join(map(str, measure(workspace, size))), "|", flush=True)
        finally:
            workspace.close()


if __name__ == "__main__":
    main()
