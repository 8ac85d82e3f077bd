//! Signed fixed-point numbers. The type of a result has room for every value that it can take.
import std;
import apfloat;
import round;
import std_impl.float_integers;

// # Types and construction

/// The number `significand * 2^BINARY_EXPONENT`.
pub struct FixedPoint<NUM_BITS: u32, BINARY_EXPONENT: s32> { significand: sN[NUM_BITS] }

/// The exponent with this sign and magnitude.
pub fn binary_exponent(EXPONENT_IS_NEGATIVE: u32, BINARY_UEXPONENT: u32) -> s32 {
    if EXPONENT_IS_NEGATIVE == u32:0 { BINARY_UEXPONENT as s32 } else { -(BINARY_UEXPONENT as s32) }
}

/// 1 if the exponent is negative, and otherwise 0.
pub fn is_negative(binary_exponent: s32) -> u32 { std::msb(binary_exponent) as u32 }

/// The magnitude of an exponent.
pub fn binary_uexponent(binary_exponent: s32) -> u32 { std::abs(binary_exponent) as u32 }

/// `significand * 2^BINARY_EXPONENT`.
pub fn make_fixed_point<BINARY_EXPONENT: s32, NUM_BITS: u32>
    (significand: sN[NUM_BITS]) -> FixedPoint<NUM_BITS, BINARY_EXPONENT> {
    FixedPoint<NUM_BITS, BINARY_EXPONENT> { significand }
}

/// `make_fixed_point`, with the exponent as a sign and a magnitude.
pub fn make_fixed_point_with_zeros
    <NUM_BITS: u32, EXPONENT_IS_NEGATIVE: u32, BINARY_UEXPONENT: u32,
     BINARY_EXPONENT: s32 = {binary_exponent(EXPONENT_IS_NEGATIVE, BINARY_UEXPONENT)}>
    (significand: sN[NUM_BITS]) -> FixedPoint<NUM_BITS, BINARY_EXPONENT> {
    make_fixed_point<BINARY_EXPONENT>(significand)
}

/// An integer, with the exponent 0.
pub fn from_integer<NUM_BITS: u32>(significand: sN[NUM_BITS]) -> FixedPoint<NUM_BITS, s32:0> {
    make_fixed_point<s32:0>(significand)
}

// # Bits

/// How many of the stored bits lie below the binary point.
pub fn num_nonzero_fractional_bits(NUM_BITS: u32, BINARY_EXPONENT: s32) -> u32 {
    if BINARY_EXPONENT < s32:0 {
        std::min(NUM_BITS as s33, -BINARY_EXPONENT as s33) as u32
    } else {
        u32:0
    }
}

/// How many of the stored bits lie above the binary point.
pub fn num_nonzero_integer_bits(NUM_BITS: u32, BINARY_EXPONENT: s32) -> u32 {
    NUM_BITS - num_nonzero_fractional_bits(NUM_BITS, BINARY_EXPONENT)
}

/// The stored bits.
pub fn to_ubits<NB: u32, BE: s32>(x: FixedPoint<NB, BE>) -> uN[NB] { x.significand as uN[NB] }

/// The stored bits that lie below the binary point.
pub fn fractional_bits_raw<NB: u32, BE: s32, F: u32 = {num_nonzero_fractional_bits(NB, BE)}>
    (a: FixedPoint<NB, BE>) -> uN[F] {
    std::lsbs<F>(a.significand)
}

/// The stored bits that lie above the binary point.
pub fn integer_bits_raw<NB: u32, BE: s32, I: u32 = {num_nonzero_integer_bits(NB, BE)}>
    (a: FixedPoint<NB, BE>) -> uN[I] {
    std::msbs<I>(a.significand)
}

// # Arithmetic

// The significand of `x`, in `N` bits, for the exponent `TO`, which is at most its own.
fn aligned<N: u32, TO: s32, NB: u32, BE: s32>(x: FixedPoint<NB, BE>) -> sN[N] {
    x.significand as sN[N] << (BE - TO) as u32
}

// The width of a sum. It can carry only if the operands have a bit of the same weight.
fn sum_width(bits_a: u32, low_a: s32, bits_b: u32, low_b: s32) -> u32 {
    let (high_a, high_b) = (low_a + bits_a as s32, low_b + bits_b as s32);
    let overlaps = std::min(high_a, high_b) > std::max(low_a, low_b);
    (std::max(high_a, high_b) - std::min(low_a, low_b)) as u32 + overlaps as u32
}

/// `lhs + rhs`.
pub fn add
    <NB_A: u32, BE_A: s32, NB_B: u32, BE_B: s32, NB_R: u32 = {sum_width(NB_A, BE_A, NB_B, BE_B)},
     BE_R: s32 = {std::min(BE_A, BE_B)}>
    (lhs: FixedPoint<NB_A, BE_A>, rhs: FixedPoint<NB_B, BE_B>) -> FixedPoint<NB_R, BE_R> {
    make_fixed_point<BE_R>(aligned<NB_R, BE_R>(lhs) + aligned<NB_R, BE_R>(rhs))
}

/// `lhs - rhs`.
pub fn sub
    <NB_A: u32, BE_A: s32, NB_B: u32, BE_B: s32, NB_R: u32 = {sum_width(NB_A, BE_A, NB_B, BE_B)},
     BE_R: s32 = {std::min(BE_A, BE_B)}>
    (lhs: FixedPoint<NB_A, BE_A>, rhs: FixedPoint<NB_B, BE_B>) -> FixedPoint<NB_R, BE_R> {
    make_fixed_point<BE_R>(aligned<NB_R, BE_R>(lhs) - aligned<NB_R, BE_R>(rhs))
}

