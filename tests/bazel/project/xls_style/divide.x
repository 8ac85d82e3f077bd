import design.mac;

const BIAS = configured_value_or<u32>("bias", u32:0);

fn halve<N: u32>(x: uN[N]) -> uN[N] { x >> 1 }

pub fn divide(a: u8, b: u8) -> u8 { halve(a) / b + (BIAS + mac::LANES) as u8 }

pub fn checked(a: u8) -> u8 {
    assert!(a < u8:200, "too_large");
    a
}

#[test]
fn has_the_configured_bias() { assert_eq(divide(u8:12, u8:3), u8:7); }

#[quickcheck]
fn halving_shrinks(x: u16) -> bool { halve(x) <= x }
