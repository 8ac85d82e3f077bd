//! Imports, names and types: from syntax trees to the typed program.
//!
//! A module that is given to [`check`] is checked in full. An imported module is checked only as far
//! as it is used, and each pair of an item and its parametric values is checked once.
//!
//! Types flow both ways. An expression is checked against the type that its place wants, if that is
//! known. One whose type is still open, such as `1 + 2`, waits as a `Draft` until a neighbour decides.
//!
//! Invariants:
//! - Each fault is reported once. `Reported` stands for a fault that has been, and what depends on it
//!   fails in silence.
//! - All work is counted against the [`Limits`], so checking ends on any input.
//! - A program with no errors keeps the invariants of `dslx_hir`.
//!
//! The checker recurses over syntax and over calls, so run it on a thread with a large stack.

#![warn(missing_docs)]

mod annotations;
mod attributes;
mod checker;
mod constants;
mod expr;
mod inference;
mod items;
pub mod journal;
mod limits;
mod lint;
mod modules;
mod names;
mod parametrics;
mod reach;
mod record;
mod report;
mod scope;
mod tuning;

use std::collections::BTreeMap;

use dslx_diag::{Diagnostic, FileId, SourceMap, WarningPolicy};
use dslx_hir::{ModuleId, Program};

pub use expr::{BUILTIN_NAMES, BUILTIN_SIGNATURES};
pub use limits::Limits;
pub use record::{FieldLabel, Occurrence, Record};

/// Finds imported modules.
pub trait Loader {
    /// Adds the module with this dotted path, such as `std` or `a.b.c`, to `sources`. An error says
    /// where it was looked for, or why it could not be read.
    fn load(&mut self, path: &str, sources: &SourceMap) -> Result<Import, String>;
}

/// A module that a [`Loader`] has found.
#[derive(Clone, Copy, Debug)]
pub struct Import {
    /// Its text.
    pub file: FileId,
    /// Its own imports are known to exist and to form no cycle, so they are loaded only when used.
    pub trusted: bool,
}

/// A module to check in full.
#[derive(Clone, Debug)]
pub struct Root {
    /// Usually the file's stem.
    pub name: String,
    /// Its text.
    pub file: FileId,
}

/// What the command line can change about checking.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// How large the program may be.
    pub limits: Limits,
    /// Which warnings are given, and whether they are errors.
    pub warnings: WarningPolicy,
    /// The text of each value that `configured_value_or` may ask for, by label.
    pub configured_values: BTreeMap<String, String>,
    /// What the command line names as a top. One such as `fir<16, 8>` is instantiated, and listed
    /// among the items of its module under that very text.
    pub tops: Vec<String>,
    /// Whether to fill [`Outcome::record`].
    pub record: bool,
}

/// All that [`check`] found.
#[derive(Debug)]
pub struct Outcome {
    /// Not fit to run or convert if there are errors.
    pub program: Program,
    /// One for each root, in order.
    pub modules: Vec<ModuleId>,
    /// With the warning policy applied. Imported modules give errors but no warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// What each name means, for editors.
    pub record: Record,
}

impl Outcome {
    /// Whether any diagnostic is an error, a promoted warning included.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Checks the roots in full, and what they use of the modules that they import.
pub fn check(
    sources: &SourceMap,
    roots: &[Root],
    loader: &mut dyn Loader,
    options: &Options,
) -> Outcome {
    let arenas = checker::Arenas::default();
    let mut checker = checker::Checker::new(sources, loader, options, &arenas);
    let modules = roots.iter().map(|root| checker.check_root(root)).collect();
    checker.into_outcome(modules)
}
