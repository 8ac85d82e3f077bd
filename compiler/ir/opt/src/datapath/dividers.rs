//! Builds division by a constant as a multiplication, and any other as long division, one row for each bit.
//!
//! Before: `x / 10` on eight bits. After: `(x * 205) >> 11`.

use dslx_bits::{Bits, Type};
use dslx_ir::{NodeId, Op};

use crate::circuit::WordCircuit;
use crate::tuning::rows::MAX_DIVIDER_WIDTH;

struct Division {
    quotient: NodeId,
    remainder: NodeId,
}

pub fn run(c: &mut WordCircuit) {
    c.sweep(&c.live(), |c, id, replaced| {
        let op = c[id].op.clone();
        if !matches!(op, Op::UDiv | Op::UMod | Op::SDiv | Op::SMod)
            || c.width(id) > MAX_DIVIDER_WIDTH
        {
            return None;
        }
        let [dividend, divisor] = [0, 1].map(|at| replaced.get(c[id].operands[at]));
        let division = if matches!(op, Op::UDiv | Op::UMod) {
            unsigned(c, dividend, divisor)
        } else {
            signed(c, dividend, divisor)
        };
        Some(if matches!(op, Op::UDiv | Op::SDiv) { division.quotient } else { division.remainder })
    });
}

fn signed(c: &mut WordCircuit, dividend: NodeId, divisor: NodeId) -> Division {
    let width = c.width(dividend);
    let signs = [c.msb(dividend), c.msb(divisor)];
    let magnitudes = [negated_if(c, signs[0], dividend), negated_if(c, signs[1], divisor)];
    let Division { quotient, remainder } = unsigned(c, magnitudes[0], magnitudes[1]);
    let signs_differ = c.xor(signs[0], signs[1]);
    let quotient = negated_if(c, signs_differ, quotient);
    let [least, greatest] =
        [Bits::signed_min(width), Bits::signed_max(width)].map(|bits| c.bits(bits));
    let (by_zero, saturated) = (c.equals(divisor, 0), c.mux(signs[0], least, greatest));
    Division {
        quotient: c.mux(by_zero, saturated, quotient),
        remainder: negated_if(c, signs[0], remainder),
    }
}

fn negated_if(c: &mut WordCircuit, condition: NodeId, value: NodeId) -> NodeId {
    let negated = c.apply(Op::Neg, &[value]);
    c.mux(condition, negated, value)
}

/// As in the IR, dividing by zero gives all ones and leaves zero.
fn unsigned(c: &mut WordCircuit, dividend: NodeId, divisor: NodeId) -> Division {
    let width = c.width(dividend);
    let (dividend, divisor) = (c.trim(dividend), c.trim(divisor));
    let Division { quotient, remainder } = match c.constant(divisor).cloned() {
        Some(constant) if !constant.is_zero() => by_reciprocal(c, dividend, &constant),
        _ => long_division(c, dividend, divisor),
    };
    let by_zero = c.equals(divisor, 0);
    let [quotient, remainder] = [quotient, remainder].map(|part| c.resize(part, width, false));
    let (ones, zero) = (c.bits(Bits::ones(width)), c.zero(width));
    Division {
        quotient: c.mux(by_zero, ones, quotient),
        remainder: c.mux(by_zero, zero, remainder),
    }
}

/// With m = ceil(2^s / d), x / d = (x * m) >> s as long as x * (m * d - 2^s) < 2^s.
fn by_reciprocal(c: &mut WordCircuit, dividend: NodeId, divisor: &Bits) -> Division {
    let width = c.width(dividend);
    let room = 2 * (width + divisor.width()) + 1;
    let (wide, largest) = (divisor.zero_extend(room), Bits::ones(width).zero_extend(room));
    let candidate = |shift: u32| {
        let power = Bits::single_bit(room, shift);
        let reciprocal = power.add(&wide).add(&Bits::ones(room)).udiv(&wide);
        let error = reciprocal.umul(&wide, room).sub(&power);
        error.umul(&largest, room).ult(&power).then_some((shift, reciprocal))
    };
    let (shift, reciprocal) =
        (0..=width + divisor.width()).find_map(candidate).expect("the last shift always works");
    let factors = [dividend, c.bits(reciprocal)];
    let product = c.make(Op::UMul, &factors, Type::Bits(width + shift));
    let quotient = c.slice_from(product, shift);
    let factors = [quotient, c.bits(divisor.clone())];
    let sides = [
        c.resize(dividend, divisor.width(), false),
        c.make(Op::UMul, &factors, Type::Bits(divisor.width())),
    ];
    Division { quotient, remainder: c.apply(Op::Sub, &sides) }
}

/// The partial remainder never has more bits than have been brought down, nor than the divisor.
fn long_division(c: &mut WordCircuit, dividend: NodeId, divisor: NodeId) -> Division {
    let (mut digits, mut remainder) = (Vec::new(), c.zero(0));
    for bit in c.split_bits(dividend).into_iter().rev() {
        let trial = c.concat(&[remainder, bit]);
        let (too_small, less) = c.subtract_if_possible(trial, divisor);
        let kept = c.mux(too_small, trial, less);
        remainder = c.slice(kept, 0, c.width(kept).min(c.width(divisor)));
        digits.push(c.not(too_small));
    }
    Division { quotient: c.concat(&digits), remainder }
}
