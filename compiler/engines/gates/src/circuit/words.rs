//! Lowers the operations on bits to those that a `Circuit` has.

use dslx_bits::{Bits, Type};
use dslx_ir::{NodeId, Op};

use super::Circuit;

impl Circuit {
    pub(super) fn lower_word(&mut self, op: &Op, operands: &[NodeId], width: u32) -> NodeId {
        if width == 0 {
            return self.builder.uint(0, 0);
        }
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let first_width = self.builder.width(first);
        let has_empty_operand = operands.iter().any(|&operand| self.builder.width(operand) == 0);
        match op {
            Op::Not => self.not(first),
            Op::And | Op::Or | Op::Xor => self.reduce(op, operands),
            Op::Nand | Op::Nor => {
                let combined =
                    self.reduce(if *op == Op::Nand { &Op::And } else { &Op::Or }, operands);
                self.not(combined)
            }
            Op::Neg => self.negate(first),
            Op::AndReduce => self.equals_bits(first, Bits::ones(first_width)),
            Op::OrReduce => self.is_nonzero(first),
            Op::XorReduce if !has_empty_operand => {
                let bits = self.bits_of(first);
                self.reduce(&Op::Xor, &bits)
            }
            Op::Reverse => {
                let bits = self.bits_of(first);
                self.concat(&bits)
            }
            Op::UGt => self.builder.binary(Op::ULt, last, first),
            Op::SGt => self.builder.binary(Op::SLt, last, first),
            Op::UGe | Op::SGe | Op::ULe | Op::SLe => {
                let less = if matches!(op, Op::UGe | Op::ULe) { Op::ULt } else { Op::SLt };
                let (low, high) =
                    if matches!(op, Op::UGe | Op::SGe) { (first, last) } else { (last, first) };
                let opposite = self.builder.binary(less, low, high);
                self.not(opposite)
            }
            Op::UMul | Op::SMul if has_empty_operand => self.builder.uint(width, 0),
            Op::SDiv | Op::SMod => self.signed_division(op, first, last),
            Op::Shll | Op::Shrl | Op::Shra => self.shift(op.clone(), first, last),
            Op::ZeroExt | Op::SignExt => self.resize(first, width, *op == Op::SignExt),
            Op::BitSlice { start } => self.slice(first, *start, width),
            Op::Concat => self.concat(operands),
            Op::DynamicBitSlice => {
                let value = self.resize(first, first_width.max(width), false);
                let shifted = self.shift(Op::Shrl, value, last);
                self.slice(shifted, 0, width)
            }
            Op::BitSliceUpdate => self.slice_update(first, operands[1], last),
            Op::Decode => {
                let one = self.builder.uint(width, 1);
                self.shift(Op::Shll, one, first)
            }
            Op::Encode => self.encode(first, width),
            Op::OneHot { lsb_prio } if !has_empty_operand => self.one_hot(first, *lsb_prio),
            // What is left is either in a circuit as it is, or has only constant operands and folds.
            _ => self.builder.node(op.clone(), operands, Type::Bits(width)),
        }
    }

    /// A balanced tree over at least one operand.
    pub(super) fn reduce(&mut self, op: &Op, operands: &[NodeId]) -> NodeId {
        if let [only] = operands {
            return *only;
        }
        let (left, right) = operands.split_at(operands.len() / 2);
        let (left, right) = (self.reduce(op, left), self.reduce(op, right));
        match op {
            Op::And => self.builder.and(left, right),
            Op::Or => self.builder.or(left, right),
            _ => self.builder.binary(op.clone(), left, right),
        }
    }

    /// `width` bits of a bit vector, from bit `start` up.
    pub fn slice(&mut self, value: NodeId, start: u32, width: u32) -> NodeId {
        if width == 0 { self.builder.uint(0, 0) } else { self.builder.slice(value, start, width) }
    }

    pub(super) fn resize(&mut self, value: NodeId, width: u32, signed: bool) -> NodeId {
        if width == 0 { self.builder.uint(0, 0) } else { self.builder.resize(value, width, signed) }
    }

    pub(super) fn concat(&mut self, parts: &[NodeId]) -> NodeId {
        let parts: Vec<NodeId> =
            parts.iter().copied().filter(|&part| self.builder.width(part) > 0).collect();
        self.builder.concat(&parts)
    }

