pub fn double(x: u8) -> u8 { x + x }

pub fn triple(x: u8) -> u8 { x + x + x }

#[test]
fn right_answer() { assert_eq(double(u8:2), u8:4); }

#[test]
fn wrong_answer() { assert_eq(double(u8:2), u8:5); }

#[quickcheck]
fn never_the_answer(x: u32) -> bool { x != u32:123456789 }
