// Sixteen bits of a CRC-16.
// Stages: 1
fn main(d: u16, c: u16) -> u16 {
    for (i, c) in u32:0..u32:16 {
        if c[15:16] ^ d[i+:u1] { (c << 1) ^ u16:0x1021 } else { c << 1 }
    }(c)
}
