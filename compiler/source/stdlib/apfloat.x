//! Floating-point numbers of any size, in IEEE 754's layout.
//!
//! Unless a function says otherwise, it reads a subnormal as zero, flushes a subnormal result to zero,
//! rounds to the nearest with ties to even, and gives `qnan()` for any NaN. There are no exception flags.
import std;
import std_impl.float;
import std_impl.float_add;
import std_impl.float_div;
import std_impl.float_fma;
import std_impl.float_formats;
import std_impl.float_integers;
import std_impl.float_mul;
import std_impl.float_whole;

// # Types

/// A sign, a biased exponent, and a fraction without its hidden bit. The constants `EXP_SIZE`,
/// `FRACTION_SIZE` and `TOTAL_SIZE` give the widths, as in `BF16::EXP_SIZE`.
pub struct APFloat<EXP_SZ: u32, FRACTION_SZ: u32> {
    sign: bits[1],
    bexp: bits[EXP_SZ],
    fraction: bits[FRACTION_SZ],
}

impl APFloat<EXP_SZ, FRACTION_SZ> {
    const EXP_SIZE = EXP_SZ;
    const FRACTION_SIZE = FRACTION_SZ;
    const TOTAL_SIZE = u32:1 + EXP_SZ + FRACTION_SZ;
}

/// The classes of number.
pub enum APFloatTag : u3 {
    NAN = 0,
    INFINITY = 1,
    SUBNORMAL = 2,
    ZERO = 3,
    NORMAL = 4,
}

/// Which way a number that is exactly half way is rounded.
pub enum RoundStyle : u1 {
    TIES_TO_EVEN = 0,
    TIES_TO_AWAY = 1,
}

/// The result of `raw_mul`.
pub struct RawProduct<SIGNED_EXP: u32, WIDE_FRACTION: u32> {
    sign: u1,
    bexp: sN[SIGNED_EXP],
    fraction: uN[WIDE_FRACTION],
}

fn open<E: u32, F: u32>(x: APFloat<E, F>) -> float::Float<E, F> {
    float::Float { sign: x.sign, bexp: x.bexp, fraction: x.fraction }
}

fn close<E: u32, F: u32>(x: float::Float<E, F>) -> APFloat<E, F> {
    APFloat { sign: x.sign, bexp: x.bexp, fraction: x.fraction }
}

// # Constants

/// The quiet NaN: positive, with only the first bit of the fraction set.
pub fn qnan<EXP_SZ: u32, FRACTION_SZ: u32>() -> APFloat<EXP_SZ, FRACTION_SZ> {
    APFloat { sign: u1:0, bexp: std::mask_bits<EXP_SZ>(), fraction: rev(uN[FRACTION_SZ]:1) }
}

/// Infinity, with the given sign.
pub fn inf<EXP_SZ: u32, FRACTION_SZ: u32>(sign: bits[1]) -> APFloat<EXP_SZ, FRACTION_SZ> {
    APFloat { sign, bexp: std::mask_bits<EXP_SZ>(), fraction: uN[FRACTION_SZ]:0 }
}

/// Zero, with the given sign.
pub fn zero<EXP_SZ: u32, FRACTION_SZ: u32>(sign: bits[1]) -> APFloat<EXP_SZ, FRACTION_SZ> {
    APFloat { sign, bexp: uN[EXP_SZ]:0, fraction: uN[FRACTION_SZ]:0 }
}

/// One, with the given sign.
pub fn one<EXP_SZ: u32, FRACTION_SZ: u32>(sign: bits[1]) -> APFloat<EXP_SZ, FRACTION_SZ> {
    APFloat { sign, bexp: float::bias<EXP_SZ>(), fraction: uN[FRACTION_SZ]:0 }
}

/// The finite number of greatest magnitude, with the given sign.
pub fn max_normal<EXP_SZ: u32, FRACTION_SZ: u32>(sign: bits[1]) -> APFloat<EXP_SZ, FRACTION_SZ> {
    APFloat { sign, bexp: !uN[EXP_SZ]:1, fraction: std::mask_bits<FRACTION_SZ>() }
}

