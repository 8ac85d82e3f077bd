//! Source files, positions in them, and the diagnostics that point at them.
//!
//! Every diagnostic has a [`Code`] from the [`catalogue`]. Nothing here does I/O.

pub mod catalogue;
mod diagnostic;
mod json;
mod message;
mod render;
mod source;
mod suggest;
mod warnings;

pub use catalogue::Code;
pub use diagnostic::{Details, Diagnostic, Edit, Fix, Label, Note, Severity};
pub use message::{Message, Place};
pub use render::Style;
pub use source::{FileId, LineColumn, SourceFile, SourceMap, Span};
pub use suggest::closest;
pub use warnings::{UnknownWarning, WarningPolicy};
