//! IR to native code, just in time and ahead of time. The only user of LLVM.
//!
//! There are three forms. One runs a sample at a time, and takes any function or proc. The other two run a flattened
//! function on many samples at once: as words with a sample in each lane of the CPU's vectors, or as gates with a
//! sample in each bit.
//!
//! # Invariants
//!
//! - The code gives what the interpreter gives for every input. Where LLVM leaves a result undefined, as for a zero
//!   divisor or a long shift, the operands are guarded first.
//! - Values cross into and out of the code only in the [`Layout`] of their types, in buffers of the size that was
//!   planned when the code was made. Every `unsafe` block rests on that.
//! - Code that is saved does not depend on the CPU that made it.

#![warn(missing_docs)]

mod batch;
mod compiled;
mod detached;
mod emit;
mod error;
mod layout;
mod machine;
mod packed;
mod queue;
mod tuning;
mod words;

pub use compiled::Jit;
pub use detached::{DetachedEntry, DetachedFunction, Reports, buffer_size, compile_detached};
pub use emit::Site;
pub use error::Error;
pub use layout::{Layout, bytes_of, field_offsets};
pub use machine::{Artefacts, Entry, EntryPoint, compile_ahead};
pub use packed::{packed_size, packed_symbol};
