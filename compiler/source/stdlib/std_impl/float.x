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

pub fn only_if<N: u32>(condition: bool, x: uN[N]) -> uN[N] { if condition { x } else { uN[N]:0 } }

pub fn quiet_bit<F: u32>(nan: bool) -> uN[F] { rev(nan as uN[F]) }

pub fn finish<E: u32, F: u32>(x: Float<E, F>, exceptions: Exceptions) -> Float<E, F> {
    let special = exceptions.nan || exceptions.inf;
    Float {
        sign: x.sign && !exceptions.nan,
        bexp: only_if(!exceptions.zero, x.bexp) | signex(special, x.bexp),
        fraction: only_if(!special && !exceptions.zero, x.fraction) | quiet_bit<F>(exceptions.nan),
    }
}

// Whether to round up to the nearest, ties to even, given the last bit kept, the first bit dropped,
// and whether any later one is set.
pub fn rounds_up(odd: bool, half: bool, sticky: bool) -> bool { half && (odd || sticky) }

// Whether a biased exponent in two's complement is at least that of infinity, and whether it is
// negative.
pub fn out_of_range<E: u32, X: u32>(exponent: uN[X]) -> (bool, bool) {
    let (negative, high) = (exponent[-1:], or_reduce(exponent[E as s32:-1]));
    (!negative && (high || and_reduce(exponent as uN[E])), negative)
}
