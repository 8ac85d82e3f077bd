//! The absolute difference of two unsigned numbers, from one adder. The last `+ 1` is left to the
//! user, who can often fold it into another sum.
import std;

/// The difference is `uncorrected + correction`.
pub struct AbsDiffResult<N: u32> { correction: bool, uncorrected: uN[N] }

/// The distance between `x` and `y`.
pub fn abs_diff<N: u32>(x: uN[N], y: uN[N]) -> AbsDiffResult<N> {
    let (x_is_larger, sum) = std::split_msbs<u32:1>(std::uadd(x, !y));
    AbsDiffResult { correction: x_is_larger, uncorrected: if x_is_larger { sum } else { !sum } }
}

/// Whether `x` was greater than `y`.
pub fn is_x_larger<N: u32>(adr: AbsDiffResult<N>) -> bool { adr.correction }

/// Whether `x` and `y` were equal.
pub fn is_zero<N: u32>(adr: AbsDiffResult<N>) -> bool {
    !or_reduce(adr.correction ++ adr.uncorrected)
}

/// The difference as a plain number.
pub fn to_corrected<N: u32>(adr: AbsDiffResult<N>) -> uN[N] {
    adr.uncorrected + adr.correction as uN[N]
}
