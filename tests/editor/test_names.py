"""Definitions, references, hover, completion and symbols."""

from lsprotocol import types as lsp
from project import FILE, ProjectTest


class Names(ProjectTest):
    async def definition(self, context: str, name: str = FILE) -> str:
        params = lsp.DefinitionParams(self.editor.id(name), self.editor.position(name, context))
        found = await self.client.text_document_definition_async(params)
        assert isinstance(found, lsp.Location), context
        return self.editor.show(found.uri, found.range)

    async def hover(self, context: str) -> list[str]:
        params = lsp.HoverParams(self.editor.id(FILE), self.editor.position(FILE, context))
        found = await self.client.text_document_hover_async(params)
        assert found and isinstance(found.contents, lsp.MarkupContent), context
        return [line for line in found.contents.value.split("\n") if line and "```" not in line]

    async def completions(self, old: str, typed: str) -> set[str]:
        """What is offered at the `$` of `typed`, once that has replaced `old`."""
        new = typed.replace("$", "")
        await self.editor.type(FILE, old, new)
        params = lsp.CompletionParams(self.editor.id(FILE), self.editor.position(FILE, typed))
        found = await self.client.text_document_completion_async(params)
        await self.editor.type(FILE, new, old)
        assert found is not None and not isinstance(found, lsp.CompletionList)
        return {item.label for item in found}

    async def test_definitions(self) -> None:
        for context, expected in [
            ("+ wide$", "main.x: let «wide» = {"),
            ("Point { $x,", "main.x: fn main(«x»: shapes"),
            ("point.$x", "shapes.x: pub struct Point { «x»: Coordinate"),
            ("point.s$um", "shapes.x: pub fn «sum»(self)"),
            ("shapes::$WIDTH", "shapes.x: pub const «WIDTH»"),
            ("Side::$RIGHT", "shapes.x: pub enum Side : u1 { LEFT = 0, «RIGHT» = 1 }"),
            ("$twice(n)", "shapes.x: pub fn «twice»<N"),
            ("$shapes::Point", "shapes.x: «»// How many"),
            ("join(), $results", "main.x: «results»: chan<u8> out;"),
            ("std::$max", "std.x: pub fn «max»<"),
        ]:
            self.assertIn(expected, await self.definition(context))

    async def test_a_used_name_leads_to_the_other_module(self) -> None:
        text = "#![feature(use_syntax)]\nuse lib::shapes::WIDTH;\nconst A = WIDTH;"
        await self.editor.open("chip/b.x", text)
        self.assertIn("pub const «WIDTH»", await self.definition("= $WIDTH", "chip/b.x"))

    async def test_definitions_in_a_broken_file(self) -> None:
        self.assertTrue(await self.editor.type(FILE, "let wide = {", "let = ; let wide = {"))
        self.assertIn("«sum»", await self.definition("point.$sum"))

    async def test_references_reach_files_that_are_not_open(self) -> None:
        self.editor.write("chip/other.x", "import lib.shapes as s;\nconst A = s::twice(u2:1);")
        self.editor.write("chip/unrelated.x", "fn twice() {}")
        at, context = self.editor.position(FILE, "$twice(x)"), lsp.ReferenceContext(False)
        params = lsp.ReferenceParams(context, self.editor.id(FILE), at)
        found = await self.client.text_document_references_async(params) or []
        places = [(each.uri.rsplit("/")[-1], each.range.start.line) for each in found]
        self.assertEqual(places, [("other.x", 1), ("main.x", 4), ("main.x", 8), ("main.x", 9)])

    async def test_highlights(self) -> None:
        at = self.editor.position(FILE, "$count +")
        params = lsp.DocumentHighlightParams(self.editor.id(FILE), at)
        found = await self.client.text_document_document_highlight_async(params) or []
        self.assertEqual([each.range.start.line for each in found], [20, 21, 22])

    async def test_hover(self) -> None:
        twice = "pub fn twice<N: u32>(n: uN[N]) -> uN[N]"
        for context, expected in [
            ("let $wide", ["wide: u16"]),
            ("point.$x", ["x: u16"]),
            ("inner +$+", ["u16"]),
            ("::$WIDTH", ["WIDTH: u32 = 16 (0x10)", "How many bits a coordinate has."]),
            ("::$Coordinate", ["pub type Coordinate = uN[WIDTH];", "// u16"]),
            ("$twice(small)", [twice, "// twice<u32:4>(u4) -> u4", "Doubles a number."]),
        ]:
            self.assertEqual(await self.hover(context), expected)

    async def test_completion_of_members(self) -> None:
        old = "let wide"
        self.assertEqual(await self.completions(old, f"point.$\n{old}"), {"x", "y", "sum"})
        self.assertEqual(await self.completions("point.x)", "point.s$)"), {"x", "y", "sum"})
        self.assertEqual(await self.completions("Side::RIGHT", "Side::$ "), {"LEFT", "RIGHT"})
        self.assertEqual(await self.completions("u8:1", "u8::$"), {"MAX", "MIN", "ZERO"})
        self.assertEqual(await self.completions("point.x)", "shapes::Point::$)"), {"origin", "sum"})
        exported = {"WIDTH", "Coordinate", "Side", "Point", "twice"}
        self.assertEqual(await self.completions("shapes::WIDTH as u16", "+ shapes::$"), exported)
        self.assertIn("clog2", await self.completions("std::max(", "std::cl$("))

    async def test_completion_of_names_in_scope(self) -> None:
        found = await self.completions("+ wide", "+ wi$ ")
        self.assertLessEqual({"wide", "point", "small", "shapes", "never_called", "clz"}, found)
        self.assertFalse(found & {"inner", "n", "count", "Counter", "main"})
        found = await self.completions("count + u8:1", "count + co$")
        self.assertLessEqual({"count", "results"}, found)
        self.assertNotIn("output", found)
        self.assertEqual(await self.completions("import std;", "import std; // wi$"), set())

    async def test_symbols(self) -> None:
        params = lsp.DocumentSymbolParams(self.editor.id(FILE))
        symbols = await self.client.text_document_document_symbol_async(params) or []
        self.assertEqual([each.name for each in symbols], ["never_called", "main", "Counter"])
        assert isinstance(symbols[2], lsp.DocumentSymbol)
        members = [each.name for each in symbols[2].children or []]
        self.assertEqual(members, ["results", "config", "init", "next"])
        [found] = await self.client.workspace_symbol_async(lsp.WorkspaceSymbolParams("Orgn")) or []
        self.assertEqual((found.name, found.container_name), ("origin", "Point"))
