"""Makes a release's source archive, with the bundle's address and checksum stamped in.

Prints the release notes.
"""

import argparse
import gzip
import hashlib
import io
import re
import subprocess
import sys
import tarfile
from pathlib import Path

REPO = Path(__file__).resolve().parent.parent
RELEASES = "toolchain/releases.bzl"
MODIFIED = 946_684_800  # 2000-01-01, as in the bundle.

NOTES = """\
Add this to `MODULE.bazel`:

```starlark
bazel_dep(name = "rules_dslx", version = "{version}")

xls = use_extension("@rules_dslx//:extensions.bzl", "xls")
xls.toolchain(
    name = "xls",
    artifact_source = "download_only",
    xls_version = "{version}",
    xlsynth_driver_version = "{version}",
)
use_repo(xls, "xls")

register_toolchains("@xls//:all")
```

The SHA-256 of `{bundle}` is `{sha256}`.
"""


def check_versions(tag: str) -> str:
    for name in ("MODULE.bazel", "Cargo.toml"):
        found = re.findall(r'^\s*version = "(.*)"', (REPO / name).read_text(), re.MULTILINE)[0]
        if tag != f"v{found}":
            sys.exit(f"error: the tag is {tag}, but {name} has version {found}")
    return tag.removeprefix("v")


def stamp(releases: str, version: str, url: str, sha256: str) -> str:
    if f'"{version}"' in releases:
        sys.exit(f"error: {RELEASES} says that {version} has already been released")
    entry = (
        f'    "{version}": {{\n        "sha256": "{sha256}",\n        "urls": ["{url}"],\n    }},'
    )
    return releases.replace("RELEASES = {", f"RELEASES = {{\n{entry}").replace(",}", ",\n}")


def source_archive(prefix: str, replacements: dict[str, bytes]) -> bytes:
    """The committed files, byte for byte the same whoever packs them and when."""
    committed = subprocess.check_output(["git", "archive", "--format=tar", "HEAD"], cwd=REPO)
    packed = io.BytesIO()
    with (
        tarfile.open(fileobj=io.BytesIO(committed)) as source,
        tarfile.open(fileobj=packed, mode="w", format=tarfile.GNU_FORMAT) as archive,
    ):
        for entry in source:
            file = source.extractfile(entry) if entry.isfile() else None
            contents = replacements.get(entry.name, file.read() if file else b"")
            entry.name, entry.size, entry.mtime = f"{prefix}/{entry.name}", len(contents), MODIFIED
            archive.addfile(entry, io.BytesIO(contents))
    return gzip.compress(packed.getvalue(), mtime=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tag", help="such as v1.2.3")
    parser.add_argument("--dist", type=Path, required=True, help="the folder of the bundle archive")
    parser.add_argument("--base-url", required=True, help="where the release's files will be")
    parser.add_argument("--output", type=Path, required=True, help="the source archive's folder")
    arguments = parser.parse_args()

    version = check_versions(arguments.tag)
    bundle = arguments.dist / f"rules_dslx-toolchain-{version}-x86_64-linux.tar.gz"
    if not bundle.is_file():
        sys.exit(f"error: there is no {bundle}; run ./dev dist")
    sha256 = hashlib.sha256(bundle.read_bytes()).hexdigest()
    url = f"{arguments.base_url.rstrip('/')}/{bundle.name}"
    releases = stamp((REPO / RELEASES).read_text(), version, url, sha256)
    archive = source_archive(f"rules_dslx-{version}", {RELEASES: releases.encode()})
    (arguments.output / f"rules_dslx-{arguments.tag}.tar.gz").write_bytes(archive)
    print(NOTES.format(version=version, bundle=bundle.name, sha256=sha256), end="")


if __name__ == "__main__":
    main()
