//! The sums and comparisons in guesses, as gates.

use dslx_gates::{Aig, Lit, Word};

/// The low bits of a number, in two's complement.
pub(super) fn constant(value: i128, width: usize) -> Word {
    (0..width).map(|at| Lit::FALSE ^ (value >> at & 1 == 1)).collect()
}

/// Truncates, or extends with zeros.
pub(super) fn resized(word: &[Lit], width: usize) -> Word {
    word.iter().copied().chain(std::iter::repeat(Lit::FALSE)).take(width).collect()
}

/// Of two words of one width. It wraps.
pub(super) fn add(aig: &mut Aig, left: &[Lit], right: &[Lit], mut carry: Lit) -> Word {
    let bit = |(&left, &right): (&Lit, &Lit)| {
        let differ = aig.xor(left, right);
        let sum = aig.xor(differ, carry);
        carry = aig.mux(differ, carry, left);
        sum
    };
    left.iter().zip(right).map(bit).collect()
}

pub(super) fn equal(aig: &mut Aig, left: &[Lit], right: &[Lit]) -> Lit {
    let bits = Vec::from_iter(left.iter().zip(right).map(|(&left, &right)| !aig.xor(left, right)));
    aig.all(&bits)
}

/// Whether an unsigned word is no greater than a number that fits it.
pub(super) fn at_most(aig: &mut Aig, word: &[Lit], bound: i128) -> Lit {
    word.iter().enumerate().fold(Lit::TRUE, |so_far, (at, &bit)| match bound >> at & 1 {
        1 => aig.or(!bit, so_far),
        _ => aig.and(!bit, so_far),
    })
}
