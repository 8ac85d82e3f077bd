// Floating-point addition.
//
// A sum may need a long shift to align its operands, or a long shift to normalise it, but never
// both; and only the first kind needs rounding. So rounding is part of the one addition, and there
// is no comparison of magnitudes before it, or increment after it.
import std;
import std_impl.carries;
import std_impl.counting;
import std_impl.float;
import std_impl.shifting;

// The operands, lined up.
struct Aligned<E: u32, P: u32> {
    sign: u1,
    bexp: uN[E],
    big: uN[P],
    small: uN[P],
    // What lies below `small`: two bits, and the OR of the rest.
    tail: u3,
    // Whether both are non-zero, with exponents at most 1 apart.
    is_close: bool,
}

fn align<E: u32, F: u32, P: u32 = {F + 1}>
    (a: float::Float<E, F>, b: float::Float<E, F>) -> Aligned<E, P> {
    // From a distance of `P + 2` on, the smaller operand cannot change the result.
    const K = std::min(std::clog2(P + 2), E);
    let swap = carries::is_less(a.bexp, b.bexp);

    // Inverting a negative difference leaves it one short, which the swap makes up for.
    let distance = (a.bexp - b.bexp) ^ signex(swap, a.bexp);
    let big = if swap { b } else { a };
    let small =
        if swap { u1:0 ++ float::significand(a) ++ u1:0 } else { float::significand(b) ++ u2:0 };
    let (small, sticky) = shifting::right(small, distance as uN[K]);

    let has_zero = float::is_zero(a) || float::is_zero(b);
    let is_negligible = has_zero || or_reduce(distance >> K);
    let (small, tail) = std::split_lsbs<u32:3>(float::only_if(!is_negligible, small ++ sticky));
    let is_close = !has_zero && !or_reduce(distance >> 1) && !(swap && std::lsb(distance));
    Aligned { sign: big.sign, bexp: big.bexp, big: float::significand(big), small, tail, is_close }
}

// The sum, without its tail, and the bits of it that rounding flips. When subtracting, the first bit
// says that `big` is the greater, and a bit may be needed below the last.
fn add_and_round<E: u32, P: u32>(x: Aligned<E, P>, subtract: bool) -> (uN[P + 1], uN[P + 1], u1) {
    let (sum, flips) = carries::flagged_sum(x.big, x.small ^ signex(subtract, x.small));
    let (half, quarter, sticky) = (x.tail[2:3], x.tail[1:2], x.tail[0:1]);
    let odd = std::lsb(sum);

    // A difference is `sum + 1 - tail`. Where the last bit lies depends on where the first does.
    let up = match (subtract, sum[P+:u1], sum[P - 1+:u1]) {
        (true, _, true) => !half || (odd && !quarter && !sticky),
        (true, _, false) => !half && !(quarter && sticky),
        (false, true, _) => or_reduce(x.tail) || sum[1:2],
        (false, false, _) => float::rounds_up(odd, half, quarter || sticky),
    };
    (sum, float::only_if(up, flips), if half { !quarter } else { quarter && sticky })
}

// Shifts out the leading zeros of a magnitude whose first bit has the exponent `bexp`. Also says
// whether the result is normal; its fields mean nothing if it is not.
fn normalise<F: u32, E: u32, N: u32>
    (sign: u1, bexp: uN[E], magnitude: uN[N]) -> (float::Float<E, F>, bool) {
    const K = std::clog2(N);
    let (is_nonzero, zeros) = counting::leading_zeros<K>(magnitude);
    let (significand, _) = shifting::left<{F + 1}>(magnitude, zeros);
    let (high, low) = std::split_lsbs<K>(bexp as uN[E + K]);
    let value = float::Float {
        sign: sign && is_nonzero,
        bexp: carries::minus_short(bexp, zeros),
        fraction: significand as uN[F],
    };
    (value, is_nonzero && (or_reduce(high) || carries::is_less(zeros, low)))
}

