"""Two modules of a Bazel workspace, which the tests of names share."""

from editor import EditorTest

SHAPES = """\
// How many bits a coordinate has.
pub const WIDTH = u32:4 * u32:4;

pub type Coordinate = uN[WIDTH];

pub enum Side : u1 { LEFT = 0, RIGHT = 1 }

pub struct Point { x: Coordinate, y: Coordinate }

impl Point {
    pub fn origin() -> Self { Point { x: 0, y: 0 } }

    pub fn sum(self) -> Coordinate { self.x + self.y }
}

// Doubles a number.
pub fn twice<N: u32>(n: uN[N]) -> uN[N] { n + n }

fn hidden() -> u1 { u1:0 }
"""

MAIN = """\
import std;
import lib.shapes;

fn never_called<N: u32>(n: uN[N]) -> uN[N] {
    if shapes::Side::LEFT == shapes::Side::RIGHT { n } else { shapes::twice(n) }
}

fn main(x: shapes::Coordinate, small: u4) -> u16 {
    let point = shapes::Point { x, y: shapes::twice(x) };
    let wide = { let inner = shapes::twice(small); inner ++ u12:0 };
    std::max(point.sum(), point.x) + wide + shapes::WIDTH as u16
}

proc Counter {
    results: chan<u8> out;

    config(output: chan<u8> out) { (output,) }

    init { u8:0 }

    next(count: u8) {
        send(join(), results, count);
        count + u8:1
    }
}
"""

FILE = "chip/top/main.x"


class ProjectTest(EditorTest):
    async def asyncSetUp(self) -> None:
        await super().asyncSetUp()
        self.editor.write("chip/MODULE.bazel", "")
        self.editor.write("chip/lib/shapes.x", SHAPES)
        self.assertEqual(list(await self.editor.open(FILE, MAIN)), [])
