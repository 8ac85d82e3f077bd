"""Reads the rules' definitions without Bazel.

Starlark's syntax is a subset of Python's, so the .bzl files are loaded as Python, with stand-ins
for Bazel's built-ins that keep what they are given.
"""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest.mock import MagicMock

DECLARING = ("module_extension", "provider", "repository_rule", "rule", "tag_class")
IGNORED = "Label aspect config_common configuration_field depset exec_group native visibility"


@dataclass
class Declared:
    """A call of one of Bazel's built-ins, such as `rule` or `attr.label`."""

    kind: str
    arguments: dict[str, Any]

    def __call__(self, **attributes: Any) -> None:
        TARGETS[attributes["name"]] = self


# The rule of each target that a macro has declared, by the target's name.
TARGETS: dict[str, Declared] = {}


def recorder(kind: str) -> Callable[..., Declared]:
    return lambda **arguments: Declared(kind, arguments)


class Attributes:
    def __getattr__(self, kind: str) -> Callable[..., Declared]:
        return recorder(kind)


@cache
def load(root: Path, path: Path) -> dict[str, Any]:
    """The symbols of one file of the module at `root`."""
    scope: dict[str, Any] = {"attr": Attributes(), "struct": SimpleNamespace}

    def load_symbols(label: str, *names: str, **renamed: str) -> None:
        for local, name in (dict(zip(names, names, strict=True)) | renamed).items():
            if label.startswith("@"):
                scope[local] = MagicMock()
            else:
                scope[local] = load(root, resolve(root, label, path.parent))[name]

    scope |= {kind: recorder(kind) for kind in DECLARING}
    scope |= {name: MagicMock() for name in IGNORED.split()}
    scope["load"] = load_symbols
    exec(compile(path.read_text(), path, "exec"), scope)
    return scope


def resolve(root: Path, label: str, package: Path) -> Path:
    folder, _, name = label.partition(":")
    return (root / folder.removeprefix("//") if folder else package) / name


def public_symbols(root: Path, label: str) -> Iterator[tuple[str, Any]]:
    """What a thin public file exports, in its order."""
    path = resolve(root, label, root)
    for statement in ast.parse(path.read_text()).body:
        if isinstance(statement, ast.Assign):
            name = ast.unparse(statement.targets[0])
            yield name, load(root, path)[name]
