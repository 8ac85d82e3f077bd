// Every kind of operation, at awkward widths, with names that Verilog reserves.
type Wide = uN[70];

struct Point { x: s7, y: u1 }

enum Mode : u2 {
    Add = 0,
    Divide = 1,
    Shift = 2,
}

fn arithmetic(a: s13, b: s13, c: Wide) -> (s13, s13, s13, Wide, Wide, s26, bool) {
    (a / b, a % b, a >> c[0:5], c / (b as Wide), c << (a as u13), a as s26 * b as s26, a < b)
}

fn bits_of(c: Wide, at: u7) -> (u9, Wide, Wide, u7, u13, Wide, u1) {
    (
        c[at+:u9], bit_slice_update(c, at, u5:21), rev(c), encode(one_hot(c, true)),
        decode<u13>(at[0:4]), clz(c), xor_reduce(c),
    )
}

fn arrays(table: u5[3][6], point: Point[2], at: u7) -> (u5, u5[3][6], u5[3][2], Point) {
    let row = table[at[0:3]];
    (
        row[at[3:5]], update(table, (at[0:3], at[3:5]), u5:9),
        array_slice(table, at[4:7], u5[3][2]:[row, ...]), point[at[6:7]],
    )
}

pub fn main
    (input: s13, wire: s13, reg: Wide, table: u5[3][6], point: Point[2], begin: u7, mode: Mode,
     nothing: ())
    -> (
        (s13, s13, s13, Wide, Wide, s26, bool), (u9, Wide, Wide, u7, u13, Wide, u1),
        (u5, u5[3][6], u5[3][2], Point), u13
    ) {
    let (low, high) = umulp(input as u13, wire as u13);
    let end = match mode {
        Mode::Add => low + high,
        Mode::Divide => gate!(begin[0:1], wire as u13),
        _ => one_hot_sel(begin[0:2], [input as u13, wire as u13]),
    };
    (arithmetic(input, wire, reg), bits_of(reg, begin), arrays(table, point, begin), end)
}
