//! The text of each kind of value.

use std::marker::PhantomData;

use super::reader::Reader;
use super::writer::Writer;
use super::{Enumeration, Fields, TextError};

pub trait Codec {
    type Value;

    /// Writes what follows the field's name.
    fn write(value: &Self::Value, writer: &mut Writer);

    fn read(reader: &mut Reader) -> Result<Self::Value, TextError>;
}

/// The codec of an enumeration.
pub struct Named<E>(PhantomData<E>);
/// The codec of a message.
pub struct Nested<M>(PhantomData<M>);

macro_rules! word_codecs {
    ($($value:ty: $expected:literal, $parse:expr;)*) => {$(
        impl Codec for $value {
            type Value = $value;

            fn write(value: &$value, writer: &mut Writer) {
                writer.scalar(value);
            }

            fn read(reader: &mut Reader) -> Result<$value, TextError> {
                reader.word(|| $expected.to_owned(), $parse)
            }
        }
    )*};
}

word_codecs! {
    bool: "true or false", parse_bool;
    i32: "a 32-bit integer", parse_integer;
    i64: "a 64-bit integer", parse_integer;
    u64: "an unsigned 64-bit integer", parse_integer;
    f32: "a number", parse_float;
    f64: "a number", parse_float;
}

fn parse_bool(word: &str) -> Option<bool> {
    match word {
        "true" | "True" | "t" | "1" => Some(true),
        "false" | "False" | "f" | "0" => Some(false),
        _ => None,
    }
}

fn parse_integer<T: TryFrom<i128>>(word: &str) -> Option<T> {
    let (sign, digits) = word.strip_prefix('-').map_or((1, word), |digits| (-1, digits));
    let magnitude = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&digits[2..], 16),
        [b'0', _, ..] => u64::from_str_radix(digits, 8),
        _ => digits.parse(),
    };
    (sign * i128::from(magnitude.ok()?)).try_into().ok()
}

fn parse_float<T: std::str::FromStr>(word: &str) -> Option<T> {
    word.parse().ok().or_else(|| word.strip_suffix(['f', 'F'])?.parse().ok())
}

impl Codec for Vec<u8> {
    type Value = Vec<u8>;

    fn write(value: &Vec<u8>, writer: &mut Writer) {
        writer.quoted(value);
    }

    fn read(reader: &mut Reader) -> Result<Vec<u8>, TextError> {
        reader.bytes()
    }
}

impl Codec for String {
    type Value = String;

    fn write(value: &String, writer: &mut Writer) {
        writer.quoted(value.as_bytes());
    }

    fn read(reader: &mut Reader) -> Result<String, TextError> {
        let start = reader.offset();
        String::from_utf8(reader.bytes()?)
            .map_err(|_| reader.error_at(start, "this string is not UTF-8"))
    }
}

impl<E: Enumeration> Codec for Named<E> {
    type Value = i32;

    fn write(&number: &i32, writer: &mut Writer) {
        writer.scalar(E::try_from(number).map_or_else(|_| number.to_string(), E::text_name));
    }

    fn read(reader: &mut Reader) -> Result<i32, TextError> {
        let names = || {
            E::VARIANTS
                .iter()
                .map(|(variant, _)| variant.text_name())
                .collect::<Vec<_>>()
                .join(", ")
        };
        let variant = |word: &str| {
            E::from_text_name(word).or_else(|| E::try_from(parse_integer::<i32>(word)?).ok())
        };
        reader.word(|| format!("one of {}", names()), variant).map(Into::into)
    }
}

impl<M: Fields> Codec for Nested<M> {
    type Value = M;

    fn write(message: &M, writer: &mut Writer) {
        writer.nested(message);
    }

    fn read(reader: &mut Reader) -> Result<M, TextError> {
        reader.nested()
    }
}

/// The codec of a message that holds one of its own kind.
pub struct Boxed<M>(PhantomData<M>);

impl<M: Fields> Codec for Boxed<M> {
    type Value = Box<M>;

    fn write(message: &Box<M>, writer: &mut Writer) {
        writer.nested(&**message);
    }

    fn read(reader: &mut Reader) -> Result<Box<M>, TextError> {
        reader.nested().map(Box::new)
    }
}
