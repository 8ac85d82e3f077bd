"""Runs the tests of the Rust crates `xlsynth` and `xlsynth-sys` against our libxls.so.

Bazel lays out the bundle in $DSLX_DIST, and the crates find it through the file that
`:xlsynth_sys_artifact_config` gives. They are built once, in the work folder, and a later run only
swaps the library. It fails unless exactly the tests in xlsynth_crate_failures.txt fail.
"""

import argparse
import filecmp
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

from xls_checkout import REPO

sys.path.append(str(REPO / "tests/bazel"))
from harness import Workspace, copy_checkout  # noqa: E402

KNOWN_FAILURES = Path(__file__).with_name("xlsynth_crate_failures.txt")
CONFIG_TARGET = "@xls//:xlsynth_sys_artifact_config"
# The checkout asks for a nightly compiler, but ours will do.
NOT_COPIED = {".git", "target", "rust-toolchain.toml"}
# This builds one more crate from scratch, only to see which paths the build script gives it.
SKIPPED = "artifact_config_resolves_relative_toml_paths_from_absolute_config_path"


def mirror(source: Path, copy: Path) -> None:
    """Copies only what differs, so that Cargo builds nothing again."""
    if source.is_dir():
        for entry in source.iterdir():
            if entry.name not in NOT_COPIED:
                mirror(entry, copy / entry.name)
    elif source.exists() and not (copy.exists() and filecmp.cmp(source, copy, shallow=False)):
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)


def keep_artifacts(config: Path, folder: Path) -> Path:
    """Copies a config with the files that it names, to paths that are the same in every run."""
    for relative in [config.name, *tomllib.loads(config.read_text()).values()]:
        if Path(relative).is_absolute():
            sys.exit(f"{config} must name its files relative to itself")
        mirror(config.parent / relative, folder / relative)
    return folder / config.name


def artifacts_from_bazel(folder: Path) -> Path:
    with tempfile.TemporaryDirectory(prefix="rules_dslx.", dir="/var/tmp") as scratch:
        checkout = copy_checkout(Path(scratch) / "checkout")
        workspace = Workspace(checkout / "examples", Path(scratch))
        try:
            files = workspace.succeeds("cquery", "--output=files", CONFIG_TARGET)
            (config,) = re.findall(r"^external/\S+\.toml$", files, re.M)
            return keep_artifacts(workspace.state / "out" / config, folder)
        finally:
            workspace.close()


def cargo_test(crates: Path, config: Path) -> str:
    library = config.parent / tomllib.loads(config.read_text())["dso_path"]
    environment = os.environ | {
        "CARGO_INCREMENTAL": "0",
        "CARGO_PROFILE_DEV_DEBUG": "false",
        "CARGO_TARGET_DIR": str(crates / "target"),
        "CARGO_TERM_COLOR": "never",
        "LD_LIBRARY_PATH": str(library.parent),
        "RUST_BACKTRACE": "0",
        "RUSTC_BOOTSTRAP": "1",
        "RUSTFLAGS": "--cap-lints=allow",
        "XLSYNTH_ARTIFACT_CONFIG": str(config),
    }
    command = ["cargo", "test", "--no-fail-fast", "-p", "xlsynth", "-p", "xlsynth-sys"]
    command += ["--", "--skip", SKIPPED]
    pipe, joined = subprocess.PIPE, subprocess.STDOUT
    done = subprocess.run(command, cwd=crates, env=environment, stdout=pipe, stderr=joined)
    return done.stdout.decode(errors="replace")


def results(log: str) -> dict[str, str]:
    """The outcome of each test, under the stem of its file and its own name."""
    outcomes = {}
    parts = re.split(r"^ +(?:Running (?:unittests )?\S+ \(\S+/(\w+)-|Doc-tests )", log, flags=re.M)
    for program, output in zip(parts[1::2], parts[2::2], strict=True):
        if "\ntest result: " not in output:
            sys.exit(f"{output}\nerror: {program} did not finish")
        for name, outcome in re.findall(r"^test (.+) \.\.\. (ok|FAILED|ignored)", output, re.M):
            outcomes[f"{program or 'doc'}::{name}"] = outcome
    if not outcomes:
        sys.exit(f"{log}\nerror: no test ran")
    return outcomes


def known_failures() -> dict[str, str]:
    """Each test that is meant to fail, with the heading that it stands under."""
    kinds, kind = {}, ""
    for line in KNOWN_FAILURES.read_text().splitlines():
        if line.startswith("["):
            kind = line.strip("[]")
        elif line and not line.startswith("#"):
            kinds[line] = kind
    return kinds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="of github.com/xlsynth/xlsynth-crate")
    parser.add_argument("--work", type=Path, default=REPO / "target/xlsynth-crate")
    parser.add_argument("--config", type=Path, help="an artifact config, in place of Bazel's")
    arguments = parser.parse_args()
    if not (arguments.checkout / "xlsynth-sys/Cargo.toml").is_file():
        parser.error(f"{arguments.checkout} has no xlsynth-sys/Cargo.toml")

    work = arguments.work.resolve()
    crates, bundle, log = work / "crates", work / "bundle", work / "tests.log"
    mirror(arguments.checkout, crates)
    given = arguments.config
    config = keep_artifacts(given, bundle) if given else artifacts_from_bazel(bundle)
    log.write_text(cargo_test(crates, config))

    outcomes, known = results(log.read_text()), known_failures()
    failed = {name for name, outcome in outcomes.items() if outcome == "FAILED"}
    counts = Counter(outcomes.values())
    print(f"{counts['ok']} passed, {len(failed)} failed, {counts['ignored']} ignored; see {log}")
    for kind, count in Counter(known[name] for name in known if name in failed).items():
        print(f"{count:5} {kind}")
    for name in sorted(failed ^ known.keys()):
        print(f"error: {name}", "failed" if name in failed else "is listed, but did not fail")
    return int(failed != known.keys())


if __name__ == "__main__":
    sys.exit(main())
