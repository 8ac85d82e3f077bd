// Fused multiply-add.
//
// The product stays where it is, and the addend slides past it, from just above its top, while the
// multiplier works. So the addend is one more row of the multiplier's tree. With `P` bits of precision:
//
//     | addend: P | 2 | product: 2 * P |
//
// The sum is normalised and rounded in two's complement, so one increment both rounds and negates.
import std;
import std_impl.counting;
import std_impl.float;
import std_impl.float_mul;
import std_impl.shifting;

// Rounds `window * 2^-(N - 1)` and a little more if `sticky`, whose first bit has the exponent `exponent`.
fn round<E: u32, F: u32, N: u32, X: u32>
    (negative: bool, window: uN[N], sticky: bool, exponent: sN[X])
    -> (uN[E], uN[F], bool, bool, bool) {
    const K = std::clog2(N + 1);
    let (is_nonzero, zeros) = counting::leading_zeros<K>((negative ++ window) ^ (window ++ u1:0));
    let (top, lost) = shifting::left<{F + 2}>(window, zeros);
    let up = float::rounds_up(top[1:2], top[0:1], sticky || lost);
    let fraction = top[1+:uN[F]];
    let fraction = fraction ^ signex(negative, fraction);
    let carry = and_reduce(fraction) && up != negative;
    let fraction = fraction + (up != negative) as uN[F];

    let exponent = (exponent as uN[X]) - zeros as uN[X];
    let (below, high, bexp) = (exponent[-1:], or_reduce(exponent[E as s32:-1]), exponent as uN[E]);
    let overflows = !below && (high || (and_reduce(bexp[1:]) && (std::lsb(bexp) || carry)));
    let underflows = below || (!high && !or_reduce(bexp) && !carry);
    (if carry { bexp + uN[E]:1 } else { bexp }, fraction, is_nonzero, overflows, underflows)
}

pub fn fma<E: u32, F: u32>
    (a: float::Float<E, F>, b: float::Float<E, F>, c: float::Float<E, F>) -> float::Float<E, F> {
    const P = F + 1;
    const WIDTH = 3 * P + 2;
    const WINDOW = 2 * P + 2;
    const K = std::clog2(WIDTH + 1);
    const X = std::max(E, K) + 2;

    let given = float_mul::exceptions(a, b);
    let product_sign = a.sign ^ b.sign;
    let subtract = product_sign != c.sign;
    let top_exponent = float_mul::exponent(a, b) as sN[X] + (P + 3) as sN[X];
    let distance = top_exponent as uN[X] - c.bexp as uN[X];
    let addend_rules = given.zero || (std::msb(distance) && !float::is_zero(c));
    let is_far = or_reduce(distance >> K);
    let amount = if addend_rules { uN[K]:0 } else { distance as uN[K] | signex(is_far, uN[K]:0) };
    let addend = if float::is_zero(c) { uN[P]:0 } else { float::significand(c) };
    let (aligned, sticky) = shifting::right(addend ++ uN[WINDOW]:0, amount);

    let row = aligned as uN[WIDTH + 1];
    let row = row ^ signex(subtract, row);
    let sum = (row + std::umul(float::significand(a), float::significand(b)) as uN[WIDTH + 1]) ^
              signex(subtract, row);
    let negative = std::msb(sum);
    let is_high = amount <= P as uN[K] && !float::is_zero(c);
    let window = if is_high { sum[P+:uN[WINDOW]] } else { sum as uN[WINDOW] };
    let sticky = sticky || (is_high && or_reduce(sum as uN[P]));
    let exponent = if addend_rules {
        c.bexp as uN[X] as sN[X]
    } else if is_high {
        top_exponent
    } else {
        top_exponent - P as sN[X]
    };
    let (bexp, fraction, is_nonzero, overflows, underflows) =
        round<E, F>(negative, window, sticky, exponent);

    let both_zero = given.zero && float::is_zero(c);
    let sign = if given.inf {
        product_sign
    } else if float::is_special(c) {
        c.sign
    } else if both_zero {
        product_sign && c.sign
    } else {
        is_nonzero && c.sign != negative
    };
    let exceptions = float::Exceptions {
        nan: given.nan || float::is_nan(c) || (given.inf && float::is_special(c) && subtract),
        inf: given.inf || float::is_special(c) || (overflows && is_nonzero && !both_zero),
        zero: both_zero || !is_nonzero || underflows,
    };
    float::finish(float::Float { sign, bexp, fraction }, exceptions)
}
