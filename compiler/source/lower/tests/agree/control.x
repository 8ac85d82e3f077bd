enum Op : u2 { ADD = 0, SUBTRACT = 1, PASS = 2 }

pub fn dense(op: Op, a: u8, b: u8) -> u8 {
    match op {
        Op::SUBTRACT => a - b,
        Op::ADD => a + b,
        Op::PASS => a,
    }
}

pub fn dense_with_gaps(n: u3, a: u8) -> u8 {
    match n {
        u3:5 => a,
        u3:0 => u8:1,
        u3:2 => !a,
        other => other as u8,
    }
}

pub fn dense_signed(n: s2, a: u8) -> u8 {
    match n {
        s2:-1 => a,
        s2:1 => u8:1,
        s2:0 => u8:2,
        _ => u8:3,
    }
}

pub fn overlapping(n: s4, flag: bool, limit: s4) -> u8 {
    match (n, flag) {
        (s4:-8..s4:-2, true) => u8:1,
        (s4:-3..=s4:7, false) => u8:2,
        (s4:1, _) | (s4:3, _) => u8:3,
        (limit, _) => u8:4,
        (other, ..) => other as u8,
    }
}

pub fn loops(a: u8[4], step: u8) -> (u8, s4, u8, u8) {
    let nested = for (element, sum) in a {
        for (i, sum) in u2:1..=u2:3 {
            sum * step + element + i as u8
        }(sum)
    }(u8:0);
    let negative = for (i, sum) in s4:-3..s4:2 {
        sum * step as s4 + i
    }(s4:0);
    let whole_range = for (i, sum) in u3:0..=u3:7 {
        sum * step + i as u8
    }(step);
    let once = for (i, sum) in u8:9..u8:10 {
        sum + i
    }(step);
    (nested, negative, whole_range, once)
}

fn double(x: u8) -> u8 { x + x }

pub fn maps(a: u8[3], offset: u8) -> (u8[3], u8[3], u8[3]) {
    (map(a, double), map(a, |x| -> u8 { x + offset }), map(a, clz))
}

// The bound of the inner loop is the index of the outer one.
pub fn triangle(step: u8) -> u8 {
    unroll_for! (i, total): (u32, u8) in u32:0..u32:4 {
        for (_, total): (u32, u8) in u32:0..i {
            total + step
        }(total)
    }(u8:0)
}
