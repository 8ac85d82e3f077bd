// A sorting network on five samples.
// Stages: 2
fn o(a: u10, b: u10) -> (u10, u10) { if a < b { (a, b) } else { (b, a) } }

fn main(v: u10[5]) -> u10 {
    let (a, b) = o(v[0], v[1]);
    let (c, d) = o(v[2], v[3]);
    let (_, c) = o(a, c);
    let (b, _) = o(b, d);
    let (b, c) = o(b, c);
    let (m, _) = o(c, v[4]);
    o(b, m).1
}
