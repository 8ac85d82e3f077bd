// Floating-point division and square root, a bit of the result at each step.
import std_impl.float;

// Packs a result from its biased `exponent`, in two's complement, and a `significand` that has its
// hidden bit on top and one more bit below the fraction. `sticky` says that still more follows.
fn round<E: u32, F: u32, N: u32 = {F + 2}>
    (sign: u1, exponent: uN[E + 2], significand: uN[N], sticky: bool, given: float::Exceptions)
    -> float::Float<E, F> {
    let fraction = significand[1+:uN[F]];
    let is_subnormal = exponent == uN[E + 2]:0;
    // A subnormal has a bit less of precision, so a fraction of all ones takes it to a normal number.
    let up = is_subnormal || float::rounds_up(significand[1:2], significand[0:1], sticky);
    let rounded = (exponent ++ fraction) + up as uN[E + F + 2];
    let exponent = rounded[F+:uN[E + 2]];
    let (overflows, is_negative) = float::out_of_range<E>(exponent);
    let is_given = given.inf || given.zero;
    let exceptions = float::Exceptions {
        nan: given.nan,
        inf: given.inf || (overflows && !is_given),
        zero: given.zero || is_negative || exponent == uN[E + 2]:0,
    };
    let number = float::Float { sign, bexp: exponent as uN[E], fraction: rounded as uN[F] };
    float::finish(number, exceptions)
}

// One step of restoring division or of a square root: whether `trial` fits, and what remains.
fn subtract_if_fits<N: u32>(remainder: uN[N], trial: uN[N]) -> (bool, uN[N]) {
    let difference = remainder as uN[N + 1] - trial as uN[N + 1];
    let fits = !difference[N+:u1];
    (fits, if fits { difference as uN[N] } else { remainder })
}

pub fn div<E: u32, F: u32>(a: float::Float<E, F>, b: float::Float<E, F>) -> float::Float<E, F> {
    let (dividend, divisor) = (float::significand(a), float::significand(b));
    // Doubling a dividend that is the smaller puts the quotient in [1, 2).
    let is_small = dividend < divisor;
    let first = if is_small { dividend ++ u1:0 } else { u1:0 ++ dividend };
    let (quotient, remainder) = for (_, (quotient, remainder)) in u32:0..F + 2 {
        let (fits, rest) = subtract_if_fits(remainder, u1:0 ++ divisor);
        ((quotient ++ fits) as uN[F + 2], rest << 1)
    }((uN[F + 2]:0, first));

    let exponent = a.bexp as uN[E + 2] - b.bexp as uN[E + 2] + float::bias<E>() as uN[E + 2] -
                   is_small as uN[E + 2];
    let inf = float::is_special(a) || float::is_zero(b);
    let zero = float::is_zero(a) || float::is_special(b);
    let nan = float::is_nan(a) || float::is_nan(b) || (inf && zero);
    let given = float::Exceptions { nan, inf, zero };
    round<E, F>(a.sign != b.sign, exponent, quotient, or_reduce(remainder), given)
}

pub fn sqrt<E: u32, F: u32>(x: float::Float<E, F>) -> float::Float<E, F> {
    // The biased exponent of the root is half of this. An odd half goes into the significand, which
    // is then in [1, 4), and its root in [1, 2).
    let doubled = x.bexp as uN[E + 2] + float::bias<E>() as uN[E + 2];
    let significand = float::significand(x);
    let radicand = if doubled as u1 { significand ++ u1:0 } else { u1:0 ++ significand };
    // Each step brings down two bits of the radicand, and tries a 1 as the root's next bit.
    let (root, remainder, _) = for (_, (root, remainder, unread)) in u32:0..F + 2 {
        let extended = (remainder ++ unread[-2:]) as uN[F + 4];
        let (fits, rest) = subtract_if_fits(extended, root ++ u2:1);
        ((root ++ fits) as uN[F + 2], rest, unread << 2)
    }((uN[F + 2]:0, uN[F + 4]:0, radicand));

    let zero = float::is_zero(x);
    let nan = float::is_nan(x) || (x.sign && !zero);
    let given = float::Exceptions { nan, inf: float::is_special(x), zero };
    round<E, F>(x.sign, doubled >> 1, root, or_reduce(remainder), given)
}
