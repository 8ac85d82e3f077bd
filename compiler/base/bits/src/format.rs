//! Numbers and values as text.

use std::fmt;

use crate::{Bits, Value};

/// How to print a number. The examples are for `bits[12]:0xab`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FormatPreference {
    /// Unsigned decimal up to 64 bits, hexadecimal above.
    #[default]
    Default,
    /// `0b1010_1011`
    Binary,
    /// `171`, with a minus sign if the top bit is set.
    SignedDecimal,
    /// `171`
    UnsignedDecimal,
    /// `0xab`
    Hex,
    /// `10101011`
    PlainBinary,
    /// `ab`
    PlainHex,
    /// `0000_1010_1011`
    ZeroPaddedBinary,
    /// `0ab`
    ZeroPaddedHex,
}

impl FormatPreference {
    /// Each preference with its name in flags and its placeholder in format strings.
    pub const ALL: [(FormatPreference, &'static str, &'static str); 9] = [
        (Self::Default, "default", "{}"),
        (Self::Binary, "binary", "{:#b}"),
        (Self::SignedDecimal, "signed-decimal", "{:d}"),
        (Self::UnsignedDecimal, "unsigned-decimal", "{:u}"),
        (Self::Hex, "hex", "{:#x}"),
        (Self::PlainBinary, "plain_binary", "{:b}"),
        (Self::PlainHex, "plain_hex", "{:x}"),
        (Self::ZeroPaddedBinary, "zero_padded_binary", "{:0b}"),
        (Self::ZeroPaddedHex, "zero_padded_hex", "{:0x}"),
    ];

    /// As `--format_preference` spells it.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// As a format string spells it, with its braces.
    pub fn placeholder(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// The preference for a placeholder such as `{:#x}`, braces included.
    pub fn from_placeholder(text: &str) -> Option<FormatPreference> {
        Self::ALL.iter().find(|entry| entry.2 == text).map(|entry| entry.0)
    }
}

impl std::str::FromStr for FormatPreference {
    type Err = String;

    fn from_str(text: &str) -> Result<FormatPreference, String> {
        let wanted =
            if text == "decimal" { "unsigned_decimal".to_owned() } else { text.replace('-', "_") };
        Self::ALL
            .iter()
            .find(|entry| entry.1.replace('-', "_") == wanted)
            .map(|entry| entry.0)
            .ok_or_else(|| {
                format!(
                    "`{text}` is not a number format; use one of {}",
                    Self::ALL.map(|entry| entry.1).join(", ")
                )
            })
    }
}

/// Puts an underscore between groups of four digits, counting from the right.
fn grouped(digits: &str) -> String {
    let mut text = String::with_capacity(digits.len() * 5 / 4);
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(4) {
            text.push('_');
        }
        text.push(digit);
    }
    text
}

impl Bits {
    /// The unsigned value's digits in a radix from 2 to 36, with no prefix, padding or separator.
    pub fn to_string_radix(&self, radix: u32) -> String {
        match (self.to_u64(), radix) {
            (Some(value), 2) => format!("{value:b}"),
            (Some(value), 10) => value.to_string(),
            (Some(value), 16) => format!("{value:x}"),
            _ => self.to_big().to_str_radix(radix),
        }
    }

    fn padded_digits(&self, bits_per_digit: u32) -> String {
        let digits = self.to_string_radix(1 << bits_per_digit);
        let wanted = self.width().div_ceil(bits_per_digit) as usize;
        "0".repeat(wanted.saturating_sub(digits.len())) + &digits
    }

    /// The number alone, without its type.
    pub fn format(&self, preference: FormatPreference) -> String {
        use FormatPreference as P;
        match preference {
            P::Default => self.format(if self.width() <= 64 { P::UnsignedDecimal } else { P::Hex }),
            P::SignedDecimal if self.msb() => format!("-{}", self.abs().to_string_radix(10)),
            P::SignedDecimal | P::UnsignedDecimal => self.to_string_radix(10),
            P::Binary => format!("0b{}", grouped(&self.to_string_radix(2))),
            P::Hex => format!("0x{}", grouped(&self.to_string_radix(16))),
            P::PlainBinary => self.to_string_radix(2),
            P::PlainHex => self.to_string_radix(16),
            P::ZeroPaddedBinary => grouped(&self.padded_digits(1)),
            P::ZeroPaddedHex => grouped(&self.padded_digits(4)),
        }
    }
}

impl Value {
    /// IR text with a type on each number: `(bits[8]:0x2a, [bits[1]:0x1])`.
    pub fn format(&self, preference: FormatPreference) -> String {
        let mut text = String::new();
        self.append(&mut text, &|bits| {
            format!("bits[{}]:{}", bits.width(), bits.format(preference))
        });
        text
    }

    /// IR text with bare numbers, as in a `literal` node: `(42, [1])`.
    pub fn format_untyped(&self, preference: FormatPreference) -> String {
        let mut text = String::new();
        self.append(&mut text, &|bits| bits.format(preference));
        text
    }

    fn append(&self, text: &mut String, number: &dyn Fn(&Bits) -> String) {
        let (open, elements, close) = match self {
            Value::Bits(bits) => return text.push_str(&number(bits)),
            Value::Token => return text.push_str("token"),
            Value::Tuple(elements) => ('(', elements, ')'),
            Value::Array(elements) => ('[', elements, ']'),
        };
        text.push(open);
        for (i, element) in elements.iter().enumerate() {
            if i > 0 {
                text.push_str(", ");
            }
            element.append(text, number);
        }
        text.push(close);
    }
}

/// `bits[8]:42`
impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bits[{}]:{}", self.width(), self.format(FormatPreference::Default))
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// `(bits[8]:42, [bits[1]:1])`
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(FormatPreference::Default))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