    pub(super) fn equals_bits(&mut self, word: NodeId, bits: Bits) -> NodeId {
        let constant = self.builder.bits(bits);
        self.builder.binary(Op::Eq, word, constant)
    }

    fn is_nonzero(&mut self, word: NodeId) -> NodeId {
        let is_zero = self.equals_bits(word, Bits::zero(self.builder.width(word)));
        self.not(is_zero)
    }

    /// Least significant first.
    fn bits_of(&mut self, word: NodeId) -> Vec<NodeId> {
        (0..self.builder.width(word)).map(|at| self.slice(word, at, 1)).collect()
    }

    fn negate(&mut self, word: NodeId) -> NodeId {
        let zero = self.builder.uint(self.builder.width(word), 0);
        self.builder.binary(Op::Sub, zero, word)
    }

    fn negate_if(&mut self, condition: NodeId, word: NodeId) -> NodeId {
        let negated = self.negate(word);
        self.builder.mux(condition, negated, word)
    }

    fn shift(&mut self, op: Op, value: NodeId, amount: NodeId) -> NodeId {
        if self.builder.width(amount) == 0 { value } else { self.builder.binary(op, value, amount) }
    }

    fn signed_division(&mut self, op: &Op, dividend: NodeId, divisor: NodeId) -> NodeId {
        let width = self.builder.width(dividend);
        let [dividend_sign, divisor_sign] =
            [dividend, divisor].map(|word| self.slice(word, width - 1, 1));
        let (top, bottom) =
            (self.negate_if(dividend_sign, dividend), self.negate_if(divisor_sign, divisor));
        if *op == Op::SMod {
            let remainder = self.builder.binary(Op::UMod, top, bottom);
            return self.negate_if(dividend_sign, remainder);
        }
        let (magnitude, signs_differ) = (
            self.builder.binary(Op::UDiv, top, bottom),
            self.builder.binary(Op::Xor, dividend_sign, divisor_sign),
        );
        let quotient = self.negate_if(signs_differ, magnitude);
        let [least, most] =
            [Bits::signed_min(width), Bits::signed_max(width)].map(|bits| self.builder.bits(bits));
        let (extreme, has_divisor) =
            (self.builder.mux(dividend_sign, least, most), self.is_nonzero(divisor));
        self.builder.mux(has_divisor, quotient, extreme)
    }

    fn slice_update(&mut self, value: NodeId, start: NodeId, update: NodeId) -> NodeId {
        let width = self.builder.width(value);
        let ones = self.builder.bits(Bits::ones(self.builder.width(update)));
        let [mask, placed] = [ones, update].map(|word| {
            let word = self.resize(word, width, false);
            self.shift(Op::Shll, word, start)
        });
        let outside = self.not(mask);
        let kept = self.builder.and(value, outside);
        self.builder.or(kept, placed)
    }

    fn encode(&mut self, word: NodeId, width: u32) -> NodeId {
        let bits = (0..width).rev().map(|place| {
            let mask = self
                .builder
                .bits(Bits::from_bit_fn(self.builder.width(word), |at| at >> place & 1 == 1));
            let masked = self.builder.and(word, mask);
            self.is_nonzero(masked)
        });
        let bits: Vec<NodeId> = bits.collect();
        self.concat(&bits)
    }

    fn one_hot(&mut self, word: NodeId, lsb_prio: bool) -> NodeId {
        let width = self.builder.width(word);
        let move_on = |circuit: &mut Circuit, value, by: u32| {
            let by = circuit.builder.uint(32, by.into());
            circuit.shift(if lsb_prio { Op::Shll } else { Op::Shrl }, value, by)
        };
        // Each set bit is smeared over all that it beats, by doubling distances.
        let mut beaten = move_on(self, word, 1);
        for distance in (0..32).map(|step| 1 << step).take_while(|&distance| distance < width - 1) {
            let further = move_on(self, beaten, distance);
            beaten = self.builder.or(beaten, further);
        }
        let unbeaten = self.not(beaten);
        let (winner, none) =
            (self.builder.and(word, unbeaten), self.equals_bits(word, Bits::zero(width)));
        self.concat(&[none, winner])
    }
}
