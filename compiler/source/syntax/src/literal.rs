//! The values of number, character and string tokens.

use dslx_diag::catalogue::syntax::INVALID_LITERAL;
use dslx_diag::{Diagnostic, Span};
use smallvec::SmallVec;

use crate::ast::{Integer, Radix};
use crate::lexer::sized_type;

pub(crate) fn integer(text: &str, span: Span) -> Result<Integer, Diagnostic> {
    let (radix, base, digits) = match text.as_bytes() {
        [b'0', b'x', digits @ ..] => (Radix::Hexadecimal, 16, digits),
        [b'0', b'b', digits @ ..] => (Radix::Binary, 2, digits),
        [b'0', b'0'..=b'9' | b'_', ..] => return Err(leading_zero(text, span)),
        digits => (Radix::Decimal, 10, digits),
    };
    let values = digits.iter().filter(|&&byte| byte != b'_');
    let values: Option<SmallVec<[u8; 32]>> =
        values.map(|&byte| char::from(byte).to_digit(base).map(|value| value as u8)).collect();
    let Some(values) = values.filter(|values| !values.is_empty()) else {
        return Err(malformed_number(text, span));
    };
    let mut words = match radix {
        Radix::Decimal => decimal_words(&values),
        _ => values.rchunks(64 / base.ilog2() as usize).map(|word| fold(word, base)).collect(),
    };
    while words.last() == Some(&0) {
        words.pop();
    }
    Ok(Integer { negative: false, words, radix })
}

fn fold(digits: &[u8], base: u32) -> u64 {
    digits.iter().fold(0, |value, &digit| value * u64::from(base) + u64::from(digit))
}

fn decimal_words(digits: &[u8]) -> SmallVec<[u64; 2]> {
    const DIGITS_PER_WORD: usize = 19;
    let mut words = SmallVec::new();
    for chunk in digits.chunks(DIGITS_PER_WORD) {
        let scale = 10u128.pow(chunk.len() as u32);
        let mut carry = fold(chunk, 10);
        for word in &mut words {
            let product = u128::from(*word) * scale + u128::from(carry);
            (*word, carry) = (product as u64, (product >> 64) as u64);
        }
        if carry != 0 {
            words.push(carry);
        }
    }
    words
}

fn leading_zero(text: &str, span: Span) -> Diagnostic {
    let digits = Some(text.trim_start_matches(['0', '_'])).filter(|digits| !digits.is_empty());
    Diagnostic::new(INVALID_LITERAL, span, "a decimal number cannot start with 0")
        .note("DSLX has no octal; binary starts with `0b` and hexadecimal with `0x`")
        .fix("for decimal, remove the leading zeros", span, digits.unwrap_or("0"))
}

fn malformed_number(text: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::new(INVALID_LITERAL, span, format!("`{text}` is not a number"));
    match respelled(text) {
        Some(spelling) => error.fix("DSLX spells it like this", span, spelling),
        None => error.note("numbers are decimal (`12`), binary (`0b1100`) or hexadecimal (`0xc`)"),
    }
}

/// Our spelling of Verilog's `8'hff`, Rust's `5u8` and C's `0XFF`.
fn respelled(text: &str) -> Option<String> {
    if let Some((width, rest)) = text.split_once('\'') {
        let (base, digits) = rest.split_at_checked(1)?;
        let prefix = match base {
            "h" | "H" => "0x",
            "b" | "B" => "0b",
            "d" | "D" => "",
            _ => return None,
        };
        let is_sized = sized_type(&format!("u{width}")).is_some();
        let ty = if is_sized { format!("u{width}") } else { format!("uN[{width}]") };
        return Some(format!("{ty}:{prefix}{digits}"));
    }
    if text.starts_with("0X") || text.starts_with("0B") {
        return Some(text[..2].to_ascii_lowercase() + &text[2..]);
    }
    let (digits, suffix) = text.split_at(text.find(['u', 's', 'i'])?);
    let ty = suffix.replace('i', "s");
    sized_type(&ty).map(|_| format!("{ty}:{}", digits.trim_end_matches('_')))
}

pub(crate) fn character(text: &str, span: Span) -> Result<u8, Diagnostic> {
    match *quoted(text, span)?.as_slice() {
        [byte] => Ok(byte),
        _ => Err(Diagnostic::new(INVALID_LITERAL, span, "a character literal holds one byte")
            .help("for any other number of bytes, write a string in double quotes")),
    }
}

/// The bytes between the quotes of `text`, which starts with a quote of any kind.
pub(crate) fn quoted(text: &str, span: Span) -> Result<Vec<u8>, Diagnostic> {
    let source = text.as_bytes();
    let part = |start: usize, end: usize| {
        Span::new(span.file, span.start + start as u32, span.start + end.min(text.len()) as u32)
    };
    let mut bytes = Vec::with_capacity(source.len());
    let mut at = 1;
    loop {
        match source[at..] {
            [quote] if quote == source[0] => return Ok(bytes),
            [] | [b'\\'] => {
                let error = Diagnostic::new(INVALID_LITERAL, part(0, 1), "unterminated literal");
                return Err(error.label("this quote is never closed"));
            }
            [b'\\', ..] => match escape(&text[at + 1..], &mut bytes) {
                Some(length) => at += 1 + length,
                None => return Err(unknown_escape(part(at, at + 2))),
            },
            // A file's line endings must not change what it means.
            [b'\r', b'\n', ..] => at += 1,
            [byte, ..] => {
                bytes.push(byte);
                at += 1;
            }
        }
    }
}

/// Decodes the escape that follows a backslash, and gives its length.
fn escape(text: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let hexadecimal = |digits: &str| {
        let is_plain = digits.len() <= 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| is_plain)
    };
    let (byte, length) = match text.as_bytes()[0] {
        b'n' => (b'\n', 1),
        b'r' => (b'\r', 1),
        b't' => (b'\t', 1),
        b'0' => (0, 1),
        byte @ (b'\\' | b'\'' | b'"' | b'`') => (byte, 1),
        b'x' => (hexadecimal(text.get(1..3)?)? as u8, 3),
        b'u' => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            let character = char::from_u32(hexadecimal(digits)?)?;
            bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
            return Some(digits.len() + 3);
        }
        _ => return None,
    };
    bytes.push(byte);
    Some(length)
}

fn unknown_escape(span: Span) -> Diagnostic {
    Diagnostic::new(INVALID_LITERAL, span, "invalid escape sequence")
        .note(r#"the escapes are \n \r \t \0 \\ \' \" \xHH and, in strings, \u{HHHHHH}"#)
}
