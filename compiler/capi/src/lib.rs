//! `libxls.so`: XLS's C API over our compiler. The headers in `include` say what each function does.
//!
//! An opaque C type is a Rust type behind a pointer: `Option<&T>` borrows one, and `Option<Box<T>>`
//! passes its ownership. Raw pointers and panics are dealt with in `boundary`.
//!
//! No panic crosses into C, nothing is printed, and there is no global state.

#![warn(clippy::undocumented_unsafe_blocks)]

mod analysis;
mod aot;
mod bits;
mod boundary;
mod builder;
mod compile;
mod convert;
mod dslx;
mod format;
mod operations;
mod package;
mod run;
mod types;
mod value;
mod vast;