/// The greatest unbiased exponent of a normal number: 127 for 8 bits.
pub fn max_normal_exp<EXP_SZ: u32>() -> sN[EXP_SZ] { float::bias<EXP_SZ>() as sN[EXP_SZ] }

/// The least unbiased exponent of a normal number: -126 for 8 bits.
pub fn min_normal_exp<EXP_SZ: u32>() -> sN[EXP_SZ] { sN[EXP_SZ]:1 - max_normal_exp<EXP_SZ>() }

// # Fields

/// The sign, exponent and fraction, from the most significant bit down.
pub fn flatten<EXP_SZ: u32, FRACTION_SZ: u32, TOTAL_SZ: u32 = {u32:1 + EXP_SZ + FRACTION_SZ}>
    (x: APFloat<EXP_SZ, FRACTION_SZ>) -> bits[TOTAL_SZ] {
    x.sign ++ x.bexp ++ x.fraction
}

/// The inverse of `flatten`.
pub fn unflatten<EXP_SZ: u32, FRACTION_SZ: u32, TOTAL_SZ: u32 = {u32:1 + EXP_SZ + FRACTION_SZ}>
    (x: bits[TOTAL_SZ]) -> APFloat<EXP_SZ, FRACTION_SZ> {
    APFloat {
        sign: x[EXP_SZ + FRACTION_SZ+:u1],
        bexp: x[FRACTION_SZ+:uN[EXP_SZ]],
        fraction: x as uN[FRACTION_SZ],
    }
}

/// The bias of `f`'s format: 127 for 8 bits of exponent.
pub fn exponent_bias<EXP_SZ: u32, FRACTION_SZ: u32>(f: APFloat<EXP_SZ, FRACTION_SZ>) -> sN[EXP_SZ] {
    max_normal_exp<EXP_SZ>()
}

/// The exponent less its bias. For infinity and NaN this wraps to the most negative number.
pub fn unbiased_exponent<EXP_SZ: u32, FRACTION_SZ: u32>
    (f: APFloat<EXP_SZ, FRACTION_SZ>) -> sN[EXP_SZ] {
    f.bexp as sN[EXP_SZ] - exponent_bias(f)
}

/// The inverse of `unbiased_exponent`.
pub fn bias<EXP_SZ: u32>(unbiased_exponent: sN[EXP_SZ]) -> uN[EXP_SZ] {
    unbiased_exponent as uN[EXP_SZ] + float::bias<EXP_SZ>()
}

/// Shifts a significand left until its hidden bit is set, and lowers the biased exponent to match.
pub fn normalize<EXP_SZ: u32, FRACTION_SZ: u32, WIDE_FRACTION: u32 = {FRACTION_SZ + u32:1}>
    (sign: bits[1], exp: bits[EXP_SZ], fraction_with_hidden: bits[WIDE_FRACTION])
    -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_formats::normalise<EXP_SZ, FRACTION_SZ>(sign, exp, fraction_with_hidden))
}

// # Classes

/// Whether `x` is a NaN.
pub fn is_nan<EXP_SZ: u32, FRACTION_SZ: u32>(x: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    float::is_nan(open(x))
}

/// Whether `x` is infinite.
pub fn is_inf<EXP_SZ: u32, FRACTION_SZ: u32>(x: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    float::is_inf(open(x))
}

/// Whether `x` is positive infinity.
pub fn is_pos_inf<EXP_SZ: u32, FRACTION_SZ: u32>(x: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    is_inf(x) && !x.sign
}

/// Whether `x` is negative infinity.
pub fn is_neg_inf<EXP_SZ: u32, FRACTION_SZ: u32>(x: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    is_inf(x) && x.sign
}

/// Whether `x` is zero or subnormal.
pub fn is_zero_or_subnormal<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    float::is_zero(open(x))
}

