// A sum of absolute differences.
// Stages: 2
fn main(a: u8[4], b: u8[4]) -> u10 {
    for (i, s) in u32:0..u32:4 {
        s + (if a[i] > b[i] { a[i] - b[i] } else { b[i] - a[i] }) as u10
    }(u10:0)
}
