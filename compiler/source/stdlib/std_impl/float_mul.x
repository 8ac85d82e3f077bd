// Floating-point multiplication.
import std;
import std_impl.float;

// The biased exponent of the product, if its significand is below 2.
pub fn exponent<E: u32, FA: u32, FB: u32>
    (a: float::Float<E, FA>, b: float::Float<E, FB>) -> sN[E + 2] {
    // The bias is one less than a power of two: a carry in, and a change to the top bits.
    let sum = std::uadd(a.bexp ++ u1:1, b.bexp ++ u1:1)[1:];
    let (high, low) = std::split_msbs<u32:2>(sum);
    ((high as u3 - u3:1) ++ low) as sN[E + 2]
}

// The exceptions that the operands alone decide.
pub fn exceptions<E: u32, FA: u32, FB: u32>
    (a: float::Float<E, FA>, b: float::Float<E, FB>) -> float::Exceptions {
    let inf = float::is_special(a) || float::is_special(b);
    let zero = float::is_zero(a) || float::is_zero(b);
    float::Exceptions { nan: float::is_nan(a) || float::is_nan(b) || (inf && zero), inf, zero }
}

// The product, given its fraction for a significand below 2 and for one from 2 on; which of those it
// `is_high` before rounding; and whether it `grew` to 2 after. These come late, so they only select:
// an exponent that lands on 0 or on infinity's needs no correction, and a carry clears the fraction.
fn finish<E: u32, FA: u32, FB: u32, F: u32>
    (a: float::Float<E, FA>, b: float::Float<E, FB>, low: uN[F], high: uN[F], is_high: bool,
     grew: bool) -> float::Float<E, F> {
    let given = exceptions(a, b);
    let exponent = exponent(a, b) as uN[E + 2];
    let (overflows, underflows) = float::out_of_range<E>(exponent);
    let special = given.inf || (overflows && !given.zero);
    let is_needed = !special && !given.zero && !underflows;

    let bexp = exponent as uN[E];
    let exponents = (is_needed && grew) ++ (is_needed && !grew);
    let fractions = (is_needed && !and_reduce(bexp[1:]) && is_high) ++
                    (is_needed && or_reduce(bexp) && !is_high);
    float::Float {
        sign: a.sign != b.sign && !given.nan,
        bexp: one_hot_sel(exponents, [bexp, bexp + uN[E]:1]) | signex(special, bexp),
        fraction: one_hot_sel(fractions, [low, high]) | float::quiet_bit<F>(given.nan),
    }
}

pub fn mul<E: u32, F: u32>(a: float::Float<E, F>, b: float::Float<E, F>) -> float::Float<E, F> {
    let product = std::umul(float::significand(a), float::significand(b));
    let (kept, dropped) = std::split_lsbs<F>(product);
    let (half, rest) = std::split_msbs<u32:1>(dropped);
    let is_high = std::msb(kept);

    // From 2 on, the last bit of `kept` is the half, and adding 1 rounds up only if that is set.
    let up_if_low = float::rounds_up(std::lsb(kept), half, or_reduce(rest));
    let up = if is_high { or_reduce(dropped) || kept[1:2] } else { up_if_low };
    let rounded = if up { kept + uN[F + 2]:1 } else { kept };

    // A subnormal has a bit less of precision, so a fraction of all ones takes it to a normal number.
    let is_subnormal = exponent(a, b) == sN[E + 2]:0;
    let grew = is_high || (and_reduce(kept as uN[F]) && (half || is_subnormal));
    finish(a, b, rounded as uN[F], rounded[1+:uN[F]], is_high, grew)
}

pub fn exact<F: u32, E: u32, FA: u32, FB: u32>
    (a: float::Float<E, FA>, b: float::Float<E, FB>) -> float::Float<E, F> {
    let product = std::umul(float::significand(a), float::significand(b));
    let is_high = std::msb(product);
    finish(a, b, (product << 1) as uN[F], product as uN[F], is_high, is_high)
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
