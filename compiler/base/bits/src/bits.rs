//! How a bit vector is stored, made and read.

use std::sync::Arc;

use num_bigint::BigUint;

/// A vector of bits with a fixed width, possibly zero, and no sign. Bit 0 is the least significant.
///
/// Operations on two vectors need equal widths unless they say otherwise.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bits(Storage);

/// Bits above the width are always zero, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Storage {
    Narrow { width: u32, word: u64 },
    Wide { width: u32, words: Arc<[u64]> },
}

/// A word whose low `count` bits are set.
#[inline]
pub(crate) fn low_mask(count: u32) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

impl Bits {
    /// `width` bits, none of them set.
    #[inline]
    pub fn zero(width: u32) -> Bits {
        Bits::from_u64(width, 0)
    }

    /// `width` bits, all of them set.
    pub fn ones(width: u32) -> Bits {
        Bits::from_i64(width, -1)
    }

    /// The most negative two's-complement number of this width.
    pub fn signed_min(width: u32) -> Bits {
        Bits::single_bit(width, width.saturating_sub(1))
    }

    /// The most positive two's-complement number of this width.
    pub fn signed_max(width: u32) -> Bits {
        Bits::signed_min(width).not()
    }

    /// Only bit `index` set; zero if the index is out of range.
    pub fn single_bit(width: u32, index: u32) -> Bits {
        Bits::from_word_fn(width, |i| u64::from(i == index as usize / 64) << (index % 64))
    }

    /// One bit.
    #[inline]
    pub fn from_bool(value: bool) -> Bits {
        Bits(Storage::Narrow { width: 1, word: u64::from(value) })
    }

    /// `value`, truncated or zero-extended.
    #[inline]
    pub fn from_u64(width: u32, value: u64) -> Bits {
        if width <= 64 {
            Bits(Storage::Narrow { width, word: value & low_mask(width) })
        } else {
            Bits::from_words(width, &[value])
        }
    }

    /// `value`, truncated or sign-extended.
    #[inline]
    pub fn from_i64(width: u32, value: i64) -> Bits {
        Bits::from_word_fn(width, |i| if i == 0 { value as u64 } else { (value >> 63) as u64 })
    }

    /// `value`, truncated or zero-extended.
    pub fn from_u128(width: u32, value: u128) -> Bits {
        Bits::from_words(width, &[value as u64, (value >> 64) as u64])
    }

    /// From words, least significant first, truncated or zero-extended.
    pub fn from_words(width: u32, words: &[u64]) -> Bits {
        Bits::from_word_fn(width, |i| words.get(i).copied().unwrap_or(0))
    }

    /// From bytes, least significant first, truncated or zero-extended.
    pub fn from_le_bytes(width: u32, bytes: &[u8]) -> Bits {
        let mut chunks = bytes.chunks(8);
        Bits::from_word_fn(width, |_| {
            chunks
                .next()
                .unwrap_or(&[])
                .iter()
                .rev()
                .fold(0, |word, &byte| word << 8 | u64::from(byte))
        })
    }

    /// Asks for each bit in turn, least significant first.
    pub fn from_bit_fn(width: u32, mut bit: impl FnMut(u32) -> bool) -> Bits {
        Bits::from_word_fn(width, |i| {
            let base = i as u32 * 64;
            (0..(width - base).min(64))
                .fold(0, |word, offset| word | u64::from(bit(base + offset)) << offset)
        })
    }

    /// Asks for each word in turn, least significant first, and drops the bits above the width.
    #[inline(always)]
    pub fn from_word_fn(width: u32, mut word: impl FnMut(usize) -> u64) -> Bits {
        if width <= 64 {
            return Bits(Storage::Narrow { width, word: word(0) & low_mask(width) });
        }
        Bits::wide_from_word_fn(width, word)
    }

    /// Kept out of line, so that the narrow case is small enough to inline everywhere.
    #[inline(never)]
    fn wide_from_word_fn(width: u32, mut word: impl FnMut(usize) -> u64) -> Bits {
        let words =
            (0..width.div_ceil(64)).map(|i| word(i as usize) & low_mask(width - i * 64)).collect();
        Bits(Storage::Wide { width, words })
    }

