//! IEEE 754 half precision: 5 bits of exponent and 10 of fraction.
import apfloat;

// # Types and constants

/// A number in this format.
pub type HF16 = apfloat::APFloat<u32:5, u32:10>;

/// The classes of number.
pub type FloatTag = apfloat::APFloatTag;

/// A number with its class.
pub type TaggedHF16 = (FloatTag, HF16);

// # As in `apfloat`

/// See `apfloat::qnan`.
pub fn qnan() -> HF16 { apfloat::qnan<HF16::EXP_SIZE, HF16::FRACTION_SIZE>() }

/// See `apfloat::inf`.
pub fn inf(sign: u1) -> HF16 { apfloat::inf<HF16::EXP_SIZE, HF16::FRACTION_SIZE>(sign) }

/// See `apfloat::zero`.
pub fn zero(sign: u1) -> HF16 { apfloat::zero<HF16::EXP_SIZE, HF16::FRACTION_SIZE>(sign) }

/// See `apfloat::one`.
pub fn one(sign: u1) -> HF16 { apfloat::one<HF16::EXP_SIZE, HF16::FRACTION_SIZE>(sign) }

/// See `apfloat::max_normal`.
pub fn max_normal(sign: u1) -> HF16 {
    apfloat::max_normal<HF16::EXP_SIZE, HF16::FRACTION_SIZE>(sign)
}

/// See `apfloat::max_normal_exp`.
pub fn max_normal_exp() -> sN[HF16::EXP_SIZE] { apfloat::max_normal_exp<HF16::EXP_SIZE>() }

/// See `apfloat::min_normal_exp`.
pub fn min_normal_exp() -> sN[HF16::EXP_SIZE] { apfloat::min_normal_exp<HF16::EXP_SIZE>() }

/// See `apfloat::flatten`.
pub fn flatten(f: HF16) -> uN[HF16::TOTAL_SIZE] { apfloat::flatten(f) }

/// See `apfloat::unflatten`.
pub fn unflatten(f: uN[HF16::TOTAL_SIZE]) -> HF16 {
    apfloat::unflatten<HF16::EXP_SIZE, HF16::FRACTION_SIZE>(f)
}

/// See `apfloat::unbiased_exponent`.
pub fn unbiased_exponent(f: HF16) -> sN[HF16::EXP_SIZE] { apfloat::unbiased_exponent(f) }

/// See `apfloat::bias`.
pub fn bias(unbiased_exponent_in: sN[HF16::EXP_SIZE]) -> uN[HF16::EXP_SIZE] {
    apfloat::bias(unbiased_exponent_in)
}

/// See `apfloat::normalize`.
pub fn normalize
    (sign: u1, exp: uN[HF16::EXP_SIZE], fraction_with_hidden: uN[HF16::FRACTION_SIZE + u32:1])
    -> HF16 {
    apfloat::normalize<HF16::EXP_SIZE, HF16::FRACTION_SIZE>(sign, exp, fraction_with_hidden)
}

/// See `apfloat::is_nan`.
pub fn is_nan(f: HF16) -> bool { apfloat::is_nan(f) }

/// See `apfloat::is_inf`.
pub fn is_inf(f: HF16) -> bool { apfloat::is_inf(f) }

/// See `apfloat::is_pos_inf`.
pub fn is_pos_inf(f: HF16) -> bool { apfloat::is_pos_inf(f) }

/// See `apfloat::is_neg_inf`.
pub fn is_neg_inf(f: HF16) -> bool { apfloat::is_neg_inf(f) }

/// See `apfloat::is_zero_or_subnormal`.
pub fn is_zero_or_subnormal(f: HF16) -> bool { apfloat::is_zero_or_subnormal(f) }

/// See `apfloat::tag`.
pub fn tag(f: HF16) -> FloatTag { apfloat::tag(f) }

/// See `apfloat::subnormals_to_zero`.
pub fn subnormals_to_zero(f: HF16) -> HF16 { apfloat::subnormals_to_zero(f) }

/// See `apfloat::eq_2`.
pub fn eq_2(x: HF16, y: HF16) -> bool { apfloat::eq_2(x, y) }

/// See `apfloat::gt_2`.
pub fn gt_2(x: HF16, y: HF16) -> bool { apfloat::gt_2(x, y) }

/// See `apfloat::gte_2`.
pub fn gte_2(x: HF16, y: HF16) -> bool { apfloat::gte_2(x, y) }

/// See `apfloat::lt_2`.
pub fn lt_2(x: HF16, y: HF16) -> bool { apfloat::lt_2(x, y) }

