"""Prints the licences of the third-party crates that are linked into the bundle's programs."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

REPO = Path(__file__).resolve().parent.parent
SUPPLIED = "toolchain/licenses"
NOTICES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE")


def linked_packages() -> list[dict[str, Any]]:
    command = ["cargo", "metadata", "--format-version=1", "--filter-platform=host-tuple"]
    metadata = json.loads(subprocess.check_output(command, cwd=REPO))
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    pending = list(metadata["workspace_members"])
    linked = set(pending)
    while pending:
        for dependency in nodes[pending.pop()]["deps"]:
            is_normal = any(kind["kind"] is None for kind in dependency["dep_kinds"])
            if is_normal and dependency["pkg"] not in linked:
                linked.add(dependency["pkg"])
                pending.append(dependency["pkg"])
    packages = [it for it in metadata["packages"] if it["id"] in linked and it["source"]]
    return sorted(packages, key=lambda package: (package["name"], package["version"]))


def notices(package: dict[str, Any]) -> list[bytes]:
    files = sorted(Path(package["manifest_path"]).parent.rglob("*"))
    named = [file for file in files if file.name.upper().startswith(NOTICES) and file.is_file()]
    return [file.read_bytes().strip() for file in named] or notices_in_comments(files)


def notices_in_comments(files: list[Path]) -> list[bytes]:
    """Some crates have their licence only at the head of each source file."""
    heads = (
        re.match(rb"(?s)/\*+(?:\[.*?\])?(.*?)\*+/", it.read_bytes())
        for it in files
        if it.suffix == ".rs"
    )
    return list(
        dict.fromkeys(head[1].strip() for head in heads if head and b"Copyright" in head[1])
    )


def is_supplied(package: dict[str, Any]) -> bool:
    return (REPO / SUPPLIED / f"{package['name']}.txt").exists()


def main() -> None:
    lines = ["rules_dslx.txt has the text of Apache-2.0 for the crates that bring none.", ""]
    lines.append("Rust standard library: MIT OR Apache-2.0")
    users: dict[bytes, list[str]] = {}
    for package in linked_packages():
        name = f"{package['name']} {package['version']}"
        lines.append(f"{name}: {package['license']}")
        texts = notices(package)
        if not texts and "Apache-2.0" not in package["license"] and not is_supplied(package):
            sys.exit(f"error: {name} has no licence text; add {SUPPLIED}/{package['name']}.txt")
        for text in texts:
            users.setdefault(text, []).append(name)
    for text, names in users.items():
        lines += ["", "=" * 80, f"From {', '.join(names)}:", "", text.decode(errors="replace")]
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode())


if __name__ == "__main__":
    main()
