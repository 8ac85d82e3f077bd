//! Operations that move bits: shifts, slices, extensions and concatenation.

use crate::Bits;
use crate::bits::low_mask;

/// The part of word `index` that lies below bit `position`.
#[inline]
fn mask_below(position: i64, index: usize) -> u64 {
    low_mask((position - index as i64 * 64).clamp(0, 64) as u32)
}

impl Bits {
    /// An amount or start of any size, limited to the width: beyond that all behave alike.
    #[inline]
    fn clamp_position(&self, position: u64) -> i64 {
        position.min(self.width().into()) as i64
    }

    /// Shifts left by an unsigned amount of any width.
    #[inline]
    pub fn shll(&self, amount: &Bits) -> Bits {
        self.shll_by(amount.to_u64_saturating())
    }

    /// Shifts right by an unsigned amount of any width, filling with zeros.
    #[inline]
    pub fn shrl(&self, amount: &Bits) -> Bits {
        self.shrl_by(amount.to_u64_saturating())
    }

    /// Shifts right by an unsigned amount of any width, filling with the sign.
    #[inline]
    pub fn shra(&self, amount: &Bits) -> Bits {
        self.shra_by(amount.to_u64_saturating())
    }

    /// As [`Bits::shll`], by a plain number.
    #[inline]
    pub fn shll_by(&self, amount: u64) -> Bits {
        let amount = self.clamp_position(amount);
        Bits::from_word_fn(self.width(), |i| self.window(i as i64 * 64 - amount))
    }

    /// As [`Bits::shrl`], by a plain number.
    #[inline]
    pub fn shrl_by(&self, amount: u64) -> Bits {
        self.slice(self.clamp_position(amount) as u32, self.width())
    }

    /// As [`Bits::shra`], by a plain number.
    #[inline]
    pub fn shra_by(&self, amount: u64) -> Bits {
        if self.msb() { self.not().shrl_by(amount).not() } else { self.shrl_by(amount) }
    }

    /// `width` bits from `start` upwards. Bits beyond the end read as zero.
    #[inline]
    pub fn slice(&self, start: u32, width: u32) -> Bits {
        Bits::from_word_fn(width, |i| self.window(i64::from(start) + i as i64 * 64))
    }

    /// As [`Bits::slice`], with an unsigned start of any width.
    #[inline]
    pub fn dynamic_slice(&self, start: &Bits, width: u32) -> Bits {
        self.slice(self.clamp_position(start.to_u64_saturating()) as u32, width)
    }

    /// Replaces the bits from `start` upwards with `update`. Bits beyond the end are dropped.
    pub fn slice_update(&self, start: &Bits, update: &Bits) -> Bits {
        self.slice_update_at(start.to_u64_saturating(), update)
    }

    /// As [`Bits::slice_update`], with a plain number as the start.
    pub fn slice_update_at(&self, start: u64, update: &Bits) -> Bits {
        let start = self.clamp_position(start);
        let end = start + i64::from(update.width());
        Bits::from_word_fn(self.width(), |i| {
            let replaced = mask_below(end, i) & !mask_below(start, i);
            self.word(i) & !replaced | update.window(i as i64 * 64 - start)
        })
    }

    /// Zero-extends to `width`, or truncates if that is narrower.
    #[inline]
    pub fn zero_extend(&self, width: u32) -> Bits {
        Bits::from_word_fn(width, |i| self.word(i))
    }

    /// Sign-extends to `width`, or truncates if that is narrower.
    #[inline]
    pub fn sign_extend(&self, width: u32) -> Bits {
        let fill = if self.msb() { u64::MAX } else { 0 };
        Bits::from_word_fn(width, |i| self.word(i) | fill & !mask_below(self.width().into(), i))
    }

    /// Extends by sign or by zeros, or truncates.
    #[inline]
    pub fn resize(&self, width: u32, signed: bool) -> Bits {
        if signed { self.sign_extend(width) } else { self.zero_extend(width) }
    }

    /// Bit 0 becomes the top bit, and so on.
    pub fn reverse(&self) -> Bits {
        let width = i64::from(self.width());
        Bits::from_word_fn(self.width(), |i| {
            self.window(width - (i as i64 + 1) * 64).reverse_bits()
        })
    }

    /// `self` above `low`.
    #[inline]
    pub fn concat(&self, low: &Bits) -> Bits {
        Bits::from_word_fn(self.width() + low.width(), |i| {
            low.word(i) | self.window(i as i64 * 64 - i64::from(low.width()))
        })
    }

    /// All the parts, the first being the most significant.
    pub fn concat_all<'a>(parts: impl IntoIterator<Item = &'a Bits, IntoIter: Clone>) -> Bits {
        let parts = parts.into_iter();
        let width: u32 = parts.clone().map(Bits::width).sum();
        if width <= 64 {
            return Bits::from_u64(
                width,
                parts.fold(0, |word: u64, part| word.unbounded_shl(part.width()) | part.word(0)),
            );
        }
        let mut words = vec![0; width.div_ceil(64) as usize];
        let mut end = width;
        for part in parts {
            let start = end - part.width();
            for i in start / 64..end.div_ceil(64) {
                words[i as usize] |= part.window(i64::from(i) * 64 - i64::from(start));
            }
            end = start;
        }
        Bits::from_words(width, &words)
    }
}
