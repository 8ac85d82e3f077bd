//! Source files, positions in them, and the diagnostics that point at them.
//!
//! Every diagnostic has a [`Code`] from the [`catalogue`]. Nothing here does I/O.
//!
//! A [`Span`] has meaning only with the [`SourceMap`] that its file was added to. Rendering never panics
//! on a span that is out of range: it shows the nearest text.

#![warn(missing_docs)]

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
