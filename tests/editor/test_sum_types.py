"""Variants and their fields are names like any other."""

import re

from lsprotocol import types as lsp
from project import ProjectTest

FILE = "chip/sums.x"
TEXT = """enum Op<N: u32> { Nop, Load(uN[N]), Shift { amount: u3 } }
fn make(by: u3) -> Op<8> { Op::Shift { amount: by } }
fn run(op: Op<8>) -> u8 {
    match op {
        Op::Nop => 0,
        Op::Load(value) => value,
        Op::Shift { amount } => u8:1 << amount,
    }
}
"""


class SumTypes(ProjectTest):
    async def rename(self, context: str, new: str) -> str:
        params = lsp.RenameParams(self.editor.id(FILE), self.editor.position(FILE, context), new)
        edit = await self.client.text_document_rename_async(params)
        assert edit and edit.changes
        ((uri, edits),) = edit.changes.items()
        return self.editor.edited(uri, edits)

    async def test_renames(self) -> None:
        self.assertFalse(await self.editor.open(FILE, TEXT))
        for context, old in [
            ("Op::$Shift { amount: by", "Shift"),
            ("$Load(uN", "Load"),
            ("<$N:", "N"),
        ]:
            self.assertEqual(await self.rename(context, "New"), re.sub(rf"\b{old}\b", "New", TEXT))
        field = TEXT.replace("amount:", "far:").replace("{ amount }", "{ far: amount }")
        self.assertEqual(await self.rename("$amount: u3", "far"), field)
        variable = TEXT.replace("{ amount }", "{ amount: n }").replace("<< amount", "<< n")
        self.assertEqual(await self.rename("<< $amount", "n"), variable)

    async def test_completion_and_hover(self) -> None:
        await self.editor.open(FILE, TEXT)
        place = self.editor.id(FILE), self.editor.position(FILE, "Op::$Nop =>")
        found = await self.client.text_document_completion_async(lsp.CompletionParams(*place))
        assert found is not None and not isinstance(found, lsp.CompletionList)
        self.assertEqual({item.label for item in found}, {"Nop", "Load", "Shift"})
        place = self.editor.id(FILE), self.editor.position(FILE, "Op::$Load(value")
        hover = await self.client.text_document_hover_async(lsp.HoverParams(*place))
        assert hover and isinstance(hover.contents, lsp.MarkupContent)
        self.assertIn("Load(uN[N])", hover.contents.value)
