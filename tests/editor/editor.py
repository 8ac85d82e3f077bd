"""An editor without a screen: pygls's client, talking to `dslx lsp` about a temporary folder."""

import asyncio
import os
import re
import tempfile
import unittest
from collections.abc import Sequence
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient
from pygls.uris import to_fs_path
from pygls.workspace import TextDocument

DSLX = os.environ.get("DSLX", str(Path(__file__).parents[2] / "target/debug/dslx"))
TIMEOUT_SECONDS = 60


class Editor:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.client = LanguageClient("test", "1")
        self.documents: dict[str, TextDocument] = {}
        self.published: dict[str, asyncio.Queue[Sequence[lsp.Diagnostic]]] = {}

        @self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def receive(params: lsp.PublishDiagnosticsParams) -> None:
            self.published[params.uri].put_nowait(params.diagnostics)

    async def start(self, *flags: str) -> None:
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.root / ".cache")}
        await self.client.start_io(DSLX, "lsp", *flags, env=environment)
        params = lsp.InitializeParams(lsp.ClientCapabilities(), root_uri=self.root.as_uri())
        await self.client.initialize_async(params)
        self.client.initialized(lsp.InitializedParams())

    async def stop(self) -> None:
        await self.client.shutdown_async(None)
        self.client.exit(None)
        await self.client.stop()  # type: ignore[no-untyped-call]

    def write(self, name: str, text: str) -> None:
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_bytes(text.encode())

    def id(self, name: str) -> lsp.TextDocumentIdentifier:
        return lsp.TextDocumentIdentifier((self.root / name).as_uri())

    async def open(self, name: str, text: str | None = None) -> Sequence[lsp.Diagnostic]:
        """Opens a file, which is first written if `text` is given."""
        if text is not None:
            self.write(name, text)
        uri, text = self.id(name).uri, (self.root / name).read_bytes().decode()
        self.documents[name] = TextDocument(uri, text, version=1)
        self.published[uri] = asyncio.Queue()
        item = lsp.TextDocumentItem(uri, "dslx", 1, text)
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        return await self.diagnostics(name)

    async def diagnostics(self, name: str) -> Sequence[lsp.Diagnostic]:
        return await asyncio.wait_for(self.published[self.id(name).uri].get(), TIMEOUT_SECONDS)

    def position(self, name: str, context: str) -> lsp.Position:
        """Where the `$` is in `context`, which without it occurs in the document."""
        text = self.documents[name].source
        before = text[: text.index(context.replace("$", "")) + context.index("$")].split("\n")
        return lsp.Position(len(before) - 1, len(before[-1].encode("utf-16-le")) // 2)

    def change(self, name: str, old: str, new: str) -> lsp.DidChangeTextDocumentParams:
        """Replaces the first `old` in our copy, and gives the message that says so."""
        document = self.documents[name]
        where = lsp.Range(self.position(name, "$" + old), self.position(name, old + "$"))
        change = lsp.TextDocumentContentChangePartial(where, new)
        document.apply_change(change)
        document.version = (document.version or 0) + 1
        versioned = lsp.VersionedTextDocumentIdentifier(document.version, document.uri)
        return lsp.DidChangeTextDocumentParams(versioned, [change])

    async def type(self, name: str, old: str, new: str) -> Sequence[lsp.Diagnostic]:
        self.client.text_document_did_change(self.change(name, old, new))
        return await self.diagnostics(name)

    def document_at(self, uri: str) -> TextDocument:
        """A copy of the open document, or of the file."""
        texts = {document.uri: document.source for document in self.documents.values()}
        return TextDocument(uri, texts.get(uri) or Path(to_fs_path(uri) or "").read_text())

    def edited(self, uri: str, edits: Sequence[lsp.TextEdit]) -> str:
        document = self.document_at(uri)
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            document.apply_change(lsp.TextDocumentContentChangePartial(edit.range, edit.new_text))
        return document.source

    def show(self, uri: str, where: lsp.Range) -> str:
        """`file.x: the line`, with the range between `«` and `»`."""
        marks = [(where.start, "«"), (where.end, "»")]
        edits = [lsp.TextEdit(lsp.Range(at, at), mark) for at, mark in reversed(marks)]
        line = re.split("\r?\n", self.edited(uri, edits))[where.start.line]
        return f"{Path(to_fs_path(uri) or '').name}: {line.strip()}"


class EditorTest(unittest.IsolatedAsyncioTestCase):
    maxDiff = None

    async def asyncSetUp(self) -> None:
        asyncio.get_running_loop().set_debug(False)
        # The space and the accent must survive their trip through URIs.
        folder = self.enterContext(tempfile.TemporaryDirectory(prefix="café au lait"))
        self.editor = Editor(Path(folder).resolve())
        self.client = self.editor.client
        await self.editor.start()
        self.addAsyncCleanup(self.editor.stop)
