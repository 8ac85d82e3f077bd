"""Prints docs/rules.md from the docstrings of the rules."""

import inspect
import json
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from starlark_model import Declared, public_symbols

REPO = Path(__file__).resolve().parent.parent

INTRODUCTION = """\
# Rules

<!-- Made from the docstrings by `./dev generate`. -->

Load everything from `@rules_dslx//:rules.bzl`. There are two sets of rules. Those with attributes
follow rules_xlsynth, and are the ones that the [tutorial](tutorial.md) uses. Those with
dictionaries of flags follow XLS's own. A target of one set can depend on a target of the other.
Every rule also takes `xls_bundle`, a [bundle](toolchains.md) to use instead of the registered one.
"""

SECTIONS = {
    "//rules:dslx.bzl": "Rules with attributes",
    "//rules:xls.bzl": "Rules with dictionaries of flags",
    "//rules:providers.bzl": "Providers",
    "//:extensions.bzl": "Module extension",
}


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in lines)


def literal(value: object) -> str:
    return f"`{value if isinstance(value, bool) or value is None else json.dumps(value)}`"


def attribute_row(name: str, attribute: Declared) -> list[str]:
    given = attribute.arguments
    meaning = given["doc"]
    if "values" in given:
        meaning += " One of " + ", ".join(map(literal, given["values"])) + "."
    default = given.get("default", False if attribute.kind == "bool" else None)
    usage = "required" if given.get("mandatory") else "" if default is None else literal(default)
    return [f"`{name}`", attribute.kind.replace("_", " "), usage, meaning]


def describe_rule(rule: Declared) -> Iterator[str]:
    yield rule.arguments["doc"]
    attributes = sorted(rule.arguments["attrs"].items())
    own = [(name, it) for name, it in attributes if name != "xls_bundle" and name[0] != "_"]
    yield table(["attribute", "type", "default", "meaning"], (attribute_row(*it) for it in own))
    if outputs := sorted(rule.arguments.get("outputs", {}).values()):
        yield (
            "Outputs: " + ", ".join(f"`{it.replace('%{name}', '<name>')}`" for it in outputs) + "."
        )


def describe_function(function: Callable[..., Any]) -> Iterator[str]:
    summary, _, rest = (inspect.getdoc(function) or "").partition("\nArgs:\n")
    arguments = rest.partition("\nReturns:\n")[0]
    meanings = dict(re.findall(r"^  \**(\w+): (.*(?:\n    .*)*)", arguments, re.MULTILINE))
    rows = []
    for name, parameter in inspect.signature(function).parameters.items():
        meaning = " ".join(meanings[name].split())
        if parameter.kind == parameter.VAR_KEYWORD:
            rows.append(["…", "", meaning])
        elif name != "name":
            required = parameter.default is parameter.empty
            rows.append(
                [f"`{name}`", "required" if required else literal(parameter.default), meaning]
            )
    yield summary.strip()
    yield table(["argument", "default", "meaning"], rows)


def describe(name: str, symbol: Any) -> Iterator[str]:
    if isinstance(symbol, str):
        yield f"The string {literal(symbol)}."
    elif not isinstance(symbol, Declared):
        yield from describe_function(symbol)
    elif symbol.kind == "rule":
        yield from describe_rule(symbol)
    elif symbol.kind == "provider":
        yield symbol.arguments["doc"]
        fields = symbol.arguments["fields"].items()
        yield table(["field", "meaning"], ([f"`{field}`", doc] for field, doc in fields))
    else:
        for tag, tag_class in symbol.arguments["tag_classes"].items():
            yield f"`{name}.{tag}(...)`, from `@rules_dslx//:extensions.bzl`:"
            yield from describe_rule(tag_class)


def paragraphs() -> Iterator[str]:
    yield INTRODUCTION.strip()
    for label, title in SECTIONS.items():
        yield f"## {title}"
        symbols = list(public_symbols(REPO, label))
        yield ", ".join(f"[`{name}`](#{name.lower()})" for name, _ in symbols)
        for name, symbol in symbols:
            yield f"### {name}"
            first = next(other for other, value in symbols if value is symbol)
            yield from describe(name, symbol) if first == name else [f"The same as `{first}`."]


if __name__ == "__main__":
    print("\n\n".join(paragraphs()))
