//! The one error that compiling can end in.

use std::fmt;

use dslx_gates::TooLarge;
use inkwell::builder::BuilderError;
use inkwell::support::LLVMString;

/// Why there is no native code, as a message for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub String);

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "cannot make native code: {}", self.0)
    }
}

impl std::error::Error for Error {}

macro_rules! from_messages {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(cause: $source) -> Error {
                Error(cause.to_string())
            }
        }
    )*};
}

from_messages!(&str, String, BuilderError, LLVMString, TooLarge);
