// Values whose types come from their uses.
const PRIMES = [2, 3, 5, 7];

fn prime(i: u2) -> u8 { PRIMES[i] * 30 }

fn corners(wide: bool) -> (s16, u8)[2] {
    let near = [(-1, 2), (3, 0)];
    let far = [(-200, 255), (100, 1)];
    if wide { far } else { near }
}

fn padded() -> u8[5] {
    const SIZE = 5;
    u8[SIZE]:[SIZE, ...]
}

fn at_least_one(x: u8) -> u8 {
    match x {
        0 => 1,
        x => x,
    }
}

#[test]
fn untyped_aggregates_widen() {
    assert_eq(prime(3), 210);
    assert_eq(corners(false), [(s16:-1, u8:2), (s16:3, u8:0)]);
    assert_eq(corners(true), [(s16:-200, u8:255), (s16:100, u8:1)]);
    assert_eq(padded(), [5, 5, 5, 5, 5]);
}

#[test]
fn explicit_types() {
    assert_eq((u8, s4):(1, -1), (u8:1, s4:-1));
    assert_eq(clz<8>(1), 7);
    assert_eq(one_hot<4>(6, true), u5:2);
    assert_eq(array_rev<u8, 2>([1, 2]), [2, 1]);
}

#[test]
fn a_variable_may_end_a_match() { assert_eq([at_least_one(0), at_least_one(9)], [1, 9]); }
