//! Numbers read from text, before they are given a width.

use std::fmt;

use num_bigint::BigUint;

use crate::Bits;

/// An integer of any size.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    /// Never set for zero.
    pub negative: bool,
    /// As narrow as it can be: zero has width zero.
    pub magnitude: Bits,
}

/// Why some text is not a number. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NumberError {
    /// There is nothing but a sign, a prefix or underscores.
    NoDigits,
    /// A character is no digit of the base.
    BadDigit {
        /// The first such character.
        digit: char,
        /// The base that the prefix gave.
        radix: u32,
    },
    /// There are more than [`Number::MAX_DIGITS`] digits.
    TooLong,
    /// It is too large both as a signed and as an unsigned value.
    DoesNotFit {
        /// The width that was asked for.
        width: u32,
    },
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NumberError::NoDigits => f.write_str("the number has no digits"),
            NumberError::BadDigit { digit, radix } => {
                write!(f, "{digit:?} is not a digit in base {radix}")
            }
            NumberError::TooLong => {
                write!(f, "the number has more than {} digits", Number::MAX_DIGITS)
            }
            NumberError::DoesNotFit { width } => {
                write!(f, "the number does not fit in {width} bits")
            }
        }
    }
}

impl std::error::Error for NumberError {}

impl Number {
    /// Reading decimal takes time quadratic in the length, so the length has a limit.
    /// Binary, octal and hexadecimal have none, so that any value reads back as it was printed.
    pub const MAX_DIGITS: usize = 1 << 20;

    /// Reads an optional `-`, an optional `0x`, `0b` or `0o`, and digits with any underscores.
    pub fn parse(text: &str) -> Result<Number, NumberError> {
        let (negative, text) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
        let (radix, digits) = match text.get(..2) {
            Some("0x" | "0X") => (16, &text[2..]),
            Some("0b" | "0B") => (2, &text[2..]),
            Some("0o") => (8, &text[2..]),
            _ => (10, text),
        };
        let magnitude = Bits::parse_digits(digits, radix)?;
        Ok(Number { negative: negative && !magnitude.is_zero(), magnitude })
    }

    /// Whether it is from 0 to `2^width - 1`.
    pub fn fits_unsigned(&self, width: u32) -> bool {
        !self.negative && self.magnitude.width() <= width
    }

    /// Whether `width` bits of two's complement hold it.
    pub fn fits_signed(&self, width: u32) -> bool {
        self.signed_width() <= width
    }

    /// The least width that holds the number in two's complement: 0 for zero.
    pub fn signed_width(&self) -> u32 {
        let needs_no_sign_bit =
            self.magnitude.is_zero() || self.negative && self.magnitude.is_power_of_two();
        self.magnitude.width() + u32::from(!needs_no_sign_bit)
    }

    /// The low `width` bits of the two's complement, whether or not the number fits.
    pub fn to_bits(&self, width: u32) -> Bits {
        let bits = self.magnitude.zero_extend(width);
        if self.negative { bits.neg() } else { bits }
    }
}

impl Bits {
    /// Reads a [`Number`] that fits `width` bits as either a signed or an unsigned value.
    pub fn parse(text: &str, width: u32) -> Result<Bits, NumberError> {
        let number = Number::parse(text)?;
        if number.fits_unsigned(width) || number.fits_signed(width) {
            Ok(number.to_bits(width))
        } else {
            Err(NumberError::DoesNotFit { width })
        }
    }

    /// Reads digits and underscores in a radix from 2 to 36, into the narrowest vector that holds them.
    pub fn parse_digits(text: &str, radix: u32) -> Result<Bits, NumberError> {
        let mut count = 0;
        let mut small = Some(0u64);
        for digit in text.chars().filter(|&c| c != '_') {
            let value = digit.to_digit(radix).ok_or(NumberError::BadDigit { digit, radix })?;
            small = small.and_then(|sum| sum.checked_mul(radix.into())?.checked_add(value.into()));
            count += 1;
        }
        match small {
            _ if count == 0 => Err(NumberError::NoDigits),
            _ if count > Number::MAX_DIGITS && !radix.is_power_of_two() => {
                Err(NumberError::TooLong)
            }
            Some(value) => Ok(Bits::from_u64(64 - value.leading_zeros(), value)),
            None => {
                let big = BigUint::parse_bytes(text.trim_start_matches('_').as_bytes(), radix)
                    .ok_or(NumberError::NoDigits)?;
                let width = u32::try_from(big.bits()).map_err(|_| NumberError::TooLong)?;
                Ok(Bits::from_big(width, &big))
            }
        }
    }
}
