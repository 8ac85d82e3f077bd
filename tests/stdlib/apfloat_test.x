// Tests on an 8-bit format, in which 0x38 is 1, 0x40 is 2, 0x77 is 240 and 0x78 is infinity.
import apfloat;

type F8 = apfloat::APFloat<u32:4, u32:3>;
type Tag = apfloat::APFloatTag;

fn f8(x: u8) -> F8 { apfloat::unflatten<u32:4, u32:3>(x) }

// The value in units of 2^-9, with subnormals as zero and infinity as 256.
fn units(x: F8) -> s32 {
    let magnitude = if x.bexp == 0 { s32:0 } else { (u1:1 ++ x.fraction) as s32 << (x.bexp - 1) };
    if x.sign { -magnitude } else { magnitude }
}

#[test]
fn constants() {
    assert_eq((F8::EXP_SIZE, F8::FRACTION_SIZE, F8::TOTAL_SIZE), (u32:4, u32:3, u32:8));
    assert_eq(apfloat::qnan<u32:4, u32:3>(), f8(0x7c));
    assert_eq(apfloat::inf<u32:4, u32:3>(u1:1), f8(0xf8));
    assert_eq(apfloat::zero<u32:4, u32:3>(u1:1), f8(0x80));
    assert_eq(apfloat::one<u32:4, u32:3>(u1:0), f8(0x38));
    assert_eq(apfloat::max_normal<u32:4, u32:3>(u1:0), f8(0x77));
    assert_eq((apfloat::min_normal_exp<u32:4>(), apfloat::max_normal_exp<u32:4>()), (s4:-6, s4:7));
}

#[test]
fn fields() {
    assert_eq(f8(0xad), F8 { sign: u1:1, bexp: u4:5, fraction: u3:5 });
    assert_eq(apfloat::flatten(f8(0xad)), u8:0xad);
    assert_eq(
        (apfloat::exponent_bias(f8(0xad)), apfloat::unbiased_exponent(f8(0xad))), (s4:7, s4:-2));
    assert_eq(apfloat::bias(s4:-2), u4:5);
    assert_eq(apfloat::normalize<u32:4, u32:3>(u1:0, u4:9, u4:0b0011), f8(0x3c));
    assert_eq(apfloat::normalize<u32:4, u32:3>(u1:1, u4:2, u4:0b0011), f8(0x80));
    assert_eq((apfloat::abs(f8(0xad)), apfloat::negate(f8(0x2d))), (f8(0x2d), f8(0xad)));
}

#[test]
fn classes() {
    let numbers = map(u8[6]:[0x80, 0x81, 0x08, 0x78, 0xf8, 0x79], f8);
    assert_eq(
        map(numbers, apfloat::tag),
        [Tag::ZERO, Tag::SUBNORMAL, Tag::NORMAL, Tag::INFINITY, Tag::INFINITY, Tag::NAN]);
    assert_eq(map(numbers, apfloat::is_zero_or_subnormal) as u6, u6:0b110000);
    assert_eq(map(numbers, apfloat::is_inf) as u6, u6:0b000110);
    assert_eq(map(numbers, apfloat::is_pos_inf) as u6, u6:0b000100);
    assert_eq(map(numbers, apfloat::is_neg_inf) as u6, u6:0b000010);
    assert_eq(map(numbers, apfloat::is_nan) as u6, u6:0b000001);
    assert_eq(map(numbers, apfloat::subnormals_to_zero), update(numbers, u32:1, f8(0x80)));
}

#[quickcheck]
fn comparisons(x: F8, other: F8, is_like: bool) -> bool {
    let y = if is_like { F8 { bexp: x.bexp, ..other } } else { other };
    let (a, b) = (units(x), units(y));
    let expected = if apfloat::is_nan(x) || apfloat::is_nan(y) {
        bool[5]:[false, ...]
    } else {
        [a == b, a > b, a >= b, a < b, a <= b]
    };
    [
        apfloat::eq_2(x, y), apfloat::gt_2(x, y), apfloat::gte_2(x, y), apfloat::lt_2(x, y),
        apfloat::lte_2(x, y),
    ] == expected
}

