//! Converts HIR to IR, under upstream's names and calling conventions.
//!
//! - Each HIR function becomes one IR function, and each loop a `counted_for`. Only what touches
//!   channels or state is unrolled or inlined here; the rest is left to the optimiser.
//! - A function that asserts, traces or covers is named `__itok__…`. It takes a token and an
//!   "activated" bit before its own parameters, and gives `(token, result)`.
//! - Every effect carries the conditions of all the branches around it, through calls and loops.
//! - A sum type is a pair of a tag and a payload, and a `peek` is a receive into state. The IR needs no
//!   operation that XLS lacks.

#![warn(missing_docs)]

mod body;
mod converter;
mod foreign;
mod mangle;
mod options;
mod port_types;
mod procs;
mod roots;

pub use mangle::{mangle_type, mangle_value};
pub use options::{Conversion, Options, SvPackage, SvTypes};
pub use roots::{Entry, convert_entries, convert_entry, convert_modules, convert_top};

type Result<T> = std::result::Result<T, dslx_diag::Diagnostic>;