/// The class of a number. This tells subnormals from zero.
pub fn tag<EXP_SZ: u32, FRACTION_SZ: u32>(input_float: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloatTag {
    let has_fraction = or_reduce(input_float.fraction);
    if float::is_special(open(input_float)) {
        if has_fraction { APFloatTag::NAN } else { APFloatTag::INFINITY }
    } else if is_zero_or_subnormal(input_float) {
        if has_fraction { APFloatTag::SUBNORMAL } else { APFloatTag::ZERO }
    } else {
        APFloatTag::NORMAL
    }
}

/// Replaces a subnormal by the zero of its sign, and leaves all else as it is.
pub fn subnormals_to_zero<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    if is_zero_or_subnormal(x) { APFloat { fraction: uN[FRACTION_SZ]:0, ..x } } else { x }
}

// # Comparison

fn is_unordered<E: u32, F: u32>(x: APFloat<E, F>, y: APFloat<E, F>) -> bool {
    is_nan(x) || is_nan(y)
}

fn are_zero<E: u32, F: u32>(x: APFloat<E, F>, y: APFloat<E, F>) -> bool {
    is_zero_or_subnormal(x) && is_zero_or_subnormal(y)
}

// Inverting negative magnitudes makes the order of the bits that of the numbers.
fn is_greater<E: u32, F: u32>(x: APFloat<E, F>, y: APFloat<E, F>) -> bool {
    let (left, right) = (x.bexp ++ x.fraction, y.bexp ++ y.fraction);
    let by_magnitude = if left > right { !x.sign } else { x.sign && left != right };
    !are_zero(x, y) && (if x.sign == y.sign { by_magnitude } else { y.sign })
}

/// `x == y`. False if either is a NaN.
pub fn eq_2<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>, y: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    are_zero(x, y) || (flatten(x) == flatten(y) && !is_nan(x))
}

/// `x > y`. False if either is a NaN.
pub fn gt_2<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>, y: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    !is_unordered(x, y) && is_greater(x, y)
}

/// `x >= y`. False if either is a NaN.
pub fn gte_2<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>, y: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    !is_unordered(x, y) && !is_greater(y, x)
}

/// `x < y`. False if either is a NaN.
pub fn lt_2<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>, y: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    gt_2(y, x)
}

/// `x <= y`. False if either is a NaN.
pub fn lte_2<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>, y: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    gte_2(y, x)
}

// # Arithmetic

/// Clears the sign bit, and leaves the other bits as they are.
pub fn abs<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    APFloat { sign: u1:0, ..x }
}

/// Flips the sign bit, and leaves the other bits as they are.
pub fn negate<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    APFloat { sign: !x.sign, ..x }
}

/// `a + b`.
pub fn add<EXP_SZ: u32, FRACTION_SZ: u32>
    (a: APFloat<EXP_SZ, FRACTION_SZ>, b: APFloat<EXP_SZ, FRACTION_SZ>)
    -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_add::add(open(a), open(b)))
}

/// `x - y`.
pub fn sub<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>, y: APFloat<EXP_SZ, FRACTION_SZ>)
    -> APFloat<EXP_SZ, FRACTION_SZ> {
    add(x, negate(y))
}

/// `x * y`.
pub fn mul<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>, y: APFloat<EXP_SZ, FRACTION_SZ>)
    -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_mul::mul(open(x), open(y)))
}

/// `x / y`, correctly rounded. It takes one subtraction for each bit of the fraction, one after another.
pub fn div<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>, y: APFloat<EXP_SZ, FRACTION_SZ>)
    -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_div::div(open(x), open(y)))
}

/// The square root, correctly rounded, at the cost of `div`. That of -0 is -0, and that of any other
/// negative number NaN.
pub fn sqrt<EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_div::sqrt(open(x)))
}

/// `a * b + c`, rounded once. It has some [quirks](#quirks-kept-from-xls).
pub fn fma<EXP_SZ: u32, FRACTION_SZ: u32>
    (a: APFloat<EXP_SZ, FRACTION_SZ>, b: APFloat<EXP_SZ, FRACTION_SZ>,
     c: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_fma::fma(open(a), open(b), open(c)))
}

/// `x * y`, with a fraction so wide that nothing is rounded.
pub fn full_precision_mul
    <EXP_SZ: u32, FRACTION_SZ_X: u32, FRACTION_SZ_Y: u32,
     FRACTION_SZ: u32 = {FRACTION_SZ_X + FRACTION_SZ_Y + u32:1}>
    (x: APFloat<EXP_SZ, FRACTION_SZ_X>, y: APFloat<EXP_SZ, FRACTION_SZ_Y>)
    -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_mul::exact<FRACTION_SZ>(open(x), open(y)))
}

