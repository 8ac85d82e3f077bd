//! Bits in memory, read and written 64 at a time at any position.

use dslx_bits::Type;
use inkwell::IntPredicate::{SLT, ULT};
use inkwell::intrinsics::Intrinsic;
use inkwell::values::{IntValue, PointerValue};

use super::nodes::Operand;
use super::{Emitter, Held, WORD};
use crate::error::Result;
use crate::tuning::MOST_UNROLLED_WORDS;

/// At least one whole word, least significant first, with zeros above the width.
#[derive(Clone, Copy)]
pub(super) struct WordArray<'c> {
    pub place: PointerValue<'c>,
    pub width: u32,
}

impl WordArray<'_> {
    fn len(self) -> usize {
        self.width.div_ceil(64).max(1) as usize
    }
}

impl<'c> Emitter<'_, 'c> {
    pub(super) fn word_array(&mut self, operand: Operand<'_, 'c>) -> Result<WordArray<'c>> {
        self.spread(operand.value, operand.ty.flat_width())
    }

    fn spread(&mut self, value: Held<'c>, width: u32) -> Result<WordArray<'c>> {
        let place = if width > 64 {
            self.place(value, &Type::Bits(width))?
        } else {
            let word = self.words().resize(self.word(value, width)?, width, 64, false)?;
            self.copy(Held::Word(word), &WORD)?
        };
        Ok(WordArray { place, width })
    }

    pub(super) fn zero_words(&mut self, width: u32) -> Result<WordArray<'c>> {
        let ty = Type::Bits(width.max(64));
        let place = self.slot(&ty)?;
        self.clear(place, &ty).map(|()| WordArray { place, width })
    }

    /// Bits made of a word for each index, in order. What lies past the width is dropped.
    pub(super) fn bits_of_words(
        &mut self,
        width: u32,
        word: impl Fn(&mut Self, IntValue<'c>) -> Result<IntValue<'c>>,
    ) -> Result<Held<'c>> {
        if width <= 64 {
            let word = word(self, self.size(0))?;
            return self.words().resize(word, 64, width, false).map(Held::Word);
        }
        let ty = Type::Bits(width);
        let result = WordArray { place: self.slot(&ty)?, width };
        self.for_each_word(result, |this, at| {
            let word = word(this, at)?;
            this.store(this.element(result.place, &WORD, at)?, Held::Word(word), &WORD)
        })?;
        self.trim(result)?;
        self.load(result.place, &ty)
    }

    pub(super) fn fold_words(
        &mut self,
        value: WordArray<'c>,
        initial: IntValue<'c>,
        step: impl Fn(&mut Self, IntValue<'c>, IntValue<'c>) -> Result<IntValue<'c>>,
    ) -> Result<IntValue<'c>> {
        let width = initial.get_type().get_bit_width();
        let total = self.copy(Held::Word(initial), &Type::Bits(width))?;
        self.for_each_word(value, |this, at| {
            let next = step(this, this.word(Held::At(total), width)?, at)?;
            this.store(total, Held::Word(next), &Type::Bits(width))
        })?;
        self.word(Held::At(total), width)
    }

    fn for_each_word(
        &mut self,
        value: WordArray<'c>,
        body: impl Fn(&mut Self, IntValue<'c>) -> Result,
    ) -> Result {
        if value.len() > MOST_UNROLLED_WORDS {
            return self.repeat(self.size(value.len()), body);
        }
        (0..value.len()).try_for_each(|at| body(self, self.size(at)))
    }

    /// Clears the bits above the width.
    pub(super) fn trim(&self, value: WordArray<'c>) -> Result {
        let last = value.len() - 1;
        let outside = u64::MAX.unbounded_shl(value.width - last as u32 * 64);
        self.merge(value, self.size(last), self.size(0), self.size(outside as usize))
    }

    pub(super) fn first_bit_of(&self, word: IntValue<'c>) -> Result<IntValue<'c>> {
        Ok(self.builder.build_int_mul(word, self.size(64), "")?)
    }

    /// A word's place and all ones, or for an index out of range, that of word 0 and zero.
    fn guarded(
        &self,
        value: WordArray<'c>,
        index: IntValue<'c>,
    ) -> Result<(PointerValue<'c>, IntValue<'c>)> {
        let is_inside = self.compare(ULT, index, self.size(value.len()))?;
        let mask = self.words().resize(is_inside, 1, 64, true)?;
        Ok((self.element(value.place, &WORD, self.builder.build_and(index, mask, "")?)?, mask))
    }

    /// Zero for an index that is negative or past the end.
    pub(super) fn word_at(
        &self,
        value: WordArray<'c>,
        index: IntValue<'c>,
    ) -> Result<IntValue<'c>> {
        let (place, mask) = self.guarded(value, index)?;
        match mask.get_zero_extended_constant() {
            Some(0) => Ok(mask),
            Some(_) => self.word(Held::At(place), 64),
            None => Ok(self.builder.build_and(self.word(Held::At(place), 64)?, mask, "")?),
        }
    }

    /// The word that a signed position is in, the next word, and the position within the first.
    fn locate(&self, position: IntValue<'c>) -> Result<[IntValue<'c>; 3]> {
        let index = self.builder.build_right_shift(position, self.size(6), true, "")?;
        let next = self.builder.build_int_add(index, self.size(1), "")?;
        Ok([index, next, self.builder.build_and(position, self.size(63), "")?])
    }

    /// The 64 bits from a signed position up.
    pub(super) fn window(
        &self,
        value: WordArray<'c>,
        position: IntValue<'c>,
    ) -> Result<IntValue<'c>> {
        let [index, next, shift] = self.locate(position)?;
        if shift.get_zero_extended_constant() == Some(0) {
            return self.word_at(value, index);
        }
        self.intrinsic_of(
            "llvm.fshr",
            &[self.word_at(value, next)?, self.word_at(value, index)?, shift],
        )
    }

    /// Overwrites the bits from `position` up with a value, as far as the words go.
    pub(super) fn deposit(
        &mut self,
        target: WordArray<'c>,
        position: IntValue<'c>,
        value: Held<'c>,
        width: u32,
    ) -> Result {
        let source = self.spread(value, width)?;
        self.for_each_word(source, |this, at| {
            let (builder, first_bit) = (&this.builder, this.first_bit_of(at)?);
            let word = this.word_at(source, at)?;
            let mask = this.mask_below(builder.build_int_sub(
                this.size(width as usize),
                first_bit,
                "",
            )?)?;
            let [index, next, shift] =
                this.locate(builder.build_int_add(position, first_bit, "")?)?;
            let low = |word| builder.build_left_shift(word, shift, "");
            this.merge(target, index, low(word)?, low(mask)?)?;
            let high = |word| this.intrinsic_of("llvm.fshl", &[this.size(0), word, shift]);
            this.merge(target, next, high(word)?, high(mask)?)
        })
    }

    /// Gives the masked bits of one word those of `bits`, if there is such a word.
    fn merge(
        &self,
        target: WordArray<'c>,
        index: IntValue<'c>,
        bits: IntValue<'c>,
        mask: IntValue<'c>,
    ) -> Result {
        let (builder, (place, is_inside)) = (&self.builder, self.guarded(target, index)?);
        let (old, mask) =
            (self.word(Held::At(place), 64)?, builder.build_and(mask, is_inside, "")?);
        let changes = builder.build_and(builder.build_xor(old, bits, "")?, mask, "")?;
        self.store(place, Held::Word(builder.build_xor(old, changes, "")?), &WORD)
    }

    /// A word with this many of its low bits set. The count is signed, and may be over 64.
    pub(super) fn mask_below(&self, count: IntValue<'c>) -> Result<IntValue<'c>> {
        let (words, ones) = (self.words(), self.size(usize::MAX));
        let shift = self.builder.build_and(count, self.size(63), "")?;
        let partial =
            self.builder.build_not(self.builder.build_left_shift(ones, shift, "")?, "")?;
        let unless_negative =
            words.select(self.compare(SLT, count, self.size(64))?, partial, ones)?;
        words.select(self.compare(SLT, count, self.size(0))?, self.size(0), unless_negative)
    }

    pub(super) fn intrinsic(&self, name: &str, word: IntValue<'c>) -> Result<IntValue<'c>> {
        self.intrinsic_of(name, &[word])
    }

    fn intrinsic_of(&self, name: &str, words: &[IntValue<'c>]) -> Result<IntValue<'c>> {
        let declaration = Intrinsic::find(name)
            .and_then(|found| found.get_declaration(self.module, &[self.context.i64_type().into()]))
            .ok_or_else(|| format!("LLVM has no `{name}`"))?;
        let arguments: Vec<_> = words.iter().map(|&word| word.into()).collect();
        let call = self.builder.build_call(declaration, &arguments, "")?;
        Ok(call.try_as_basic_value().unwrap_basic().into_int_value())
    }
}