// One adder and one normalising shifter serve every case: the smallest circuit. Without `is_needed`,
// the exponent and fraction are zero.
fn one_path<E: u32, F: u32>
    (a: float::Float<E, F>, b: float::Float<E, F>, is_needed: bool) -> float::Float<E, F> {
    let subtract = a.sign != b.sign;
    let x = align(a, b);
    let (sum, flips, below) = add_and_round(x, subtract);
    let negative = subtract && !std::msb(sum);
    let (first, rest) = std::split_msbs<u32:1>(sum ^ (flips | signex(negative, sum)));
    let grew = first && !subtract;
    let (value, is_normal) =
        normalise<F>(x.sign ^ negative, x.bexp + uN[E]:1, grew ++ rest ++ below);
    let overflows = grew && and_reduce(x.bexp[1:]);
    float::Float {
        sign: value.sign,
        bexp: float::only_if(is_needed && is_normal, value.bexp),
        fraction: float::only_if(is_needed && !overflows && is_normal, value.fraction),
    }
}

// The sign and magnitude of the difference of two numbers whose exponents are at most 1 apart.
fn close_difference<E: u32, F: u32>
    (a: float::Float<E, F>, b: float::Float<E, F>) -> (u1, uN[F + 2]) {
    let distance = a.bexp as u2 - b.bexp as u2;
    let x = (float::significand(a) ++ u1:0) >> (distance == u2:3);
    let y = (float::significand(b) ++ u1:0) >> (distance == u2:1);
    let (sum, flips) = carries::flagged_sum(x, !y);
    let a_is_greater = std::msb(sum);
    (
        if a_is_greater { a.sign } else { b.sign },
        (sum ^ (flips | signex(!a_is_greater, sum))) as uN[F + 2],
    )
}

// As `one_path`, but cancellation has a subtractor of its own, so no path has both long shifters.
fn two_paths<E: u32, F: u32>
    (a: float::Float<E, F>, b: float::Float<E, F>, is_needed: bool) -> float::Float<E, F> {
    let subtract = a.sign != b.sign;
    let x = align(a, b);

    // A close difference that loses its first bit is exact.
    let (sign, difference) = close_difference(a, b);
    let is_near = subtract && x.is_close && !std::msb(difference);
    let (near, is_normal) = normalise<F>(sign, x.bexp - uN[E]:1, difference as uN[F + 1]);
    let takes_near = is_needed && is_near && is_normal;
    let takes_far = is_needed && !is_near;

    // If rounding moves the first bit, the fraction is zero wherever it is taken from.
    let (sum, flips, below) = add_and_round(x, subtract);
    let rounded = sum ^ flips;
    let (grew, shrank) = (!subtract && sum[-1:], subtract && !sum[-2:-1]);
    let cases = takes_near ++ (takes_far && shrank) ++ (takes_far && !grew && !shrank) ++
                (takes_far && grew && !and_reduce(x.bexp[1:]));
    let fractions =
        [rounded[1+:uN[F]], rounded as uN[F], (rounded ++ below) as uN[F], near.fraction];

    let moves = if subtract { !rounded[-2:-1] } else { rounded[-1:] };
    let moved = x.bexp + (signex(subtract, x.bexp) | uN[E]:1);
    let bexp = one_hot_sel(
        takes_near ++ (takes_far && moves) ++ (takes_far && !moves), [x.bexp, moved, near.bexp]);
    float::Float {
        sign: if is_near { near.sign } else { x.sign },
        bexp,
        fraction: one_hot_sel(cases, fractions),
    }
}

pub fn add<E: u32, F: u32>(a: float::Float<E, F>, b: float::Float<E, F>) -> float::Float<E, F> {
    // With a short fraction, the second path costs little beside the logic for the exponent.
    const LONGEST_FOR_TWO_PATHS = u32:10;

    let both_zero = float::is_zero(a) && float::is_zero(b);
    let special = float::is_special(a) || float::is_special(b);
    let is_needed = !both_zero && !special;
    let sum = if F <= LONGEST_FOR_TWO_PATHS {
        two_paths(a, b, is_needed)
    } else {
        one_path(a, b, is_needed)
    };

    let opposed = float::is_special(a) && float::is_special(b) && a.sign != b.sign;
    let nan = float::is_nan(a) || float::is_nan(b) || opposed;
    let sign = if both_zero { a.sign && b.sign } else { sum.sign && !nan };
    float::Float {
        sign,
        bexp: sum.bexp | signex(special, sum.bexp),
        fraction: sum.fraction | float::quiet_bit<F>(nan),
    }
}
