//! What a row of a table of flags is, and the ways in which a value is spelled.

use std::ffi::OsStr;
use std::fmt::Display;
use std::str::FromStr;

use super::HardwareFlags;
use crate::{Error, Files, Result};

/// Declares a stored message, and `FIELD_FLAGS`: a flag for each field that has a syntax and a help
/// text. The flag has the field's name. `in` names the message's place in [`HardwareFlags`].
macro_rules! flag_table {
    ($name:ident in $place:ident, skipping [$($skipped:literal),*]; $(
        $tag:tt $field:ident: $label:ident $kind:ident $(($enumeration:ident))? $([$message:ty])?
            $(=> $syntax:expr, $help:literal)?;
    )*) => {
        dslx_protos::messages! {
            $name skipping [$($skipped),*] {
                $($tag $field: $label $kind $(($enumeration))? $([$message])?,)*
            }
        }

        pub const FIELD_FLAGS: &[Flag] = &[$($(Flag {
            name: stringify!($field),
            value: $syntax.value(),
            help: $help,
            set: |flags, _, value| {
                let name = stringify!($field);
                $syntax.set(&mut flags.$place.$field, name, text_of(name, value)?)
            },
            show: |flags| $syntax.show(&flags.$place.$field),
        },)?)*];
    };
}
pub(super) use flag_table;

type Setter = fn(&mut HardwareFlags, &dyn Files, &OsStr) -> Result;

/// One flag of code generation or scheduling, in enough detail to build a parser for it.
#[derive(Clone, Copy)]
pub struct Flag {
    /// Without its dashes.
    pub name: &'static str,
    /// What follows the name.
    pub value: Value,
    pub(super) help: &'static str,
    pub(super) set: Setter,
    /// The flag's value, unless that is false or absent.
    pub(super) show: fn(&HardwareFlags) -> Option<String>,
}

/// The kind of value that a [`Flag`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// True or false.
    Switch,
    /// Text or a number, with what a usage line calls it.
    Named(&'static str),
    /// A word from a list, in any case, with what a usage line calls it.
    OneOf(&'static str, Choices),
    /// The path of a file to read. An empty one unsets the flag.
    File,
}

/// The spellings of each choice, of which help shows the first, and its number in the message.
pub type Choices = &'static [(&'static [&'static str], i32)];

impl Flag {
    pub(super) const fn file(name: &'static str, help: &'static str, set: Setter) -> Flag {
        Flag { name, value: Value::File, help, set, show: |_| None }
    }

    /// One line on what the flag does, which ends with its value in `defaults`.
    pub fn help(&self, defaults: &HardwareFlags) -> std::borrow::Cow<'static, str> {
        match (self.show)(defaults) {
            Some(default) => format!("{} [default: {default}]", self.help).into(),
            None => self.help.into(),
        }
    }
}

pub fn text_of<'a>(flag: &str, value: &'a OsStr) -> Result<&'a str> {
    value.to_str().ok_or_else(|| Error::options(format!("the value of --{flag} is not UTF-8")))
}

/// How the text of a flag sets a field of type `T`.
pub trait Syntax<T> {
    fn set(&self, field: &mut T, flag: &str, text: &str) -> Result;

    fn show(&self, _field: &T) -> Option<String> {
        None
    }
}

pub struct Switch;
pub struct Text(pub &'static str);
pub struct Number(pub &'static str);
pub struct OneOf(pub &'static str, pub Choices);
/// Replaces a list.
pub struct List<T>(pub &'static str, pub fn(&str) -> Result<Vec<T>>);
/// Replaces a list, unless it has no items: BUILD files unset such a flag by leaving it empty.
pub struct Entries<T>(pub &'static str, pub fn(&str) -> Result<Vec<T>>);

fn invalid(flag: &str, text: &str, problem: impl Display) -> Error {
    Error::options(format!("invalid value '{text}' for '--{flag}': {problem}"))
}

impl Switch {
    pub const fn value(self) -> Value {
        Value::Switch
    }
}

impl Syntax<Option<bool>> for Switch {
    fn set(&self, field: &mut Option<bool>, flag: &str, text: &str) -> Result {
        *field = Some(match text.to_ascii_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "on" | "1" => true,
            "false" | "f" | "no" | "n" | "off" | "0" => false,
            _ => return Err(invalid(flag, text, "it is neither true nor false")),
        });
        Ok(())
    }

    fn show(&self, field: &Option<bool>) -> Option<String> {
        (*field == Some(true)).then(|| "true".to_owned())
    }
}

impl Text {
    pub const fn value(self) -> Value {
        Value::Named(self.0)
    }
}

impl Syntax<Option<String>> for Text {
    fn set(&self, field: &mut Option<String>, _: &str, text: &str) -> Result {
        *field = Some(text.to_owned());
        Ok(())
    }

    fn show(&self, field: &Option<String>) -> Option<String> {
        field.clone()
    }
}

impl Number {
    pub const fn value(self) -> Value {
        Value::Named(self.0)
    }
}

impl<T: FromStr<Err: Display> + Display> Syntax<Option<T>> for Number {
    fn set(&self, field: &mut Option<T>, flag: &str, text: &str) -> Result {
        *field = Some(text.parse().map_err(|problem| invalid(flag, text, problem))?);
        Ok(())
    }

    fn show(&self, field: &Option<T>) -> Option<String> {
        field.as_ref().map(T::to_string)
    }
}

impl OneOf {
    pub const fn value(self) -> Value {
        Value::OneOf(self.0, self.1)
    }
}

impl Syntax<Option<i32>> for OneOf {
    fn set(&self, field: &mut Option<i32>, flag: &str, text: &str) -> Result {
        let is_given = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
        let Some((_, number)) = self.1.iter().find(|(names, _)| is_given(names)) else {
            let names = Vec::from_iter(self.1.iter().map(|(names, _)| names[0]));
            return Err(invalid(flag, text, format!("it is none of {}", names.join(", "))));
        };
        *field = Some(*number);
        Ok(())
    }

    fn show(&self, field: &Option<i32>) -> Option<String> {
        let (names, _) = self.1.iter().find(|(_, number)| Some(*number) == *field)?;
        Some(names[0].to_owned())
    }
}

impl<T> List<T> {
    pub const fn value(self) -> Value {
        Value::Named(self.0)
    }
}

impl<T: Display> Syntax<Vec<T>> for List<T> {
    fn set(&self, field: &mut Vec<T>, _: &str, text: &str) -> Result {
        *field = self.1(text)?;
        Ok(())
    }

    fn show(&self, field: &Vec<T>) -> Option<String> {
        (!field.is_empty()).then(|| Vec::from_iter(field.iter().map(T::to_string)).join(","))
    }
}

impl<T> Entries<T> {
    pub const fn value(self) -> Value {
        Value::Named(self.0)
    }
}

impl<T> Syntax<Vec<T>> for Entries<T> {
    fn set(&self, field: &mut Vec<T>, _: &str, text: &str) -> Result {
        let entries = self.1(text)?;
        if !entries.is_empty() {
            *field = entries;
        }
        Ok(())
    }
}
