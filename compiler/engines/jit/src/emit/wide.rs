//! Operations on wide bits as loops over their words, since LLVM would unroll them.

use dslx_bits::{Bits, Type};
use dslx_ir::{Node, Op};
use inkwell::IntPredicate::{EQ, NE, ULT};
use inkwell::values::IntValue;

use super::nodes::Operand;
use super::word_arrays::WordArray;
use super::{Emitter, Held};
use crate::error::Result;

impl<'c> Emitter<'_, 'c> {
    /// `None` for what is left to the host, such as a product.
    pub(super) fn wide_node(
        &mut self,
        node: &Node,
        operands: &[Operand<'_, 'c>],
    ) -> Result<Option<Held<'c>>> {
        let (op, width) = (&node.op, node.width());
        if *op == Op::Concat {
            return self.concat(operands, &node.ty).map(Some);
        }
        if *op == Op::BitSliceUpdate {
            return self.slice_update(operands).map(Some);
        }
        let values =
            operands.iter().map(|operand| self.word_array(*operand)).collect::<Result<Vec<_>>>()?;
        let first = values[0];
        Ok(Some(match op {
            Op::Not => self.bits_of_words(width, |this, at| {
                Ok(this.builder.build_not(this.word_at(first, at)?, "")?)
            })?,
            Op::And | Op::Or | Op::Xor | Op::Nand | Op::Nor => {
                self.bits_of_words(width, |this, at| this.bitwise(op, &values, at))?
            }
            Op::Add | Op::Sub => self.add(first, values[1], *op == Op::Sub)?,
            Op::ULt | Op::SLt | Op::UGe | Op::SGe => self.order(op, first, values[1])?,
            Op::UGt | Op::SGt | Op::ULe | Op::SLe => self.order(op, values[1], first)?,
            Op::OrReduce => Held::Word(self.has_bit_from(first, 0)?),
            Op::XorReduce | Op::AndReduce => Held::Word(self.reduce_by_count(op, first)?),
            Op::BitSlice { start } => self.slice(first, self.size(*start as usize), width)?,
            Op::ZeroExt => self.slice(first, self.size(0), width)?,
            Op::DynamicBitSlice | Op::Shrl => {
                let start = self.position(values[1], first.width)?;
                self.slice(first, start, width)?
            }
            Op::Shll => {
                let amount = self.position(values[1], width)?;
                self.slice(first, self.builder.build_int_neg(amount, "")?, width)?
            }
            Op::SignExt => self.signed_slice(first, self.size(0), width)?,
            Op::Shra => {
                let start = self.position(values[1], width)?;
                self.signed_slice(first, start, width)?
            }
            Op::Reverse => self.bits_of_words(width, |this, at| {
                let end = this.builder.build_int_sub(
                    this.size(width as usize),
                    this.first_bit_of(at)?,
                    "",
                )?;
                let word =
                    this.window(first, this.builder.build_int_sub(end, this.size(64), "")?)?;
                this.intrinsic("llvm.bitreverse", word)
            })?,
            _ => return Ok(None),
        }))
    }

    /// An array of the bits from `start` up.
    pub(super) fn unpack(
        &mut self,
        bits: Operand<'_, 'c>,
        start: u32,
        ty: &Type,
    ) -> Result<Held<'c>> {
        let (bits, array, (leaf, count)) = (self.word_array(bits)?, self.slot(ty)?, leaves_of(ty));
        self.repeat(self.size(count), |this, at| {
            let within = this.leaf_position(at, count, leaf)?;
            let start = this.builder.build_int_add(within, this.size(start as usize), "")?;
            let value = this.slice(bits, start, leaf.flat_width())?;
            this.store(this.element(array, leaf, at)?, value, leaf)
        })?;
        Ok(Held::At(array))
    }

    pub(super) fn pack(&mut self, array: Operand<'_, 'c>, ty: &Type) -> Result<Held<'c>> {
        let (leaf, count) = leaves_of(array.ty);
        let (source, result) =
            (self.place(array.value, array.ty)?, self.zero_words(ty.flat_width())?);
        self.repeat(self.size(count), |this, at| {
            let value = this.load(this.element(source, leaf, at)?, leaf)?;
            this.deposit(result, this.leaf_position(at, count, leaf)?, value, leaf.flat_width())
        })?;
        self.load(result.place, ty)
    }

    /// The first leaf of an array is the most significant.
    fn leaf_position(&self, at: IntValue<'c>, count: usize, leaf: &Type) -> Result<IntValue<'c>> {
        let below = self.builder.build_int_sub(self.size(count - 1), at, "")?;
        Ok(self.builder.build_int_mul(below, self.size(leaf.flat_width() as usize), "")?)
    }

    /// Narrow parts are joined in a register first.
    fn concat(&mut self, parts: &[Operand<'_, 'c>], ty: &Type) -> Result<Held<'c>> {
        let result = self.zero_words(ty.flat_width())?;
        let (mut start, mut joined, mut joined_width) = (0, self.size(0), 0);
        for part in parts.iter().rev().filter(|part| part.ty.flat_width() > 0) {
            let width = part.ty.flat_width();
            if joined_width > 0 && joined_width + width > 64 {
                self.deposit(result, self.size(start as usize), Held::Word(joined), 64)?;
                (start, joined, joined_width) = (start + joined_width, self.size(0), 0);
            }
            if width > 64 {
                self.deposit(result, self.size(start as usize), part.value, width)?;
                start += width;
            } else {
                let word = self.words().resize(self.word_of(*part)?, width, 64, false)?;
                let moved =
                    self.builder.build_left_shift(word, self.size(joined_width as usize), "")?;
                (joined, joined_width) =
                    (self.builder.build_or(joined, moved, "")?, joined_width + width);
            }
        }
        self.deposit(result, self.size(start as usize), Held::Word(joined), 64)?;
        self.load(result.place, ty)
    }

    fn slice_update(&mut self, operands: &[Operand<'_, 'c>]) -> Result<Held<'c>> {
        let (old, update) = (operands[0], operands[2]);
        let start = self.word_array(operands[1])?;
        let start = self.position(start, old.ty.flat_width())?;
        let value = Held::At(self.writable(old)?);
        let result = self.word_array(Operand { value, ..old })?;
        self.deposit(result, start, update.value, update.ty.flat_width())?;
        self.trim(result)?;
        self.load(result.place, old.ty)
    }

    /// Zeros stand wherever the bits from `start`, which may be negative, are outside the value.
    fn slice(&mut self, value: WordArray<'c>, start: IntValue<'c>, width: u32) -> Result<Held<'c>> {
        self.bits_of_words(width, |this, at| {
            this.window(value, this.builder.build_int_add(start, this.first_bit_of(at)?, "")?)
        })
    }

    /// As `slice`, with the sign above the value.
    fn signed_slice(
        &mut self,
        value: WordArray<'c>,
        start: IntValue<'c>,
        width: u32,
    ) -> Result<Held<'c>> {
        let fill = self.words().resize(self.sign(value)?, 1, 64, true)?;
        self.bits_of_words(width, |this, at| {
            let start = this.builder.build_int_add(start, this.first_bit_of(at)?, "")?;
            let inside = this.mask_below(this.builder.build_int_sub(
                this.size(value.width as usize),
                start,
                "",
            )?)?;
            let outside = this.builder.build_and(this.builder.build_not(inside, "")?, fill, "")?;
            Ok(this.builder.build_or(this.window(value, start)?, outside, "")?)
        })
    }

    fn sign(&self, value: WordArray<'c>) -> Result<IntValue<'c>> {
        let top = self.window(value, self.size(value.width.saturating_sub(1) as usize))?;
        self.words().resize(top, 64, 1, false)
    }

    fn bitwise(&self, op: &Op, values: &[WordArray<'c>], at: IntValue<'c>) -> Result<IntValue<'c>> {
        let mut all = self.word_at(values[0], at)?;
        for &value in &values[1..] {
            let word = self.word_at(value, at)?;
            all = match op {
                Op::And | Op::Nand => self.builder.build_and(all, word, "")?,
                Op::Or | Op::Nor => self.builder.build_or(all, word, "")?,
                _ => self.builder.build_xor(all, word, "")?,
            };
        }
        Ok(if matches!(op, Op::Nand | Op::Nor) { self.builder.build_not(all, "")? } else { all })
    }

    fn add(
        &mut self,
        left: WordArray<'c>,
        right: WordArray<'c>,
        subtracts: bool,
    ) -> Result<Held<'c>> {
        let carry =
            self.copy(Held::Word(self.words().number(1, subtracts.into())?), &Type::BOOL)?;
        self.bits_of_words(left.width, |this, at| {
            let (words, builder) = (this.words(), &this.builder);
            let right = this.word_at(right, at)?;
            let right = if subtracts { builder.build_not(right, "")? } else { right };
            let mut sum = words.resize(this.word(Held::At(carry), 1)?, 1, 65, false)?;
            for term in [this.word_at(left, at)?, right] {
                sum = builder.build_int_add(sum, words.resize(term, 64, 65, false)?, "")?;
            }
            let carries = this.compare(ULT, words.constant(&Bits::from_u64(65, u64::MAX))?, sum)?;
            this.store(carry, Held::Word(carries), &Type::BOOL)?;
            words.resize(sum, 65, 64, false)
        })
    }

    /// Whether `low` is less than `high`, or for the comparisons that admit equality, the opposite.
    fn order(&mut self, op: &Op, low: WordArray<'c>, high: WordArray<'c>) -> Result<Held<'c>> {
        let mut is_less =
            self.fold_words(low, self.words().number(1, 0)?, |this, is_less, at| {
                let (low, high) = (this.word_at(low, at)?, this.word_at(high, at)?);
                this.words().select(
                    this.compare(EQ, low, high)?,
                    is_less,
                    this.compare(ULT, low, high)?,
                )
            })?;
        if matches!(op, Op::SLt | Op::SLe | Op::SGt | Op::SGe) {
            let signs_differ = self.builder.build_xor(self.sign(low)?, self.sign(high)?, "")?;
            is_less = self.builder.build_xor(is_less, signs_differ, "")?;
        }
        let is_strict = matches!(op, Op::ULt | Op::SLt | Op::UGt | Op::SGt);
        Ok(Held::Word(if is_strict { is_less } else { self.builder.build_not(is_less, "")? }))
    }

    fn reduce_by_count(&mut self, op: &Op, value: WordArray<'c>) -> Result<IntValue<'c>> {
        let total = self.fold_words(value, self.size(0), |this, total, at| {
            let word = this.word_at(value, at)?;
            Ok(match op {
                Op::XorReduce => this.builder.build_xor(total, word, "")?,
                _ => this.builder.build_int_add(total, this.intrinsic("llvm.ctpop", word)?, "")?,
            })
        })?;
        match op {
            Op::XorReduce => {
                self.words().resize(self.intrinsic("llvm.ctpop", total)?, 64, 1, false)
            }
            _ => self.compare(EQ, total, self.size(value.width as usize)),
        }
    }

    /// Whether any bit is set in this word or a later one.
    fn has_bit_from(&mut self, value: WordArray<'c>, word: usize) -> Result<IntValue<'c>> {
        let all = self.fold_words(value, self.size(0), |this, all, at| {
            let word = this.word_at(value, this.builder.build_int_add(at, this.size(word), "")?)?;
            Ok(this.builder.build_or(all, word, "")?)
        })?;
        self.compare(NE, all, self.size(0))
    }

    /// An amount of any width as 64 bits, and no more than `limit`, beyond which all behave alike.
    fn position(&mut self, amount: WordArray<'c>, limit: u32) -> Result<IntValue<'c>> {
        let (low, limit) = (self.word_at(amount, self.size(0))?, self.size(limit as usize));
        let is_huge = self.has_bit_from(amount, 1)?;
        let is_past = self.builder.build_or(is_huge, self.compare(ULT, limit, low)?, "")?;
        self.words().select(is_past, limit, low)
    }
}

/// The bits at the bottom of an array of arrays, and how many there are. They lie evenly in memory.
fn leaves_of(mut ty: &Type) -> (&Type, usize) {
    let count = ty.leaf_count() as usize;
    while let Some((element, _)) = ty.as_array() {
        ty = element;
    }
    (ty, count)
}
