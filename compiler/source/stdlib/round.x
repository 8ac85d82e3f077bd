//! Rounds away the low bits of an integer, in any of IEEE 754's five modes.
//!
//! Read the integer as a fixed-point number with that many bits of fraction. Each function returns
//! whether the result overflowed, and the result.
import std;

/// To the nearest with ties to even, or with ties away from zero; or towards zero, negative infinity
/// or positive infinity.
pub enum RoundingMode : u3 {
    RNE = 0,
    RNA = 1,
    RTZ = 2,
    RTN = 3,
    RTP = 4,
}

/// The sign that goes with a magnitude.
pub enum Sign : u1 {
    NonNegative = 0,
    Negative = 1,
}

// # Keeping the width

/// Rounds a signed number, or a magnitude with the given sign. The bits that are rounded away become
/// zeros. A result that overflows is 0.
pub fn round<S: bool, N: u32, W_NBR: u32 = {std::clog2(N + u32:1)}>
    (rounding_mode: RoundingMode, num_bits_rounded: uN[W_NBR], sign: Sign, unrounded: xN[S][N])
    -> (u1, xN[S][N]) {
    let value = unrounded as uN[N];
    let wraps = S && std::msb(value);
    let negative = if S { wraps } else { sign == Sign::Negative };

    let dropped = std::keep_lsbs(std::mask_bits<N>(), num_bits_rounded);
    let (drops_all, drops_more) =
        (num_bits_rounded as u64 >= N as u64, num_bits_rounded as u64 > N as u64);
    let unit = (dropped ++ u1:1) & !(u1:0 ++ dropped);
    let odd = if drops_all { wraps } else { or_reduce(value & unit as uN[N]) };
    let half = if drops_more { wraps } else { or_reduce(value & unit[1:]) };
    let sticky = or_reduce(value & (dropped >> !drops_more));

    // Dropping bits lowers a two's complement number, but moves a magnitude towards zero.
    let is_inexact = half || sticky;
    let rises = S || !negative;
    let up = match rounding_mode {
        RoundingMode::RNE => half && (odd || sticky),
        RoundingMode::RNA => half && (!wraps || sticky),
        RoundingMode::RTZ => is_inexact && wraps,
        RoundingMode::RTN => is_inexact && !rises,
        RoundingMode::RTP => is_inexact && rises,
        // No mode has these codes. They give what XLS gives.
        _ => if drops_more { wraps } else { is_inexact && rises },
    };
    let (carry, next) = std::split_msbs<u32:1>(std::uadd(value | dropped, u1:1 as uN[N]));
    let overflows = if drops_all {
        up != wraps
    } else if S {
        up && !wraps && std::msb(next)
    } else {
        up && carry
    };
    let rounded = if S && overflows {
        uN[N]:0
    } else if up {
        next
    } else {
        value & !dropped
    };
    (overflows, rounded as xN[S][N])
}

/// `round`, for an unsigned number.
pub fn round_u<N: u32, W_NBR: u32 = {std::clog2(N + u32:1)}>
    (rounding_mode: RoundingMode, num_bits_rounded: uN[W_NBR], unrounded: uN[N]) -> (u1, uN[N]) {
    round<false, N, W_NBR>(rounding_mode, num_bits_rounded, Sign::NonNegative, unrounded)
}

/// `round`, for a signed number.
pub fn round_s<N: u32, W_NBR: u32 = {std::clog2(N + u32:1)}>
    (rounding_mode: RoundingMode, num_bits_rounded: uN[W_NBR], unrounded: sN[N]) -> (u1, sN[N]) {
    round<true, N, W_NBR>(rounding_mode, num_bits_rounded, std::msb(unrounded) as Sign, unrounded)
}

/// `round`, for a sign and a magnitude.
pub fn round_sm<N: u32, W_NBR: u32 = {std::clog2(N + u32:1)}>
    (rounding_mode: RoundingMode, num_bits_rounded: uN[W_NBR], sign: Sign, magnitude: uN[N])
    -> (u1, uN[N]) {
    round<false, N, W_NBR>(rounding_mode, num_bits_rounded, sign, magnitude)
}

// # Dropping a number of bits

/// Rounds a sign and a magnitude, and drops the bits that are rounded away.
pub fn round_trunc_sm<num_bits_rounded: u32, N: u32, R: u32 = {N - num_bits_rounded}>
    (rounding_mode: RoundingMode, sign: Sign, magnitude: uN[N]) -> (u1, uN[R]) {
    let (overflows, rounded) =
        round_sm<N, u32:32>(rounding_mode, num_bits_rounded, sign, magnitude);
    (overflows, std::msbs<R>(rounded))
}

/// Rounds an unsigned number, and drops the bits that are rounded away.
pub fn round_trunc_u<NumBitsRounded: u32, N: u32, R: u32 = {N - NumBitsRounded}>
    (rounding_mode: RoundingMode, unrounded: uN[N]) -> (u1, uN[R]) {
    round_trunc_sm<NumBitsRounded, N, R>(rounding_mode, Sign::NonNegative, unrounded)
}

/// Rounds a signed number, and drops the bits that are rounded away.
pub fn round_trunc_s<num_bits_rounded: u32, N: u32, R: u32 = {N - num_bits_rounded}>
    (rounding_mode: RoundingMode, unrounded: sN[N]) -> (u1, sN[R]) {
    let (overflows, rounded) = round_s<N, u32:32>(rounding_mode, num_bits_rounded, unrounded);
    (overflows, std::msbs<R>(rounded) as sN[R])
}

// # Dropping bits down to a width

/// Rounds a sign and a magnitude to at most `AtMost` bits.
pub fn round_trunc_to_sm<AtMost: u32, N: u32, R: u32 = {std::min(AtMost, N)}>
    (rounding_mode: RoundingMode, sign: Sign, magnitude: uN[N]) -> (u1, uN[R]) {
    round_trunc_sm<{N - R}>(rounding_mode, sign, magnitude)
}

/// Rounds an unsigned number to at most `AtMost` bits.
pub fn round_trunc_to_u<AtMost: u32, N: u32, R: u32 = {std::min(AtMost, N)}>
    (rounding_mode: RoundingMode, unrounded: uN[N]) -> (u1, uN[R]) {
    round_trunc_u<{N - R}>(rounding_mode, unrounded)
}

/// Rounds a signed number to at most `AtMost` bits.
pub fn round_trunc_to_s<AtMost: u32, N: u32, R: u32 = {std::min(AtMost, N)}>
    (rounding_mode: RoundingMode, unrounded: sN[N]) -> (u1, sN[R]) {
    round_trunc_s<{N - R}>(rounding_mode, unrounded)
}
