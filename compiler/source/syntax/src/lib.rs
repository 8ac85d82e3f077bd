//! The DSLX lexer and parser.
//!
//! Parsing never fails: it gives a tree, with `Error` nodes where it had to recover, and
//! diagnostics. The tree's height is bounded by [`Options::max_nesting`].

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

#[derive(Debug)]
pub struct Parsed {
    pub module: ast::Module,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

pub fn parse(file: FileId, text: impl Into<Arc<str>>, options: Options) -> Parsed {
    parser::parse_module(file, text.into(), options)
}
