"""Diagnostics, quick fixes and formatting."""

import random
from collections.abc import Sequence

from editor import EditorTest
from lsprotocol import types as lsp
from project import FILE, MAIN, ProjectTest
from pygls.exceptions import JsonRpcException


class Editing(EditorTest):
    def places(self, name: str, diagnostics: Sequence[lsp.Diagnostic]) -> list[str]:
        return [self.editor.show(self.editor.id(name).uri, each.range) for each in diagnostics]

    async def test_errors_come_and_go_while_typing(self) -> None:
        text = 'fn f(a: u8) -> u8 {\r\n    trace_fmt!("🦀é"); a\r\n}\r\n'
        self.assertEqual(list(await self.editor.open("a.x", text)), [])
        found = await self.editor.type("a.x", "; a", "; b")
        self.assertEqual(self.places("a.x", found), ['a.x: trace_fmt!("🦀é"); «b»'])
        self.assertEqual(found[0].severity, lsp.DiagnosticSeverity.Error)
        self.assertIn("cannot find `b`", found[0].message)
        self.assertEqual(list(await self.editor.type("a.x", "; b", "; a")), [])

    async def test_a_broken_file_reports_each_syntax_error(self) -> None:
        found = await self.editor.open("a.x", "fn f() -> u8 { u8:1 + }\nfn g( {}\nfn h() {}\n")
        self.assertEqual({each.range.start.line for each in found}, {0, 1})

    async def test_a_warning_has_a_quick_fix(self) -> None:
        [found] = await self.editor.open("a.x", "fn f(a: u8) -> u8 { let b = a; a }")
        self.assertEqual(found.severity, lsp.DiagnosticSeverity.Warning)
        document = self.editor.id("a.x")
        params = lsp.CodeActionParams(document, found.range, lsp.CodeActionContext([found]))
        [action] = await self.client.text_document_code_action_async(params) or []
        assert isinstance(action, lsp.CodeAction) and action.edit and action.edit.changes
        fixed = self.editor.edited(document.uri, action.edit.changes[document.uri])
        self.assertEqual(fixed, "fn f(a: u8) -> u8 { let _b = a; a }")

    async def test_a_fault_of_the_hardware_follows_the_check(self) -> None:
        text = (
            "proc R { i: chan<u8> in; config(i: chan<u8> in) { (i,) } init { () }\n"
            "  next(s: ()) { recv(join(), i); } }\n"
            "proc Top { config(i: chan<u8> in, j: chan<u8> in) {\n"
            "spawn R(i); spawn R(j);\n"
            "spawn R(i);\n"
            "} init { () } next(s: ()) { } }\n"
        )
        self.assertEqual(list(await self.editor.open("a.x", text)), [])
        [found] = await self.editor.diagnostics("a.x")
        self.assertEqual(found.code, "shared_channel_end")
        self.assertEqual(found.severity, lsp.DiagnosticSeverity.Warning)
        others = [each.location.range for each in found.related_information or []]
        self.assertEqual({each.start.line for each in [found.range, *others]}, {3, 4})
        self.assertEqual(list(await self.editor.type("a.x", "spawn R(i); spawn", "spawn")), [])

    async def test_an_unsaved_edit_reaches_the_files_that_import_it(self) -> None:
        await self.editor.open("b.x", "pub const N = u8:1;")
        await self.editor.open(
            "a.x", "import std;\nimport b;\nfn f() -> u8 { b::N }\nconst M = std::clog2(u8:4);"
        )
        await self.editor.type("b.x", "u8", "u9")
        found = await self.editor.diagnostics("a.x")
        self.assertEqual(self.places("a.x", found), ["a.x: fn f() -> u8 { «b::N» }"])
        await self.editor.type("b.x", ":1", ":")
        found = await self.editor.diagnostics("a.x")
        self.assertEqual(self.places("a.x", found), ["a.x: «import b;»"])
        self.assertIn("b.x:1:", found[0].message)
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(self.editor.id("b.x")))
        self.assertEqual(list(await self.editor.diagnostics("b.x")), [])
        self.assertEqual(list(await self.editor.diagnostics("a.x")), [])

    async def test_imports_are_found_among_bazels_outputs_and_repositories(self) -> None:
        root = self.editor.root
        self.editor.write("work/MODULE.bazel", "")
        self.editor.write("base/execroot/_main/bazel-out/k8/bin/gen/table.x", "pub const A = u8:1;")
        (root / "work/bazel-out").symlink_to(root / "base/execroot/_main/bazel-out")
        (root / "work/bazel-bin").symlink_to(root / "base/execroot/_main/bazel-out/k8/bin")
        text = "import gen.table;\nimport vendor.ip;\nconst C = table::A + ip::B;"
        found = await self.editor.open("work/a/a.x", text)
        self.assertEqual(self.places("work/a/a.x", found), ["a.x: import «vendor.ip»;"])
        self.editor.write("base/external/ip+/vendor/ip.x", "pub const B = u8:2;")
        self.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([]))
        self.assertEqual(list(await self.editor.diagnostics("work/a/a.x")), [])

    async def test_an_import_may_start_with_the_name_of_the_project(self) -> None:
        self.editor.write("work/MODULE.bazel", "")
        self.editor.write("work/bus/axi.x", "pub const A = u8:1;")
        self.editor.write("work/top/near.x", "pub const B = u8:2;")
        text = "import chip.bus.axi;\nimport chip.near;\nconst C = axi::A + near::B;"
        found = await self.editor.open("work/top/a.x", text)
        # As in the compiler, the file's own folder does not count as the project.
        self.assertEqual(self.places("work/top/a.x", found), ["a.x: import «chip.near»;"])

    async def test_a_file_behind_a_link_may_be_deleted_while_it_is_open(self) -> None:
        self.editor.write("real/a.x", "const A = u8:1;")
        (self.editor.root / "link").symlink_to("real")
        await self.editor.open("link/a.x")
        (self.editor.root / "real/a.x").unlink()
        self.assertEqual(len(await self.editor.type("link/a.x", ":1", ":256")), 1)

    async def test_formatting_keeps_line_endings_and_untouched_lines(self) -> None:
        await self.editor.open("a.x", "const A = u8:1;\r\n\r\nfn f(a:u8)->u8{a}")
        document = self.editor.id("a.x")
        params = lsp.DocumentFormattingParams(document, lsp.FormattingOptions(4, True))
        edits = await self.client.text_document_formatting_async(params) or []
        expected = "const A = u8:1;\r\n\r\nfn f(a: u8) -> u8 { a }\r\n"
        self.assertEqual(self.editor.edited(document.uri, edits), expected)
        self.assertEqual([edit.range.start.line for edit in edits], [2])
        await self.editor.type("a.x", "{a}", "{a")
        self.assertIsNone(await self.client.text_document_formatting_async(params))

    async def test_a_wrong_request_gets_an_error_and_the_server_goes_on(self) -> None:
        document, start = self.editor.id("a.x"), lsp.Position(0, 0)
        with self.assertRaisesRegex(JsonRpcException, "not open"):
            await self.client.text_document_hover_async(lsp.HoverParams(document, start))
        with self.assertRaisesRegex(JsonRpcException, "not supported"):
            await self.client.text_document_moniker_async(lsp.MonikerParams(document, start))
        self.assertEqual(list(await self.editor.open("a.x", "")), [])


class Damage(ProjectTest):
    async def test_every_feature_answers_as_a_file_is_eaten_away(self) -> None:
        chooser, document = random.Random(1), self.editor.id(FILE)
        for step in range(60):
            text = self.editor.documents[FILE].source
            start = chooser.randrange(len(text))
            old, new = text[start : start + 9], chooser.choice(["", ".", "::", "{", "é", '"'])
            await self.editor.type(FILE, *((text, MAIN) if step % 6 == 5 else (old, new)))
            at = lsp.Position(chooser.randrange(28), chooser.randrange(50))
            await self.client.text_document_hover_async(lsp.HoverParams(document, at))
            await self.client.text_document_definition_async(lsp.DefinitionParams(document, at))
            await self.client.text_document_completion_async(lsp.CompletionParams(document, at))
            await self.client.text_document_document_symbol_async(
                lsp.DocumentSymbolParams(document)
            )
            try:
                await self.client.text_document_rename_async(lsp.RenameParams(document, at, "z"))
            except JsonRpcException as error:
                self.assertEqual(error.code, lsp.LSPErrorCodes.RequestFailed)
