//! IEEE 754 double precision: 11 bits of exponent and 52 of fraction.
import apfloat;

// # Types and constants

/// The width of the exponent.
pub const F64_EXP_SZ = u32:11;

/// The width of the fraction.
pub const F64_FRACTION_SZ = u32:52;

/// The width of all three fields.
pub const F64_TOTAL_SZ = u32:1 + F64_EXP_SZ + F64_FRACTION_SZ;

/// A number in this format.
pub type F64 = apfloat::APFloat<F64_EXP_SZ, F64_FRACTION_SZ>;

/// The classes of number.
pub type FloatTag = apfloat::APFloatTag;

/// A number with its class.
pub type TaggedF64 = (FloatTag, F64);

// # As in `apfloat`

/// See `apfloat::qnan`.
pub fn qnan() -> F64 { apfloat::qnan<F64_EXP_SZ, F64_FRACTION_SZ>() }

/// See `apfloat::inf`.
pub fn inf(sign: u1) -> F64 { apfloat::inf<F64_EXP_SZ, F64_FRACTION_SZ>(sign) }

/// See `apfloat::zero`.
pub fn zero(sign: u1) -> F64 { apfloat::zero<F64_EXP_SZ, F64_FRACTION_SZ>(sign) }

/// See `apfloat::one`.
pub fn one(sign: u1) -> F64 { apfloat::one<F64_EXP_SZ, F64_FRACTION_SZ>(sign) }

/// See `apfloat::max_normal`.
pub fn max_normal(sign: u1) -> F64 { apfloat::max_normal<F64_EXP_SZ, F64_FRACTION_SZ>(sign) }

/// See `apfloat::max_normal_exp`.
pub fn max_normal_exp() -> sN[F64_EXP_SZ] { apfloat::max_normal_exp<F64_EXP_SZ>() }

/// See `apfloat::min_normal_exp`.
pub fn min_normal_exp() -> sN[F64_EXP_SZ] { apfloat::min_normal_exp<F64_EXP_SZ>() }

/// See `apfloat::flatten`.
pub fn flatten(f: F64) -> uN[F64_TOTAL_SZ] { apfloat::flatten(f) }

/// See `apfloat::unflatten`.
pub fn unflatten(f: uN[F64_TOTAL_SZ]) -> F64 { apfloat::unflatten<F64_EXP_SZ, F64_FRACTION_SZ>(f) }

/// See `apfloat::unbiased_exponent`.
pub fn unbiased_exponent(f: F64) -> sN[F64_EXP_SZ] { apfloat::unbiased_exponent(f) }

/// See `apfloat::bias`.
pub fn bias(unbiased_exponent_in: sN[F64_EXP_SZ]) -> uN[F64_EXP_SZ] {
    apfloat::bias(unbiased_exponent_in)
}

/// See `apfloat::normalize`.
pub fn normalize
    (sign: u1, exp: uN[F64_EXP_SZ], fraction_with_hidden: uN[u32:1 + F64_FRACTION_SZ]) -> F64 {
    apfloat::normalize<F64_EXP_SZ, F64_FRACTION_SZ>(sign, exp, fraction_with_hidden)
}

/// See `apfloat::is_nan`.
pub fn is_nan(f: F64) -> bool { apfloat::is_nan(f) }

/// See `apfloat::is_inf`.
pub fn is_inf(f: F64) -> bool { apfloat::is_inf(f) }

/// See `apfloat::is_pos_inf`.
pub fn is_pos_inf(f: F64) -> bool { apfloat::is_pos_inf(f) }

/// See `apfloat::is_neg_inf`.
pub fn is_neg_inf(f: F64) -> bool { apfloat::is_neg_inf(f) }

/// See `apfloat::is_zero_or_subnormal`.
pub fn is_zero_or_subnormal(f: F64) -> bool { apfloat::is_zero_or_subnormal(f) }

/// See `apfloat::tag`.
pub fn tag(f: F64) -> FloatTag { apfloat::tag(f) }

/// See `apfloat::subnormals_to_zero`.
pub fn subnormals_to_zero(f: F64) -> F64 { apfloat::subnormals_to_zero(f) }

/// See `apfloat::eq_2`.
pub fn eq_2(x: F64, y: F64) -> bool { apfloat::eq_2(x, y) }

