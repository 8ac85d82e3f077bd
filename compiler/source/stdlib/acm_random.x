//! Park and Miller's "minimal standard" generator of pseudo-random numbers. It is easy to predict, so
//! it is of no use for security.
import std;

const MODULUS = u32:0x7fff_ffff;
const MULTIPLIER = u15:16807;

/// The generator's state.
pub struct State { seed: u32 }

/// A fixed seed.
pub fn rng_deterministic_seed() -> u32 { u32:301 }

/// A generator that starts from the low 31 bits of `seed`, or from 1 if those are all alike.
pub fn rng_new(seed: u32) -> State {
    let seed = seed & MODULUS;
    State { seed: if seed == u32:0 || seed == MODULUS { u32:1 } else { seed } }
}

/// The next state, and a number from 1 to `2^31 - 2`. As in XLS, about one number in 250,000 is
/// `2^31 - 1` too large.
pub fn rng_next(s: State) -> (State, u32) {
    // `2^31` is 1 modulo `2^31 - 1`, so the high part of the product is added to the low part.
    let (high, low) = std::split_lsbs<u32:31>(std::umul(s.seed, MULTIPLIER));
    let seed = std::uadd(high, low);
    (State { seed }, seed)
}

/// The state after two steps, and a number from 1 to `(2^31 - 2)^2`.
pub fn rng_next64(s: State) -> (State, u64) {
    let (s, high) = rng_next(s);
    let (s, low) = rng_next(s);
    (s, std::umul(high - u32:1, MODULUS - u32:1) + low as u64)
}
