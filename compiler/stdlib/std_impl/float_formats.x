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
    float::finish(
        value,
        float::Exceptions {
            nan: float::is_nan(x),
            inf: float::is_special(x),
            zero: float::is_zero(x) && !is_nonzero,
        })
}

pub fn narrow<E: u32, F: u32, FROM_E: u32, FROM_F: u32>
    (x: float::Float<FROM_E, FROM_F>, ties_away: bool) -> float::Float<E, F> {
    const_assert!(E <= FROM_E && F <= FROM_F);
    const OFFSET = float::bias<FROM_E>() - float::bias<E>() as uN[FROM_E];
    let (kept, dropped) = std::split_msbs<{FROM_E + F}>(x.bexp ++ x.fraction ++ u1:0);
    let up =
        float::rounds_up(std::lsb(kept) || ties_away, std::msb(dropped), or_reduce(dropped << 1));
    let (bexp, fraction) = std::split_lsbs<F>(kept + up as uN[FROM_E + F]);
    let value = float::Float { sign: x.sign, bexp: (bexp - OFFSET) as uN[E], fraction };
    let overflows = bexp >= OFFSET + all_ones!<uN[E]>() as uN[FROM_E];
    float::finish(
        value,
        float::Exceptions {
            nan: float::is_nan(x),
            inf: float::is_special(x) || overflows,
            zero: float::is_zero(x) || bexp <= OFFSET,
        })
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
    let bexp = sum as uN[E];
    let below = if is_huge { std::msb(exponent) } else { std::msb(sum) };
    let overflows = !below && (is_huge || sum[E+:u1] || and_reduce(bexp));
    let exceptions = float::Exceptions {
        nan: float::is_nan(x),
        inf: float::is_special(x) || (overflows && !float::is_zero(x)),
        zero: float::is_zero(x) || below || !or_reduce(bexp),
    };
    float::finish(float::Float { bexp, ..x }, exceptions)
}