    /// The number of bits, which may be 0.
    #[inline]
    pub fn width(&self) -> u32 {
        match self.0 {
            Storage::Narrow { width, .. } | Storage::Wide { width, .. } => width,
        }
    }

    /// The words, least significant first. There is always at least one.
    #[inline]
    pub fn words(&self) -> &[u64] {
        match &self.0 {
            Storage::Narrow { word, .. } => std::slice::from_ref(word),
            Storage::Wide { words, .. } => words,
        }
    }

    /// The only word of a vector of up to 64 bits.
    #[inline]
    pub(crate) fn narrow(&self) -> Option<u64> {
        match self.0 {
            Storage::Narrow { word, .. } => Some(word),
            Storage::Wide { .. } => None,
        }
    }

    /// Word `index`, or zero beyond the last.
    #[inline]
    pub(crate) fn word(&self, index: usize) -> u64 {
        self.words().get(index).copied().unwrap_or(0)
    }

    /// The 64 bits from position `start` upwards, with zeros wherever that is outside the vector.
    #[inline]
    pub(crate) fn window(&self, start: i64) -> u64 {
        if start < 0 {
            return if start <= -64 { 0 } else { self.word(0) << -start };
        }
        let (index, offset) = (start as usize / 64, start % 64);
        if offset == 0 {
            self.word(index)
        } else {
            self.word(index) >> offset | self.word(index + 1) << (64 - offset)
        }
    }

    /// Bit `index`, or false beyond the width.
    #[inline]
    pub fn bit(&self, index: u32) -> bool {
        self.word(index as usize / 64) >> (index % 64) & 1 == 1
    }

    /// The sign bit; false for width zero.
    #[inline]
    pub fn msb(&self) -> bool {
        self.bit(self.width().saturating_sub(1))
    }

    /// The bits, least significant first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator {
        (0..self.width()).map(|index| self.bit(index))
    }

    /// True for width zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    /// Whether the unsigned value is 1.
    pub fn is_one(&self) -> bool {
        self.to_u64() == Some(1)
    }

    /// True for width zero.
    pub fn is_all_ones(&self) -> bool {
        self.count_ones() == self.width()
    }

    /// Whether exactly one bit is set.
    pub fn is_power_of_two(&self) -> bool {
        self.count_ones() == 1
    }

    /// The unsigned value, if it fits.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        let words = self.words();
        words[1..].iter().all(|&word| word == 0).then_some(words[0])
    }

    /// The unsigned value, or `u64::MAX` if it is larger: right for indices and shift amounts.
    #[inline]
    pub fn to_u64_saturating(&self) -> u64 {
        self.to_u64().unwrap_or(u64::MAX)
    }

    /// The unsigned value, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        (self.significant_bits() <= 128)
            .then(|| u128::from(self.word(1)) << 64 | u128::from(self.word(0)))
    }

    /// The two's-complement value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Storage::Narrow { width: 0, .. } => Some(0),
            Storage::Narrow { width, word } => {
                Some(((word << (64 - width)) as i64) >> (64 - width))
            }
            Storage::Wide { ref words, .. } => {
                (self.significant_signed_bits() <= 64).then_some(words[0] as i64)
            }
        }
    }

    /// The bytes, least significant first; the last is padded with zeros.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.words()
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .take(self.width().div_ceil(8) as usize)
            .collect()
    }

    pub(crate) fn to_big(&self) -> BigUint {
        BigUint::from_bytes_le(&self.to_le_bytes())
    }

    pub(crate) fn from_big(width: u32, value: &BigUint) -> Bits {
        let mut digits = value.iter_u64_digits();
        Bits::from_word_fn(width, |_| digits.next().unwrap_or(0))
    }
}

impl From<bool> for Bits {
    #[inline]
    fn from(value: bool) -> Bits {
        Bits::from_bool(value)
    }
}
