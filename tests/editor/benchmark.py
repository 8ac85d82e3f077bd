"""Prints how long the server takes over a 3,000-line file. $DSLX names an optimised `dslx`."""

import asyncio
import statistics
import tempfile
import time
from pathlib import Path

from editor import Editor
from lsprotocol import types as lsp

LINES = 3000
EDITS = 40

UNIT = """\
struct State@ { sum: u32, window: u8[8], scale: float32::F32 }

fn mix@<N: u32>(a: uN[N], b: uN[N]) -> uN[N] { std::max(a, b) ^ (a >> 1) }

fn step@(state: State@, sample: u8, mode: u2) -> State@ {
    let window = [sample] ++ array_slice(state.window, u32:0, u8[7]:[0, ...]);
    let sum = for (i, sum): (u32, u32) in u32:0..u32:8 {
        sum + mix@(window[i], sample) as u32 * (i + u32:@)
    }(state.sum);
    let scale = match mode {
        u2:0 => float32::add(state.scale, state.scale),
        u2:1 => float32::mul(state.scale, state.scale),
        _ => state.scale,
    };
    State@ { sum: mix@(sum, std::popcount(sum)), window, scale }
}

#[test]
fn step@_test() { assert_eq(step@(zero!<State@>(), u8:0, u2:2).sum, u32:0); }

"""


def report(what: str, seconds: list[float]) -> None:
    median, longest = statistics.median(seconds) * 1000, max(seconds) * 1000
    print(f"| {what} | {median:.1f} | {longest:.1f} |")


async def measure(editor: Editor) -> None:
    units = (UNIT.replace("@", str(index)) for index in range(LINES // UNIT.count("\n")))
    await editor.start()
    found = await editor.open("big.x", "import std;\nimport float32;\n" + "".join(units))
    assert not found, found
    edits, completions = [], []
    for index in range(EDITS):
        # Every other edit is a type error, which shows that each one is checked.
        old, new = ("(i + u32:75)", "(i + u31:75)")[:: -1 if index % 2 else 1]
        change = editor.change("big.x", old, new)
        at = editor.position("big.x", "state.$sum")
        start = time.perf_counter()
        editor.client.text_document_did_change(change)
        assert bool(await editor.diagnostics("big.x")) == (index % 2 == 0)
        middle = time.perf_counter()
        params = lsp.CompletionParams(editor.id("big.x"), at)
        assert await editor.client.text_document_completion_async(params)
        edits.append(middle - start)
        completions.append(time.perf_counter() - middle)
    await editor.stop()
    print("| step | median, ms | longest, ms |\n|---|---|---|")
    report("edit to diagnostics", edits)
    report("field completion", completions)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(measure(Editor(Path(folder))))
