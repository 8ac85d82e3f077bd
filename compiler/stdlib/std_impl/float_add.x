// Floating-point addition.
//
// A sum may need a long shift to align its operands, or a long shift to normalise it, but never
// both; and only the first kind needs rounding. So rounding is part of the one addition, and there is
// no comparison of magnitudes before it, or increment after it.
import std;
import std_impl.counting;
import std_impl.float;
import std_impl.shifting;

// The operands, lined up. `tail` is what lies below `small`: two bits, and the OR of the rest.
struct Aligned<E: u32, P: u32> {
    sign: u1,
    bexp: uN[E],
    big: uN[P],
    small: uN[P],
    tail: u3,
    is_close: bool,
}

// A sum before exceptions. `vanishes` covers both cancellation and underflow.
struct Sum<E: u32, F: u32> { value: float::Float<E, F>, overflows: bool, vanishes: bool }

fn align<E: u32, F: u32, P: u32 = {F + 1}>
    (a: float::Float<E, F>, b: float::Float<E, F>) -> Aligned<E, P> {
    // From this distance on, the smaller operand cannot change the result.
    const K = std::min(std::clog2(P + 2), E);
    let (swap, difference) = std::split_msbs<u32:1>(a.bexp as uN[E + 1] - b.bexp as uN[E + 1]);

    // Inverting a negative difference leaves it one short, which the swap makes up for.
    let distance = difference ^ signex(swap, difference);
    let big = if swap { b } else { a };
    let small =
        if swap { u1:0 ++ float::significand(a) ++ u1:0 } else { float::significand(b) ++ u2:0 };
    let (small, sticky) = shifting::right(small, distance as uN[K]);

    let has_zero = float::is_zero(a) || float::is_zero(b);
    let is_negligible = has_zero || or_reduce(distance >> K);
    let small = small ++ sticky;
    let (small, tail) = std::split_lsbs<u32:3>(small & signex(!is_negligible, small));
    let is_close = !has_zero && !or_reduce(distance >> 1) && !(swap && std::lsb(distance));
    Aligned { sign: big.sign, bexp: big.bexp, big: float::significand(big), small, tail, is_close }
}

// `x + y`, and the bits of it that adding 1 would flip. Those do not wait for the carries.
fn flagged_sum<N: u32>(x: uN[N], y: uN[N]) -> (uN[N + 1], uN[N + 1]) {
    let flips = for (level, flips) in u32:0..std::clog2(N) {
        flips & !(!flips << (u32:1 << level))
    }(x ^ y);
    (std::uadd(x, y), flips ++ u1:1)
}

// The rounded magnitude of the sum, with one bit above `big` and one below it; and whether `small`
// proved to be the greater. Bits beyond the precision are left to be cut off.
fn add_and_round<E: u32, P: u32>(x: Aligned<E, P>, subtract: bool) -> (uN[P + 2], bool) {
    let (sum, flips) = flagged_sum(x.big, x.small ^ signex(subtract, x.small));
    let (carry, odd) = (std::msb(sum), std::lsb(sum));
    let (half, quarter, sticky) = (x.tail[2:3], x.tail[1:2], x.tail[0:1]);

    // A difference is `sum + 1 - tail`. Where the last bit lies depends on where the first does.
    let up = if subtract {
        if sum[P - 1+:u1] {
            !half || (odd && !quarter && !sticky)
        } else {
            !half && !(quarter && sticky)
        }
    } else {
        if carry {
            or_reduce(x.tail) || sum[1:2]
        } else {
            float::rounds_up(odd, half, quarter || sticky)
        }
    };
    let below = if half { !quarter } else { quarter && sticky };

    let negative = subtract && !carry;
    let rounded = sum ^ ((flips & signex(up, sum)) | signex(negative, sum));
    ((std::msb(rounded) && !subtract) ++ rounded as uN[P] ++ below, negative)
}