/// See `apfloat::gt_2`.
pub fn gt_2(x: F64, y: F64) -> bool { apfloat::gt_2(x, y) }

/// See `apfloat::gte_2`.
pub fn gte_2(x: F64, y: F64) -> bool { apfloat::gte_2(x, y) }

/// See `apfloat::lt_2`.
pub fn lt_2(x: F64, y: F64) -> bool { apfloat::lt_2(x, y) }

/// See `apfloat::lte_2`.
pub fn lte_2(x: F64, y: F64) -> bool { apfloat::lte_2(x, y) }

/// See `apfloat::negate`.
pub fn negate(x: F64) -> F64 { apfloat::negate(x) }

/// See `apfloat::add`.
pub fn add(x: F64, y: F64) -> F64 { apfloat::add(x, y) }

/// See `apfloat::sub`.
pub fn sub(x: F64, y: F64) -> F64 { apfloat::sub(x, y) }

/// See `apfloat::mul`.
pub fn mul(x: F64, y: F64) -> F64 { apfloat::mul(x, y) }

/// See `apfloat::div`.
pub fn div(x: F64, y: F64) -> F64 { apfloat::div(x, y) }

/// See `apfloat::sqrt`.
pub fn sqrt(x: F64) -> F64 { apfloat::sqrt(x) }

/// See `apfloat::fma`.
pub fn fma(a: F64, b: F64, c: F64) -> F64 { apfloat::fma(a, b, c) }

/// See `apfloat::ldexp`.
pub fn ldexp(f: F64, e: s32) -> F64 { apfloat::ldexp(f, e) }

/// See `apfloat::has_fractional_part`.
pub fn has_fractional_part(f: F64) -> bool { apfloat::has_fractional_part(f) }

/// See `apfloat::has_negative_exponent`.
pub fn has_negative_exponent(f: F64) -> bool { apfloat::has_negative_exponent(f) }

/// See `apfloat::ceil_with_denorms`.
pub fn ceil_with_denorms(f: F64) -> F64 { apfloat::ceil_with_denorms(f) }

/// See `apfloat::ceil_daz`.
pub fn ceil_daz(f: F64) -> F64 { apfloat::ceil_daz(f) }

/// See `apfloat::floor_with_denorms`.
pub fn floor_with_denorms(f: F64) -> F64 { apfloat::floor_with_denorms(f) }

/// See `apfloat::floor_daz`.
pub fn floor_daz(f: F64) -> F64 { apfloat::floor_daz(f) }

/// See `apfloat::trunc`.
pub fn trunc(f: F64) -> F64 { apfloat::trunc(f) }

/// See `apfloat::round`.
pub fn round<ROUND_STYLE: apfloat::RoundStyle = {apfloat::RoundStyle::TIES_TO_EVEN}>
    (f: F64) -> F64 {
    apfloat::round<F64_EXP_SZ, F64_FRACTION_SZ, ROUND_STYLE>(f)
}

/// See `apfloat::cast_from_fixed_using_rne`.
pub fn cast_from_fixed_using_rne<NUM_SRC_BITS: u32>(s: sN[NUM_SRC_BITS]) -> F64 {
    apfloat::cast_from_fixed_using_rne<F64_EXP_SZ, F64_FRACTION_SZ>(s)
}

/// See `apfloat::cast_from_fixed_using_rz`.
pub fn cast_from_fixed_using_rz<NUM_SRC_BITS: u32>(s: sN[NUM_SRC_BITS]) -> F64 {
    apfloat::cast_from_fixed_using_rz<F64_EXP_SZ, F64_FRACTION_SZ>(s)
}

/// See `apfloat::cast_to_fixed`.
pub fn cast_to_fixed<NUM_DST_BITS: u32>(to_cast: F64) -> sN[NUM_DST_BITS] {
    apfloat::cast_to_fixed<NUM_DST_BITS>(to_cast)
}

/// See `apfloat::to_int`.
pub fn to_int<RESULT_SZ: u32>(x: F64) -> sN[RESULT_SZ] {
    apfloat::to_int<F64_EXP_SZ, F64_FRACTION_SZ, RESULT_SZ>(x)
}

// # For this format

/// `to_int`, for 64 bits.
pub fn to_int64(x: F64) -> s64 { to_int<u32:64>(x) }
