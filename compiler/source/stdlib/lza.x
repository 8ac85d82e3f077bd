//! Leading-zero anticipation: counts the leading zeros of a difference beside the subtraction, not
//! after it.
import std;

/// The leading zeros of `a - b`, or one fewer, where `a >= b`. It is `N` only if the two are equal.
pub fn lza<N: u32, RESULT_BITS: u32 = {std::clog2(N + 1)}>(a: uN[N], b: uN[N]) -> uN[RESULT_BITS] {
    // The first bit that differs is cancelled by each borrow that follows it without a gap.
    let borrows = !a & b;
    std::clzt<N, RESULT_BITS>((a ^ b) & !(borrows << 1))
}
