//! The cells of Verilog's operators. Each extends its operands itself, and cuts its result to its output.

use dslx_bits::Bits;
use dslx_ir::{NodeId, Op};

use super::Converter;
use super::signals::{resized, significant};
use crate::netlist::{Bit, Cell, as_constant, places_of};

impl Converter<'_> {
    /// `None` for any other cell.
    pub(super) fn operator(&mut self, cell: &Cell) -> Option<NodeId> {
        let (a, b, width) = (cell.port("A"), cell.port("B"), cell.output().len());
        let signed = cell.flag("A_SIGNED") && (b.is_empty() || cell.flag("B_SIGNED"));
        let mut binary = |op: Op| {
            let [left, right] = [a, b].map(|each| self.word(&resized(each, width, signed)));
            self.builder.binary(op, left, right)
        };
        let result = match &*cell.kind {
            "$and" => binary(Op::And),
            "$or" => binary(Op::Or),
            "$xor" => binary(Op::Xor),
            "$add" => binary(Op::Add),
            "$sub" => binary(Op::Sub),
            "$xnor" => {
                let differences = binary(Op::Xor);
                self.builder.not(differences)
            }
            "$pos" | "$buf" => self.word(&resized(a, width, signed)),
            "$not" | "$neg" => {
                let value = self.word(&resized(a, width, signed));
                self.builder.unary(if cell.kind == "$not" { Op::Not } else { Op::Neg }, value)
            }
            "$reduce_and" => self.reduce(Op::AndReduce, a),
            "$reduce_or" | "$reduce_bool" => self.reduce(Op::OrReduce, a),
            "$reduce_xor" => self.reduce(Op::XorReduce, a),
            "$reduce_xnor" | "$logic_not" => {
                let op = if cell.kind == "$logic_not" { Op::OrReduce } else { Op::XorReduce };
                let opposite = self.reduce(op, a);
                self.builder.not(opposite)
            }
            "$logic_and" | "$logic_or" => {
                let [left, right] = [a, b].map(|each| self.reduce(Op::OrReduce, each));
                match &*cell.kind {
                    "$logic_and" => self.builder.and(left, right),
                    _ => self.builder.or(left, right),
                }
            }
            // Hardware has no `x` to compare with.
            "$eq" | "$eqx" => self.compare(Op::Eq, a, b, signed),
            "$ne" | "$nex" => self.compare(Op::Ne, a, b, signed),
            "$lt" => self.compare(if signed { Op::SLt } else { Op::ULt }, a, b, signed),
            "$le" => self.compare(if signed { Op::SLe } else { Op::ULe }, a, b, signed),
            "$gt" => self.compare(if signed { Op::SGt } else { Op::UGt }, a, b, signed),
            "$ge" => self.compare(if signed { Op::SGe } else { Op::UGe }, a, b, signed),
            "$mul" => self.multiply(a, b, width, signed),
            "$div" => self.divide(if signed { Op::SDiv } else { Op::UDiv }, cell, signed),
            "$mod" => self.divide(if signed { Op::SMod } else { Op::UMod }, cell, signed),
            "$shl" | "$sshl" => self.shift(Op::Shll, cell),
            "$sshr" if cell.flag("A_SIGNED") => self.shift(Op::Shra, cell),
            "$shr" | "$sshr" => self.shift(Op::Shrl, cell),
            "$shift" => {
                let value = self.word(&resized(a, width.max(a.len()), cell.flag("A_SIGNED")));
                self.shift_either_way(value, b, cell.flag("B_SIGNED"))
            }
            "$shiftx" => self.part_select(a, b, width, cell.flag("B_SIGNED")),
            _ => return None,
        };
        Some(self.builder.resize(result, width as u32, false))
    }

    fn reduce(&mut self, op: Op, signal: &[Bit]) -> NodeId {
        let value = self.word(signal);
        if signal.len() == 1 { value } else { self.builder.unary(op, value) }
    }

    fn compare(&mut self, op: Op, left: &[Bit], right: &[Bit], signed: bool) -> NodeId {
        // The check of an index that is too narrow to be out of range.
        let limit = as_constant(right).filter(|_| matches!(op, Op::UGt | Op::UGe));
        if limit
            .is_some_and(|limit| limit.significant_bits() as usize > significant(left, false).len())
        {
            return self.builder.bool(false);
        }
        let width = left.len().max(right.len());
        let [left, right] = [left, right].map(|each| self.word(&resized(each, width, signed)));
        self.builder.binary(op, left, right)
    }

    /// The operands lose their extensions, which would only make the multiplier larger.
    fn multiply(&mut self, left: &[Bit], right: &[Bit], width: usize, signed: bool) -> NodeId {
        let operands = [left, right].map(|each| resized(each, width, signed));
        let [left, right] = operands.each_ref().map(|each| self.word(significant(each, signed)));
        self.builder.mul(if signed { Op::SMul } else { Op::UMul }, left, right, width as u32)
    }

    fn divide(&mut self, op: Op, cell: &Cell, signed: bool) -> NodeId {
        let (dividend, divisor) = (cell.port("A"), cell.port("B"));
        let width = dividend.len().max(divisor.len()).max(cell.output().len());
        // The guard of an index is written as a division by the constant zero.
        if as_constant(divisor).is_some_and(|bits| bits.is_zero()) {
            return self.undefined(width as u32, "a read out of range, or a division by zero,");
        }
        let divisor = resized(divisor, width, signed);
        let is_zero = self.compare(Op::Eq, significant(&divisor, false), &[Bit::Zero], false);
        let (dividend, divisor) =
            (self.word(&resized(dividend, width, signed)), self.word(&divisor));
        let result = self.builder.binary(op, dividend, divisor);
        let undefined = self.undefined(width as u32, "a division by zero");
        self.mux(is_zero, undefined, result)
    }

    fn shift(&mut self, op: Op, cell: &Cell) -> NodeId {
        let (value, width) = (cell.port("A"), cell.output().len());
        let width = if op == Op::Shll { width } else { width.max(value.len()) };
        let value = self.word(&resized(value, width, cell.flag("A_SIGNED")));
        let amount = self.word(significant(cell.port("B"), false));
        self.builder.binary(op, value, amount)
    }

    /// To the right, or to the left by a negative amount.
    fn shift_either_way(&mut self, value: NodeId, amount: &[Bit], signed: bool) -> NodeId {
        let amount_word = self.word(significant(amount, false));
        let right = self.builder.binary(Op::Shrl, value, amount_word);
        if !may_be_negative(amount, signed) {
            return right;
        }
        let is_negative = self.builder.slice(amount_word, amount.len() as u32 - 1, 1);
        let magnitude = self.builder.unary(Op::Neg, amount_word);
        let left = self.builder.binary(Op::Shll, value, magnitude);
        self.mux(is_negative, left, right)
    }

    /// `whole[start +: width]`, whose bits are undefined where they lie outside.
    fn part_select(&mut self, whole: &[Bit], start: &[Bit], width: usize, signed: bool) -> NodeId {
        let highest_start = places_of(Bit::Zero, start).not().to_u64_saturating();
        if !may_be_negative(start, signed)
            && highest_start.saturating_add(width as u64) <= whole.len() as u64
        {
            let (whole, start) = (self.word(whole), self.word(significant(start, false)));
            return self.builder.dynamic_slice(whole, start, width as u32);
        }
        let room = width.max(whole.len());
        let value = self.word(&resized(whole, room, false));
        let exists = self.builder.bits(Bits::ones(whole.len() as u32).zero_extend(room as u32));
        let [value, exists] = [value, exists].map(|each| {
            let shifted = self.shift_either_way(each, start, signed);
            self.builder.slice(shifted, 0, width as u32)
        });
        let undefined = self.undefined(width as u32, "a read out of range");
        self.merge(exists, value, undefined)
    }
}

fn may_be_negative(signal: &[Bit], signed: bool) -> bool {
    signed && signal.last().is_some_and(|&sign| sign != Bit::Zero)
}
