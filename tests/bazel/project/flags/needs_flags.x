import bare;
import generated_bare;

pub fn main(enable: bool, x: u8) -> u8 {
    let unused = x;
    assert!(x != u8:0, "not_zero");
    gate!(enable, x + bare::OFFSET + generated_bare::OFFSET)
}

#[test]
fn adds_both_offsets() { assert_eq(main(true, u8:1), u8:4); }
