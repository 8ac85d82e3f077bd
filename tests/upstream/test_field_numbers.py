"""Our protocol buffers' hand-typed field numbers, against XLS's .proto files."""

import re
import unittest
from collections.abc import Iterator
from pathlib import Path

from xls_checkout import REPO, XLS, needs_xls

# For each field or value: its number, whether it repeats, and how it is encoded.
Fields = dict[str, tuple[int, bool, str]]

# Our own fields have numbers from here on, and our own messages are reached only through those.
FIRST_OWN_NUMBER = 100
OWN_MESSAGES = {"CellStorageProto"}
# Google's, which XLS imports.
IMPORTED_MESSAGES = {"Duration"}

SCALARS = {"double": "fixed64", "float": "fixed32", "string": "bytes", "bytes": "bytes"}
SCALARS |= dict.fromkeys(["bool", "int32", "int64", "uint32", "uint64", "enumeration"], "varint")


def simplified(name: str) -> str:
    return name.replace("_", "").lower()


def blocks(text: str) -> Iterator[tuple[str, str, str]]:
    """The kind, name and own text of each message and enum, inner ones first."""
    text = re.sub(r"(?s)//[^\n]*|/\*.*?\*/|\[.*?\]", "", text)
    innermost = re.compile(r"(\w+)\s+(\w+)\s*\{([^{}]*)\}")
    while found := innermost.search(text):
        kind, name, body = found.groups()
        if kind in ("message", "enum"):
            yield kind, name, body
        text = text[: found.start()] + (body if kind == "oneof" else "") + text[found.end() :]


def theirs(checkout: Path) -> list[tuple[str, Fields]]:
    files = [list(blocks(path.read_text())) for path in sorted(checkout.rglob("*.proto"))]
    enums = {name: "varint" for file in files for kind, name, _ in file if kind == "enum"}
    declared = []
    for file, (kind, name, body) in ((it, block) for it in files for block in it):
        # A file's own message hides another file's enum of that name.
        encodings = enums | {it[1]: "bytes" for it in file if it[0] == "message"} | SCALARS
        fields: Fields = {}
        for before, field, number in re.findall(r"([^;]*?)(\w+)\s*=\s*(\d+)\s*;", body):
            of_type = re.split(r"[\s.]", before.strip())[-1]
            encoding = "value" if kind == "enum" else encodings.get(of_type, "bytes")
            repeats = bool(re.match(r"\s*(repeated|map\s*<)", before))
            fields[simplified(field)] = (int(number), repeats, encoding)
        declared.append((name, fields))
    return declared


def ours() -> Iterator[tuple[str, Fields]]:
    field = r"^ +(\d+) (?:r#)?(\w+): (optional|repeated) (\w+)"
    sources = [
        *REPO.glob("compiler/base/protos/src/*.rs"),
        *REPO.glob("compiler/flow/src/flags/*.rs"),
    ]
    for text in (path.read_text() for path in sorted(sources)):
        messages = re.findall(r"(?ms)^    (\w+)(?: skipping [^{]*)? \{\n(.*?)^    \}", text)
        tables = re.findall(r"(?ms)^flag_table! \{\n +(\w+) (.*?)^\}", text)
        for name, body in messages + tables:
            rows = re.findall(field, body, re.MULTILINE)
            yield (
                name,
                {
                    simplified(it): (int(number), label == "repeated", SCALARS.get(kind, "bytes"))
                    for number, it, label, kind in rows
                    if int(number) < FIRST_OWN_NUMBER
                },
            )
        for name, prefix, body in re.findall(r'(?ms)^    (\w+) "(\w*)" \{\n(.*?)^    \}', text):
            values = re.findall(r"(\w+) = (\d+)", body)
            yield name, {simplified(prefix + it): (int(n), False, "value") for it, n in values}


@needs_xls
class FieldNumbers(unittest.TestCase):
    def test_every_field_and_value_is_encoded_as_in_xls(self) -> None:
        upstream, checked = theirs(XLS), 0
        for name, fields in ours():
            # A map's entries are `key = 1` and `value = 2` by definition.
            if list(fields) == ["key", "value"]:
                self.assertEqual([it[0] for it in fields.values()], [1, 2], name)
            elif fields and name not in OWN_MESSAGES | IMPORTED_MESSAGES:
                # We flatten the names of nested messages, so the fields' names pick the match.
                _, match = max(
                    upstream,
                    key=lambda it: (
                        len(it[1].keys() & fields.keys()),
                        simplified(it[0]) == simplified(name),
                        simplified(name).endswith(simplified(it[0])),
                    ),
                )
                with self.subTest(name):
                    self.assertEqual(fields.items() - match.items(), set(), f"XLS has {match}")
                checked += len(fields)
        self.assertGreater(checked, 500)
