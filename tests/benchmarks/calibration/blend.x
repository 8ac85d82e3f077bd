// Blends two samples.
// Stages: 2
fn main(a: u8, b: u8, alpha: u5) -> u8 {
    ((a as u13 * alpha as u13 + b as u13 * (u13:32 - alpha as u13)) >> 5) as u8
}
