// Operands arrive as parameters, so nothing here is folded before it runs.
fn divide<S: bool, N: u32>(a: xN[S][N], b: xN[S][N]) -> (xN[S][N], xN[S][N]) { (a / b, a % b) }

#[test]
fn division_rounds_toward_zero_and_saturates() {
    assert_eq(divide(s8:-7, s8:2), (s8:-3, s8:-1));
    assert_eq(divide(u8:249, u8:2), (u8:124, u8:1));
    assert_eq(divide(u8:7, u8:0), (u8:255, u8:0));
    assert_eq(divide(s8:-7, s8:0), (s8:-128, s8:0));
    assert_eq(divide(s8:-128, s8:-1), (s8:-128, s8:0));
    assert_eq(divide(uN[100]:1 << 90, uN[100]:1 << 20), (uN[100]:1 << 70, uN[100]:0));
}

fn shifts(x: s8, by: u32) -> (s8, s8, u8) { (x << by, x >> by, x as u8 >> by) }

#[test]
fn shifts_follow_the_sign() {
    assert_eq(shifts(s8:-64, u32:1), (s8:-128, s8:-32, u8:96));
    assert_eq(shifts(s8:-64, u32:1000), (s8:0, s8:-1, u8:0));
}

fn order<S: bool>(a: xN[S][8], b: xN[S][8]) -> u4 { (a < b) ++ (a <= b) ++ (a > b) ++ (a >= b) }

#[test]
fn comparisons_follow_the_sign() {
    assert_eq(order(s8:-1, s8:1), u4:0b1100);
    assert_eq(order(u8:255, u8:1), u4:0b0011);
    assert_eq(order(u8:1, u8:1), u4:0b0101);
}

enum Level : s3 {
    LOW = -1,
    HIGH = 1,
}

fn casts(x: s4, level: Level) -> (u8, u2, u2[2], u4, u8, Level) {
    let pairs = x as u4 as u2[2];
    (x as u8, x as u2, pairs, array_rev(pairs) as u4, level as u8, x as s2 as Level)
}

#[test]
fn casts_extend_by_the_source() {
    let expected = (u8:0xfd, u2:1, [u2:3, u2:1], u4:0b0111, u8:0xff, Level::HIGH);
    assert_eq(casts(s4:-3, Level::LOW), expected);
}

fn bit_builtins(x: u8) -> (u8, u8, u8, u3, u9, u3) {
    (clz(x), ctz(x), rev(x), encode(x), one_hot(x, false), and_reduce(x) ++ or_reduce(x) ++ xor_reduce(x))
}

#[test]
fn builtins_on_bits() {
    assert_eq(bit_builtins(u8:0b0010_1000), (u8:2, u8:3, u8:0b0001_0100, u3:7, u9:32, u3:0b010));
    assert_eq(bit_builtins(u8:0), (u8:8, u8:8, u8:0, u3:0, u9:256, u3:0));
}

fn selects(selector: u3) -> (u8, u8, u8, u4) {
    let cases = [u8:1, u8:2, u8:4];
    let gated = gate!(selector != u3:0, u8:7);
    (one_hot_sel(selector, cases), priority_sel(selector, cases, u8:9), gated, decode<u4>(selector))
}

#[test]
fn builtins_that_select() {
    assert_eq(selects(u3:0b110), (u8:6, u8:2, u8:7, u4:0));
    assert_eq(selects(u3:0), (u8:0, u8:9, u8:0, u4:1));
}

fn windows(x: u16, values: u8[3], at: u32) -> (u8, u16, u8[2]) {
    (x[at+:u8], bit_slice_update(x, at, u8:0), array_slice(values, at, u8[2]:[0, 0]))
}

#[test]
fn windows_past_the_end() {
    assert_eq(windows(u16:0xabcd, [u8:1, u8:2, u8:3], u32:12), (u8:0xa, u16:0x0bcd, [u8:3, u8:3]));
}

fn product(a: s8, b: s8) -> s8 {
    let (first, second) = smulp(a, b);
    (first + second) as s8
}

#[test]
fn partial_products_add_up() { assert_eq(product(s8:-3, s8:5), s8:-15); }
