// run:
// run: --test_filter=nested --format_preference=hex
// run: --test_filter=labelled --evaluator=ir-interpreter
struct Point { x: u8, y: s8[2] }

enum Mode : u2 {
    OFF = 0,
    ON = 1,
}

fn at(values: u8[3], i: u2) -> u8 { values[i] }

fn set(values: u8[3], i: u2) -> u8[3] { update(values, i, u8:0) }

fn narrow<N: u32>(x: s8) -> uN[N] { checked_cast<uN[N]>(x) }

fn mode(x: u2) -> Mode { x as Mode }

fn positive(x: u8) { assert!(x > u8:0, "is_positive"); }

#[test]
fn nested() {
    let point = Point { x: u8:1, y: [s8:-2, s8:3] };
    assert_eq((Mode::ON, point), (Mode::OFF, Point { y: [s8:-2, s8:20], ..point }));
}

#[test]
fn less() { assert_lt(s8:1, s8:-1); }

#[test]
fn read_past_the_end() { assert_eq(at([u8:1, u8:2, u8:3], u2:3), u8:3); }

#[test]
fn write_past_the_end() { assert_eq(set([u8:1, u8:2, u8:3], u2:3), [u8:1, u8:2, u8:3]); }

#[test]
fn lossy_cast() { assert_eq(narrow<u32:8>(s8:-1), u8:255); }

#[test]
fn unnamed_enum_value() { assert_eq(mode(u2:2) as u2, u2:2); }

#[test]
fn labelled() { positive(u8:0); }

#[test]
fn passes() { positive(u8:1); }