#[test]
fn sums() {
    assert_eq(apfloat::add(f8(0x38), f8(0x18)), f8(0x38));
    assert_eq(apfloat::add(f8(0x39), f8(0x18)), f8(0x3a));
    assert_eq(apfloat::add(f8(0x77), f8(0x50)), f8(0x78));
    assert_eq(apfloat::add(f8(0x80), f8(0x81)), f8(0x80));
    assert_eq(apfloat::sub(f8(0x3f), f8(0x40)), f8(0xa0));
    assert_eq(apfloat::sub(f8(0xbf), f8(0xbf)), f8(0x00));
    assert_eq(apfloat::sub(f8(0x08), f8(0x09)), f8(0x80));
    assert_eq(apfloat::sub(f8(0x78), f8(0x78)), f8(0x7c));
}

#[test]
fn products() {
    assert_eq(apfloat::mul(f8(0x3c), f8(0xb9)), f8(0xbe));
    assert_eq(apfloat::mul(f8(0x78), f8(0x01)), f8(0x7c));
    assert_eq(apfloat::mul(f8(0x0f), f8(0x30)), f8(0x08));
    assert_eq(apfloat::flatten(apfloat::full_precision_mul(f8(0x3c), f8(0x39))), u12:0x3d8);
    assert_eq(
        apfloat::raw_mul(f8(0x3c), f8(0xbc)),
        apfloat::RawProduct { sign: u1:1, bexp: s6:8, fraction: u8:0x90 });
    assert_eq(apfloat::ldexp(f8(0x39), s32:3), f8(0x51));
    assert_eq(apfloat::ldexp(f8(0x3f), s32:-7), f8(0x08));
    assert_eq(
        (apfloat::ldexp(f8(0x39), s32::MAX), apfloat::ldexp(f8(0xb9), s32::MIN)),
        (f8(0x78), f8(0x80)));
}

#[test]
fn fused_multiply_add() {
    assert_eq(apfloat::fma(f8(0x39), f8(0x39), f8(0xba)), f8(0x08));
    assert_eq(apfloat::fma(f8(0x77), f8(0x40), f8(0xf7)), f8(0x77));
}

#[test]
fn fma_has_the_corner_cases_of_xls() {
    assert_eq(apfloat::fma(f8(0x9d), f8(0x8f), f8(0x8f)), f8(0x8e));
    let (zero, nan) = (apfloat::zero<u32:8, u32:7>(u1:1), apfloat::qnan<u32:8, u32:7>());
    let power = apfloat::APFloat { bexp: u8:56, ..zero };
    assert_eq(apfloat::flatten(apfloat::fma(nan, nan, nan)), u16:0x7f88);
    assert_eq(apfloat::fma(zero, apfloat::abs(zero), zero).sign, u1:0);
    assert_eq(apfloat::fma(power, apfloat::abs(power), zero).sign, u1:1);
    assert_eq(
        apfloat::fma(power, apfloat::APFloat { sign: u1:0, bexp: u8:55, ..zero }, zero).sign, u1:0);
}

// With an operand that makes the other step exact, there is nothing to fuse.
#[quickcheck]
fn fma_works_with_one_bit_of_fraction(a: u4, c: u4, negative: u1) -> bool {
    let (a, c) = (
        apfloat::unflatten<u32:4, u32:1>(u2:0 ++ a),
        apfloat::unflatten<u32:4, u32:1>(negative ++ u1:0 ++ c),
    );
    apfloat::eq_2(apfloat::fma(a, apfloat::one<u32:4, u32:1>(u1:0), c), apfloat::add(a, c))
}

#[test]
fn whole_numbers() {
    // 2.5, -2.5, 0.5, 7.5, a subnormal, and 16.
    let numbers = map(u8[6]:[0x42, 0xc2, 0x30, 0x4f, 0x01, 0x58], f8);
    assert_eq(map(numbers, apfloat::has_fractional_part) as u6, u6:0b111110);
    assert_eq(map(numbers, apfloat::has_negative_exponent) as u6, u6:0b001010);
    assert_eq(map(numbers, apfloat::trunc), map(u8[6]:[0x40, 0xc0, 0, 0x4e, 0, 0x58], f8));
    assert_eq(map(numbers, apfloat::round), map(u8[6]:[0x40, 0xc0, 0, 0x50, 0, 0x58], f8));
    assert_eq(map(numbers, apfloat::ceil_daz), map(u8[6]:[0x44, 0xc0, 0x38, 0x50, 0, 0x58], f8));
    assert_eq(map(numbers, apfloat::floor_daz), map(u8[6]:[0x40, 0xc4, 0, 0x4e, 0, 0x58], f8));
    assert_eq(
        (apfloat::ceil_with_denorms(f8(0x01)), apfloat::floor_with_denorms(f8(0x81))),
        (f8(0x38), f8(0xb8)));
    assert_eq(apfloat::round<u32:4, u32:3, {apfloat::RoundStyle::TIES_TO_AWAY}>(f8(0xc2)), f8(0xc4));
}

