//! The flow as a library, on files in memory.

mod files;
mod flags;
mod steps;
