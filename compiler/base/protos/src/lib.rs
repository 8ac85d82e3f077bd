//! The protocol buffers that XLS tools read and write, under their field names and numbers.
//!
//! Messages are `prost` messages ([`Message`] is the binary form) and also have the text form
//! ([`TextFormat`]). Every singular field is optional. The members of a `oneof` are plain fields and a
//! map is a list of entries, which neither form can tell apart. An enumeration field holds an `i32`:
//! set it with `Some(Kind::Variant.into())`, and read it with the method of the field's name.

#[macro_use]
mod declare;

mod cells;
mod entrypoints;
mod estimators;
mod fuzzing;
mod hls_block;
mod interface;
mod optimiser;
mod options;
mod reports;
mod schedule;
mod signature;
mod synthesis;
#[doc(hidden)]
pub mod text;
mod types;
mod vectors;

pub use cells::*;
pub use entrypoints::*;
pub use estimators::*;
pub use fuzzing::*;
pub use hls_block::*;
pub use interface::*;
pub use optimiser::*;
pub use options::*;
pub use prost::Message;
pub use reports::*;
pub use schedule::*;
pub use signature::*;
pub use synthesis::*;
pub use text::{Enumeration, TextError, TextFormat};
pub use types::*;
pub use vectors::*;
