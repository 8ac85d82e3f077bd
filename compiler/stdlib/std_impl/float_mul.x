// Floating-point multiplication.
import std;
import std_impl.float;

// The biased exponent of the product, if its significand is below 2.
pub fn exponent<E: u32, FA: u32, FB: u32>
    (a: float::Float<E, FA>, b: float::Float<E, FB>) -> sN[E + 2] {
    (std::uadd(a.bexp, b.bexp) as uN[E + 2] - float::bias<E>() as uN[E + 2]) as sN[E + 2]
}

// The exceptions that the operands alone decide.
pub fn exceptions<E: u32, FA: u32, FB: u32>
    (a: float::Float<E, FA>, b: float::Float<E, FB>) -> float::Exceptions {
    let inf = float::is_special(a) || float::is_special(b);
    let zero = float::is_zero(a) || float::is_zero(b);
    float::Exceptions { nan: float::is_nan(a) || float::is_nan(b) || (inf && zero), inf, zero }
}

// The product with this fraction. Both exponents that it may have are ready before `grew` is.
fn finish<E: u32, FA: u32, FB: u32, F: u32>
    (a: float::Float<E, FA>, b: float::Float<E, FB>, fraction: uN[F], grew: bool)
    -> float::Float<E, F> {
    let given = exceptions(a, b);
    let exponent = exponent(a, b) as uN[E + 2];
    let bexp = exponent as uN[E];
    let (overflows, underflows) = float::out_of_range<E>(exponent, grew);
    let value = float::Float {
        sign: a.sign ^ b.sign,
        bexp: if grew { bexp + uN[E]:1 } else { bexp },
        fraction,
    };
    float::finish(
        value,
        float::Exceptions {
            nan: given.nan,
            inf: given.inf || overflows,
            zero: given.zero || underflows,
        })
}

pub fn mul<E: u32, F: u32>(a: float::Float<E, F>, b: float::Float<E, F>) -> float::Float<E, F> {
    let product = std::umul(float::significand(a), float::significand(b));
    let (kept, dropped) = std::split_lsbs<F>(product);
    let (half, rest) = std::split_msbs<u32:1>(dropped);

    // A subnormal is flushed unless, with a bit less of precision, it rounds up to a normal number.
    let is_subnormal = exponent(a, b) == sN[E + 2]:0;

    // From 2 on, the last bit of `kept` is the half, and adding 1 to it rounds up only if it is set.
    let up = if std::msb(kept) {
        or_reduce(dropped) || kept[1:2]
    } else {
        float::rounds_up(std::lsb(kept), half, or_reduce(rest)) || is_subnormal
    };
    let rounded = if up { kept + uN[F + 2]:1 } else { kept };
    let fraction = if std::msb(kept) { rounded[1+:uN[F]] } else { rounded as uN[F] };
    finish(a, b, fraction, std::msb(rounded))
}

pub fn exact<F: u32, E: u32, FA: u32, FB: u32>
    (a: float::Float<E, FA>, b: float::Float<E, FB>) -> float::Float<E, F> {
    let product = std::umul(float::significand(a), float::significand(b));
    let grew = std::msb(product);
    finish(a, b, (product << !grew) as uN[F], grew)
}

// The product's biased exponent and its significand, with neither range nor precision limited.
pub fn raw<E: u32, FA: u32, FB: u32, N: u32 = {FA + FB + 2}>
    (a: float::Float<E, FA>, b: float::Float<E, FB>) -> (sN[E + 2], uN[N]) {
    let product = std::umul(float::significand(a), float::significand(b));
    let grew = std::msb(product);
    if float::is_inf(a) || float::is_inf(b) {
        (std::signed_max_value<{E + 2}>(), uN[N]:0)
    } else if float::is_zero(a) || float::is_zero(b) {
        (sN[E + 2]:0, uN[N]:0)
    } else {
        (exponent(a, b) + grew as sN[E + 2], product << !grew)
    }
}
