//! Sums, products and quotients.

use dslx_bits::Type;
use dslx_ir::{NodeId, Op};

use super::is_misordered;
use crate::circuit::WordCircuit;

pub fn add(c: &mut WordCircuit, left: NodeId, right: NodeId, width: u32) -> Option<NodeId> {
    if is_misordered(c, left, right) {
        return Some(c.apply(Op::Add, &[right, left]));
    }
    if width == 1 || c.is_zero(right) {
        return Some(c.xor(left, right));
    }
    if left == right {
        return Some(c.place(left, 1, width));
    }
    // (x + j) + k = x + (j + k)
    if c[left].op == Op::Add
        && c.constant(right).is_some()
        && c.constant(c[left].operands[1]).is_some()
    {
        let (inner, first) = (c[left].operands[0], c[left].operands[1]);
        let sum = c.apply(Op::Add, &[first, right]);
        return Some(c.apply(Op::Add, &[inner, sum]));
    }
    for (a, b) in [(left, right), (right, left)] {
        // a + -b = a - b
        if c[b].op == Op::Neg {
            return Some(c.apply(Op::Sub, &[a, c[b].operands[0]]));
        }
        // (x - b) + b = x
        if c[a].op == Op::Sub && c[a].operands[1] == b {
            return Some(c[a].operands[0]);
        }
        // Nothing carries when the set bits of one lie wholly above those of the other.
        if c.trailing_zeros(a) >= c.facts(b).unsigned_width {
            return Some(c.or(a, b));
        }
    }
    above_low_zeros(c, Op::Add, left, right)
}

pub fn sub(c: &mut WordCircuit, left: NodeId, right: NodeId, width: u32) -> Option<NodeId> {
    if width == 1 || left == right || c.is_ones(left) {
        return Some(c.xor(left, right));
    }
    if c.is_zero(left) {
        return Some(c.apply(Op::Neg, &[right]));
    }
    // x - k = x + -k, and x - -y = x + y
    if c.constant(right).is_some() || c[right].op == Op::Neg {
        let negated = c.apply(Op::Neg, &[right]);
        return Some(c.apply(Op::Add, &[left, negated]));
    }
    // (x + x) - x = x, where the sum has become a shift.
    if let &[low, zero] = c.parts(&left)
        && c.width(zero) == 1
        && c.is_zero(zero)
        && c.origin(low) == c.origin(right)
    {
        return Some(right);
    }
    // (x + y) - y = x
    if let (Op::Add, &[x, y]) = (&c[left].op, c[left].operands.as_slice())
        && (x == right || y == right)
    {
        return Some(if y == right { x } else { y });
    }
    above_low_zeros(c, Op::Sub, left, right)
}

/// (a << k) + (b << k) = (a + b) << k
fn above_low_zeros(c: &mut WordCircuit, op: Op, left: NodeId, right: NodeId) -> Option<NodeId> {
    let zeros = c.trailing_zeros(left).min(c.trailing_zeros(right));
    (zeros > 0).then(|| {
        let high = [left, right].map(|side| c.slice_from(side, zeros));
        let high = c.apply(op, &high);
        c.place(high, zeros, c.width(left))
    })
}

pub fn neg(c: &mut WordCircuit, value: NodeId, width: u32) -> Option<NodeId> {
    if c[value].op == Op::Neg {
        return Some(c[value].operands[0]);
    }
    // Minus one bit is that bit in every place.
    (c.facts(value).unsigned_width == 1).then(|| {
        let bit = c.trim(value);
        c.resize(bit, width, true)
    })
}

