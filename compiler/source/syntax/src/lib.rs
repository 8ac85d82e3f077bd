//! The DSLX lexer and parser.
//!
//! Parsing never fails: it gives a tree, with `Error` nodes where it had to recover, and
//! diagnostics. The tree's height is bounded by [`Options::max_nesting`].

#![warn(missing_docs)]

pub mod ast;
mod lexer;
mod literal;
mod parser;
mod token;

use std::sync::Arc;

use dslx_diag::{Diagnostic, FileId};

pub use lexer::tokenize;
pub use token::{KEYWORDS, Token, TokenKind};

/// How many levels of operators may stand for one level of nesting.
pub const OPERATORS_PER_LEVEL: u32 = 16;

/// How to parse.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Skips function bodies until [`ast::Module::body`] asks for one.
    pub lazy_bodies: bool,
    /// How deeply expressions, types and patterns may nest. Chains such as `a + b + c` make the
    /// tree up to [`OPERATORS_PER_LEVEL`] times taller than this.
    pub max_nesting: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { lazy_bodies: false, max_nesting: 256 }
    }
}

/// What the parser made of one file.
#[derive(Debug)]
pub struct Parsed {
    /// The tree, with `Error` nodes where the text made no sense.
    pub module: ast::Module,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    /// Whether any diagnostic is an error, rather than a warning.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Parses a whole file. `file` goes into every span.
pub fn parse(file: FileId, text: impl Into<Arc<str>>, options: Options) -> Parsed {
    parser::parse_module(file, text.into(), options)
}

/// Parses a text that is one name with its parametrics, such as `fir<16, 8>` on a command line.
pub fn parse_path(file: FileId, text: &str, options: Options) -> (ast::Path, Vec<Diagnostic>) {
    parser::parse_path(file, text, options)
}
