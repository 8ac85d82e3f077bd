//! The bfloat16 format: 8 bits of exponent and 7 of fraction.
import std;
import apfloat;

// # Types and constants

/// A number in this format.
pub type BF16 = apfloat::APFloat<u32:8, u32:7>;

/// The classes of number.
pub type FloatTag = apfloat::APFloatTag;

/// A number with its class.
pub type TaggedBF16 = (FloatTag, BF16);

// # As in `apfloat`

/// See `apfloat::qnan`.
pub fn qnan() -> BF16 { apfloat::qnan<BF16::EXP_SIZE, BF16::FRACTION_SIZE>() }

/// See `apfloat::inf`.
pub fn inf(sign: u1) -> BF16 { apfloat::inf<BF16::EXP_SIZE, BF16::FRACTION_SIZE>(sign) }

/// See `apfloat::zero`.
pub fn zero(sign: u1) -> BF16 { apfloat::zero<BF16::EXP_SIZE, BF16::FRACTION_SIZE>(sign) }

/// See `apfloat::one`.
pub fn one(sign: u1) -> BF16 { apfloat::one<BF16::EXP_SIZE, BF16::FRACTION_SIZE>(sign) }

/// See `apfloat::max_normal`.
pub fn max_normal(sign: u1) -> BF16 {
    apfloat::max_normal<BF16::EXP_SIZE, BF16::FRACTION_SIZE>(sign)
}

/// See `apfloat::max_normal_exp`.
pub fn max_normal_exp() -> sN[BF16::EXP_SIZE] { apfloat::max_normal_exp<BF16::EXP_SIZE>() }

/// See `apfloat::min_normal_exp`.
pub fn min_normal_exp() -> sN[BF16::EXP_SIZE] { apfloat::min_normal_exp<BF16::EXP_SIZE>() }

/// See `apfloat::flatten`.
pub fn flatten(f: BF16) -> uN[BF16::TOTAL_SIZE] { apfloat::flatten(f) }

/// See `apfloat::unflatten`.
pub fn unflatten(f: uN[BF16::TOTAL_SIZE]) -> BF16 {
    apfloat::unflatten<BF16::EXP_SIZE, BF16::FRACTION_SIZE>(f)
}

/// See `apfloat::unbiased_exponent`.
pub fn unbiased_exponent(f: BF16) -> sN[BF16::EXP_SIZE] { apfloat::unbiased_exponent(f) }

/// See `apfloat::bias`.
pub fn bias(unbiased_exponent_in: sN[BF16::EXP_SIZE]) -> uN[BF16::EXP_SIZE] {
    apfloat::bias(unbiased_exponent_in)
}

/// See `apfloat::normalize`.
pub fn normalize(sign: u1, exp: u8, fraction_with_hidden: u8) -> BF16 {
    apfloat::normalize<BF16::EXP_SIZE, BF16::FRACTION_SIZE>(sign, exp, fraction_with_hidden)
}

/// See `apfloat::is_nan`.
pub fn is_nan(f: BF16) -> bool { apfloat::is_nan(f) }

/// See `apfloat::is_inf`.
pub fn is_inf(f: BF16) -> bool { apfloat::is_inf(f) }

/// See `apfloat::is_pos_inf`.
pub fn is_pos_inf(f: BF16) -> bool { apfloat::is_pos_inf(f) }

/// See `apfloat::is_neg_inf`.
pub fn is_neg_inf(f: BF16) -> bool { apfloat::is_neg_inf(f) }

/// See `apfloat::is_zero_or_subnormal`.
pub fn is_zero_or_subnormal(f: BF16) -> bool { apfloat::is_zero_or_subnormal(f) }

/// See `apfloat::tag`.
pub fn tag(f: BF16) -> FloatTag { apfloat::tag(f) }

/// See `apfloat::subnormals_to_zero`.
pub fn subnormals_to_zero(f: BF16) -> BF16 { apfloat::subnormals_to_zero(f) }

/// See `apfloat::eq_2`.
pub fn eq_2(x: BF16, y: BF16) -> bool { apfloat::eq_2(x, y) }

/// See `apfloat::gt_2`.
pub fn gt_2(x: BF16, y: BF16) -> bool { apfloat::gt_2(x, y) }

/// See `apfloat::gte_2`.
pub fn gte_2(x: BF16, y: BF16) -> bool { apfloat::gte_2(x, y) }

/// See `apfloat::lt_2`.
pub fn lt_2(x: BF16, y: BF16) -> bool { apfloat::lt_2(x, y) }

/// See `apfloat::lte_2`.
pub fn lte_2(x: BF16, y: BF16) -> bool { apfloat::lte_2(x, y) }

/// See `apfloat::negate`.
pub fn negate(x: BF16) -> BF16 { apfloat::negate(x) }

/// See `apfloat::add`.
pub fn add(x: BF16, y: BF16) -> BF16 { apfloat::add(x, y) }

/// See `apfloat::sub`.
pub fn sub(x: BF16, y: BF16) -> BF16 { apfloat::sub(x, y) }

