"""Prints, as JSON, every name that a BUILD file can use from the rules in a checkout."""

import inspect
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from starlark_model import TARGETS, Declared, load, public_symbols


def rule_names(rule: Declared) -> list[str]:
    attributes = rule.arguments["attrs"]
    names = [name for name in attributes if not name.startswith("_")]
    values = [
        f"{name}={it}" for name in names for it in attributes[name].arguments.get("values", [])
    ]
    return names + values + list(rule.arguments.get("outputs", {}).values())


def macro_names(macro: Callable[..., Any]) -> list[str]:
    """Its parameters, the attributes that it passes on to a rule, and the targets that it adds."""
    parameters = inspect.signature(macro).parameters.values()
    named = [it for it in parameters if it.kind != it.VAR_KEYWORD]
    names = [it.name for it in named]
    if "name" not in names:
        return names
    required = {it.name: "a.sv" for it in named if it.default is it.empty}
    library = {"src": "a.x"} if "src" in names else {}
    TARGETS.clear()
    macro(**(required | library | {"name": "%{name}"}))
    if len(named) < len(parameters) and "%{name}" in TARGETS:
        names += rule_names(TARGETS["%{name}"])
    return names + [target for target in TARGETS if target.startswith("%{name}")]


def symbol_names(name: str, symbol: Any) -> Iterator[tuple[str, list[str]]]:
    if inspect.isfunction(symbol):
        yield f"rule {name}", macro_names(symbol)
    elif isinstance(symbol, str):
        yield f"constant {name}", [symbol]
    elif symbol.kind == "rule":
        yield f"rule {name}", ["name", "%{name}", *rule_names(symbol)]
    elif symbol.kind == "provider":
        yield f"provider {name}", list(symbol.arguments["fields"])
    else:
        for tag, tag_class in symbol.arguments["tag_classes"].items():
            yield f"extension {name}.{tag}", rule_names(tag_class)


def all_names(root: Path) -> Iterator[tuple[str, list[str]]]:
    for pattern in ("*.bzl", "rules/*.bzl", "xls/**/*.bzl"):
        for path in sorted(root.glob(pattern)):
            label = f"//{'/'.join(path.parent.relative_to(root).parts)}:{path.name}"
            symbols = dict(public_symbols(root, label))
            yield f"load {label}", list(symbols)
            for name, symbol in symbols.items():
                yield from symbol_names(name, symbol)
    yield "build flags", load(root, root / "config/settings.bzl")["FLAGS"]
    repository = load(root, root / "toolchain/public_repository.bzl")
    yield "bundle targets", list(repository["_PACKAGE_OF_TARGET"])


if __name__ == "__main__":
    print(json.dumps(dict(all_names(Path(sys.argv[1]).resolve()))))
