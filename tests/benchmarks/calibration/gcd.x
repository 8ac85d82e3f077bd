// Four steps of Euclid's algorithm.
// Stages: 2
fn main(a: u12, b: u12) -> (u12, u12) {
    for (_, (a, b)) in u32:0..u32:4 {
        if a >= b { (a - b, b) } else { (a, b - a) }
    }((a, b))
}
