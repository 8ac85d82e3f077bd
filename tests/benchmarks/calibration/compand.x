// Compresses a sample to a sign, a segment and four bits.
// Stages: 2
fn main(x: s14) -> u8 {
    let magnitude = (if x < s14:0 { !x } else { x }) as u13 | u13:32;
    let zeros = clz(magnitude[5:]) as u3;
    (x < s14:0) ++ !zeros ++ (magnitude << zeros)[8:12]
}
