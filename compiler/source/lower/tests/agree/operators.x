enum Level : s3 { LOW = -2, MIDDLE = 0, HIGH = 3 }

struct Point { x: s8, y: u4 }

pub fn unsigned(a: u8, b: u8) -> (u8[9], bool[6]) {
    ([a + b, a - b, a * b, a / b, a % b, a & b, a | b, a ^ !b, -a], [a == b, a != b, a < b, a <= b, a > b, a >= b])
}

pub fn signed(a: sN[65], b: sN[65]) -> (sN[65][3], bool[4]) { ([a * b, a / b, a % b], [a < b, a <= b, a > b, a >= b]) }

pub fn shifts(a: s8, amount: u4) -> (s8, s8, u8) { (a << amount, a >> amount, (a as u8) >> amount) }

pub fn casts(a: s8, b: u8, level: Level) -> (u16, s16, s3, u8, Level, u4[2], u8) {
    (a as u16, b as s16, b as s3, level as u8, b as s3 as Level, b as u4[2], [a as u4, b as u4] as u8)
}

pub fn slices(a: u16, start: u5) -> (u4, u3, u8, s8, u16) { (a[4:8], a[-3:], a[start+:u8], a[start+:s8], a[u5:3+:u16]) }

pub fn no_bits(a: uN[0], b: u8, c: sN[0]) -> (u8, u8, bool, s4, uN[0], u8) {
    (a ++ b, b << a, a == a + a, c as s4, b[3:3], [b, !b][a])
}

pub fn aggregates(p: Point, a: u8[3], i: u3) -> (Point, u8[5], u8[6], u8, bool) {
    (Point { y: p.x as u4, ..p }, u8[5]:[a[1], a[2], ...], a ++ a, a[i], (p, a) == (p, [a[0], a[0], a[2]]))
}

pub fn counts(a: u9, b: u1) -> (u9, u9, u1, u9, bool[3]) {
    (clz(a), ctz(a), clz(b), rev(a), [and_reduce(a), or_reduce(a), xor_reduce(a)])
}

pub fn codes(a: u5, b: u2) -> (u6, u6, u3, u3, u9) {
    (one_hot(a, true), one_hot(a, false), encode(a), decode<u3>(b), decode<u9>(b))
}

pub fn selects(selector: u3, cases: u8[3], on: bool) -> (u8, u8, u8) {
    (one_hot_sel(selector, cases), priority_sel(selector, cases, u8:7), gate!(on, cases[0]))
}

pub fn arrays(a: u4[3][2], i: u2, j: u2, v: u4) -> (u4[3][2], u4[3], u4[3], u4[2], (u4, u4)[3]) {
    (update(a, (i, j), v), update(a[0], i, v), array_rev(a[1]), array_slice(a[0], i, u4[2]:[0, 0]), zip(a[0], a[1]))
}

pub fn products(a: u8, b: u8, start: u4) -> (u8, u8, s8) {
    let (low, high) = umulp(a, b);
    (low + high, bit_slice_update(a, start, b as u3), signex(a as u3, s8:0))
}
