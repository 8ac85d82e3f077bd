// A remainder.
// Stages: 2
fn main(a: u10, b: u6) -> u6 { (a % b as u10) as u6 }
