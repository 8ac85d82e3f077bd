//! IR to native code, just in time and ahead of time. The only user of LLVM.
//!
//! There are two forms. One runs a sample at a time, and takes any function or proc. The other runs a flattened
//! function on many samples at once, one in each lane of the CPU's vectors.

mod batch;
mod compiled;
mod emit;
mod error;
mod fences;
mod layout;
mod machine;
mod words;

pub use compiled::Jit;
pub use emit::Site;
pub use error::Error;
pub use layout::{Layout, bytes_of, field_offsets};
pub use machine::{Artefacts, Entry, EntryPoint, compile_ahead};
