// Fused multiply-add.
//
// The product stays where it is, and the addend slides past it while the multiplier works. So the
// addend is one more row of the multiplier's tree. With `P` bits of precision, it starts here:
//
//     | addend: P | 2 | product: 2 * P |
//
// The sum is normalised and rounded in two's complement, so one increment both rounds and negates.
import std;
import std_impl.carries;
import std_impl.counting;
import std_impl.float;
import std_impl.float_mul;
import std_impl.shifting;

// The part of a sum that holds all its significant bits, as a two's complement number.
struct Window<N: u32, X: u32> {
    negative: bool,
    value: uN[N],
    sticky: bool,
    // The biased exponent of the first bit of `value`, in two's complement.
    exponent: uN[X],
}

struct Rounded<E: u32, F: u32> {
    bexp: uN[E],
    fraction: uN[F],
    is_zero: bool,
    overflows: bool,
    underflows: bool,
}

// XLS cuts the product off at `2^-(2 * F + 1)` on the scale of biased exponents. These are the ones
// that it keeps of the low `N` bits; a product that loses more is too small to change an addend.
fn kept_bits<N: u32, X: u32>(exponent: sN[X]) -> uN[N] {
    let dropped = float::only_if(std::msb(exponent), !exponent as uN[std::clog2(N + 1)]);
    std::mask_bits<N>() << dropped
}

// `c`, plus or minus `a * b`, with no regard to their signs.
fn accumulate
    <E: u32, F: u32, N: u32 = {std::max(2 * F + 4, 7)}, K: u32 = {std::clog2(N + F + 2)},
     X: u32 = {std::max(E, K) + 2}>
    (a: float::Float<E, F>, b: float::Float<E, F>, c: float::Float<E, F>, subtract: bool)
    -> Window<N, X> {
    const P = F + 1;
    let top_exponent = float_mul::exponent(a, b) as uN[X] + (P + 3) as uN[X];
    let distance = top_exponent - c.bexp as uN[X];

    // At its start the addend is so far above the product that rounding gives it back.
    let stays = float_mul::exceptions(a, b).zero || (std::msb(distance) && !float::is_zero(c));
    let amount =
        float::only_if(!stays, distance as uN[K] | signex(or_reduce(distance >> K), uN[K]:0));
    let addend = float::only_if(!float::is_zero(c), float::significand(c));
    let (aligned, sticky) = shifting::right(addend ++ uN[N]:0, amount);

    // `x - y` is `!(!x + y)`, which leaves the multiplier's rows as they are.
    let kept = all_ones!<uN[2 * P + 2]>() ++ kept_bits<{P + 1}>(float_mul::exponent(a, b)) ++
               all_ones!<uN[N - 2 * P - 2]>();
    let flip = float::only_if(subtract, kept);
    let product =
        std::zero_pad_lsbs<{N - 2}>(std::umul(float::significand(a), float::significand(b)));
    let sum = ((((u1:0 ++ aligned) ^ flip) + product as uN[P + N + 1]) ^ flip) & kept;

    // An addend that is well above the product loses at most one bit, so the low bits are sticky.
    let is_high = amount <= P as uN[K] && !float::is_zero(c);
    Window {
        negative: std::msb(sum),
        value: if is_high { sum[P+:uN[N]] } else { sum as uN[N] },
        sticky: sticky || (is_high && or_reduce(sum as uN[P])),
        exponent: if stays {
            c.bexp as uN[X]
        } else if is_high {
            top_exponent
        } else {
            top_exponent - P as uN[X]
        },
    }
}

fn round<E: u32, F: u32, N: u32, X: u32>(sum: Window<N, X>) -> Rounded<E, F> {
    let edges = (sum.negative ++ sum.value) ^ (sum.value ++ u1:0);
    let (is_nonzero, signs) = counting::leading_zeros<{std::clog2(N + 1)}>(edges);
    let (top, lost) = shifting::left<{F + 2}>(sum.value, signs);
    let increment = float::rounds_up(top[1:2], top[0:1], sum.sticky || lost) != sum.negative;
    let fraction = top[1+:uN[F]] ^ signex(sum.negative, uN[F]:0);
    let carry = increment && and_reduce(fraction);

    // The carry is not part of the range check: it clears the fraction, and may leave any exponent.
    let exponent = carries::minus_short(sum.exponent, signs);
    let (overflows, underflows) = float::out_of_range<E>(exponent);
    let bexp = exponent as uN[E];
    Rounded {
        bexp: if carry { bexp + uN[E]:1 } else { bexp },
        fraction:
            float::only_if(or_reduce(bexp), if increment { fraction + uN[F]:1 } else { fraction }),
        is_zero: !is_nonzero,
        overflows,
        underflows,
    }
}

// Whether nothing is left of the product once XLS has cut it off. That counts as positive zero.
fn vanishes<E: u32, F: u32>(a: float::Float<E, F>, b: float::Float<E, F>, grew: bool) -> bool {
    const LIMIT = -2 * F as s32 - 2;
    let exponent = float_mul::exponent(a, b) as s32;
    float_mul::exceptions(a, b).zero || exponent < LIMIT || (exponent == LIMIT && !grew)
}

pub fn fma<E: u32, F: u32>
    (a: float::Float<E, F>, b: float::Float<E, F>, c: float::Float<E, F>) -> float::Float<E, F> {
    let product = float_mul::exceptions(a, b);
    let product_sign = a.sign ^ b.sign;
    let subtract = product_sign != c.sign && !float::is_zero(c);
    let sum = accumulate(a, b, c, subtract);
    let rounded = round<E, F>(sum);

    let sign = if product.inf {
        product_sign
    } else if float::is_special(c) {
        c.sign
    } else if float::is_zero(c) {
        product_sign && !vanishes(a, b, sum.value[-3:-2])
    } else {
        c.sign != sum.negative && !rounded.is_zero
    };
    let is_zero = rounded.is_zero || (product.zero && float::is_zero(c));
    let nan = product.nan || float::is_nan(c) || (product.inf && float::is_special(c) && subtract);
    let inf = nan || product.inf || float::is_special(c) || (rounded.overflows && !is_zero);
    let value = float::Float { sign: sign && !nan, bexp: rounded.bexp, fraction: rounded.fraction };
    let result = float::finish(
        value, float::Exceptions { nan: false, inf, zero: is_zero || rounded.underflows });

    // XLS marks this operation's NaN with the fourth bit of the fraction.
    float::Float { fraction: result.fraction | rev((nan ++ u3:0) as uN[F]), ..result }
}