/// See `apfloat::mul`.
pub fn mul(x: BF16, y: BF16) -> BF16 { apfloat::mul(x, y) }

/// See `apfloat::div`.
pub fn div(x: BF16, y: BF16) -> BF16 { apfloat::div(x, y) }

/// See `apfloat::sqrt`.
pub fn sqrt(x: BF16) -> BF16 { apfloat::sqrt(x) }

/// See `apfloat::fma`.
pub fn fma(a: BF16, b: BF16, c: BF16) -> BF16 { apfloat::fma(a, b, c) }

/// See `apfloat::full_precision_mul`.
pub fn full_precision_mul(x: BF16, y: BF16) -> apfloat::APFloat<u32:8, u32:15> {
    apfloat::full_precision_mul(x, y)
}

/// See `apfloat::ldexp`.
pub fn ldexp(f: BF16, e: s32) -> BF16 { apfloat::ldexp(f, e) }

/// See `apfloat::has_fractional_part`.
pub fn has_fractional_part(f: BF16) -> bool { apfloat::has_fractional_part(f) }

/// See `apfloat::has_negative_exponent`.
pub fn has_negative_exponent(f: BF16) -> bool { apfloat::has_negative_exponent(f) }

/// See `apfloat::ceil_with_denorms`.
pub fn ceil_with_denorms(f: BF16) -> BF16 { apfloat::ceil_with_denorms(f) }

/// See `apfloat::ceil_daz`.
pub fn ceil_daz(f: BF16) -> BF16 { apfloat::ceil_daz(f) }

/// See `apfloat::floor_with_denorms`.
pub fn floor_with_denorms(f: BF16) -> BF16 { apfloat::floor_with_denorms(f) }

/// See `apfloat::floor_daz`.
pub fn floor_daz(f: BF16) -> BF16 { apfloat::floor_daz(f) }

/// See `apfloat::trunc`.
pub fn trunc(f: BF16) -> BF16 { apfloat::trunc(f) }

/// See `apfloat::round`.
pub fn round<ROUND_STYLE: apfloat::RoundStyle = {apfloat::RoundStyle::TIES_TO_EVEN}>
    (f: BF16) -> BF16 {
    apfloat::round<BF16::EXP_SIZE, BF16::FRACTION_SIZE, ROUND_STYLE>(f)
}

/// See `apfloat::cast_from_fixed_using_rne`.
pub fn cast_from_fixed_using_rne<NUM_SRC_BITS: u32>(s: sN[NUM_SRC_BITS]) -> BF16 {
    apfloat::cast_from_fixed_using_rne<BF16::EXP_SIZE, BF16::FRACTION_SIZE>(s)
}

/// See `apfloat::cast_from_fixed_using_rz`.
pub fn cast_from_fixed_using_rz<NUM_SRC_BITS: u32>(s: sN[NUM_SRC_BITS]) -> BF16 {
    apfloat::cast_from_fixed_using_rz<BF16::EXP_SIZE, BF16::FRACTION_SIZE>(s)
}

/// See `apfloat::cast_to_fixed`.
pub fn cast_to_fixed<NUM_DST_BITS: u32>(to_cast: BF16) -> sN[NUM_DST_BITS] {
    apfloat::cast_to_fixed<NUM_DST_BITS>(to_cast)
}

/// See `apfloat::to_int`.
pub fn to_int<RESULT_SZ: u32>(x: BF16) -> sN[RESULT_SZ] {
    apfloat::to_int<BF16::EXP_SIZE, BF16::FRACTION_SIZE, RESULT_SZ>(x)
}

/// See `apfloat::to_uint`.
pub fn to_uint<RESULT_SZ: u32>(x: BF16) -> uN[RESULT_SZ] { apfloat::to_uint<RESULT_SZ>(x) }

// # For this format

/// `to_int`, for 16 bits.
pub fn to_int16(x: BF16) -> s16 { to_int<u32:16>(x) }

/// `to_uint`, for 16 bits.
pub fn to_uint16(x: BF16) -> u16 { to_uint<u32:16>(x) }

/// The next number away from zero. `input` must be normal.
pub fn increment_fraction(input: BF16) -> BF16 {
    let (bexp, fraction) =
        std::split_lsbs<BF16::FRACTION_SIZE>((input.bexp ++ input.fraction) + u15:1);
    BF16 {
        sign: input.sign,
        bexp: if and_reduce(input.bexp) { input.bexp } else { bexp },
        fraction,
    }
}

/// Rounds a single-precision number, as `apfloat::downcast_rne` does.
pub fn from_float32(f32: apfloat::APFloat<u32:8, u32:23>) -> BF16 {
    apfloat::downcast_rne<BF16::FRACTION_SIZE, BF16::EXP_SIZE>(f32)
}

/// The number nearest to a signed integer.
pub fn from_int8(x: s8) -> BF16 { cast_from_fixed_using_rne(x) }

/// The number nearest to an unsigned integer.
pub fn from_uint8(x: u8) -> BF16 { cast_from_fixed_using_rne(x as s9) }