// Shifts out the leading zeros of a magnitude whose first bit has the exponent `bexp`.
fn normalise<F: u32, E: u32, N: u32>(sign: u1, bexp: uN[E], magnitude: uN[N]) -> Sum<E, F> {
    const K = std::clog2(N);
    const W = std::max(E, K) + 1;
    let (is_nonzero, zeros) = counting::leading_zeros<K>(magnitude);
    let (significand, _) = shifting::left<{F + 1}>(magnitude, zeros);
    let value = float::Float {
        sign: sign && is_nonzero,
        bexp: bexp - zeros as uN[E],
        fraction: significand as uN[F],
    };
    let underflows = std::msb(bexp as uN[W] + !(zeros as uN[W]));
    Sum { value, overflows: false, vanishes: !is_nonzero || underflows }
}

// One adder and one normalising shifter serve every case: the smallest circuit.
fn one_path<E: u32, F: u32>(a: float::Float<E, F>, b: float::Float<E, F>) -> Sum<E, F> {
    let x = align(a, b);
    let (magnitude, negative) = add_and_round(x, a.sign != b.sign);
    let sum = normalise<F>(x.sign ^ negative, x.bexp + uN[E]:1, magnitude);
    Sum { overflows: std::msb(magnitude) && and_reduce(x.bexp[1:]), ..sum }
}

// The difference of two numbers whose exponents are at most 1 apart, and whether it lost its first
// bit. If it did, it is exact.
fn cancel<E: u32, F: u32>
    (a: float::Float<E, F>, b: float::Float<E, F>, bexp: uN[E]) -> (Sum<E, F>, bool) {
    let difference = a.bexp as u2 - b.bexp as u2;
    let x = (float::significand(a) ++ u1:0) >> (difference == u2:3);
    let y = (float::significand(b) ++ u1:0) >> (difference == u2:1);
    let (sum, flips) = flagged_sum(x, !y);
    let a_is_greater = std::msb(sum);
    let magnitude = (sum ^ (flips | signex(!a_is_greater, sum))) as uN[F + 2];
    let sign = if a_is_greater { a.sign } else { b.sign };
    (normalise<F>(sign, bexp - uN[E]:1, magnitude as uN[F + 1]), !std::msb(magnitude))
}

// Cancellation has a subtractor of its own, so no path goes through both long shifters.
fn two_paths<E: u32, F: u32>(a: float::Float<E, F>, b: float::Float<E, F>) -> Sum<E, F> {
    let subtract = a.sign != b.sign;
    let x = align(a, b);
    let (magnitude, _) = add_and_round(x, subtract);
    let (grew, kept) = (magnitude[-1:], magnitude[-2:-1]);
    let moved = x.bexp + (signex(subtract, x.bexp) | uN[E]:1);
    let value = float::Float {
        sign: x.sign,
        bexp: if kept && !grew { x.bexp } else { moved },
        fraction: if grew {
            magnitude[2+:uN[F]]
        } else if kept {
            magnitude[1+:uN[F]]
        } else {
            magnitude[0+:uN[F]]
        },
    };
    let far = Sum { value, overflows: grew && and_reduce(x.bexp[1:]), vanishes: false };
    let (near, cancels) = cancel(a, b, x.bexp);
    if subtract && x.is_close && cancels { Sum { overflows: false, ..near } } else { far }
}

pub fn add<E: u32, F: u32>(a: float::Float<E, F>, b: float::Float<E, F>) -> float::Float<E, F> {
    // With a short fraction, the second path costs little beside the logic for the exponent.
    const LONGEST_FOR_TWO_PATHS = u32:10;
    let sum = if F <= LONGEST_FOR_TWO_PATHS { two_paths(a, b) } else { one_path(a, b) };

    let both_zero = float::is_zero(a) && float::is_zero(b);
    let sign = if both_zero { a.sign && b.sign } else { sum.value.sign };
    let opposed = float::is_special(a) && float::is_special(b) && a.sign != b.sign;
    let exceptions = float::Exceptions {
        nan: float::is_nan(a) || float::is_nan(b) || opposed,
        inf: float::is_special(a) || float::is_special(b) || sum.overflows,
        zero: both_zero || sum.vanishes,
    };
    float::finish(float::Float { sign, ..sum.value }, exceptions)
}
