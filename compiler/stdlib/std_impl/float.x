// The fields of a floating-point number, and what they mean.
//
// This is `apfloat::APFloat` again, because `apfloat` imports the modules that work on it.

pub struct Float<E: u32, F: u32> { sign: u1, bexp: uN[E], fraction: uN[F] }

pub fn bias<E: u32>() -> uN[E] { all_ones!<uN[E]>() >> 1 }

// Subnormals count as zero.
pub fn is_zero<E: u32, F: u32>(x: Float<E, F>) -> bool { !or_reduce(x.bexp) }

// Infinity or NaN.
pub fn is_special<E: u32, F: u32>(x: Float<E, F>) -> bool { and_reduce(x.bexp) }

pub fn is_nan<E: u32, F: u32>(x: Float<E, F>) -> bool { is_special(x) && or_reduce(x.fraction) }

pub fn is_inf<E: u32, F: u32>(x: Float<E, F>) -> bool { is_special(x) && !or_reduce(x.fraction) }

// The fraction under its hidden bit. It has a meaning only for a normal number.
pub fn significand<E: u32, F: u32>(x: Float<E, F>) -> uN[F + 1] { u1:1 ++ x.fraction }

// What replaces a computed result. Each flag outranks those after it.
pub struct Exceptions { nan: bool, inf: bool, zero: bool }

pub fn finish<E: u32, F: u32>(x: Float<E, F>, exceptions: Exceptions) -> Float<E, F> {
    let special = exceptions.nan || exceptions.inf;
    let quiet = rev(exceptions.nan as uN[F]);
    Float {
        sign: x.sign && !exceptions.nan,
        bexp: (x.bexp & signex(!exceptions.zero, x.bexp)) | signex(special, x.bexp),
        fraction: (x.fraction & signex(!(special || exceptions.zero), x.fraction)) | quiet,
    }
}

// Whether to round up to the nearest, ties to even, given the last bit kept, the first bit dropped,
// and whether any later one is set.
pub fn rounds_up(odd: bool, half: bool, sticky: bool) -> bool { half && (odd || sticky) }

// Whether the biased exponent `exponent + carry` is above the normal range, and whether it is below.
// `exponent` is in two's complement. The carry comes late, so there is no adder.
pub fn out_of_range<E: u32, X: u32>(exponent: uN[X], carry: bool) -> (bool, bool) {
    let (negative, high, bexp) =
        (exponent[-1:], or_reduce(exponent[E as s32:-1]), exponent as uN[E]);
    let overflows = !negative && (high || (and_reduce(bexp[1:]) && (bexp[0:1] || carry)));
    let underflows = negative || (!high && !or_reduce(bexp) && !carry);
    (overflows, underflows)
}
