//! Modules, and the items and tests that they define.

use dslx_bits::{Bits, Value};
use dslx_diag::{FileId, Span};

use crate::{AliasName, FunctionId, ProcId, TypeId};

/// One file, as far as it has been checked.
#[derive(Clone, Debug)]
pub struct Module {
    /// The dotted import path, or the file's stem for a module that was named on the command line.
    pub name: String,
    pub file: FileId,
    /// In source order, tests included. Filled only for a module that is checked in full: an imported
    /// module is checked only as far as it is used, and lists nothing.
    pub items: Vec<Item>,
    /// In source order. Filled as `items` is.
    pub tests: Vec<Test>,
    /// For each `#[fuzz_test]` that gives `domains`, one for each parameter. Filled as `items` is.
    pub fuzz_domains: Vec<(FunctionId, Vec<FuzzDomain>)>,
}

impl Module {
    /// The item of this name, if it has been checked.
    pub fn item(&self, name: &str) -> Option<&Item> {
        self.items.iter().find(|item| item.name == name)
    }
}

/// A named definition at the top of a module.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    /// Of the name.
    pub span: Span,
    pub public: bool,
    pub kind: ItemKind,
}

/// What an item defines.
#[derive(Clone, Debug)]
pub enum ItemKind {
    Function(FunctionId),
    Proc(ProcId),
    Constant {
        ty: TypeId,
        value: Value,
    },
    /// A struct, enum or sum type.
    Type(TypeId),
    /// `type name = ...;`. `through` is the alias that its right-hand side names, as in [`crate::Field`].
    Alias {
        ty: TypeId,
        through: Option<AliasName>,
        sv_type: Option<String>,
    },
    /// A function, proc or type that has parametrics. Its instances are among the program's own.
    Parametric,
}

/// Something that `dslx test` runs.
#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    /// Of the name.
    pub span: Span,
    pub kind: TestKind,
}

/// The kinds of test, each with the code that it runs.
#[derive(Clone, Debug)]
pub enum TestKind {
    /// `#[test]`: takes nothing and gives `()`.
    Function(FunctionId),
    /// `#[test_proc]`: its `config` takes one `chan<bool> out`, on which it sends its verdict. With
    /// `expected_fail_label`, it passes only if an `Assert` or `Fail` with that label fires.
    /// A `#[test]` function that uses channels becomes such a proc.
    Proc { proc: ProcId, expected_fail_label: Option<String> },
    /// `#[quickcheck]`: gives `bool`, and must be true for all arguments.
    Quickcheck { function: FunctionId, cases: QuickcheckCases },
    /// A function that must neither fail nor give `false` for `count` random arguments from its
    /// `domains`. No module lists such a test: it runs only on request.
    Fuzz { function: FunctionId, domains: Vec<FuzzDomain>, count: u64 },
}

/// The values that a `#[fuzz_test]` gives a parameter, or a part of one.
#[derive(Clone, Debug)]
pub enum FuzzDomain {
    Any,
    /// Both ends included, and counting up from `first` with wrapping, which also suits signed numbers.
    Range {
        first: Bits,
        last: Bits,
    },
    OneOf(Vec<Value>),
    /// For the members of a tuple, struct or array. Any after the last are free.
    Members(Vec<FuzzDomain>),
    /// The source gives a domain that is not constant or does not fit, which stops only a run.
    Unknown(Span),
}

/// Which arguments a quickcheck tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuickcheckCases {
    /// `test_count`, or 1,000 if it is not given.
    Random(u64),
    Exhaustive,
}
