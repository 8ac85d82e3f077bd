// A product in GF(256).
// Stages: 1
fn main(a: u8, b: u8) -> u8 {
    for (i, (p, a)) in u32:0..u32:8 {
        (if b[i+:u1] { p ^ a } else { p }, (a << 1) ^ (if a[7:8] { u8:0x1d } else { u8:0 }))
    }((u8:0, a)).0
}