/// The exact product: a biased exponent with no limit on its range, and a significand with its first
/// bit set. Zero gives zeros, infinity gives the greatest exponent, and a NaN is read as a number.
pub fn raw_mul
    <EXP_SZ: u32, FRACTION_SZ_X: u32, FRACTION_SZ_Y: u32, SIGNED_EXP: u32 = {EXP_SZ + u32:2},
     WIDE_FRACTION: u32 = {FRACTION_SZ_X + FRACTION_SZ_Y + u32:2}>
    (x: APFloat<EXP_SZ, FRACTION_SZ_X>, y: APFloat<EXP_SZ, FRACTION_SZ_Y>)
    -> RawProduct<SIGNED_EXP, WIDE_FRACTION> {
    let (bexp, fraction) = float_mul::raw(open(x), open(y));
    RawProduct { sign: x.sign ^ y.sign, bexp, fraction }
}

/// `fraction * 2^exp`.
pub fn ldexp<EXP_SZ: u32, FRACTION_SZ: u32>
    (fraction: APFloat<EXP_SZ, FRACTION_SZ>, exp: s32) -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_formats::scale(open(fraction), exp))
}

// # Whole numbers

/// Whether `f` is so small that its format has bits below the binary point, even if they are zero.
pub fn has_fractional_part<EXP_SZ: u32, FRACTION_SZ: u32>(f: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    float_whole::has_fractional_part(open(f))
}

/// Whether the magnitude of `f` is below 1.
pub fn has_negative_exponent<EXP_SZ: u32, FRACTION_SZ: u32>
    (f: APFloat<EXP_SZ, FRACTION_SZ>) -> bool {
    float_whole::is_below_one(open(f))
}

fn to_whole<E: u32, F: u32>(f: APFloat<E, F>, away_from_zero: bool) -> APFloat<E, F> {
    let direction =
        if away_from_zero { float_whole::Direction::UP } else { float_whole::Direction::DOWN };
    close(float_whole::round(open(f), direction))
}

/// Rounds towards positive infinity. A positive subnormal becomes 1.
pub fn ceil_with_denorms<EXP_SZ: u32, FRACTION_SZ: u32>
    (f: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    to_whole(f, !f.sign)
}

/// Rounds towards positive infinity.
pub fn ceil_daz<EXP_SZ: u32, FRACTION_SZ: u32>
    (f: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    ceil_with_denorms(subnormals_to_zero(f))
}

/// Rounds towards negative infinity. A negative subnormal becomes -1.
pub fn floor_with_denorms<EXP_SZ: u32, FRACTION_SZ: u32>
    (f: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    to_whole(f, f.sign)
}

/// Rounds towards negative infinity.
pub fn floor_daz<EXP_SZ: u32, FRACTION_SZ: u32>
    (f: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    floor_with_denorms(subnormals_to_zero(f))
}

/// Rounds towards zero.
pub fn trunc<EXP_SZ: u32, FRACTION_SZ: u32>
    (f: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    to_whole(f, false)
}

/// Rounds to the nearest whole number.
pub fn round<EXP_SZ: u32, FRACTION_SZ: u32, ROUND_STYLE: RoundStyle = {RoundStyle::TIES_TO_EVEN}>
    (f: APFloat<EXP_SZ, FRACTION_SZ>) -> APFloat<EXP_SZ, FRACTION_SZ> {
    let direction = match ROUND_STYLE {
        RoundStyle::TIES_TO_EVEN => float_whole::Direction::TIES_TO_EVEN,
        RoundStyle::TIES_TO_AWAY => float_whole::Direction::TIES_UP,
    };
    close(float_whole::round(open(f), direction))
}

// # Conversions

/// The number nearest to a signed integer.
pub fn cast_from_fixed_using_rne<EXP_SZ: u32, FRACTION_SZ: u32, NUM_SRC_BITS: u32>
    (to_cast: sN[NUM_SRC_BITS]) -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_integers::from_signed<EXP_SZ, FRACTION_SZ>(to_cast, true))
}

