//! Every diagnostic that we can give, in one file for each stage that gives them.
//!
//! A name is for ever: users put it in flags and scripts. An example is a whole DSLX file that
//! gives its diagnostic, and a test keeps that true. It is empty only where no single file can.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::Severity;

/// Declares a constant for each entry, and `ALL`.
macro_rules! catalogue {
    ($($kind:ident $constant:ident = $name:literal { summary: $summary:expr, example: $example:expr $(,)? })*) => {
        $(
            #[doc = $summary]
            pub const $constant: super::Code = super::Code(&super::Entry {
                name: $name,
                kind: super::Kind::$kind,
                summary: $summary,
                example: $example,
            });
        )*
        /// The entries of this stage, in the order of the manual.
        pub const ALL: &[super::Code] = &[$($constant),*];
    };
}

pub mod command;
pub mod hardware;
pub mod interp;
pub mod ir;
pub mod lower;
pub mod prove;
pub mod sema;
pub mod syntax;
pub mod warning;

/// The entries of each stage, under the stage's title.
pub const SECTIONS: &[(&str, &[Code])] = &[
    ("Syntax", syntax::ALL),
    ("Names and types", sema::ALL),
    ("Warnings", warning::ALL),
    ("Running", interp::ALL),
    ("Conversion to IR", lower::ALL),
    ("IR text", ir::ALL),
    ("Hardware", hardware::ALL),
    ("Proofs", prove::ALL),
    ("Commands", command::ALL),
];

/// Every entry, in the order of the manual.
pub fn all() -> impl Iterator<Item = Code> {
    SECTIONS.iter().flat_map(|(_, codes)| codes.iter().copied())
}

/// Whether an entry is shown, and whether it stops a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Always shown, and always stops the command.
    Error,
    /// On unless disabled. An error under `--warnings_as_errors`.
    Warning,
    /// Off unless enabled.
    OptionalWarning,
    /// A warning that never becomes an error, since upstream builds such code.
    Advice,
    /// On unless disabled, and an error only if `--enable_warnings` names it too. A warning that a
    /// release adds is of this kind, so that it fails no build that passed before.
    Caution,
    /// Tells of a choice that was made. Nothing is wrong.
    Note,
}

struct Entry {
    name: &'static str,
    kind: Kind,
    summary: &'static str,
    example: &'static str,
}

/// One kind of diagnostic.
#[derive(Clone, Copy)]
pub struct Code(&'static Entry);

impl Code {
    /// What messages show in brackets, and what flags call it.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Whether it is shown, and whether it stops a command.
    pub fn kind(self) -> Kind {
        self.0.kind
    }

    /// A sentence for the manual.
    pub fn summary(self) -> &'static str {
        self.0.summary
    }

    /// A DSLX file that gives it, or nothing.
    pub fn example(self) -> &'static str {
        self.0.example
    }

    /// Before any flag has made an error of a warning.
    pub fn severity(self) -> Severity {
        match self.kind() {
            Kind::Error => Severity::Error,
            Kind::Warning | Kind::OptionalWarning | Kind::Advice | Kind::Caution => {
                Severity::Warning
            }
            Kind::Note => Severity::Note,
        }
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Code {}

impl Hash for Code {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
