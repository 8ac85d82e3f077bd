// The Hamming distance of two words.
// Stages: 2
import std;

fn main(a: u32, b: u32) -> u6 { std::popcount(a ^ b) as u6 }
