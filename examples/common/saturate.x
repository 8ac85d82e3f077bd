// Narrows a signed number, and clamps it where a cast would wrap.
pub fn saturate<OUT: u32, IN: u32>(x: sN[IN]) -> sN[OUT] {
    const_assert!(OUT < IN);
    let largest = (!uN[OUT]:0 >> 1) as sN[OUT];
    let smallest = !largest;
    if x > largest as sN[IN] {
        largest
    } else if x < smallest as sN[IN] {
        smallest
    } else {
        x as sN[OUT]
    }
}

#[test]
fn clamps_both_ends() {
    assert_eq(saturate<u32:8>(s16:300), s8:127);
    assert_eq(saturate<u32:8>(s16:-300), s8:-128);
    assert_eq(saturate<u32:8>(s16:-5), s8:-5);
}

#[quickcheck]
fn keeps_order(a: s32, b: s32) -> bool { a > b || saturate<u32:16>(a) <= saturate<u32:16>(b) }

#[quickcheck]
fn keeps_what_fits(x: s16) -> bool { saturate<u32:16>(x as s32) == x }
