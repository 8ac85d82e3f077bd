//! IEEE 754 single precision: 8 bits of exponent and 23 of fraction.
import apfloat;

// # Types and constants

/// The width of the exponent.
pub const F32_EXP_SZ = u32:8;

/// The width of the fraction.
pub const F32_FRACTION_SZ = u32:23;

/// The width of all three fields.
pub const F32_TOTAL_SZ = u32:1 + F32_EXP_SZ + F32_FRACTION_SZ;

/// A number in this format.
pub type F32 = apfloat::APFloat<F32_EXP_SZ, F32_FRACTION_SZ>;

/// The classes of number.
pub type FloatTag = apfloat::APFloatTag;

/// A number with its class.
pub type TaggedF32 = (FloatTag, F32);

/// The bits of 1.0.
pub const F32_ONE_FLAT = u32:0x3f800000;

// # As in `apfloat`

/// See `apfloat::qnan`.
pub fn qnan() -> F32 { apfloat::qnan<F32_EXP_SZ, F32_FRACTION_SZ>() }

/// See `apfloat::inf`.
pub fn inf(sign: u1) -> F32 { apfloat::inf<F32_EXP_SZ, F32_FRACTION_SZ>(sign) }

/// See `apfloat::zero`.
pub fn zero(sign: u1) -> F32 { apfloat::zero<F32_EXP_SZ, F32_FRACTION_SZ>(sign) }

/// See `apfloat::one`.
pub fn one(sign: u1) -> F32 { apfloat::one<F32_EXP_SZ, F32_FRACTION_SZ>(sign) }

/// See `apfloat::max_normal`.
pub fn max_normal(sign: u1) -> F32 { apfloat::max_normal<F32_EXP_SZ, F32_FRACTION_SZ>(sign) }

/// See `apfloat::max_normal_exp`.
pub fn max_normal_exp() -> sN[F32_EXP_SZ] { apfloat::max_normal_exp<F32_EXP_SZ>() }

/// See `apfloat::min_normal_exp`.
pub fn min_normal_exp() -> sN[F32_EXP_SZ] { apfloat::min_normal_exp<F32_EXP_SZ>() }

/// See `apfloat::flatten`.
pub fn flatten(f: F32) -> uN[F32_TOTAL_SZ] { apfloat::flatten(f) }

/// See `apfloat::unflatten`.
pub fn unflatten(f: uN[F32_TOTAL_SZ]) -> F32 { apfloat::unflatten<F32_EXP_SZ, F32_FRACTION_SZ>(f) }

/// See `apfloat::unbiased_exponent`.
pub fn unbiased_exponent(f: F32) -> sN[F32_EXP_SZ] { apfloat::unbiased_exponent(f) }

/// See `apfloat::bias`.
pub fn bias(unbiased_exponent_in: sN[F32_EXP_SZ]) -> uN[F32_EXP_SZ] {
    apfloat::bias(unbiased_exponent_in)
}

/// See `apfloat::normalize`.
pub fn normalize
    (sign: u1, exp: uN[F32_EXP_SZ], fraction_with_hidden: uN[u32:1 + F32_FRACTION_SZ]) -> F32 {
    apfloat::normalize<F32_EXP_SZ, F32_FRACTION_SZ>(sign, exp, fraction_with_hidden)
}

/// See `apfloat::is_nan`.
pub fn is_nan(f: F32) -> bool { apfloat::is_nan(f) }

/// See `apfloat::is_inf`.
pub fn is_inf(f: F32) -> bool { apfloat::is_inf(f) }

/// See `apfloat::is_pos_inf`.
pub fn is_pos_inf(f: F32) -> bool { apfloat::is_pos_inf(f) }

/// See `apfloat::is_neg_inf`.
pub fn is_neg_inf(f: F32) -> bool { apfloat::is_neg_inf(f) }

/// See `apfloat::is_zero_or_subnormal`.
pub fn is_zero_or_subnormal(f: F32) -> bool { apfloat::is_zero_or_subnormal(f) }

/// See `apfloat::tag`.
pub fn tag(f: F32) -> FloatTag { apfloat::tag(f) }

/// See `apfloat::subnormals_to_zero`.
pub fn subnormals_to_zero(f: F32) -> F32 { apfloat::subnormals_to_zero(f) }

/// See `apfloat::eq_2`.
pub fn eq_2(x: F32, y: F32) -> bool { apfloat::eq_2(x, y) }

/// See `apfloat::gt_2`.
pub fn gt_2(x: F32, y: F32) -> bool { apfloat::gt_2(x, y) }

/// See `apfloat::gte_2`.
pub fn gte_2(x: F32, y: F32) -> bool { apfloat::gte_2(x, y) }

/// See `apfloat::lt_2`.
pub fn lt_2(x: F32, y: F32) -> bool { apfloat::lt_2(x, y) }

/// See `apfloat::lte_2`.
pub fn lte_2(x: F32, y: F32) -> bool { apfloat::lte_2(x, y) }

/// See `apfloat::negate`.
pub fn negate(x: F32) -> F32 { apfloat::negate(x) }

/// See `apfloat::add`.
pub fn add(x: F32, y: F32) -> F32 { apfloat::add(x, y) }

/// See `apfloat::sub`.
pub fn sub(x: F32, y: F32) -> F32 { apfloat::sub(x, y) }

/// See `apfloat::mul`.
pub fn mul(x: F32, y: F32) -> F32 { apfloat::mul(x, y) }

