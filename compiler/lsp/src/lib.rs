//! The language server. `tests/editor` tests it through a client library.
//!
//! The checker is fast enough to run afresh on each edit, so nothing is incremental: an `Analysis` is
//! one check of one file, and the `features` are functions of it.
//!
//! The server never changes a user's file, and answers every request, even after a panic in a feature.
//! Only the `reviewer` runs on another thread, on a copy of the workspace.

#![warn(missing_docs)]

mod analysis;
mod features;
mod imports;
mod names;
mod outline;
mod protocol;
mod reviewer;
mod server;
mod workspace;

pub use server::serve;
pub use workspace::Settings;
