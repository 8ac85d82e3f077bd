import fixed_point;
import float32;

fn at<EXPONENT: s32, N: u32>(significand: sN[N]) -> fixed_point::FixedPoint<N, EXPONENT> {
    fixed_point::FixedPoint<N, EXPONENT> { significand }
}

#[test]
fn construction() {
    assert_eq(fixed_point::binary_exponent(u32:1, u32:3), s32:-3);
    assert_eq((fixed_point::is_negative(s32:-3), fixed_point::is_negative(s32:0)), (u32:1, u32:0));
    assert_eq(fixed_point::binary_uexponent(s32:-3), u32:3);
    assert_eq(fixed_point::make_fixed_point<s32:2>(s4:5), at<s32:2>(s4:5));
    assert_eq(fixed_point::make_fixed_point_with_zeros<u32:4, u32:1, u32:6>(s4:5), at<s32:-6>(s4:5));
    assert_eq(fixed_point::from_integer(s4:5), at<s32:0>(s4:5));
}

#[test]
fn stored_bits() {
    let x = at<s32:-2>(s5:-10);
    assert_eq(fixed_point::to_ubits(x), u5:0b10110);
    assert_eq(
        (fixed_point::integer_bits_raw(x), fixed_point::fractional_bits_raw(x)), (u3:0b101, u2:0b10));
    assert_eq(fixed_point::num_nonzero_fractional_bits(u32:4, s32:-9), u32:4);
    assert_eq(fixed_point::num_nonzero_integer_bits(u32:4, s32:3), u32:4);
}

#[test]
fn arithmetic() {
    let (x, y) = (at<s32:-2>(s4:7), at<s32:0>(s3:-4));
    assert_eq(fixed_point::add(x, y), at<s32:-2>(s6:-9));
    assert_eq(fixed_point::sub(x, y), at<s32:-2>(s6:23));
    assert_eq(fixed_point::mul(x, y), at<s32:-2>(s7:-28));
    assert_eq(fixed_point::add(x, at<s32:3>(s2:1)), at<s32:-2>(s7:39));
}

#[test]
fn changes_of_format() {
    let x = at<s32:-3>(s6:-10);
    assert_eq(fixed_point::truncate<u32:4>(x), at<s32:-1>(s4:-3));
    assert_eq(fixed_point::round_ne_bits_discarded<u32:2>(x), at<s32:-1>(s4:-2));
    assert_eq(fixed_point::round_ne_target_width<u32:4>(at<s32:-3>(s6:14)), at<s32:-1>(s4:4));
    assert_eq(fixed_point::round_ne_target_exponent<s32:0>(x), at<s32:0>(s3:-1));
    assert_eq(fixed_point::round_ne_bits_discarded<u32:2>(at<s32:0>(s4:7)), at<s32:2>(s2:-2));
    assert_eq(fixed_point::narrow_by<u32:1>(x), at<s32:-3>(s5:-10));
    assert_eq(fixed_point::to_common_type<u32:9, s32:-5>(x), at<s32:-5>(s9:-40));
}

fn to_float<N: u32, EXPONENT: s32>(x: fixed_point::FixedPoint<N, EXPONENT>) -> u32 {
    const FLUSH = fixed_point::SubnormalOutputs::FlushToZero;
    float32::flatten(
        fixed_point::convert_to_float_using_round_ties_to_even<FLUSH, u32:8, u32:23>(x))
}

#[test]
fn to_floating_point() {
    assert_eq(to_float(at<s32:-3>(s6:-10)), u32:0xbfa0_0000);
    assert_eq(to_float(at<s32:-24>(s32:0x100_0003)), u32:0x3f80_0002);
    assert_eq(to_float(at<s32:127>(s4:2)), u32:0x7f80_0000);
    assert_eq(to_float(at<s32:-128>(s4:2)), u32:0);
}