/// See `apfloat::div`.
pub fn div(x: F32, y: F32) -> F32 { apfloat::div(x, y) }

/// See `apfloat::sqrt`.
pub fn sqrt(x: F32) -> F32 { apfloat::sqrt(x) }

/// See `apfloat::fma`.
pub fn fma(a: F32, b: F32, c: F32) -> F32 { apfloat::fma(a, b, c) }

/// See `apfloat::ldexp`.
pub fn ldexp(f: F32, e: s32) -> F32 { apfloat::ldexp(f, e) }

/// See `apfloat::has_fractional_part`.
pub fn has_fractional_part(f: F32) -> bool { apfloat::has_fractional_part(f) }

/// See `apfloat::has_negative_exponent`.
pub fn has_negative_exponent(f: F32) -> bool { apfloat::has_negative_exponent(f) }

/// See `apfloat::ceil_with_denorms`.
pub fn ceil_with_denorms(f: F32) -> F32 { apfloat::ceil_with_denorms(f) }

/// See `apfloat::ceil_daz`.
pub fn ceil_daz(f: F32) -> F32 { apfloat::ceil_daz(f) }

/// See `apfloat::floor_with_denorms`.
pub fn floor_with_denorms(f: F32) -> F32 { apfloat::floor_with_denorms(f) }

/// See `apfloat::floor_daz`.
pub fn floor_daz(f: F32) -> F32 { apfloat::floor_daz(f) }

/// See `apfloat::trunc`.
pub fn trunc(f: F32) -> F32 { apfloat::trunc(f) }

/// See `apfloat::round`.
pub fn round<ROUND_STYLE: apfloat::RoundStyle = {apfloat::RoundStyle::TIES_TO_EVEN}>
    (f: F32) -> F32 {
    apfloat::round<F32_EXP_SZ, F32_FRACTION_SZ, ROUND_STYLE>(f)
}

/// See `apfloat::cast_from_fixed_using_rne`.
pub fn cast_from_fixed_using_rne<NUM_SRC_BITS: u32>(s: sN[NUM_SRC_BITS]) -> F32 {
    apfloat::cast_from_fixed_using_rne<F32_EXP_SZ, F32_FRACTION_SZ>(s)
}

/// See `apfloat::cast_from_fixed_using_rz`.
pub fn cast_from_fixed_using_rz<NUM_SRC_BITS: u32>(s: sN[NUM_SRC_BITS]) -> F32 {
    apfloat::cast_from_fixed_using_rz<F32_EXP_SZ, F32_FRACTION_SZ>(s)
}

/// See `apfloat::cast_to_fixed`.
pub fn cast_to_fixed<NUM_DST_BITS: u32>(to_cast: F32) -> sN[NUM_DST_BITS] {
    apfloat::cast_to_fixed<NUM_DST_BITS>(to_cast)
}

/// See `apfloat::to_int`.
pub fn to_int<RESULT_SZ: u32>(x: F32) -> sN[RESULT_SZ] {
    apfloat::to_int<F32_EXP_SZ, F32_FRACTION_SZ, RESULT_SZ>(x)
}

/// See `apfloat::to_uint`.
pub fn to_uint<RESULT_SZ: u32>(x: F32) -> uN[RESULT_SZ] { apfloat::to_uint<RESULT_SZ>(x) }

// # For this format

/// `to_int`, for 32 bits.
pub fn to_int32(x: F32) -> s32 { to_int<u32:32>(x) }

/// `to_uint`, for 32 bits.
pub fn to_uint32(x: F32) -> u32 { to_uint<u32:32>(x) }

/// The 23 bits below the binary point, in two's complement. The exponent must be from -31 to 7.
pub fn fixed_fraction(input_float: F32) -> u23 {
    let exponent = unbiased_exponent(input_float);
    let significand = u1:1 ++ input_float.fraction;
    let magnitude =
        if exponent < 0 { significand >> -exponent as u5 } else { significand << exponent as u3 };
    (if input_float.sign { -magnitude } else { magnitude }) as u23
}

/// The number nearest to a signed integer.
pub fn from_int32(x: s32) -> F32 { cast_from_fixed_using_rne(x) }

/// The number nearest to an unsigned integer.
pub fn from_uint32(x: u32) -> F32 { cast_from_fixed_using_rne(x as s33) }

/// Approximates `1 / sqrt(x)`: a guess from the bits of `x`, and then steps of Newton's method.
pub fn fast_rsqrt_config_refinements<NUM_REFINEMENTS: u32 = {u32:1}>(x: F32) -> F32 {
    const GUESS = u32:0x5f3759df;
    const HALF = unflatten(u32:0x3f000000);
    const THREE_HALVES = unflatten(u32:0x3fc00000);
    let half_x = mul(x, HALF);
    let root = for (_, y) in u32:0..NUM_REFINEMENTS {
        mul(y, sub(THREE_HALVES, mul(mul(half_x, y), y)))
    }(unflatten(GUESS - (flatten(x) >> 1)));
    if is_zero_or_subnormal(x) {
        inf(x.sign)
    } else if is_nan(x) {
        x
    } else if x.sign {
        qnan()
    } else if is_inf(x) {
        zero(u1:0)
    } else {
        root
    }
}

/// Approximates `1 / sqrt(x)` with one step, to within 0.2%.
pub fn fast_rsqrt(x: F32) -> F32 { fast_rsqrt_config_refinements<u32:1>(x) }