/// See `apfloat::lte_2`.
pub fn lte_2(x: HF16, y: HF16) -> bool { apfloat::lte_2(x, y) }

/// See `apfloat::negate`.
pub fn negate(x: HF16) -> HF16 { apfloat::negate(x) }

/// See `apfloat::add`.
pub fn add(x: HF16, y: HF16) -> HF16 { apfloat::add(x, y) }

/// See `apfloat::sub`.
pub fn sub(x: HF16, y: HF16) -> HF16 { apfloat::sub(x, y) }

/// See `apfloat::mul`.
pub fn mul(x: HF16, y: HF16) -> HF16 { apfloat::mul(x, y) }

/// See `apfloat::div`.
pub fn div(x: HF16, y: HF16) -> HF16 { apfloat::div(x, y) }

/// See `apfloat::sqrt`.
pub fn sqrt(x: HF16) -> HF16 { apfloat::sqrt(x) }

/// See `apfloat::fma`.
pub fn fma(a: HF16, b: HF16, c: HF16) -> HF16 { apfloat::fma(a, b, c) }

/// See `apfloat::ldexp`.
pub fn ldexp(f: HF16, e: s32) -> HF16 { apfloat::ldexp(f, e) }

/// See `apfloat::has_fractional_part`.
pub fn has_fractional_part(f: HF16) -> bool { apfloat::has_fractional_part(f) }

/// See `apfloat::has_negative_exponent`.
pub fn has_negative_exponent(f: HF16) -> bool { apfloat::has_negative_exponent(f) }

/// See `apfloat::ceil_with_denorms`.
pub fn ceil_with_denorms(f: HF16) -> HF16 { apfloat::ceil_with_denorms(f) }

/// See `apfloat::ceil_daz`.
pub fn ceil_daz(f: HF16) -> HF16 { apfloat::ceil_daz(f) }

/// See `apfloat::floor_with_denorms`.
pub fn floor_with_denorms(f: HF16) -> HF16 { apfloat::floor_with_denorms(f) }

/// See `apfloat::floor_daz`.
pub fn floor_daz(f: HF16) -> HF16 { apfloat::floor_daz(f) }

/// See `apfloat::trunc`.
pub fn trunc(f: HF16) -> HF16 { apfloat::trunc(f) }

/// See `apfloat::round`.
pub fn round<ROUND_STYLE: apfloat::RoundStyle = {apfloat::RoundStyle::TIES_TO_EVEN}>
    (f: HF16) -> HF16 {
    apfloat::round<HF16::EXP_SIZE, HF16::FRACTION_SIZE, ROUND_STYLE>(f)
}

/// See `apfloat::cast_from_fixed_using_rne`.
pub fn cast_from_fixed_using_rne<NUM_SRC_BITS: u32>(s: sN[NUM_SRC_BITS]) -> HF16 {
    apfloat::cast_from_fixed_using_rne<HF16::EXP_SIZE, HF16::FRACTION_SIZE>(s)
}

/// See `apfloat::cast_from_fixed_using_rz`.
pub fn cast_from_fixed_using_rz<NUM_SRC_BITS: u32>(s: sN[NUM_SRC_BITS]) -> HF16 {
    apfloat::cast_from_fixed_using_rz<HF16::EXP_SIZE, HF16::FRACTION_SIZE>(s)
}

/// See `apfloat::cast_to_fixed`.
pub fn cast_to_fixed<NUM_DST_BITS: u32>(to_cast: HF16) -> sN[NUM_DST_BITS] {
    apfloat::cast_to_fixed<NUM_DST_BITS>(to_cast)
}

/// See `apfloat::to_int`.
pub fn to_int<RESULT_SZ: u32>(x: HF16) -> sN[RESULT_SZ] {
    apfloat::to_int<HF16::EXP_SIZE, HF16::FRACTION_SIZE, RESULT_SZ>(x)
}

/// See `apfloat::to_uint`.
pub fn to_uint<RESULT_SZ: u32>(x: HF16) -> uN[RESULT_SZ] { apfloat::to_uint<RESULT_SZ>(x) }

// # For this format

/// `to_int`, for 16 bits.
pub fn to_int16(x: HF16) -> s16 { to_int<u32:16>(x) }

/// `to_uint`, for 16 bits.
pub fn to_uint16(x: HF16) -> u16 { to_uint<u32:16>(x) }

/// Rounds a single-precision number, as `apfloat::downcast_rne` does.
pub fn from_float32(f32: apfloat::APFloat<u32:8, u32:23>) -> HF16 {
    apfloat::downcast_rne<HF16::FRACTION_SIZE, HF16::EXP_SIZE>(f32)
}
