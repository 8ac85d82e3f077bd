"""A rename changes every use, or is refused."""

import re

from lsprotocol import types as lsp
from project import FILE, MAIN, SHAPES, ProjectTest
from pygls.exceptions import JsonRpcException


class Rename(ProjectTest):
    async def rename(self, context: str, new: str, name: str = FILE) -> dict[str, str]:
        """The new text of each file that changes."""
        params = lsp.RenameParams(self.editor.id(name), self.editor.position(name, context), new)
        edit = await self.client.text_document_rename_async(params)
        assert edit and edit.changes
        changes = edit.changes.items()
        return {uri.rsplit("/")[-1]: self.editor.edited(uri, edits) for uri, edits in changes}

    async def test_across_files_and_into_code_that_is_never_instantiated(self) -> None:
        for context, old in [
            ("$twice(x)", "twice"),
            ("::$LEFT", "LEFT"),
            ("::$Point", "Point"),
            (".$sum", "sum"),
        ]:
            expected = {
                "main.x": MAIN.replace(old, "fresh"),
                "shapes.x": SHAPES.replace(old, "fresh"),
            }
            self.assertEqual(await self.rename(context, "fresh"), expected)

    async def test_shorthand_is_spelled_out(self) -> None:
        variable = MAIN.replace("(x", "(y").replace("{ x,", "{ x: y,")
        self.assertEqual(await self.rename("main($x", "y"), {"main.x": variable})
        field = MAIN.replace("{ x,", "{ wide: x,").replace("point.x", "point.wide")
        expected = {"main.x": field, "shapes.x": re.sub(r"\bx\b", "wide", SHAPES)}
        self.assertEqual(await self.rename("point.$x", "wide"), expected)

    async def test_a_parametric_of_a_struct_and_a_member_of_a_proc(self) -> None:
        text = "struct S<N: u32> { a: uN[N] }\nimpl S<N> { fn f(self) -> uN[N] { self.a } }"
        await self.editor.open("chip/s.x", text)
        self.assertEqual(
            await self.rename("S<$N:", "W", "chip/s.x"), {"s.x": re.sub(r"\bN", "W", text)}
        )
        self.assertEqual(
            await self.rename("$results:", "z"), {"main.x": MAIN.replace("results", "z")}
        )

    async def test_refusals(self) -> None:
        self.editor.write(
            "chip/generic.x", "import lib.shapes;\nfn f<N: u32>(p: shapes::Point) -> u16 { p.y }"
        )
        for context, new, reason in [
            ("let $wide", "small", "`small` is already in use at .*main.x:8:"),
            ("$twice(x)", "hidden", "`hidden` is already in use at .*shapes.x"),
            ("point.$x", "y", "`y` is already in use"),
            ("$results:", "count", "`count` is already in use"),
            ("x, $y:", "z", "cannot tell what `y` is at .*generic.x:2:"),
            ("let $wide", "u8", "cannot be the name"),
            ("let $wide", "a b", "cannot be the name"),
            ("let $wide", "clz", "cannot be the name"),
            ("std::$max", "z", "outside the workspace"),
            ("$shapes::Point", "z", "imported under that name"),
            ("$next(", "z", "fixed names"),
            ("$send(", "z", "no name of yours"),
        ]:
            with self.subTest(context), self.assertRaisesRegex(JsonRpcException, reason):
                await self.rename(context, new)
