// The next Gray code.
// Stages: 2
fn main(g: u16) -> u16 {
    let b = for (i, b) in u32:1..u32:16 {
        b ^ (g >> i)
    }(g);
    let n = b + u16:1;
    n ^ (n >> 1)
}
