// Clearing the lowest set bit, and then putting it back, changes nothing.
#[quickcheck(exhaustive)]
fn lowest_bit_comes_back(x: u32) -> bool { (x & (x - 1)) + (x & -x) == x }
