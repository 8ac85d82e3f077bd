//! The text format of protocol buffers.

mod codec;
mod lexer;
mod reader;
mod writer;

pub use codec::{Boxed, Named, Nested};
use reader::Reader;
use writer::Writer;

/// Why some text is not a message. It displays as `line:column: problem`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {problem}")]
pub struct TextError {
    /// Counted from 1, as is the column.
    pub line: usize,
    /// In characters.
    pub column: usize,
    /// A sentence for the user.
    pub problem: String,
}

/// The text form of a message.
pub trait TextFormat: Sized {
    /// Fields in the order of their numbers, one to a line.
    fn to_text(&self) -> String;

    /// Takes every spelling that the format allows, and refuses a field that the message lacks.
    fn from_text(text: &str) -> Result<Self, TextError>;
}

impl<M: Fields> TextFormat for M {
    fn to_text(&self) -> String {
        let mut writer = Writer::default();
        writer.fields(self);
        writer.text
    }

    fn from_text(text: &str) -> Result<M, TextError> {
        Reader::new(text)?.whole_message()
    }
}

/// An enumeration whose values have names in the text form.
pub trait Enumeration: Copy + PartialEq + Into<i32> + TryFrom<i32> + 'static {
    /// What the name of each value starts with.
    const PREFIX: &'static str;
    /// Each variant with its Rust name.
    const VARIANTS: &'static [(Self, &'static str)];

    /// Such as `IO_KIND_SKID_BUFFER`.
    fn text_name(self) -> String {
        let mut name = Self::PREFIX.to_owned();
        let variant = Self::VARIANTS
            .iter()
            .find(|(variant, _)| *variant == self)
            .map_or("", |(_, name)| name);
        for (position, letter) in variant.char_indices() {
            if position > 0 && letter.is_ascii_uppercase() {
                name.push('_');
            }
            name.push(letter.to_ascii_uppercase());
        }
        name
    }

    /// The inverse of [`Enumeration::text_name`].
    fn from_text_name(name: &str) -> Option<Self> {
        let letters = name.strip_prefix(Self::PREFIX)?.replace('_', "");
        let (variant, _) = Self::VARIANTS
            .iter()
            .find(|(_, rust_name)| rust_name.eq_ignore_ascii_case(&letters))?;
        (variant.text_name() == name).then_some(*variant)
    }
}

/// A message's table of fields. `messages!` writes it.
pub trait Fields: Default + 'static {
    const NAME: &'static str;
    const FIELDS: &'static [Field<Self>];
    const SKIPPED: &'static [&'static str];
}

pub struct Field<M> {
    pub number: u32,
    pub identifier: &'static str,
    pub write: fn(&M, &str, &mut Writer),
    pub read: fn(&mut M, &mut Reader) -> Result<(), TextError>,
}

impl<M> Field<M> {
    fn name(&self) -> &'static str {
        self.identifier.trim_start_matches("r#")
    }
}
