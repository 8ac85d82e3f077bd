//! Bitwise operations, reductions, counts and one-hot codes.

use crate::Bits;

/// The number of bits needed to number `count` things: 0 for 0 and 1.
pub fn ceil_log2(count: u64) -> u32 {
    64 - count.saturating_sub(1).leading_zeros()
}

impl Bits {
    #[inline]
    pub(crate) fn zip_words(&self, other: &Bits, mut combine: impl FnMut(u64, u64) -> u64) -> Bits {
        debug_assert_eq!(self.width(), other.width());
        Bits::from_word_fn(self.width(), |i| combine(self.word(i), other.word(i)))
    }

    /// Inverts every bit.
    #[inline]
    pub fn not(&self) -> Bits {
        Bits::from_word_fn(self.width(), |i| !self.word(i))
    }

    /// Bit by bit, for vectors of one width.
    #[inline]
    pub fn and(&self, other: &Bits) -> Bits {
        self.zip_words(other, |a, b| a & b)
    }

    /// Bit by bit, for vectors of one width.
    #[inline]
    pub fn or(&self, other: &Bits) -> Bits {
        self.zip_words(other, |a, b| a | b)
    }

    /// Bit by bit, for vectors of one width.
    #[inline]
    pub fn xor(&self, other: &Bits) -> Bits {
        self.zip_words(other, |a, b| a ^ b)
    }

    /// Whether every bit is set. True for width zero.
    pub fn and_reduce(&self) -> bool {
        self.is_all_ones()
    }

    /// Whether any bit is set.
    pub fn or_reduce(&self) -> bool {
        !self.is_zero()
    }

    /// Whether an odd number of bits is set.
    pub fn xor_reduce(&self) -> bool {
        self.count_ones() % 2 == 1
    }

    /// How many bits are set.
    pub fn count_ones(&self) -> u32 {
        self.words().iter().map(|word| word.count_ones()).sum()
    }

    /// The least width that holds the unsigned value: 0 for zero.
    pub fn significant_bits(&self) -> u32 {
        let words = self.words();
        words
            .iter()
            .rposition(|&word| word != 0)
            .map_or(0, |i| i as u32 * 64 + (64 - words[i].leading_zeros()))
    }

    /// The least width that holds the two's-complement value: 0 for zero.
    pub fn significant_signed_bits(&self) -> u32 {
        if self.msb() {
            self.width() - self.leading_ones() + 1
        } else {
            self.significant_bits() + u32::from(!self.is_zero())
        }
    }

    /// Counted from the top of the width, so all of it for zero.
    pub fn leading_zeros(&self) -> u32 {
        self.width() - self.significant_bits()
    }

    /// How many set bits there are above the highest clear one.
    pub fn leading_ones(&self) -> u32 {
        self.not().leading_zeros()
    }

    /// The position of the lowest set bit, or the width for zero.
    pub fn trailing_zeros(&self) -> u32 {
        let words = self.words();
        words
            .iter()
            .position(|&word| word != 0)
            .map_or(self.width(), |i| i as u32 * 64 + words[i].trailing_zeros())
    }

    /// The position of the lowest clear bit, or the width if there is none.
    pub fn trailing_ones(&self) -> u32 {
        self.not().trailing_zeros()
    }

    /// The positions of the set bits, in ascending order.
    pub fn set_bits(&self) -> impl Iterator<Item = u32> {
        self.words().iter().enumerate().flat_map(|(i, &word)| {
            let mut rest = word;
            std::iter::from_fn(move || {
                let offset = (rest != 0).then(|| rest.trailing_zeros())?;
                rest &= rest - 1;
                Some(i as u32 * 64 + offset)
            })
        })
    }

    /// The OR of the positions of the set bits, in `ceil_log2(width)` bits.
    pub fn encode(&self) -> Bits {
        let code = self.set_bits().fold(0, |code, position| code | position);
        Bits::from_u64(ceil_log2(self.width().into()), code.into())
    }

    /// `width` bits with only bit `self` set, or none if that is out of range.
    pub fn decode(&self, width: u32) -> Bits {
        Bits::single_bit(width, self.to_u64_saturating().min(width.into()) as u32)
    }

    /// Keeps only the lowest (`lsb_priority`) or highest set bit. An extra top bit says that none was set.
    pub fn one_hot(&self, lsb_priority: bool) -> Bits {
        let position = if lsb_priority || self.is_zero() {
            self.trailing_zeros()
        } else {
            self.significant_bits() - 1
        };
        Bits::single_bit(self.width() + 1, position)
    }
}
