// A sum and a difference modulo a prime.
// Stages: 2
const PRIME = u13:3329;
fn reduce(x: u13) -> u12 { (if x >= PRIME { x - PRIME } else { x }) as u12 }
fn main(a: u12, b: u12) -> (u12, u12) {
    (reduce(a as u13 + b as u13), reduce(a as u13 + PRIME - b as u13))
}
