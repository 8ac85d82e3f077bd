// Rounds floating-point numbers to whole numbers of the same format.
import std;
import std_impl.float;

// How a magnitude is rounded.
pub enum Direction : u2 {
    DOWN = 0,
    UP = 1,
    TIES_TO_EVEN = 2,
    TIES_UP = 3,
}

pub fn is_below_one<E: u32, F: u32>(x: float::Float<E, F>) -> bool { x.bexp < float::bias<E>() }

// The bits of the fraction that lie below the binary point, if that is within the significand.
fn below_point<E: u32, F: u32>(x: float::Float<E, F>) -> uN[F] {
    std::mask_bits<F>() >> (x.bexp - float::bias<E>()) as uN[std::min(std::clog2(F), E)]
}

// Whether the last bit of the fraction lies below the binary point.
pub fn has_fractional_part<E: u32, F: u32>(x: float::Float<E, F>) -> bool {
    x.bexp < float::bias<E>() + F as uN[E]
}

pub fn round<E: u32, F: u32>(x: float::Float<E, F>, direction: Direction) -> float::Float<E, F> {
    let mask = below_point(x);
    let (odd, half, sticky) = if is_below_one(x) {
        let half = x.bexp == float::bias<E>() - uN[E]:1;
        (false, half, or_reduce(x.fraction) || (!half && !float::is_zero(x)))
    } else {
        let unit = (mask ++ u1:1) & !(u1:0 ++ mask);
        (
            or_reduce(float::significand(x) & unit), or_reduce(x.fraction & unit[1:]),
            or_reduce(x.fraction & (mask >> 1)),
        )
    };
    let up = match direction {
        Direction::DOWN => false,
        Direction::UP => half || sticky,
        Direction::TIES_TO_EVEN => float::rounds_up(odd, half, sticky),
        Direction::TIES_UP => half,
    };
    let magnitude = if !has_fractional_part(x) {
        x.bexp ++ x.fraction
    } else if is_below_one(x) {
        (if up { float::bias<E>() } else { uN[E]:0 }) ++ uN[F]:0
    } else if up {
        (x.bexp ++ (x.fraction | mask)) + uN[E + F]:1
    } else {
        x.bexp ++ (x.fraction & !mask)
    };
    let (bexp, fraction) = std::split_lsbs<F>(magnitude);
    float::finish(
        float::Float { sign: x.sign, bexp, fraction },
        float::Exceptions { nan: float::is_nan(x), inf: false, zero: false })
}
