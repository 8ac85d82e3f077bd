pub fn to_gray(count: u8) -> u8 { count ^ (count >> 1) }

#[test]
fn encodes_five() { assert_eq(to_gray(u8:5), u8:7); }

#[quickcheck]
fn changes_one_bit(count: u8) -> bool {
    let changed = to_gray(count) ^ to_gray(count + u8:1);
    changed != u8:0 && (changed & (changed - u8:1)) == u8:0
}
