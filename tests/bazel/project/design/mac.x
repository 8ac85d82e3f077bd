pub const LANES = u32:2;

pub enum Mode : u1 {
    ADD = 0,
    SUBTRACT = 1,
}

pub struct Request { mode: Mode, a: u8, b: u8 }

pub fn mac(request: Request, sum: u16) -> u16 {
    let product = (request.a as u16) * (request.b as u16);
    if request.mode == Mode::ADD { sum + product } else { sum - product }
}

#[test]
fn adds() { assert_eq(mac(Request { mode: Mode::ADD, a: u8:3, b: u8:4 }, u16:5), u16:17); }

#[test]
fn adds_nothing() { assert_eq(mac(Request { mode: Mode::ADD, a: u8:0, b: u8:4 }, u16:5), u16:5); }

#[test]
fn borrows() { assert_eq(mac(Request { mode: Mode::SUBTRACT, a: u8:1, b: u8:3 }, u16:4), u16:1); }

#[quickcheck]
fn zero_changes_nothing(b: u8, sum: u16) -> bool {
    mac(Request { mode: Mode::ADD, a: u8:0, b }, sum) == sum
}
