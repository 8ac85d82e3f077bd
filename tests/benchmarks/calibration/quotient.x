// A quotient and its remainder.
// Stages: 3
fn main(n: u16, d: u10) -> (u16, u10) { (n / d as u16, (n % d as u16) as u10) }
