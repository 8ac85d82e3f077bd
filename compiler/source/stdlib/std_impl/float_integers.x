// Conversions between floating-point numbers and integers.
import std;
import std_impl.counting;
import std_impl.float;
import std_impl.shifting;

// `magnitude * 2^SCALE`, rounded to the nearest or cut off. The position of its first bit is kept in
// `POSITION_BITS` bits.
fn from_magnitude<E: u32, F: u32, SCALE: s32, POSITION_BITS: u32, N: u32>
    (sign: u1, magnitude: uN[N], to_nearest: bool) -> float::Float<E, F> {
    const K = std::clog2(N + 1);
    const TOP = float::bias<E>() as s64 + SCALE as s64 + N as s64 - 1;
    const X = std::max(std::clog2(std::abs(TOP) as u64 + N as u64 + 2) as u32, E) + 1;
    let (is_nonzero, zeros) = counting::leading_zeros<K>(magnitude);
    let (top, sticky) = shifting::left<{F + 2}>(magnitude, zeros);
    let up = to_nearest && float::rounds_up(top[1:2], top[0:1], sticky);
    let exponent = if std::clog2(N) <= POSITION_BITS {
        TOP as uN[X] - zeros as uN[X]
    } else {
        (TOP - (N - 1) as s64) as uN[X] + ((N - 1) as uN[K] - zeros) as uN[POSITION_BITS] as uN[X]
    };
    let unrounded = exponent ++ top[1+:uN[F]];
    let (exponent, fraction) = std::split_lsbs<F>(unrounded + up as uN[X + F]);
    let exponent = exponent as sN[X];
    let overflows = exponent >= all_ones!<uN[E]>() as uN[X] as sN[X];
    let exceptions = float::Exceptions {
        nan: false,
        inf: is_nonzero && overflows,
        zero: !is_nonzero || exponent <= sN[X]:0,
    };
    float::finish(float::Float { sign, bexp: exponent as uN[E], fraction }, exceptions)
}

pub fn from_fixed<E: u32, F: u32, SCALE: s32, N: u32>(x: sN[N]) -> float::Float<E, F> {
    from_magnitude<E, F, SCALE, u32:32>(std::msb(x), std::abs(x) as uN[N], true)
}

// XLS keeps `E + 1` bits of an integer's exponent, which matters from `2^(2^(E + 1))` on.
pub fn from_signed<E: u32, F: u32, N: u32>(x: sN[N], to_nearest: bool) -> float::Float<E, F> {
    from_magnitude<E, F, s32:0, {E + 1}>(std::msb(x), std::abs(x) as uN[N], to_nearest)
}

// Whether the integer part of the magnitude needs more than `N` bits, and otherwise that part.
fn integer_part<N: u32, E: u32, F: u32>(x: float::Float<E, F>) -> (bool, uN[N]) {
    const K = std::clog2(N);
    const X = std::max(E, K) + 1;
    let exponent = (x.bexp - float::bias<E>()) as uN[X];
    let is_fraction = x.bexp < float::bias<E>();
    let magnitude = (float::significand(x) as uN[N + F + 1] << exponent as uN[K])[F+:uN[N]];
    (
        float::is_special(x) || (!is_fraction && exponent >= N as uN[X]),
        if is_fraction { uN[N]:0 } else { magnitude },
    )
}

// Whether `x` is too large for the result or is a NaN, and otherwise its integer part.
pub fn to_signed<N: u32, E: u32, F: u32>(x: float::Float<E, F>) -> (bool, sN[N]) {
    let (overflows, magnitude) = integer_part<{N - 1}>(x);
    let magnitude = magnitude as uN[N] as sN[N];
    (overflows, if x.sign { -magnitude } else { magnitude })
}

pub fn to_signed_saturating<N: u32, E: u32, F: u32>(x: float::Float<E, F>) -> sN[N] {
    let (overflows, value) = to_signed<N>(x);
    let limit = if x.sign { std::signed_min_value<N>() } else { std::signed_max_value<N>() };
    if float::is_nan(x) {
        sN[N]:0
    } else if overflows {
        limit
    } else {
        value
    }
}

pub fn to_unsigned_saturating<N: u32, E: u32, F: u32>(x: float::Float<E, F>) -> uN[N] {
    let (overflows, value) = integer_part<N>(x);
    if float::is_nan(x) || x.sign { uN[N]:0 } else { value | signex(overflows, value) }
}
