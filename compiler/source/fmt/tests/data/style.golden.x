import std;
import a.b as c;

const A = u32:1;
const B = u32:2;

type T = (u8, u16);

struct Small { a: u8 }
struct Large<WIDTH: u32> {
    first_of_the_fields: uN[WIDTH],
    second_of_the_fields: uN[WIDTH],
    third_of_the_fields: u8,
}

enum E : u1 {
    A = 0,
    B = 1,
}

fn short(x: u8) -> u8 { x }

fn empty() {}

pub fn accumulate<WIDTH: u32, COUNT: u32>
    (values: uN[WIDTH][COUNT], weights: uN[WIDTH][COUNT]) -> uN[WIDTH] {
    let moved_to_the_next_line =
        multiply_and_accumulate(values, weights, uN[WIDTH]:0, COUNT, WIDTH + 1);
    let broken_arguments = multiply_and_accumulate(
        values, weights, moved_to_the_next_line, moved_to_the_next_line, moved_to_the_next_line,
        COUNT);
    let sum = moved_to_the_next_line + broken_arguments + moved_to_the_next_line + broken_arguments +
              moved_to_the_next_line;

    let table = u32[10]:[
        1000000000, 2000000000, 3000000000, 1000000000, 2000000000, 3000000000, 1000000000,
        2000000000, 3000000000, 4,
    ];
    let tuple = (
        moved_to_the_next_line, broken_arguments, moved_to_the_next_line, broken_arguments, tables
    );
    let large = Large {
        first_of_the_fields: moved_to_the_next_line,
        second_of_the_fields: broken_arguments,
        ..base
    };
    let a_name_so_long_that_the_condition_cannot_follow =
        if moved_to_the_next_line == broken_arguments + sum {
            f();
            sum
        } else {
            0
        };
    match sum {
        0 => if sum {
            1
        } else if table {
            2
        } else {
            3
        },
        _ =>
            moved_to_the_next_line + broken_arguments + moved_to_the_next_line + broken_arguments +
            tabled,
    }
}

fn everything_on_a_line_of_its_own
    (first_parameter: u32[1024], second_parameter: u32[1024], third_one: u32[1024])
    -> (u32[1024], u32[1024]) {
    for (i, x) in 0..1 {
        x
    }(- 1)
}

proc P {
    c: chan<u8> in;

    init {  }

    config(first_channel: chan<u8> in, second_channel: chan<u8> in, third_channel: chan<u8> in,
           last: chan<u8> in) {
        (c,)
    }

    next(s: ()) { s }
}

// Set off from the code.

// Attached to it.
fn comments
    (a: u8, // First.
     b: u8) {  // After the brace.
    let x = 1;  // Trailing,
                // and continued.
    // On its own line.
    let y = // Before the value.
        [
            1, 2, // Low.
            // High.
            3, // Last.
        ];

    // At the end.
}

const GRID = [
    // dslx-fmt::off
   [1,   0],
   [0, 100]
   // dslx-fmt::on
];

proc Split<N: u32, M:
u32 = {
    N + N}>
{
    config() {  }

    init {  }

    next(s: ()) {  }
}

// dslx-fmt::off
const   KEPT = 1 ;
