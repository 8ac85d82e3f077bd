import std;
import design.mac;
import imports.generated;
import parity.parity;

pub fn top(x: u8) -> u32 {
    generated::checked(x) as u32 + mac::LANES + parity::parity(x) as u32 + std::clog2(u32:8)
}

#[test]
fn reaches_every_import() { assert_eq(top(u8:1), u32:7); }
