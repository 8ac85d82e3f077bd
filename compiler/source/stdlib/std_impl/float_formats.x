// Conversions between floating-point formats, and changes of scale.
import std;
import std_impl.counting;
import std_impl.float;
import std_impl.shifting;

pub fn widen<E: u32, F: u32, FROM_E: u32, FROM_F: u32>
    (x: float::Float<FROM_E, FROM_F>) -> float::Float<E, F> {
    const_assert!(E >= FROM_E && F >= FROM_F);
    const OFFSET = float::bias<E>() - float::bias<FROM_E>() as uN[E];
    let (is_nonzero, zeros) = counting::leading_zeros<{std::clog2(FROM_F + 1)}>(x.fraction);
    let (bexp, fraction) = if float::is_zero(x) && E > FROM_E {
        (OFFSET - zeros as uN[E], x.fraction << zeros << 1)
    } else {
        (OFFSET + x.bexp as uN[E], x.fraction)
    };
    let value = float::Float { sign: x.sign, bexp, fraction: std::zero_pad_lsbs<F>(fraction) };
    let nan = float::is_nan(x) && (E > FROM_E || F > FROM_F);
    let inf = float::is_special(x) && (E > FROM_E || F > FROM_F);
    float::finish(value, float::Exceptions { nan, inf, zero: float::is_zero(x) && !is_nonzero })
}

// A subnormal operand counts as zero, but the result may be subnormal.
pub fn narrow<E: u32, F: u32, FROM_E: u32, FROM_F: u32>
    (x: float::Float<FROM_E, FROM_F>, ties_away: bool) -> float::Float<E, F> {
    const_assert!(E <= FROM_E && F <= FROM_F);
    const OFFSET = float::bias<FROM_E>() - float::bias<E>() as uN[FROM_E];
    const K = std::min(std::clog2(F + 1), FROM_E);
    let (top, rest) = std::split_msbs<{F + 2}>(float::significand(x) ++ u1:0);

    let is_subnormal = E < FROM_E && x.bexp <= OFFSET;
    let distance = OFFSET - x.bexp;
    let (shifted, lost) = shifting::right(top >> 1, distance as uN[K]);
    let (bexp, top, sticky) = if is_subnormal {
        (uN[E]:0, shifted, or_reduce(rest) || std::lsb(top) || lost)
    } else {
        ((x.bexp - OFFSET) as uN[E], top, or_reduce(rest))
    };

    let up = float::rounds_up(top[1:2] || ties_away, top[0:1], sticky);
    let (bexp, fraction) = std::split_lsbs<F>((bexp ++ top[1+:uN[F]]) + up as uN[E + F]);
    let exceptions = float::Exceptions {
        nan: float::is_nan(x),
        inf: x.bexp >= OFFSET + all_ones!<uN[E]>() as uN[FROM_E],
        zero: float::is_zero(x) || (is_subnormal && or_reduce(distance >> K)),
    };
    float::finish(float::Float { sign: x.sign, bexp, fraction }, exceptions)
}

pub fn normalise<E: u32, F: u32>
    (sign: u1, bexp: uN[E], significand: uN[F + 1]) -> float::Float<E, F> {
    const K = std::clog2(F + 1);
    const X = std::max(E, K);
    let (is_nonzero, zeros) = counting::leading_zeros<K>(significand);
    let value = float::Float {
        sign,
        bexp: bexp - zeros as uN[E],
        fraction: (significand << zeros) as uN[F],
    };
    float::finish(
        value,
        float::Exceptions {
            nan: false,
            inf: false,
            zero: !is_nonzero || bexp as uN[X] <= zeros as uN[X],
        })
}

pub fn scale<E: u32, F: u32>(x: float::Float<E, F>, exponent: s32) -> float::Float<E, F> {
    // An exponent that does not fit in `E + 1` bits is out of range whatever it is added to.
    let is_huge = exponent as sN[E + 1] as s32 != exponent;
    let sum = (x.bexp as uN[E + 2]) + exponent as sN[E + 1] as uN[E + 2];

    // The greatest value below the normal range is half way to it from the greatest subnormal.
    let is_rescued = !or_reduce(sum) && and_reduce(x.fraction);
    let bexp = sum as uN[E] | is_rescued as uN[E];
    let fraction = x.fraction & signex(!is_rescued, x.fraction);
    let below = if is_huge { std::msb(exponent) } else { std::msb(sum) };
    let overflows = !below && (is_huge || sum[E+:u1] || and_reduce(bexp));
    let exceptions = float::Exceptions {
        nan: float::is_nan(x),
        inf: float::is_special(x) || (overflows && !float::is_zero(x)),
        zero: float::is_zero(x) || below || !or_reduce(bexp),
    };
    float::finish(float::Float { sign: x.sign, bexp, fraction }, exceptions)
}