/// A signed integer, rounded towards zero. One that is too large gives infinity.
pub fn cast_from_fixed_using_rz<EXP_SZ: u32, FRACTION_SZ: u32, NUM_SRC_BITS: u32>
    (to_cast: sN[NUM_SRC_BITS]) -> APFloat<EXP_SZ, FRACTION_SZ> {
    close(float_integers::from_signed<EXP_SZ, FRACTION_SZ>(to_cast, false))
}

/// The integer part. NaN, and whatever does not fit, gives the most negative integer.
pub fn cast_to_fixed<NUM_DST_BITS: u32, EXP_SZ: u32, FRACTION_SZ: u32>
    (to_cast: APFloat<EXP_SZ, FRACTION_SZ>) -> sN[NUM_DST_BITS] {
    let (overflows, value) = float_integers::to_signed<NUM_DST_BITS>(open(to_cast));
    if overflows { std::signed_min_value<NUM_DST_BITS>() } else { value }
}

/// The integer part, saturated. NaN gives 0.
pub fn to_int<EXP_SZ: u32, FRACTION_SZ: u32, RESULT_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>) -> sN[RESULT_SZ] {
    float_integers::to_signed_saturating<RESULT_SZ>(open(x))
}

/// The integer part, saturated. NaN and negative numbers give 0.
pub fn to_uint<RESULT_SZ: u32, EXP_SZ: u32, FRACTION_SZ: u32>
    (x: APFloat<EXP_SZ, FRACTION_SZ>) -> uN[RESULT_SZ] {
    float_integers::to_unsigned_saturating<RESULT_SZ>(open(x))
}

/// Converts to a format with fields at least as wide. A subnormal keeps its value.
pub fn upcast_with_denorms
    <TO_EXP_SZ: u32, TO_FRACTION_SZ: u32, FROM_EXP_SZ: u32, FROM_FRACTION_SZ: u32>
    (f: APFloat<FROM_EXP_SZ, FROM_FRACTION_SZ>) -> APFloat<TO_EXP_SZ, TO_FRACTION_SZ> {
    close(float_formats::widen<TO_EXP_SZ, TO_FRACTION_SZ>(open(f)))
}

/// Converts to a format with fields at least as wide.
pub fn upcast_daz<TO_EXP_SZ: u32, TO_FRACTION_SZ: u32, FROM_EXP_SZ: u32, FROM_FRACTION_SZ: u32>
    (f: APFloat<FROM_EXP_SZ, FROM_FRACTION_SZ>) -> APFloat<TO_EXP_SZ, TO_FRACTION_SZ> {
    upcast_with_denorms<TO_EXP_SZ, TO_FRACTION_SZ>(subnormals_to_zero(f))
}

/// Rounds to a format with fields at most as wide. The result may be subnormal. The fraction's width
/// is the first parametric.
pub fn downcast<TO_FRACTION_SZ: u32, TO_EXP_SZ: u32, FROM_FRACTION_SZ: u32, FROM_EXP_SZ: u32>
    (f: APFloat<FROM_EXP_SZ, FROM_FRACTION_SZ>, round_style: RoundStyle)
    -> APFloat<TO_EXP_SZ, TO_FRACTION_SZ> {
    close(
        float_formats::narrow<TO_EXP_SZ, TO_FRACTION_SZ>(
            open(f), round_style == RoundStyle::TIES_TO_AWAY))
}

/// `downcast`, with ties to even and a subnormal result flushed.
pub fn downcast_rne<TO_FRACTION_SZ: u32, TO_EXP_SZ: u32, FROM_FRACTION_SZ: u32, FROM_EXP_SZ: u32>
    (f: APFloat<FROM_EXP_SZ, FROM_FRACTION_SZ>) -> APFloat<TO_EXP_SZ, TO_FRACTION_SZ> {
    subnormals_to_zero(downcast<TO_FRACTION_SZ, TO_EXP_SZ>(f, RoundStyle::TIES_TO_EVEN))
}
