"""Prints docs/library.md: library_preface.md, and then the standard library's doc comments."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent
LIBRARY = SCRIPTS.parent / "compiler/source/stdlib"

HEADING_OR_ITEM = re.compile(
    r"^// # (?P<heading>.*)|^(?P<doc>(?:///.*\n)*)pub (?P<kind>\w+) ", re.M
)
FORWARDED = re.compile(r"See `apfloat::(\w+)`\.")


def declaration(text: str, kind: str) -> str:
    """The item at the start of `text`, on one line, without a function's body."""
    depth = 0
    for at, char in enumerate(text):
        is_body = char == "{" and not text[:at].rstrip().endswith("=")
        if depth == 0 and (char == ";" or (kind == "fn" and is_body)):
            break
        depth += (char in "{[(") - (char in "}])")
        if depth == 0 and kind in ("struct", "enum") and text[at - 1 : at + 1] in (" }", "\n}"):
            at += 1
            break
    line = " ".join(text[:at].split())
    return re.sub(r"(?<=[\w>])(?<!->) (?=[<(])", "", line).replace(", }", " }")


def prose(comment: str) -> str:
    return "\n".join(line[4:] for line in comment.splitlines())


def table(rows: list[tuple[str, str]]) -> Iterator[str]:
    forwarded = [match[1] for _, doc in rows if (match := FORWARDED.fullmatch(doc))]
    if forwarded:
        names = ", ".join(f"`{name}`" for name in forwarded)
        yield f"These are [`apfloat`](#apfloat)'s functions, with the format filled in: {names}."
    lines = [f"| `{item}` | {doc} |" for item, doc in rows if not FORWARDED.fullmatch(doc)]
    if lines:
        yield "\n".join(["| item | meaning |", "|---|---|", *lines])


def module_blocks(path: Path) -> Iterator[str]:
    text = path.read_text()
    yield f"## `{path.stem}`"
    yield prose("".join(re.findall(r"^//!.*\n", text, re.M)))
    rows: list[tuple[str, str]] = []
    for match in HEADING_OR_ITEM.finditer(text):
        if match["heading"]:
            yield from table(rows)
            yield f"### {match['heading']}"
            rows = []
            continue
        item = declaration(text[match.end() :], match["kind"])
        if not match["doc"]:
            sys.exit(f"{path}: `{item}` has no doc comment")
        prefix = "" if match["kind"] == "fn" else f"{match['kind']} "
        rows.append((prefix + item, prose(match["doc"]).replace("\n", " ")))
    yield from table(rows)


def main() -> None:
    blocks = [(SCRIPTS / "library_preface.md").read_text().rstrip()]
    for path in sorted(LIBRARY.glob("*.x"), key=lambda path: (path.stem != "std", path.stem)):
        blocks += module_blocks(path)
    print("\n\n".join(blocks))


if __name__ == "__main__":
    main()
