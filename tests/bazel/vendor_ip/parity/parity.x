import parity.generated_width;

pub fn parity(x: uN[generated_width::WIDTH]) -> u1 { xor_reduce(x) }

#[test]
fn counts_odd_bits() { assert_eq(parity(u8:7), u1:1); }
