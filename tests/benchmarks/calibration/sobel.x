// The strength of an edge.
// Stages: 3
fn gradient(a: u8, b: u8, c: u8, d: u8, e: u8, f: u8) -> u10 {
    let (near, far) = (a as u10 + b as u10 * 2 + c as u10, d as u10 + e as u10 * 2 + f as u10);
    if near > far { near - far } else { far - near }
}
fn main(p: u8[8]) -> u8 {
    let across = gradient(p[0], p[3], p[5], p[2], p[4], p[7]);
    let sum = across as u11 + gradient(p[0], p[1], p[2], p[5], p[6], p[7]) as u11;
    if sum > u11:255 { u8:255 } else { sum as u8 }
}
