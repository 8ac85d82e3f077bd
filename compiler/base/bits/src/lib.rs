//! Bit vectors of any width, values and types, and the one definition of every operation on them.
//!
//! The constant folder, both interpreters and the tests of the other engines all compute with these
//! functions. Vectors of up to 64 bits never allocate, and cloning anything is constant time.

#![warn(missing_docs)]

mod arithmetic;
mod array;
mod bits;
mod format;
mod logic;
mod number;
mod rearrange;
mod types;
mod value;

pub use bits::Bits;
pub use format::FormatPreference;
pub use logic::ceil_log2;
pub use number::{Number, NumberError};
pub use types::Type;
pub use value::{Elements, Value};