/// `a * b`.
pub fn mul
    <NB_A: u32, BE_A: s32, NB_B: u32, BE_B: s32, EXP_SUM: s32 = {BE_A + BE_B},
     NB_R: u32 = {NB_A + NB_B}>
    (a: FixedPoint<NB_A, BE_A>, b: FixedPoint<NB_B, BE_B>) -> FixedPoint<NB_R, EXP_SUM> {
    make_fixed_point<EXP_SUM>(std::smul(a.significand, b.significand) as sN[NB_R])
}

// # Changing the format

fn exponent_after_dropping(bits_after: u32, bits_before: u32, exponent: s32) -> s32 {
    exponent + (bits_before - bits_after) as s32
}

/// Keeps the high `NB_R` bits, which rounds towards negative infinity.
pub fn truncate
    <NB_R: u32, NB_A: u32, BE_A: s32, NUM_BITS_TRUNCATED: u32 = {NB_A - NB_R},
     BE_R: s32 = {exponent_after_dropping(NB_R, NB_A, BE_A)}>
    (a: FixedPoint<NB_A, BE_A>) -> FixedPoint<NB_R, BE_R> {
    make_fixed_point<BE_R>(std::msbs<NB_R>(a.significand) as sN[NB_R])
}

/// Rounds away the low `NUM_BITS_ROUNDED` bits, to the nearest with ties to even. An overflow wraps.
pub fn round_ne_bits_discarded
    <NUM_BITS_ROUNDED: u32, NB_A: u32, BE_A: s32, NB_R: u32 = {NB_A - NUM_BITS_ROUNDED},
     BE_R: s32 = {exponent_after_dropping(NB_R, NB_A, BE_A)}>
    (a: FixedPoint<NB_A, BE_A>) -> FixedPoint<NB_R, BE_R> {
    // Ties to even treats two's complement like unsigned, where the only overflow is from -1 to 0.
    let (_, rounded) =
        round::round_trunc_u<NUM_BITS_ROUNDED>(round::RoundingMode::RNE, to_ubits(a));
    make_fixed_point<BE_R>(rounded as sN[NB_R])
}

/// `round_ne_bits_discarded`, down to `NB_R` bits.
pub fn round_ne_target_width
    <NB_R: u32, NB_A: u32, BE_A: s32, NUM_BITS_ROUNDED: u32 = {NB_A - NB_R},
     BE_R: s32 = {exponent_after_dropping(NB_R, NB_A, BE_A)}>
    (a: FixedPoint<NB_A, BE_A>) -> FixedPoint<NB_R, BE_R> {
    round_ne_bits_discarded<NUM_BITS_ROUNDED>(a)
}

/// `round_ne_bits_discarded`, up to the exponent `BE_R`.
pub fn round_ne_target_exponent
    <BE_R: s32, NB_A: u32, BE_A: s32, NUM_BITS_ROUNDED: u32 = {(BE_R - BE_A) as u32},
     NB_R: u32 = {NB_A - NUM_BITS_ROUNDED}>(a: FixedPoint<NB_A, BE_A>) -> FixedPoint<NB_R, BE_R> {
    round_ne_bits_discarded<NUM_BITS_ROUNDED>(a)
}

/// Drops the high `NUM_DISCARDED` bits. A value that needed them wraps.
pub fn narrow_by<NUM_DISCARDED: u32, NB_A: u32, BE_A: s32, NB_R: u32 = {NB_A - NUM_DISCARDED}>
    (a: FixedPoint<NB_A, BE_A>) -> FixedPoint<NB_R, BE_A> {
    make_fixed_point<BE_A>(std::lsbs<NB_R>(a.significand) as sN[NB_R])
}

/// The same value, in a format whose exponent is no greater.
pub fn to_common_type
    <COMMON_NUM_BITS: u32, COMMON_BINARY_EXPONENT: s32, NUM_BITS: u32, BINARY_EXPONENT: s32>
    (x: FixedPoint<NUM_BITS, BINARY_EXPONENT>)
    -> FixedPoint<COMMON_NUM_BITS, COMMON_BINARY_EXPONENT> {
    make_fixed_point<COMMON_BINARY_EXPONENT>(aligned<COMMON_NUM_BITS, COMMON_BINARY_EXPONENT>(x))
}

/// What a conversion does with a result that is too small to be normal.
pub enum SubnormalOutputs : u1 {
    Produced = 0,
    FlushToZero = 1,
}

/// The nearest floating-point number. Only `SubnormalOutputs::FlushToZero` is supported.
pub fn convert_to_float_using_round_ties_to_even
    <SUBNORMAL_OUTPUTS: SubnormalOutputs, EXP_SZ: u32, FRACTION_SZ: u32, NUM_BITS: u32,
     BINARY_EXPONENT: s32>
    (src: FixedPoint<NUM_BITS, BINARY_EXPONENT>) -> apfloat::APFloat<EXP_SZ, FRACTION_SZ> {
    const_assert!(SUBNORMAL_OUTPUTS == SubnormalOutputs::FlushToZero);
    let x = float_integers::from_fixed<EXP_SZ, FRACTION_SZ, BINARY_EXPONENT>(src.significand);
    apfloat::APFloat { sign: x.sign, bexp: x.bexp, fraction: x.fraction }
}
