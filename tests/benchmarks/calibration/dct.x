// A cosine transform of four points.
// Stages: 3
fn main(x: s9[4]) -> s17[4] {
    let (even0, even1) = (x[0] as s17 + x[3] as s17, x[1] as s17 + x[2] as s17);
    let (odd0, odd1) = (x[0] as s17 - x[3] as s17, x[1] as s17 - x[2] as s17);
    [(even0 + even1) << 6, odd0 * 83 + odd1 * 36, (even0 - even1) << 6, odd0 * 36 - odd1 * 83]
}