#[quickcheck(exhaustive)]
fn to_integers(x: F8) -> bool {
    let whole = if apfloat::is_nan(x) { s32:0 } else { units(x) / 512 };
    let fits = whole as s6 as s32 == whole && !apfloat::is_nan(x);
    let signed = if whole > 31 {
        s6:31
    } else if whole < -32 {
        s6:-32
    } else {
        whole as s6
    };
    let unsigned = if whole > 63 {
        u6:63
    } else if whole < 0 {
        u6:0
    } else {
        whole as u6
    };
    apfloat::to_int<u32:4, u32:3, u32:6>(x) == signed && apfloat::to_uint<u32:6>(x) == unsigned &&
    apfloat::cast_to_fixed<u32:6>(x) == (if fits { signed } else { s6::MIN })
}

#[test]
fn from_integers() {
    assert_eq(apfloat::cast_from_fixed_using_rne<u32:4, u32:3>(s8:19), f8(0x5a));
    assert_eq(apfloat::cast_from_fixed_using_rne<u32:4, u32:3>(s8:-128), f8(0xf0));
    assert_eq(apfloat::cast_from_fixed_using_rne<u32:4, u32:3>(s16:248), f8(0x78));
    assert_eq(apfloat::cast_from_fixed_using_rz<u32:4, u32:3>(s8:19), f8(0x59));
    assert_eq(apfloat::cast_from_fixed_using_rz<u32:4, u32:3>(s2:0), f8(0x00));
}

#[quickcheck(exhaustive)]
fn widening_loses_nothing(x: F8) -> bool {
    let wide = apfloat::upcast_with_denorms<u32:6, u32:5>(x);
    let flushed = apfloat::subnormals_to_zero(x);
    let back = apfloat::downcast<u32:3, u32:4>(wide, apfloat::RoundStyle::TIES_TO_EVEN);
    apfloat::is_nan(x) ||
    (back == x && apfloat::downcast_rne<u32:3, u32:4>(wide) == flushed &&
    apfloat::upcast_daz<u32:6, u32:5>(x) == apfloat::upcast_with_denorms<u32:6, u32:5>(flushed))
}

#[test]
fn narrowing_rounds() {
    let tie = apfloat::APFloat { sign: u1:0, bexp: u5:15, fraction: u4:1 };
    assert_eq(apfloat::downcast_rne<u32:3, u32:4>(tie), f8(0x38));
    assert_eq(apfloat::downcast<u32:3, u32:4>(tie, apfloat::RoundStyle::TIES_TO_AWAY), f8(0x39));
    assert_eq(
        apfloat::downcast_rne<u32:3, u32:4>(apfloat::APFloat { bexp: u5:23, ..tie }), f8(0x78));
}

#[test]
fn quotients_and_roots() {
    assert_eq(apfloat::div(f8(0x38), f8(0xc4)), f8(0xab));
    assert_eq(apfloat::div(f8(0xb8), f8(0x01)), f8(0xf8));
    assert_eq(apfloat::div(f8(0x00), f8(0x80)), f8(0x7c));
    assert_eq(apfloat::div(f8(0x77), f8(0x30)), f8(0x78));
    assert_eq(apfloat::div(f8(0x0f), f8(0x40)), f8(0x08));
    assert_eq(apfloat::div(f8(0x0e), f8(0x40)), f8(0x00));
    assert_eq(
        map([f8(0x40), f8(0x80), f8(0xb8), f8(0x78)], apfloat::sqrt),
        [f8(0x3b), f8(0x80), f8(0x7c), f8(0x78)]);
}