pub fn mul(c: &mut WordCircuit, signed: bool, factors: [NodeId; 2], width: u32) -> Option<NodeId> {
    let product = |c: &mut WordCircuit, signed: bool, factors: [NodeId; 2], width: u32| {
        c.make(if signed { Op::SMul } else { Op::UMul }, &factors, Type::Bits(width))
    };
    let [left, right] = factors;
    if c.is_zero(left) || c.is_zero(right) {
        return Some(c.zero(width));
    }
    if is_misordered(c, left, right) {
        return Some(product(c, signed, [right, left], width));
    }
    // (a << j) * (b << k) = (a * b) << (j + k)
    let zeros = factors.map(|factor| c.trailing_zeros(factor));
    let shift = zeros[0].saturating_add(zeros[1]);
    if shift > 0 {
        let odd = [0, 1].map(|side| c.slice_from(factors[side], zeros[side]));
        let high = product(c, signed, odd, width.saturating_sub(shift));
        return Some(c.place(high, shift, width));
    }
    // Each factor in the fewest bits, as both unsigned or as both signed.
    let widths_as = |reading| {
        Some([
            factor_width(c, left, signed, reading, width)?,
            factor_width(c, right, signed, reading, width)?,
        ])
    };
    let choices =
        [false, true].into_iter().filter_map(|reading| Some((reading, widths_as(reading)?)));
    let (reading, widths) = choices.min_by_key(|&(_, [a, b])| u64::from(a) + u64::from(b))?;
    if reading != signed || widths != factors.map(|factor| c.width(factor)) {
        let resized = [0, 1].map(|side| c.resize(factors[side], widths[side], signed));
        return Some(product(c, reading, resized, width));
    }
    // A one-bit factor is 0 or 1, or when signed 0 or -1.
    let (bit, other) =
        [(right, left), (left, right)].into_iter().find(|&(bit, _)| c.width(bit) == 1)?;
    let other = c.resize(other, width, signed);
    let masked = c.mask(bit, other);
    Some(if signed { c.apply(Op::Neg, &[masked]) } else { masked })
}

/// The bits that a factor needs when read as signed or unsigned, if it can be read that way.
fn factor_width(
    c: &WordCircuit,
    factor: NodeId,
    signed: bool,
    reading: bool,
    product_width: u32,
) -> Option<u32> {
    let (facts, width) = (c.facts(factor), c.width(factor));
    // Both readings agree on the bits that reach the product, or on a number whose top bit is clear.
    if reading == signed || width >= product_width || facts.unsigned_width < width {
        Some(facts.width(reading).min(product_width))
    } else {
        reading.then_some(width + 1)
    }
}

pub fn unsigned_divide(
    c: &mut WordCircuit,
    op: &Op,
    dividend: NodeId,
    divisor: NodeId,
    width: u32,
) -> Option<NodeId> {
    if let Some(shift) =
        c.constant(divisor).filter(|bits| bits.is_power_of_two()).map(|bits| bits.trailing_zeros())
    {
        let part = if *op == Op::UDiv {
            c.slice_from(dividend, shift)
        } else {
            c.slice(dividend, 0, shift)
        };
        return Some(c.place(part, 0, width));
    }
    if *op == Op::UMod && c.facts(dividend).max() < c.facts(divisor).min() {
        return Some(dividend);
    }
    // Dividing by zero gives all ones, so that quotient depends on the width.
    let needed = c.facts(dividend).unsigned_width.max(c.facts(divisor).unsigned_width);
    (needed < width && (*op == Op::UMod || c.facts(divisor).min() > 0)).then(|| {
        let narrow = [dividend, divisor].map(|side| c.slice(side, 0, needed));
        let result = c.apply(op.clone(), &narrow);
        c.place(result, 0, width)
    })
}

/// Signs do not matter when neither side is negative and the divisor is not zero.
pub fn signed_divide(
    c: &mut WordCircuit,
    op: &Op,
    dividend: NodeId,
    divisor: NodeId,
    width: u32,
) -> Option<NodeId> {
    let is_natural = |side: NodeId| c.facts(side).unsigned_width < width;
    (is_natural(dividend) && is_natural(divisor) && c.facts(divisor).min() > 0)
        .then(|| c.apply(if *op == Op::SDiv { Op::UDiv } else { Op::UMod }, &[dividend, divisor]))
}
