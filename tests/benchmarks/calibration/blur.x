// A Gaussian blur of nine pixels.
// Stages: 3
const WEIGHTS = u16[9]:[19, 32, 19, 32, 52, 32, 19, 32, 19];
fn main(window: u8[9]) -> u8 {
    let sum = for (i, sum) in u32:0..u32:9 { sum + window[i] as u16 * WEIGHTS[i] }(u16:128);
    (sum >> 8) as u8
}
