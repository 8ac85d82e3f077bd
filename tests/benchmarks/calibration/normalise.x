// Normalises a mantissa.
// Stages: 2
fn main(x: u24, e: u6) -> (u23, u6) {
    let z = clz(x);
    ((x << z) as u23, e - z as u6)
}
