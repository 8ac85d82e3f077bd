//! The language server. `tests/editor` tests it through a client library.
//!
//! The checker is fast enough to run afresh on each edit, so nothing is incremental: an `Analysis` is
//! one check of one file, and the `features` are functions of it.

mod analysis;
mod features;
mod imports;
mod names;
mod outline;
mod protocol;
mod server;
mod workspace;

pub use server::serve;
pub use workspace::Settings;
